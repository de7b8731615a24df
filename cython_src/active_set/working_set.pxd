cimport cython

from duquad._core.clib cimport dq_kernels
from duquad._core.watch cimport Watch


cdef struct Member:
    int constraint
    int side        # 1 at its upper limit, -1 at its lower, 0 for an equality
    double scale    # normal = scale * its whitened row
    double limit    # normal'u = limit


@cython.final
@cython.no_gc
cdef class WorkingSet:
    cdef const dq_kernels *kernels
    cdef int n, size
    cdef size_t stride
    cdef Member *members
    cdef double *mu        # their multipliers: u = u0 - N'mu
    cdef double *N         # their unit normals, one in each row
    cdef double *S         # S S' = (N N')^-1
    cdef double *share     # the result of `split`: normal = N'share + rest
    cdef double *rest
    cdef double *work
    cdef double *product
    cdef void *block

    cdef int reserve(self, const dq_kernels *kernels, int n) except -1
    cdef double *place(self, Member member, const double *row) noexcept nogil
    cdef void factor(self, Watch watch) noexcept nogil
    cdef void add_solution(self, const double *right, double *x) noexcept nogil
    cdef double split(self, const double *normal) noexcept nogil
    cdef void append(self, double rest_squared, double mu) noexcept nogil
    cdef void remove(self, int i) noexcept nogil
