"""The choice of SIMD level, and a twin of each kernel that Python can call."""

import os

import numpy as np

from duquad._core.clib cimport dq_kernels_for, dq_simd_best

from duquad.errors import SettingError

NAMES = ("portable", "avx2", "avx512")


def available():
    """The names of the kernels that this processor runs, the fastest last."""
    return NAMES[: dq_simd_best() + 1]


cdef int level_named(name) except -1:
    if name not in available():
        raise SettingError(
            f"the kernel asked for (DUQUAD_KERNEL) is {name!r}; "
            f"expected one that this processor runs: {', '.join(available())}"
        )
    return NAMES.index(name)


cdef dq_simd LEVEL = <dq_simd>level_named(os.environ.get("DUQUAD_KERNEL") or available()[dq_simd_best()])


def active():
    """The name of the kernels in use."""
    return NAMES[<int>LEVEL]


cdef dq_simd active_level() noexcept nogil:
    return LEVEL


cdef const dq_kernels *active_kernels() noexcept nogil:
    return dq_kernels_for(LEVEL)


def products(name, const double[:, ::1] A, const double[::1] x, const double[::1] y, double a):
    """What each kernel of one level gives for these operands, for tests against NumPy."""
    cdef const dq_kernels *k = dq_kernels_for(<dq_simd>level_named(name))
    cdef int rows = A.shape[0], cols = A.shape[1]
    if rows < 2 or cols < 1 or x.shape[0] != cols or y.shape[0] != rows:
        raise ValueError("expected A with two rows or more, and x and y to match")
    cdef double[::1] product = np.empty(rows), transposed = np.array(x), sum = np.array(x)
    k.multiply(rows, cols, &A[0, 0], cols, &x[0], &product[0])
    k.add_transposed(rows, cols, &A[0, 0], cols, a, &y[0], &transposed[0])
    k.axpy(cols, a, &A[0, 0], &sum[0])
    return {
        "A @ x": product.base,
        "x + a * A.T @ y": transposed.base,
        "x + a * A[0]": sum.base,
        "A[0] @ x": k.dot(cols, &A[0, 0], &x[0]),
        "max |x|": k.max_abs(cols, &x[0]),
        "violation of A[0] <= x <= A[1]": k.violation(cols, &x[0], &A[0, 0], &A[1, 0]),
    }
