"""The tridiagonal form of a large dense matrix, and the extreme eigenvalues of such a form."""

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal
from scipy.linalg.blas import ddot, dgemv, dsymv, dsyr2k
from scipy.linalg.lapack import dlarfg, dsytrd

from duquad.spectrum.deadline import Deadline
from duquad.spectrum.precision import require_finite

# This many reflections are gathered, and applied to the rest of the matrix as one product.
PANEL = 64


def reduced(M: np.ndarray, tail: int, deadline: Deadline) -> tuple[list[float], list[float]]:
    """The diagonal of Q'MQ and the entries beside it, by Householder's reflections.

    LAPACK's dsytrd does the same in one call, which takes seconds and which nothing can stop. So
    it is given only the last `tail` rows and columns, or a few less.
    """
    M = np.ascontiguousarray(M).T  # the same matrix, in the order that BLAS wants
    diagonal, beside = [], []
    while (n := len(M)) > tail:
        # Within a panel, the matrix stands for M - VW' - WV'.
        V, W = np.zeros((n, PANEL), order="F"), np.zeros((n, PANEL), order="F")
        for j in range(PANEL):
            deadline.check()
            Vj, Wj, v = V[:, : j + 1], W[:, : j + 1], V[:, j]
            column = M[:, j] - dgemv(1, Vj, Wj[j]) - dgemv(1, Wj, Vj[j])
            length, v[j + 2 :], tau = dlarfg(n - j - 1, column[j + 1], column[j + 2 :])
            v[j + 1] = 1
            Mv = dsymv(1, M, v, lower=True)
            Mv -= dgemv(1, Vj, dgemv(1, Wj, v, trans=True))
            Mv -= dgemv(1, Wj, dgemv(1, Vj, v, trans=True))
            W[:, j] = tau * (Mv - tau / 2 * ddot(Mv, v) * v)
            diagonal.append(float(column[j]))
            beside.append(length)
        M = dsyr2k(-1, V[PANEL:], W[PANEL:], 1, M[PANEL:, PANEL:], lower=True)
    _, last_diagonal, last_beside, _, _ = dsytrd(M, lower=True, lwork=PANEL * n)
    return diagonal + last_diagonal.tolist(), beside + last_beside.tolist()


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
