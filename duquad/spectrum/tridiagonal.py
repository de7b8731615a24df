"""The tridiagonal form of a large dense matrix, and the extreme eigenvalues of such a form."""

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal
from scipy.linalg.blas import ddot, dgemv, dsymv, dsyr2k
from scipy.linalg.lapack import dlarfg

from duquad.spectrum.deadline import Deadline
from duquad.spectrum.precision import require_finite

# This many reflections are gathered, and applied to the rest of the matrix as one product.
PANEL = 64


def reduced(M: np.ndarray, deadline: Deadline) -> tuple[list[float], list[float]]:
    """The diagonal of Q'MQ and the entries beside it, by Householder's reflections.

    LAPACK's dsytrd does the same in one call, which takes seconds and which nothing can stop.
    """
    M = np.asfortranarray(M.T if M.flags.c_contiguous else M)
    diagonal, beside = [], []
    while (n := len(M)) > 1:
        # Within a panel, the matrix stands for M - VW' - WV'.
        width = min(PANEL, n - 1)
        V, W = np.zeros((n, width), order="F"), np.zeros((n, width), order="F")
        for j in range(width):
            deadline.check()
            column = M[:, j] - dgemv(1, V, W[j]) - dgemv(1, W, V[j])
            v = V[:, j]
            length, v[j + 2 :], tau = dlarfg(n - j - 1, column[j + 1], column[j + 2 :])
            v[j + 1] = 1
            Mv = dsymv(1, M, v, lower=True)
            Mv -= dgemv(1, V, dgemv(1, W, v, trans=True)) + dgemv(1, W, dgemv(1, V, v, trans=True))
            W[:, j] = tau * (Mv - tau / 2 * ddot(Mv, v) * v)
            diagonal.append(float(column[j]))
            beside.append(length)
        M = dsyr2k(-1, V[width:], W[width:], 1, M[width:, width:], lower=True)
    return [*diagonal, float(M[0, 0])], beside


def extremes(diagonal: list[float], beside: list[float]) -> tuple[float, float]:
    """By bisection, which squares the entries and so needs them near 1 in size."""
    size = float(np.abs(diagonal + beside).max()) or 1.0
    require_finite(size)
    scaled = np.divide(diagonal, size), np.divide(beside, size)
    least, largest = (
        size * float(eigvalsh_tridiagonal(*scaled, select="i", select_range=(k, k))[0])
        for k in (0, len(diagonal) - 1)
    )
    require_finite(largest - least)
    return least, largest
