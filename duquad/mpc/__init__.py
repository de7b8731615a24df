"""Linear model predictive control: the condensed QP, a controller, and a closed loop."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad._core.solver import Solver
from duquad._input.arrays import Vector, as_doubles, refuse_shape
from duquad._input.settings import as_count
from duquad.certified.analysis import Analysis, analyse_box
from duquad.certified.certificate import Certificate, Request, issue, warned
from duquad.certified.vectors import checked_vector
from duquad.errors import ProblemError, SettingError
from duquad.status import Status

__all__ = ["MPC", "Controller", "Move", "Trajectory", "balancing_robot", "simulate"]

# The condensed matrices are dense; one of this many entries takes 800 MB.
MOST_ENTRIES = 10**8


class MPC:
    """The control of x+ = Ax + Bu over `horizon` steps N, as a QP in z = (u_0, ..., u_{N-1}):

        minimise    the sum of x_k'Q x_k (0 < k < N), x_N'P x_N, and
                    u_k'R u_k + (u_k - u_{k-1})'S (u_k - u_{k-1}) (0 <= k < N)
        subject to  u_min <= u_k <= u_max (0 <= k < N),   x_min <= x_k <= x_max (0 < k <= N)

    S is `rate_penalty`. P is `terminal`: a weight, "riccati" for the cost of the unconstrained
    infinite horizon, or None for Q. A weight is a matrix, its diagonal, or one number.
    """

    def __init__(
        self,
        A: Any,
        B: Any,
        Q: Any,
        R: Any,
        horizon: int,
        *,
        u_min: Any = None,
        u_max: Any = None,
        x_min: Any = None,
        x_max: Any = None,
        terminal: Any = None,
        rate_penalty: Any = 0.0,
    ) -> None:
        self.A, self.B = _read_model(A, B)
        nx, nu = self.B.shape
        self.horizon = N = as_count(horizon, "horizon", MOST_ENTRIES)
        if N * N * max(nx, nu) * nu > MOST_ENTRIES:
            raise SettingError(f"horizon is {horizon}; expected one whose dense QP fits in memory")
        Q, R = _read_weight(Q, "Q", nx), _read_weight(R, "R", nu)
        S = _read_weight(rate_penalty, "rate_penalty", nu)
        P = self._terminal_weight(terminal, Q, R)
        self._input_limits = _read_limits(u_min, u_max, "u", nu, "input")
        x_limits = _read_limits(x_min, x_max, "x", nx, "state")

        # Everything is linear in v = (z, x_0, u_{-1}), so the cost is v'Wv.
        states, n = _predictions(self.A, self.B, N), N * nu
        inputs = np.eye(n, n + nx + nu).reshape(N, nu, -1)
        changes = np.diff(inputs, axis=0, prepend=[np.eye(nu, n + nx + nu, n + nx)])
        terms = (states[:-1], Q), (states[-1:], P), (inputs, R), (changes, S)
        with np.errstate(over="ignore", invalid="ignore"):
            W = sum(np.tensordot(M, weight @ M, axes=([0, 1], [0, 1])) for M, weight in terms)
        if not np.isfinite(W).all():
            raise ProblemError(f"A's powers overflow in {N} steps; expected a shorter horizon")
        limited = np.isfinite(x_limits).any(axis=0)
        rows = states[:, limited].reshape(-1, n + nx + nu)

        W = W + np.transpose(W)
        self._c, self._b, self._constant = W[:n, n:].copy(), -rows[:, n:], W[n:, n:] / 2
        self._at_rest = Problem(
            W[:n, :n],
            np.zeros(n),
            rows[:, :n],
            None,
            *np.tile(x_limits[:, limited], N),
            *np.tile(self._input_limits, N),
        )

    def problem(self, x0: Any, u_prev: Any = None) -> Problem:
        """The QP at the state x0. `u_prev` is the input applied last, by default zero."""
        given = self._given(x0, u_prev)
        return self._at_rest.replace(
            c=self._c @ given, b=self._b @ given, constant=given @ self._constant @ given
        )

    def certify(
        self,
        x0_min: Any,
        x0_max: Any,
        eps: float,
        method: str = "idfgm",
        primal: str = "average",
        dual_radius: float | None = None,
        *,
        delta: float | None = None,
    ) -> Certificate:
        """`duquad.certify` for every state x0_min <= x0 <= x0_max and every previous input."""
        request = Request.read(eps, method, primal, delta)
        return warned(issue(self._analyse(x0_min, x0_max, dual_radius), request))

    def _analyse(self, x0_min: Any, x0_max: Any, dual_radius: float | None) -> Analysis:
        nx = len(self.A)
        box = _read_limits(x0_min, x0_max, "x0", nx, "state")
        if not self._c[:, nx:].any():
            return analyse_box(self.problem, "x0", box, dual_radius)
        box = np.hstack([box, self._input_limits])
        return analyse_box(lambda v: self.problem(v[:nx], v[nx:]), "(x0, u_prev)", box, dual_radius)

    def _given(self, x0: Any, u_prev: Any) -> Vector:
        nx, nu = self.B.shape
        previous = np.zeros(nu) if u_prev is None else checked_vector(u_prev, "u_prev", nu, "input")
        return np.concatenate([checked_vector(x0, "x0", nx, "state"), previous])

    def _terminal_weight(self, terminal: Any, Q: Vector, R: Vector) -> Vector:
        if not isinstance(terminal, str):
            return Q if terminal is None else _read_weight(terminal, "terminal", len(Q))
        if terminal != "riccati":
            raise SettingError(f"terminal is {terminal!r}; expected 'riccati', a weight or None")
        try:
            return scipy.linalg.solve_discrete_are(self.A, self.B, Q, R)
        except ValueError as error:
            raise ProblemError(
                f"the Riccati equation has no stabilising solution ({error}); expected a "
                "stabilisable A and B, or a weight as terminal"
            ) from None


class Move(NamedTuple):
    """The input to apply, or None if the QP is infeasible, and the solve that it came from."""

    u: Vector | None
    result: Result


class Controller:
    """Solves an MPC's QP at state after state, each time from the last answer.

    The settings are those of `duquad.Solver`. `u_prev` holds the last input; set it if another
    was applied. The results' `fopt` leaves out the part of the cost that no input changes.
    """

    def __init__(self, mpc: MPC, **settings: Any) -> None:
        if not isinstance(mpc, MPC):
            raise ProblemError(f"mpc is of type {type(mpc).__name__}; expected an MPC")
        self.mpc, self.u_prev = mpc, np.zeros(mpc.B.shape[1])
        self._solver = Solver(mpc._at_rest, **settings)

    def step(self, x0: Any) -> Move:
        """The first input of the best plan from the state x0."""
        mpc = self.mpc
        given = mpc._given(x0, self.u_prev)
        self._solver.update(c=mpc._c @ given, b=mpc._b @ given)
        result = self._solver.solve()
        if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            return Move(None, result)
        lower, upper = mpc._input_limits  # which a solve meets only to its tolerance
        self.u_prev = np.minimum(np.maximum(result.z[: len(lower)], lower), upper)
        return Move(self.u_prev.copy(), result)


class Trajectory(NamedTuple):
    """A closed-loop run. `inputs[k]` was applied at `states[k]`, and came from `results[k]`.

    At `infeasible_step`, unless that is None, no input existed and the run ended.
    """

    states: Vector
    inputs: Vector
    results: list[Result]
    infeasible_step: int | None


def simulate(
    controller: Controller, x0: Any, steps: int, disturbance: Callable[[int], Any] | None = None
) -> Trajectory:
    """Run x+ = Ax + Bu + disturbance(k) for k = 0, 1, ... The disturbance may return None."""
    if not isinstance(controller, Controller):
        found = type(controller).__name__
        raise ProblemError(f"controller is of type {found}; expected Controller(mpc)")
    if disturbance is not None and not callable(disturbance):
        raise SettingError("disturbance is not callable; expected a function of the step's number")
    A, B = controller.mpc.A, controller.mpc.B
    states, inputs, results = [checked_vector(x0, "x0", len(A), "state")], [], []
    infeasible_step = None
    for k in range(as_count(steps, "steps", 2**62)):
        u, result = controller.step(states[-1])
        results.append(result)
        if u is None:
            infeasible_step = k
            break
        inputs.append(u)
        states.append(A @ states[-1] + B @ u)
        if disturbance is not None and (push := disturbance(k)) is not None:
            states[-1] += checked_vector(push, f"disturbance({k})", len(A), "state")
    applied = np.reshape(inputs, (-1, B.shape[1]))
    return Trajectory(np.array(states), applied, results, infeasible_step)


def balancing_robot(horizon: int = 10, rate_penalty: float = 0.0, terminal: Any = "riccati") -> MPC:
    """The self-balancing Lego robot of Necoara, Patrascu and Nedić, sampled every 8 ms.

    Its states are position, speed, angle (degrees) and angular speed, and its input is the motors'
    duty cycle (percent). With no terminal weight, as in the chapter, it falls at horizon 10.
    """
    A = [
        [1, 0.0054, -2e-4, 1e-4],
        [0, 0.4717, -0.0465, 0.0211],
        [0, 0.03, 1.0049, 0.0068],
        [0, 6.0742, 1.0721, 0.7633],
    ]
    B = [0.0002, 0.0448, -0.0025, -0.5147]
    reach = np.array([0.5, np.inf, 15, np.inf])
    limits = {"u_min": -12, "u_max": 12, "x_min": -reach, "x_max": reach}
    Q, R = [1, 1, 600, 1], 2
    return MPC(A, B, Q, R, horizon, terminal=terminal, rate_penalty=rate_penalty, **limits)


def _predictions(A: Vector, B: Vector, horizon: int) -> Vector:
    """The matrices that take (z, x_0, u_{-1}) to x_1, ..., x_N."""
    nx, nu = B.shape
    n = horizon * nu
    states = [np.eye(nx, n + nx + nu, n)]
    with np.errstate(over="ignore", invalid="ignore"):
        for k in range(horizon):
            states.append(A @ states[-1])
            states[-1][:, k * nu : (k + 1) * nu] = B
    return np.array(states[1:])


def _read_finite(value: Any, name: str) -> Vector:
    array = as_doubles(value, name).copy()
    if array.ndim > 2 or array.size == 0 or not np.isfinite(array).all():
        raise ProblemError(f"{name} is empty, not finite or not a matrix; expected finite numbers")
    return array


def _read_model(A: Any, B: Any) -> tuple[Vector, Vector]:
    A, B = np.atleast_2d(_read_finite(A, "A")), _read_finite(B, "B")
    if A.shape[0] != A.shape[1]:
        refuse_shape("A", A.shape, "a square matrix")
    if B.ndim < 2:
        B = B.reshape((1, -1) if len(A) == 1 else (-1, 1))
    if len(B) != len(A):
        refuse_shape("B", B.shape, f"{len(A)} rows, one for each state")
    A.flags.writeable = B.flags.writeable = False
    return A, B


def _read_weight(value: Any, name: str, size: int) -> Vector:
    weight = _read_finite(value, name)
    if weight.size == 1 or weight.size == size == max(weight.shape):
        weight = np.eye(size) * weight.ravel()
    if weight.shape != (size, size):
        raise ProblemError(
            f"{name} has shape {weight.shape}; expected {size} by {size}, a diagonal or one number"
        )
    weight = (weight + weight.T) / 2
    least, largest = np.linalg.eigvalsh(weight)[[0, -1]]
    if least < -1e-10 * abs(largest):  # beyond the rounding of a product such as C'C
        raise ProblemError(f"{name} has the eigenvalue {least:.3g}; expected none below zero")
    return weight


def _read_limits(lower: Any, upper: Any, name: str, size: int, per: str) -> Vector:
    """The two limits, as the rows of one array."""
    lower = checked_vector(lower, f"{name}_min", size, per, absent=-np.inf)
    upper = checked_vector(upper, f"{name}_max", size, per, absent=np.inf)
    for i in np.flatnonzero(lower > upper):
        raise ProblemError(
            f"{name}_min[{i}] is {lower[i]:g} and {name}_max[{i}] is {upper[i]:g}; "
            f"expected {name}_min <= {name}_max"
        )
    return np.array([lower, upper])
