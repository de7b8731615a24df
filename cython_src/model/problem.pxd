cimport cython

from duquad._core.clib cimport dq_qp, dq_tolerance, dq_verdict
from duquad._core.storage cimport Matrix


@cython.final
@cython.no_gc
cdef class Problem:
    # qp.lb follows qp.lo in memory and qp.ub follows qp.hi, so that constraint k is row k
    # if k < m and the bound on variable k - m otherwise.
    cdef dq_qp qp
    cdef Matrix hessian, rows
    cdef double *offset   # b, then lb_hat, then ub_hat
    cdef void *block
    cdef readonly double constant

    cdef int set_vectors(self, Problem previous, c, b, lb_hat, ub_hat, lb, ub) except -1
    cdef Problem updated(self, c, b, lb_hat, ub_hat, lb, ub, H, A)
    cdef int read_point(self, double *point, z, lambda_rows, lambda_bounds, str suffix) except -1
    cdef int lay_out_point(self, double *point, z, lambda_rows, lambda_bounds) except -1
    cdef dq_verdict measure(self, z, lambda_rows, lambda_bounds) except *
