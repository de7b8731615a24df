"""Bounds on the eigenvalues of a large sparse matrix, by Lanczos steps or else by factoring it."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from duquad.spectrum import tridiagonal
from duquad.spectrum.apart import call_apart
from duquad.spectrum.deadline import NEVER, Deadline
from duquad.spectrum.precision import require_finite, rounding

Product = Callable[[np.ndarray], np.ndarray]

# The chance, over the random start, that a Lanczos bound lies on the wrong side.
RISK = 1e-9
# Lanczos ends once its bounds are this close. Steps go with their square root, so little is lost.
LARGEST_SLACK, LEAST_SLACK = 0.01, 0.1
# This many steps resolve condition numbers up to about 1e4. Beyond, the matrix is factored.
LANCZOS_STEPS = 4096
STEPS_BETWEEN_ESTIMATES = 64
# The multiply-adds of a factorisation that takes about 0.1 s. A longer one must be stoppable.
SHORT_FACTORING = 1e8


def eigenvalue_bounds(H: Any, A: Any, rho: float, deadline: Deadline) -> tuple[float, float]:
    """Below the least and above the largest eigenvalue of H, or of H + rho A'A."""
    n = H.shape[0]
    product: Product = H.dot if A is None else lambda x: H @ x + rho * (A.T @ (A @ x))
    for least, largest, doubt in _lanczos(product, n, deadline):
        if least <= rounding(largest, n):  # an estimate is never too low, so this is certain
            return least, largest + doubt
        if doubt <= min(LARGEST_SLACK * largest, LEAST_SLACK * least):
            return least - doubt, largest + doubt

    # Eliminating the second block would give H + rho A'A, which one dense row of A would fill.
    K = sp.csc_array(H if A is None else sp.bmat([[H, A.T], [A, sp.eye(A.shape[0]) / -rho]]))
    if _factoring_work(K) <= SHORT_FACTORING:
        return _least_by_factoring(K, n, deadline), largest + doubt
    return call_apart(_least_by_factoring, (K, n), deadline), largest + doubt


def norm_bound(product: Product, n: int, deadline: Deadline) -> float:
    """An upper bound on the norm of a symmetric operator."""
    for least, largest, doubt in _lanczos(product, n, deadline):
        size = max(largest, -least)
        if doubt <= LARGEST_SLACK * size:
            break
    return size + doubt


def _lanczos(product: Product, n: int, deadline: Deadline) -> Iterator[tuple[float, float, float]]:
    """Ever better estimates of the extreme eigenvalues, and how far beyond them the true ones lie.

    That distance is the bound of Kuczynski and Wozniakowski (1992) for a random start, which
    needs no gap in the spectrum.
    """
    q, before, beta, size = np.random.default_rng(0).standard_normal(n), np.zeros(n), 0.0, 0.0
    q /= math.sqrt(_dot(q, q))
    diagonal: list[float] = []
    beside: list[float] = []
    for steps in range(1, LANCZOS_STEPS + 1):
        deadline.check()
        w = product(q) - beta * before
        diagonal.append(_dot(q, w))
        w -= diagonal[-1] * q
        size = max(size, abs(diagonal[-1]), beta)
        beta = math.sqrt(_dot(w, w))
        require_finite(beta)
        # If only rounding is left of w, the steps have met every distinct eigenvalue.
        exhausted = beta <= rounding(size, n)
        if exhausted or steps % STEPS_BETWEEN_ESTIMATES == 0:
            least, largest = tridiagonal.extremes(diagonal, beside)
            share = (math.log(1.648 * math.sqrt(n) / RISK) / (2 * steps - 1)) ** 2
            doubt = beta if exhausted else share / (1 - 2 * share) * (largest - least)
            yield least, largest, doubt + rounding(largest, n)
        if exhausted:
            return
        beside.append(beta)
        q, before = w / beta, q


def _dot(x: np.ndarray, y: np.ndarray) -> float:
    """NumPy sums in pairs, and alike on every processor. BLAS does neither."""
    return float(np.add.reduce(x * y))


def _factoring_work(K: Any) -> float:
    """That of filling K's envelope after narrowing it to a band. Better orders usually exist."""
    place = np.argsort(reverse_cuthill_mckee(K, symmetric_mode=True))
    rows, columns = (place[index] for index in K.nonzero())
    widths = np.zeros(len(place), int)
    np.maximum.at(widths, rows, rows - columns)
    return float(np.square(widths, dtype=float).sum())


def _least_by_factoring(K: Any, n: int, deadline: Deadline = NEVER) -> float:
    """One over the norm of the first n by n block of K's inverse; zero if that is not definite.

    If K has a second block, the first must be known to be semidefinite.
    """
    m = K.shape[0] - n
    on_diagonal = {} if m else {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
    try:
        factors = splu(K, **on_diagonal)
    except RuntimeError:  # a zero pivot
        return 0.0
    # Pivots that all lie on the diagonal have the signs of the eigenvalues.
    if not m and ((factors.perm_r != factors.perm_c).any() or factors.U.diagonal().min() <= 0):
        return 0.0
    return 1 / norm_bound(lambda x: factors.solve(np.r_[x, np.zeros(m)])[:n], n, deadline)
