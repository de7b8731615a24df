cimport cython

from duquad._core.clib cimport dq_kernels, dq_matrix, dq_qp
from duquad._core.watch cimport Watch

cdef enum:
    BLOCK = 64   # rows for each BLAS call: enough for its speed, few enough to see Ctrl-C in time


@cython.final
@cython.no_gc
cdef class Whitening:
    cdef const dq_kernels *kernels
    cdef dq_matrix A
    cdef int n, m
    cdef size_t stride
    cdef double *rows      # constraint k in terms of u: A J, then J itself for the bounds
    cdef double *J
    cdef double *scales    # 1 / the length of each; 0 for a zero row; negative until it is needed
    cdef double *diagonal  # J's, if H is diagonal; the rows of J are then written only when needed
    cdef bint complete     # every row is whitened
    cdef void *block

    cdef int reserve(self, const dq_qp *qp) except -1
    cdef bint factor(self, const dq_matrix *H, const double *shift, Watch watch) noexcept nogil
    cdef bint invert_diagonal(self, const dq_matrix *H, const double *shift) noexcept nogil
    cdef bint invert_factor(self, const dq_matrix *H, const double *shift, Watch watch) noexcept nogil
    cdef const double *row(self, int k) noexcept nogil
    cdef void measure(self, int k) noexcept nogil
    cdef bint whiten_rows(self, int first, int end, Watch watch) noexcept nogil
    cdef bint whiten_all(self, Watch watch) noexcept nogil
    cdef double inflation(self, const dq_matrix *H) noexcept nogil
    cdef void gradient_in_u(self, double a, const double *g, double *result) noexcept nogil
    cdef void to_z(self, const double *u, double *z) noexcept nogil


cdef bint is_diagonal(const dq_matrix *H) noexcept nogil
cdef bint is_positive_diagonal(const dq_matrix *H) noexcept nogil
cdef int inverse_cholesky(int n, double *A, size_t stride, const double *least_pivot, Watch watch) noexcept nogil
