cimport cython

from duquad._core.scaling cimport ScaledQp


@cython.final
cdef class Iterate:
    cdef ScaledQp qp

    # Limit i reads sign * value[node] + s = limit, where a node's value is x or Ax. Its multiplier
    # is lam. The inequalities come first; an equality has s = 0 and a lam of either sign.
    cdef int sides, limits  # how many inequalities, and how many in all
    cdef int *node
    cdef double *sign
    cdef double *limit
    cdef double *s
    cdef double *lam
    cdef double softness    # a row may pass its limits by this times its multiplier
    cdef double tether      # the cost gains this times x'x / 2

    cdef double *u          # x, then y
    cdef double *w
    cdef double *product    # K u
    cdef double *dual_residual
    cdef double *primal_residual
    cdef double primal_norm, dual_norm, x_norm, lam_norm
    cdef double gap         # s'lam

    cdef void list_limits(self) noexcept nogil
    cdef void add_limit(self, int node, double sign, double limit) noexcept nogil
    cdef void measure(self) noexcept nogil


cdef Iterate make_iterate(ScaledQp qp)


cdef inline double balance_of(double multipliers, double x) noexcept nogil:
    """How large the multipliers are beside x. Below 1e-3, in scaled units, either is as good as zero."""
    return (multipliers + 1e-3) / (x + 1e-3)
