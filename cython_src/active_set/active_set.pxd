cimport cython

from duquad._core.clib cimport dq_qp
from duquad._core.dual cimport Dual
from duquad._core.primal cimport Primal
from duquad._core.problem cimport Problem
from duquad._core.watch cimport Watch


cdef enum Method:
    DUAL, PRIMAL


@cython.final
cdef class ActiveSetRoute(Dual):
    cdef Primal primal
    cdef bint definite       # H is, and has been factored
    cdef Method last         # the method that ran last
    cdef double allowance    # the multiply-adds after which the next route has its turn

    cdef bint prepare(self, Problem problem, Watch watch) except -1
    cdef int iterate(self) except -1 nogil
    cdef int solve_primal(self, bint resumed) except -1 nogil


cdef bint suits_primal(const dq_qp *qp) noexcept nogil
