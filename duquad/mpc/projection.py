"""An MPC's QP in the form that the active-set loop takes, as exported and as analysed."""

from typing import Any, NamedTuple

import numpy as np
import scipy.linalg

from duquad._input.arrays import Vector
from duquad._input.settings import as_amount
from duquad.errors import ProblemError, SettingError
from duquad.mpc.condensing import ParametricQP

# Those of exported code. Float's is about a thousand times its rounding unit.
DEFAULT_TOLERANCE = {"double": 1e-6, "float": 1e-4}
# The loop leaves a violation alone up to this share of eps_abs; the rest is room for rounding.
IGNORED_SHARE = 0.5
# A stabilised move costs about 1. One that costs less than this is free but for rounding.
LEAST_COST = 1e-10
# A row this much shorter than the longest is what rounding left of zeros.
SHORTEST_ROW = 1e-13


class Projection(NamedTuple):
    """Minimise |w|^2 subject to lower <= rows w + shift given <= upper.

    The input to apply is then to_input w + feedback given.
    """

    rows: Vector
    shift: Vector
    lower: Vector
    upper: Vector
    to_input: Vector
    feedback: Vector
    limits: list[str]


def projection_of(qp: ParametricQP, nu: int, moves: int) -> Projection:
    """Of a stabilised QP, whose last `moves` rows are the inputs, with `nu` to a step."""
    p = qp.at_rest
    if np.linalg.eigvalsh(p.H[:moves, :moves])[0] < LEAST_COST:
        raise ProblemError(
            "some inputs cost nothing, so the best plan is not unique; expected a positive "
            "definite R or rate_penalty. A small one will do"
        )
    factor = np.linalg.cholesky(p.H)
    rows = scipy.linalg.solve_triangular(factor, p.A.T, lower=True).T
    shift = -rows @ scipy.linalg.solve_triangular(factor, qp.c, lower=True) - qp.b
    first = np.arange(nu) + p.m - moves
    lower, upper = _merged_limits(qp)
    limited = np.isfinite(lower) | np.isfinite(upper)
    limited[first[0]] |= not limited.any()  # C has no empty arrays
    lengths = np.linalg.norm(rows[limited], axis=1, keepdims=True)
    return Projection(
        np.where(lengths > SHORTEST_ROW * lengths.max(), rows[limited], 0),
        shift[limited],
        lower[limited],
        upper[limited],
        to_input=rows[first],
        feedback=shift[first],
        limits=[qp.limits[k] for k in np.flatnonzero(limited)],
    )


def _merged_limits(qp: ParametricQP) -> tuple[Vector, Vector]:
    """A row that repeats another, as when an output is a state, hands its limits to that one.

    The two would be tied wherever they bind, and each tie doubles the paths of a worst case.
    """
    lower, upper = qp.at_rest.lb_hat.copy(), qp.at_rest.ub_hat.copy()
    firsts: dict[bytes, int] = {}
    for k, row in enumerate(np.c_[qp.at_rest.A, qp.b] + 0.0):  # which turns -0 into 0
        first = firsts.setdefault(row.tobytes(), k)
        low, high = max(lower[first], lower[k]), min(upper[first], upper[k])
        if first != k and low <= high:
            lower[[first, k]], upper[[first, k]] = (low, -np.inf), (high, np.inf)
    return lower, upper


def scales_and_weights(rows: Vector) -> tuple[Vector, Vector]:
    """The loop then picks the farthest constraint. No weight is below 1, so that one threshold on
    the weighted violations keeps each within the tolerance in its own units."""
    lengths = np.linalg.norm(rows, axis=1)
    scales = np.divide(1, lengths, out=np.zeros(len(rows)), where=lengths > 0)
    return scales, np.maximum(scales * lengths.max(), 1)


def read_tolerance(value: Any, name: str, precision: Any) -> float:
    if not isinstance(precision, str) or precision not in DEFAULT_TOLERANCE:
        raise SettingError(f"precision is {precision!r}; expected 'double' or 'float'")
    return as_amount(DEFAULT_TOLERANCE[precision] if value is None else value, name, False)
