cimport cython

from duquad._core.arena cimport Arena
from duquad._core.clib cimport dq_kernels, dq_qp, dq_tolerance
from duquad._core.factorisation cimport Factorisation, Saddle
from duquad._core.watch cimport Watch


# Variables and rows are the nodes of K: node k < n is variable k, and node n + i is row i.
# A point is u, which is x followed by the rows' multipliers, and the bounds' multipliers w.
# So K u is Hx + A'y followed by Ax.
@cython.final
cdef class ScaledQp:
    cdef Arena arena
    cdef const dq_kernels *kernels
    cdef int n, size
    cdef Saddle K
    cdef Factorisation factors  # with K's values loaded
    cdef size_t entries     # that a product with K reads
    cdef bint diagonal_H
    cdef int *is_zero_row
    cdef double *curvature  # K's diagonal
    cdef double *c
    cdef double *lower      # of each node
    cdef double *upper
    cdef double *scale      # a variable's unit, or the factor on a row
    cdef double cost_scale
    cdef double hessian_size  # the sum of the largest entries of H's rows, as given
    cdef double *row_units    # one over the largest entry of each row of A, as given
    cdef double unit          # of the variables, before the equilibration
    cdef bint scaled          # `scale` belongs to the present H and A
    cdef double *sizes
    cdef double *work

    cdef bint fits(self, const dq_qp *qp) noexcept nogil
    cdef double solves_per_factorisation(self) noexcept nogil
    cdef bint take_matrices(self, const dq_qp *qp, Watch watch) noexcept nogil
    cdef bint load(self, const dq_qp *qp, bint with_cost, double unit, Watch watch) noexcept nogil
    cdef double cost_size(self, const dq_qp *qp) noexcept nogil
    cdef bint equilibrate(self, Watch watch) noexcept nogil
    cdef bint measure(self, int first, int end, Watch watch) noexcept nogil
    cdef void copy_vectors(self, const dq_qp *qp) noexcept nogil
    cdef void widen_limits(self, const dq_qp *qp, dq_tolerance margin) noexcept nogil
    cdef void multiply(self, const double *u, double *product) noexcept nogil
    cdef void multiply_rows(self, const double *u, double *product) noexcept nogil
    cdef void multiply_hessian(self, const double *x, double *product) noexcept nogil
    cdef void to_user(self, const double *u, const double *w, double *point) noexcept nogil
    cdef void from_user(self, const double *point, double *u, double *w) noexcept nogil


cdef ScaledQp make_scaled_qp(const dq_kernels *kernels, const dq_qp *given, Watch watch)
