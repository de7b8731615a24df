cimport cython

from duquad._core.clib cimport dq_verdict
from duquad._core.problem cimport Problem


@cython.final
@cython.no_gc
cdef class Result:
    cdef readonly object status, method, certificate, history
    cdef readonly long long iterations
    cdef readonly double fopt, primal_residual, dual_residual, duality_gap
    cdef int n, m
    cdef double *point   # z, lambda_rows and lambda_bounds, end to end
    cdef object shown_z, shown_rows, shown_bounds

    cdef int reserve(self, int n, int m) except -1
    cdef void note(self, const dq_verdict *verdict, double constant) noexcept nogil


cdef object copied(const double *data, int count)
