"""The form that most other tools use, with inequalities and equalities kept apart."""

from typing import Any

import numpy as np

from duquad._core.problem import Problem
from duquad._input import arrays
from duquad.errors import ProblemError


def standard_problem(
    H: Any,
    c: Any,
    inequalities: tuple[Any, Any],
    equalities: tuple[Any, Any],
    lb: Any = None,
    ub: Any = None,
    names: tuple[str, str, str, str] = ("G", "h", "A", "b"),
) -> Problem:
    """The Problem with the rows Gz <= h first and Az = b after them. h may be infinite.

    `names` are the caller's for these four, for error messages.
    """
    box = Problem(H, c, lb=lb, ub=ub)
    G, h = _rows(*inequalities, *names[:2], box.n, no_limit=np.inf)
    A, b = _rows(*equalities, *names[2:], box.n, no_limit=0)
    if not len(h) + len(b):
        return box
    offset, lb_hat, ub_hat = np.concatenate([h, b]), *np.zeros((2, len(h) + len(b)))
    unlimited = np.isinf(offset)
    lb_hat[: len(h)], ub_hat[unlimited], offset[unlimited] = -np.inf, np.inf, 0
    return box.replace(A=_stacked(G, A), b=offset, lb_hat=lb_hat, ub_hat=ub_hat)


def _stacked(upper: Any, lower: Any) -> Any:
    if not lower.shape[0] or not upper.shape[0]:
        return upper if upper.shape[0] else lower
    if not arrays.is_sparse(upper) and not arrays.is_sparse(lower):
        return np.concatenate([upper, lower])
    from scipy.sparse import csr_array, vstack

    return vstack([csr_array(upper), csr_array(lower)])


def _rows(
    matrix: Any, side: Any, matrix_name: str, side_name: str, n: int, no_limit: float
) -> tuple[Any, np.ndarray]:
    matrix = None if matrix is None else arrays.as_matrix(matrix, matrix_name, n)
    if matrix is None or not matrix.shape[0]:
        if side is not None and arrays.as_doubles(side, side_name).size:
            raise ProblemError(f"{side_name} is given but {matrix_name} is not; expected both")
        return np.zeros((0, n)), np.zeros(0)
    if matrix.shape[1] != n:
        arrays.refuse_shape(matrix_name, matrix.shape, f"{n} columns, one for each variable")
    if side is not None:
        side = arrays.as_vector(side, side_name, matrix.shape[0], f"row of {matrix_name}", True)
    if side is None:
        raise ProblemError(f"{matrix_name} is given but {side_name} is not; expected both")
    if not np.isfinite(side).all():
        for i in np.flatnonzero(~np.isfinite(side) & (side != no_limit)):
            arrays.refuse_entry(side_name, (int(i),), side[i], no_limit)
    return matrix, side
