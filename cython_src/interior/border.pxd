cimport cython

from duquad._core.blas cimport dq_panel
from duquad._core.scaling cimport ScaledQp
from duquad._core.watch cimport Watch

cdef enum:
    WIDEST_BORDER = 32  # beyond this its columns would add much to each solve, and to the memory


@cython.final
cdef class Border:
    cdef ScaledQp qp
    cdef int most            # columns
    cdef double affordable   # new columns, for the price of half a factorisation
    cdef int count
    cdef int[WIDEST_BORDER] nodes
    cdef bint[WIDEST_BORDER] freed  # or else pinned
    cdef double *columns     # V, end to end
    cdef double *images      # M^-1 V
    cdef dq_panel corner     # the factors of C - V' M^-1 V

    cdef bint cover(self, const double *factorised, const double *diagonal, Watch watch) noexcept nogil
    cdef void drop_restored(self, const double *factorised, const double *diagonal) noexcept nogil
    cdef void add(self, int node, bint freed, Watch watch) noexcept nogil
    cdef bint factorise_corner(self, const double *diagonal) noexcept nogil
    cdef double dot(self, int i, const double *x) noexcept nogil
    cdef void solve(self, double *b, Watch watch) noexcept nogil


cdef Border make_border(ScaledQp qp)
