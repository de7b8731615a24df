cimport cython

from duquad._core.arena cimport Arena
from duquad._core.clib cimport dq_kernels, dq_matrix, dq_qp
from duquad._core.watch cimport Watch


# Variables and rows are the nodes of K: node k < n is variable k, and node n + i is row i.
# A point is u, which is x followed by the rows' multipliers, and the bounds' multipliers w.
# So K u is Hx + A'y followed by Ax.
@cython.final
cdef class ScaledQp:
    cdef Arena arena
    cdef const dq_kernels *kernels
    cdef int n, size
    cdef dq_matrix K        # [H A'; A 0], nonzeros only, both triangles
    cdef double *values     # K's, writable
    cdef int *splits        # where each row of K passes from the variables to the rows
    cdef double *curvature  # K's diagonal
    cdef double *c
    cdef double *lower      # of each node
    cdef double *upper
    cdef double *scale      # a variable's unit, or the factor on a row
    cdef double cost_scale
    cdef bint fresh         # K still holds the user's numbers
    cdef double *factors
    cdef int *ends

    cdef int lay_out(self, const dq_qp *qp, Watch watch) except -1 nogil
    cdef bint copy_matrices(self, const dq_qp *qp, Watch watch) noexcept nogil
    cdef bint load(self, const dq_qp *qp, bint with_cost, Watch watch) noexcept nogil
    cdef void remove_units(self, const dq_qp *qp, bint with_cost) noexcept nogil
    cdef void rescale(self, double cost_factor) noexcept nogil
    cdef void copy_vectors(self, const dq_qp *qp) noexcept nogil
    cdef void multiply(self, const double *u, double *product) noexcept nogil
    cdef void multiply_hessian(self, const double *x, double *product) noexcept nogil
    cdef void to_user(self, const double *u, const double *w, double *point) noexcept nogil
    cdef void from_user(self, const double *point, double *u, double *w) noexcept nogil
