"""A controller and its model in closed loop."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from duquad._core.result import Result
from duquad._input.arrays import Vector
from duquad._input.settings import as_count
from duquad.certified.vectors import checked_vector
from duquad.errors import ProblemError, SettingError
from duquad.mpc.controller import Controller
from duquad.mpc.given import Part
from duquad.mpc.plant import MPC
from duquad.mpc.reading import read_signal

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class _Run(NamedTuple):
    states: Vector
    inputs: Vector
    results: list[Result]
    infeasible_step: int | None


class Trajectory(_Run):
    """A closed-loop run. `inputs[k]` was applied at `states[k]`, and came from `results[k]`.

    At `infeasible_step`, unless that is None, no input existed and the run ended. It unpacks to
    these four, and also has its `mpc`, its `outputs` and, if any were given, its `references`.

    Examples
    --------
    >>> from duquad.mpc import MPC, Controller, simulate
    >>> run = simulate(Controller(MPC(1, 1, Q=1, R=0, horizon=2, C=2, u_max=1)), 0, 3, reference=5)
    >>> run.outputs.ravel()
    array([0., 2., 4., 5.])
    """

    mpc: MPC | None = None
    references: Vector | None = None

    @property
    def outputs(self) -> Vector:
        """Cx for each of the states."""
        return self.states if self.mpc is None else self.states @ self.mpc.C.T

    def plot(self, path: Any = None) -> "Figure":
        """Draw the outputs, the inputs and all else that has limits, with those limits.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the figure. Without, it is one of pyplot's, for `plt.show()`.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from duquad.mpc import MPC, Controller, simulate
        >>> run = simulate(Controller(MPC(1, 1, Q=1, R=1, horizon=2, u_max=1)), -5, 9)
        >>> [axes.get_ylabel() for axes in run.plot().axes]
        ['x[0]', 'u[0]']
        """
        from duquad.mpc.plotting import plot

        return plot(self.states, self.inputs, self.references, self.mpc, path)


def simulate(
    controller: Controller,
    x0: Any,
    steps: int,
    disturbance: Callable[[int], Any] | None = None,
    *,
    reference: Any = None,
    measured: Any = None,
    preview: bool = False,
) -> Trajectory:
    """Run x+ = Ax + Bu + E measured(k) + disturbance(k) for k = 0, 1, ...

    Parameters
    ----------
    controller : Controller
    x0 : array_like
        The first state.
    steps : int
    disturbance : callable, optional
        A push on the state, of which the controller is not told. It may return None.
    reference, measured : array_like or callable, optional
        The outputs' set points and the measured disturbances d. Each is one vector, a row for
        each step (the last then holds), or a function of the step's number.
    preview : bool
        Whether the controller sees these two a horizon ahead, or only as they are now.

    Returns
    -------
    Trajectory

    Examples
    --------
    >>> from duquad.mpc import MPC, Controller, simulate
    >>> run = simulate(Controller(MPC(1, 1, Q=1, R=1, horizon=1)), x0=8, steps=3)
    >>> run.states.ravel()
    array([8., 4., 2., 1.])
    """
    if not isinstance(controller, Controller):
        found = type(controller).__name__
        raise ProblemError(f"controller is of type {found}; expected Controller(mpc)")
    if disturbance is not None and not callable(disturbance):
        raise SettingError(
            "disturbance is not callable; expected a function of the step's number that pushes "
            "the state. The d of the model's Ed is passed as `measured`"
        )
    mpc, given, steps = controller.mpc, controller.mpc._given, as_count(steps, "steps", 2**62)
    r = _Course(reference, "reference", given.reference)
    d = _Course(measured, "measured", given.disturbance)
    states, inputs, results = [given.state.read(x0)], [], []
    infeasible_step = None
    for k in range(steps):
        seen = (r.ahead(k + 1), d.ahead(k)) if preview else (r.at(k), d.at(k))
        u, result = controller.step(states[-1], *(seen if r.given or d.given else ()))
        results.append(result)
        if u is None:
            infeasible_step = k
            break
        inputs.append(u)
        states.append(mpc.A @ states[-1] + mpc.B @ u + mpc.E @ d.at(k))
        if disturbance is not None and (push := disturbance(k)) is not None:
            states[-1] += checked_vector(push, f"disturbance({k})", len(mpc.A), "state")
    applied = np.reshape(inputs, (-1, mpc.B.shape[1]))
    run = Trajectory(np.array(states), applied, results, infeasible_step)
    run.mpc = mpc
    if r.given:
        run.references = np.array([r.at(k) for k in range(len(states))])
    return run


class _Course:
    """A signal over the run. A function is asked once for each step, as it may be random."""

    def __init__(self, signal: Any, name: str, part: Part) -> None:
        self.given, self._name, self._part = signal is not None, name, part
        self._function = signal if callable(signal) else None
        self._known: list[Vector] = []
        if self._function is None:
            rows = signal if self.given else np.zeros(part.size)
            self._known += list(np.atleast_2d(read_signal(rows, name, part.size, part.per, None)))

    def at(self, k: int) -> Vector:
        part, known = self._part, self._known
        while self._function is not None and len(known) <= k:
            value, name = self._function(len(known)), f"{self._name}({len(known)})"
            value = np.zeros(part.size) if value is None else value
            known.append(checked_vector(value, name, part.size, part.per).copy())
        return known[min(k, len(known) - 1)]

    def ahead(self, first: int) -> Vector:
        return np.array([self.at(first + k) for k in range(self._part.steps)])
