"""What an MPC is asked to do: its model, weights and limits, read and checked."""

from typing import Any, NamedTuple

import numpy as np
import scipy.linalg

from duquad._input.arrays import Vector, as_doubles, as_vector
from duquad.errors import ProblemError, SettingError
from duquad.mpc.reading import is_absent, read_finite, read_weight

# soft=True weighs a violation this many times more than anything else in the cost.
DEFAULT_SOFTNESS = 1e3


class Terminal(NamedTuple):
    """The last state costs e'Pe, with e = of_state x - of_reference r - of_disturbance d."""

    P: Vector
    of_state: Vector
    of_reference: Vector
    of_disturbance: Vector


class Design(NamedTuple):
    """Each of the limits has the lower ones in its first row and the upper in its second."""

    A: Vector
    B: Vector
    C: Vector
    E: Vector
    horizon: int
    control_horizon: int
    Q: Vector
    R: Vector
    S: Vector
    terminal: Terminal
    u_limits: Vector
    du_limits: Vector
    x_limits: Vector
    y_limits: Vector
    soft: Vector  # a weight for each state and then each output; infinite for a hard limit


def read_terminal(
    terminal: Any, model: tuple[Vector, Vector, Vector, Vector], Q: Vector, R: Vector
) -> Terminal:
    """A weight of the outputs' size weighs their error, and any other the state's."""
    A, B, C, E = model
    ny, nx = C.shape
    on_outputs = C, np.eye(ny), np.zeros((ny, E.shape[1]))
    if is_absent(terminal, "terminal"):
        return Terminal(Q, *on_outputs)
    if isinstance(terminal, str):
        if terminal != "riccati":
            raise SettingError(f"terminal is {terminal!r}; expected 'riccati', a weight or None")
        P = _riccati(A, B, C.T @ Q @ C, R)
    elif nx == ny or nx == 1 or nx not in read_finite(terminal, "terminal").shape:
        return Terminal(read_weight(terminal, "terminal", ny, "output"), *on_outputs)
    else:
        P = read_weight(terminal, "terminal", nx, "state")
    if np.array_equal(C, np.eye(nx)):
        return Terminal(P, *on_outputs)
    return Terminal(P, np.eye(nx), *_steady_state(model, Q))


def _riccati(A: Vector, B: Vector, Q: Vector, R: Vector) -> Vector:
    try:
        return scipy.linalg.solve_discrete_are(A, B, (Q + Q.T) / 2, R)
    except ValueError as error:
        raise ProblemError(
            f"the Riccati equation has no stabilising solution ({error}); expected a "
            "stabilisable A and B, or a weight as terminal"
        ) from None


def _steady_state(model: tuple[Vector, Vector, Vector, Vector], Q: Vector) -> tuple[Vector, Vector]:
    """The maps from r and d to the state at rest whose outputs are nearest r, as Q weighs them."""
    A, B, C, E = model
    nx = len(A)
    change = np.hstack([A - np.eye(nx), B])
    at_rest = scipy.linalg.null_space(change)[:nx]
    balanced = -np.linalg.lstsq(change, E, rcond=None)[0][:nx]
    weight = square_root(Q)
    of_reference = at_rest @ np.linalg.lstsq(weight @ C @ at_rest, weight, rcond=None)[0]
    return of_reference, balanced - of_reference @ C @ balanced


def square_root(weight: Vector) -> Vector:
    """F with F'F = weight, and no row of zeros. Entries in small units keep their digits."""
    sizes = np.sqrt(np.diag(weight).clip(0))
    divisors = np.where(sizes > 0, sizes, 1)
    values, vectors = np.linalg.eigh(weight / divisors / divisors[:, None])
    kept = values > len(weight) * np.finfo(float).eps
    return np.sqrt(values[kept, None]) * vectors.T[kept] * sizes


def read_soft(soft: Any, C: Vector, weights: tuple[Vector, ...]) -> Vector:
    """One number softens all limits on states and outputs, and a vector those of each output."""
    ny, nx = C.shape
    if is_absent(soft, "soft"):
        soft = np.inf
    elif np.asarray(soft).dtype == bool:
        heavy = DEFAULT_SOFTNESS * (max(weight.max() for weight in weights) or 1)
        soft = np.where(soft, heavy, np.inf)
    given = as_doubles(soft, "soft")
    if not (given > 0).all():
        raise SettingError(f"soft is {soft!r}; expected weights above 0, or infinity for hard")
    if given.size == 1:
        return np.full(nx + ny, given.item())
    outputs = np.asarray(as_vector(given, "soft", ny, "output", False))
    return np.r_[outputs if np.array_equal(C, np.eye(nx)) else np.full(nx, np.inf), outputs]
