cimport cython

from duquad._core.clib cimport dq_kernels, dq_matrix
from duquad._core.supernodes cimport Supernodes
from duquad._core.watch cimport Watch


cdef struct Factors:
    const dq_kernels *kernels
    double *values    # the panels of L, with D on their diagonals
    double *inverse   # of D
    double *terms     # the sum of the magnitudes that have gone into each pivot
    int *position     # of each row in the panel being computed
    int *relative     # the positions of one update's rows
    double *weighted  # rows of a panel times D
    double *product
    double noise      # a pivot below this share of its terms is mended, as one of the wrong sign is
    int wrong_pivots  # how many the last factorisation had to mend


@cython.final
cdef class Ldl:
    cdef Supernodes pattern
    cdef Factors factors
    cdef double *permuted

    cdef int load(self, const dq_matrix *K, int first) noexcept nogil
    cdef bint factorise(self, const dq_matrix *K, const double *diagonal, Watch watch) noexcept nogil
    cdef void solve(self, double *b, Watch watch) noexcept nogil


cdef Ldl plan_ldl(const dq_kernels *kernels, const dq_matrix *K, Watch watch)
