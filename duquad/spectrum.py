"""Extreme eigenvalues and spectral norms, from which the gradient methods take their steps.

They are exact for dense, small and diagonal matrices. A large sparse matrix stays sparse, and gets
bounds that err on the safe side: the least eigenvalue too low, the largest and the norm too high.
"""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias

import numpy as np
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from duquad.errors import NonConvexError, ProblemError

Matrix: TypeAlias = Any  # a float64 ndarray or a SciPy sparse array
Product: TypeAlias = Callable[[np.ndarray], np.ndarray]

EPSILON = float(np.finfo(float).eps)
# A sparse matrix up to this order is treated as dense: 8 MB, and about 0.1 s.
EXACT_ORDER = 1000
# Up to this order LAPACK takes less time than the checks that NumPy wraps it in.
BARE_ORDER = 16
# Multiply-adds above which a LAPACK or BLAS call could hold up Ctrl-C for 0.05 s.
LONG_CALL = 1e8
# The chance, over the random start, that a Lanczos bound lies on the wrong side.
RISK = 1e-9
# Lanczos ends once its bounds are this close. Steps go with their square root, so little is lost.
LARGEST_SLACK, LEAST_SLACK = 0.01, 0.1
# This many steps resolve condition numbers up to about 1e4. Beyond, the matrix is factored.
LANCZOS_STEPS = 4096


def extreme_eigenvalues(H: Matrix, A: Matrix = None, rho: float = 0.0) -> tuple[float, float]:
    """The least and the largest eigenvalue of the symmetric H, or of H + rho A'A."""
    n = H.shape[0]
    if isinstance(H, np.ndarray) or n <= EXACT_ORDER:
        return _exact(_dense(H) if A is None else _dense(H) + rho * gram(A))
    if A is None and H.count_nonzero() == np.count_nonzero(H.diagonal()):
        return float(H.diagonal().min()), float(H.diagonal().max())

    product: Product = H.dot if A is None else lambda x: H @ x + rho * (A.T @ (A @ x))
    for least, largest, doubt in _lanczos(product, n):
        if least <= _rounding(largest, n):  # an estimate is never too low, so this is certain
            return least, largest + doubt
        if doubt <= min(LARGEST_SLACK * largest, LEAST_SLACK * least):
            return least - doubt, largest + doubt
    return _least_by_factoring(H, A, rho), largest + doubt


def squared_norm(A: Matrix) -> float:
    """The square of A's spectral norm."""
    tall = A if A.shape[0] >= A.shape[1] else A.T
    order = tall.shape[1]
    if order == 0:
        return 0.0
    if isinstance(A, np.ndarray) or order <= EXACT_ORDER:
        return _exact(gram(tall))[1]
    return _largest(lambda x: tall.T @ (tall @ x), order)


def diagonal_steps(H: Matrix, advice: str) -> tuple[np.ndarray, float]:
    """Steps s and a ratio q with q diag(1/s) <= H <= diag(1/s), whatever the variables' units."""
    diagonal = H.diagonal()
    scale = sp.diags_array(np.where(diagonal > 0, diagonal, 1) ** -0.5)
    least, largest = extreme_eigenvalues(scale @ H @ scale)
    require_definite(least, largest, len(diagonal), advice, name="H, scaled to a unit diagonal,")
    return 1 / (largest * diagonal), least / largest


def gram(A: Matrix) -> np.ndarray:
    """A'A as a dense array."""
    return _dense(_interruptible(A.size * A.shape[1], lambda: A.T @ A))


def is_definite(least: float, largest: float, n: int) -> bool:
    """Whether the least eigenvalue of a matrix of order n stands clear of rounding."""
    return least > _rounding(largest, n)


def require_convex(least: float, largest: float) -> None:
    """Refuse an H with these extreme eigenvalues if rounded data cannot explain a negative one."""
    if least < -math.sqrt(EPSILON) * abs(largest):
        raise NonConvexError(
            f"H has an eigenvalue of {least:.3g} or less beside its largest, {largest:.3g}; "
            "expected a positive definite H"
        )


def require_definite(least: float, largest: float, n: int, advice: str, name: str = "H") -> None:
    """Refuse an H with these extreme eigenvalues unless it is positive definite."""
    if not is_definite(least, largest, n):
        require_convex(least, largest)
        raise ProblemError(
            f"{name} is singular (its eigenvalues run from {least:.3g} to {largest:.3g}); {advice}"
        )


def _rounding(largest: float, n: int) -> float:
    """The error to expect in a computed eigenvalue."""
    return 4 * math.sqrt(n) * EPSILON * abs(largest)


def _dense(M: Matrix) -> np.ndarray:
    return M if isinstance(M, np.ndarray) else M.toarray()


def _interruptible(work: float, call: Callable[[], Any]) -> Any:
    """Leave a long library call to a thread, so that this one can take Ctrl-C meanwhile."""
    if work < LONG_CALL:
        return call()
    pool = ThreadPoolExecutor(1)
    try:
        return pool.submit(call).result()
    finally:
        pool.shutdown(wait=False)


def _exact(M: np.ndarray) -> tuple[float, float]:
    if len(M) <= BARE_ORDER:
        values = scipy.linalg.lapack.dsyev(M, 0)[0]
    elif not math.isfinite(M.trace()):
        values = [math.nan]
    else:
        values = _interruptible(4 * len(M) ** 3, lambda: np.linalg.eigvalsh(M))
    least, largest = float(values[0]), float(values[-1])
    if not math.isfinite(largest - least):
        raise ProblemError("H or A'A overflows double precision; expected data nearer to 1 in size")
    return least, largest


def _lanczos(product: Product, n: int) -> Iterator[tuple[float, float, float]]:
    """Ever better estimates of the extreme eigenvalues, and how far beyond them the true ones lie.

    That distance is the bound of Kuczynski and Wozniakowski (1992) for a random start, which
    needs no gap in the spectrum.
    """
    q, before, beta = np.random.default_rng(0).standard_normal(n), np.zeros(n), 0.0
    q /= np.linalg.norm(q)
    diagonal: list[float] = []
    beside: list[float] = []
    for steps in range(1, LANCZOS_STEPS + 1):
        w = product(q) - beta * before
        diagonal.append(float(q @ w))
        w -= diagonal[-1] * q
        beta = float(np.linalg.norm(w))
        exhausted = beta <= EPSILON * abs(diagonal[0])
        if exhausted or steps % 64 == 0:
            least, largest = (_eigenvalue(diagonal, beside, k) for k in (0, steps - 1))
            share = (math.log(1.648 * math.sqrt(n) / RISK) / (2 * steps - 1)) ** 2
            doubt = 0.0 if exhausted else share / (1 - 2 * share) * (largest - least)
            yield least, largest, doubt + _rounding(largest, n)
        if exhausted:
            return
        beside.append(beta)
        q, before = w / beta, q


def _eigenvalue(diagonal: list[float], beside: list[float], k: int) -> float:
    values = scipy.linalg.eigvalsh_tridiagonal(diagonal, beside, select="i", select_range=(k, k))
    return float(values[0])


def _largest(product: Product, n: int) -> float:
    """An upper bound on the norm of a symmetric operator."""
    for least, largest, doubt in _lanczos(product, n):
        size = max(largest, -least)
        if doubt <= LARGEST_SLACK * size:
            break
    return size + doubt


def _least_by_factoring(H: Matrix, A: Matrix, rho: float) -> float:
    """One over the norm of the inverse, or zero if the matrix is not definite.

    With an A, H must be known to be semidefinite.
    """
    n, m = H.shape[0], 0 if A is None else A.shape[0]
    # Eliminating the second block would give H + rho A'A, which one dense row of A would fill.
    K = sp.csc_array(H if A is None else sp.bmat([[H, A.T], [A, sp.eye(m) / -rho]]))
    on_diagonal = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}} if A is None else {}
    try:
        factors = _interruptible(math.inf, lambda: splu(K, **on_diagonal))
    except RuntimeError:  # a zero pivot
        return 0.0
    # Pivots that all lie on the diagonal have the signs of the eigenvalues.
    if A is None and ((factors.perm_r != factors.perm_c).any() or factors.U.diagonal().min() <= 0):
        return 0.0
    return 1 / _largest(lambda x: factors.solve(np.r_[x, np.zeros(m)])[:n], n)
