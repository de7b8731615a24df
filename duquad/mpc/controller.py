"""The controller, which solves an MPC's QP at sample after sample."""

from typing import Any, NamedTuple

import numpy as np

from duquad._core.result import Result
from duquad._core.solver import Solver
from duquad._core.stepper import Signal, Stepper
from duquad._input.arrays import Vector
from duquad._input.settings import CHAPTER_METHODS
from duquad.errors import ProblemError
from duquad.mpc.plant import MPC

STARTS = ("z0", "lambda_rows0", "lambda_bounds0")


class Move(NamedTuple):
    """The input to apply, or None if the QP is infeasible, and the solve that it came from.

    Examples
    --------
    >>> from duquad.mpc import MPC, Controller
    >>> u, result = Controller(MPC(1, 1, Q=1, R=1, horizon=1)).step(4)
    >>> print(u, result.status)
    [-2.] solved
    """

    u: Vector | None
    result: Result


class Controller:
    """Solves an MPC's QP at state after state, each time from the last answer.

    A result's `z` starts with the planned inputs, and its `fopt` leaves out a part of the cost that
    no input changes.

    Parameters
    ----------
    mpc : MPC
    **settings
        Those of `duquad.Solver`.

    Examples
    --------
    >>> from duquad.mpc import MPC, Controller
    >>> controller = Controller(MPC(1, 1, Q=1, R=0, horizon=3, du_max=1), eps_abs=1e-6)
    >>> [controller.step(0, reference=50).u.round(6).item() for _ in range(3)]
    [1.0, 2.0, 3.0]
    """

    def __init__(self, mpc: MPC, **settings: Any) -> None:
        if not isinstance(mpc, MPC):
            raise ProblemError(f"mpc is of type {type(mpc).__name__}; expected an MPC")
        self.mpc = mpc
        # IDGM and IDFGM need the inputs' box, and a starting point is one of `mpc.problem`.
        needs_inputs = settings.get("method") in CHAPTER_METHODS or any(
            settings.get(start) is not None for start in STARTS
        )
        stabilise = mpc._grows and not needs_inputs
        qp = mpc._stabilised if stabilise else mpc._in_inputs
        effects = np.vstack([qp.c, qp.b])
        self._solver = Solver(qp.at_rest, **settings)
        self._stepper = Stepper(
            self._solver,
            [Signal(part.read, np.moveaxis(part.columns(effects), 0, -1)) for part in mpc._given],
            np.vstack([mpc._design.u_limits, mpc._design.du_limits]),
            mpc.control_horizon * mpc.B.shape[1] if stabilise else 0,
            Move,
        )

    @property
    def u_prev(self) -> Any:
        """The last input, at first zero. Set it if another was applied."""
        return self._stepper.u_prev

    @u_prev.setter
    def u_prev(self, u: Any) -> None:
        self._stepper.u_prev = u

    def step(self, x0: Any, reference: Any = None, disturbance: Any = None) -> Move:
        """The first input of the best plan from the state x0.

        Parameters
        ----------
        x0 : array_like
        reference, disturbance : array_like, optional
            One vector, which holds over the horizon, or a preview with a row for each step:
            r_1, ..., r_N and d_0, ..., d_{N-1}. None is zero.

        Returns
        -------
        Move

        Examples
        --------
        >>> from duquad.mpc import MPC, Controller
        >>> controller = Controller(MPC(1, 1, Q=1, R=1, horizon=2))
        >>> controller.step(0, reference=[0, 5]).u
        array([1.])
        """
        return self._stepper.step(x0, reference, disturbance)
