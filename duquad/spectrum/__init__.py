"""Extreme eigenvalues and spectral norms, from which the gradient methods take their steps.

They are exact for dense, small and diagonal matrices. A large sparse matrix stays sparse, and gets
bounds that err on the safe side: the least eigenvalue too low, the largest and the norm too high.

Long work is done in short pieces, between which Ctrl-C and a `Deadline` can end it. Only large or
sparse matrices need SciPy, which is slow to import, so the modules for them load on first use.
"""

import math
from typing import Any

import numpy as np

from duquad.errors import ProblemError
from duquad.spectrum.deadline import NEVER, Deadline, OutOfTime
from duquad.spectrum.precision import require_finite, rounding

__all__ = [
    "NEVER",
    "Deadline",
    "OutOfTime",
    "diagonal_steps",
    "extreme_eigenvalues",
    "gram",
    "is_definite",
    "require_definite",
    "rounding",
    "squared_norm",
]

Matrix = Any  # a float64 ndarray or a SciPy sparse array

# A sparse matrix up to this order is treated as dense: 8 MB, and about 0.1 s.
EXACT_ORDER = 1000
# Up to this order one call of LAPACK, which nothing can stop, takes at most about 0.02 s.
ONE_CALL_ORDER = 512
# The multiply-adds that a matrix product does in about that time.
ONE_CALL_WORK = 5e8


def extreme_eigenvalues(
    H: Matrix, A: Matrix = None, rho: float = 0.0, deadline: Deadline = NEVER
) -> tuple[float, float]:
    """The least and the largest eigenvalue of the symmetric H, or of H + rho A'A."""
    if isinstance(H, np.ndarray) or H.shape[0] <= EXACT_ORDER:
        return _exact(_dense(H) if A is None else _dense(H) + rho * gram(A, deadline), deadline)
    if A is None and H.count_nonzero() == np.count_nonzero(H.diagonal()):
        return float(H.diagonal().min()), float(H.diagonal().max())
    from duquad.spectrum.bounds import eigenvalue_bounds

    return eigenvalue_bounds(H, A, rho, deadline)


def squared_norm(A: Matrix, deadline: Deadline = NEVER) -> float:
    """The square of A's spectral norm."""
    tall = A if A.shape[0] >= A.shape[1] else A.T
    order = tall.shape[1]
    if order == 0:
        return 0.0
    if isinstance(A, np.ndarray) or order <= EXACT_ORDER:
        return _exact(gram(tall, deadline), deadline)[1]
    from duquad.spectrum.bounds import norm_bound

    return norm_bound(lambda x: tall.T @ (tall @ x), order, deadline)


def diagonal_steps(H: Matrix, advice: str, deadline: Deadline = NEVER) -> tuple[np.ndarray, float]:
    """Steps s and a ratio q with q diag(1/s) <= H <= diag(1/s), whatever the variables' units."""
    diagonal = H.diagonal()
    scale = np.where(diagonal > 0, diagonal, 1) ** -0.5
    if isinstance(H, np.ndarray):
        scaled = H * scale[:, None]
        scaled *= scale
    else:
        scaled = H.multiply(scale[:, None]).multiply(scale).tocsr()
    least, largest = extreme_eigenvalues(scaled, deadline=deadline)
    require_definite(least, largest, len(diagonal), advice, name="H, scaled to a unit diagonal,")
    return 1 / (largest * diagonal), least / largest


def gram(A: Matrix, deadline: Deadline = NEVER) -> np.ndarray:
    """A'A as a dense array."""
    n = A.shape[1]
    if A.size * n <= ONE_CALL_WORK:
        return _dense(A.T @ A)
    A = A if isinstance(A, np.ndarray) else A.tocsc()
    product, width = np.empty((n, n)), math.ceil(ONE_CALL_WORK / A.size)
    for j in range(0, n, width):
        deadline.check()
        columns = _dense(A[:, j:].T @ A[:, j : j + width])
        product[j:, j : j + width], product[j : j + width, j:] = columns, columns.T
    return product


def is_definite(least: float, largest: float, n: int) -> bool:
    """Whether the least eigenvalue of a matrix of order n stands clear of rounding."""
    return least > rounding(largest, n)


def require_definite(least: float, largest: float, n: int, advice: str, name: str = "H") -> None:
    """Refuse a matrix with these extreme eigenvalues unless it is positive definite.

    Whether the QP is convex is another question, for `check_convexity`. Callers ask that first.
    """
    if not is_definite(least, largest, n):
        fault = "singular" if least >= -rounding(largest, n) else "not positive definite"
        raise ProblemError(
            f"{name} is {fault} (its eigenvalues run from {least:.3g} to {largest:.3g}); {advice}"
        )


def _dense(M: Matrix) -> np.ndarray:
    return M if isinstance(M, np.ndarray) else M.toarray()


def _exact(M: np.ndarray, deadline: Deadline) -> tuple[float, float]:
    if len(M) > ONE_CALL_ORDER:
        from duquad.spectrum import tridiagonal

        return tridiagonal.extremes(*tridiagonal.reduced(M, ONE_CALL_ORDER, deadline))
    try:
        values = np.linalg.eigvalsh(M).tolist()
    except np.linalg.LinAlgError:  # its way to refuse an infinite entry
        values = [math.nan]
    require_finite(values[-1] - values[0])
    return values[0], values[-1]
