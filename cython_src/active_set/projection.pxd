from duquad._core.clib cimport dq_kernels, dq_qp
from duquad._core.dual_loop cimport dq_active_set
from duquad._core.problem cimport Problem
from duquad._core.search cimport Route, Search
from duquad._core.watch cimport Watch
from duquad._core.whitening cimport Whitening


cdef class Projection(Route):
    cdef dq_active_set loop
    cdef Whitening whitening
    cdef Search search     # the one that is running
    cdef const dq_kernels *kernels
    cdef const dq_qp *qp
    cdef double *weights   # 1 / the length of each constraint's own row; 0 until it is needed
    cdef void *block

    cdef bint prepare(self, Problem problem, Watch watch) except -1
    cdef void begin(self, Search search) noexcept
    cdef void enlist(self, int k, int side) noexcept nogil
    cdef void factor(self) noexcept nogil
    cdef void evaluate(self, const double *u) noexcept nogil
    cdef void write_iterate(self) noexcept nogil
    cdef void write_candidate(self) noexcept nogil
    cdef void refine(self) noexcept nogil
