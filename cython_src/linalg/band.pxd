cimport cython

from duquad._core.arena cimport Arena
from duquad._core.blas cimport dq_panel, dq_pivoting
from duquad._core.watch cimport Watch


@cython.final
cdef class Band:
    cdef int size, width  # rows in all, and in a panel
    cdef int *ends        # of each row; they never fall
    cdef size_t stride    # entry (i, j), for i <= j < ends[i], is at i * stride + j
    cdef double *fixed    # what each matrix starts from, or NULL for zeros

    # The caller fills these. The matrix is `values` plus `diagonal`, whose signs the pivots take.
    cdef double *values
    cdef double *diagonal
    cdef double *terms    # the sum of the magnitudes that have gone into each diagonal entry of `values`

    # The factors are of the rows that are not left out, moved together.
    cdef int live
    cdef int *kept
    cdef int *live_ends
    cdef double *inverse
    cdef double *part

    cdef bint reset(self, double *matrix, const double *source, int first, Watch watch) noexcept nogil
    cdef int restart_row(self, int changed) noexcept nogil
    cdef bint factorise(self, int first, dq_pivoting *rule, Watch watch) noexcept nogil
    cdef bint subtract_kept(self, int first, Watch watch) noexcept nogil
    cdef bint is_worth_closing(self) noexcept nogil
    cdef void close_ranks(self) noexcept nogil
    cdef dq_panel panel(self, int first) noexcept nogil
    cdef void add_fixed_product(self, const double *x, double *product) noexcept nogil
    cdef void solve(self, double *x, Watch watch) noexcept nogil


cdef Band make_band(int size, const int *ends, bint has_fixed_part, Arena arena)
