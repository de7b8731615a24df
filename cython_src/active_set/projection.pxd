from duquad._core.clib cimport dq_kernels, dq_qp
from duquad._core.dual_loop cimport dq_active_set
from duquad._core.search cimport Route, Search
from duquad._core.whitening cimport Whitening


cdef class Projection(Route):
    cdef dq_active_set loop
    cdef Whitening whitening
    cdef Search search     # the one that is running
    cdef const dq_kernels *kernels
    cdef const dq_qp *qp
    cdef double *weights   # infinite until they are needed
    cdef double budget     # the multiply-adds that are left
    cdef void *block

    cdef int reserve(self, const dq_qp *qp) except -1
    cdef void begin(self, Search search) noexcept
    cdef void weigh(self, int k) noexcept nogil
    cdef void enlist(self, int k, int side) noexcept nogil
    cdef void factor(self) noexcept nogil
    cdef void renew_members(self) noexcept nogil
    cdef void evaluate(self, const double *u) noexcept nogil
    cdef bint count_step(self) noexcept nogil
    cdef void write_iterate(self) noexcept nogil
    cdef void write_candidate(self) noexcept nogil
    cdef void refine(self) noexcept nogil


cdef double bound_weight(double curvature) noexcept nogil
