# Products of row-major matrices, and the dense steps of a factorisation.

from duquad._core.clib cimport dq_simd
from duquad._core.watch cimport Watch

cdef extern from "panel.h" nogil:
    ctypedef struct dq_panel:
        int width, length
        double *values
        size_t stride
        double *inverse
    enum: DQ_STRIP
    ctypedef struct dq_cross:
        int rows, cols, depth
        const double *A
        const double *B
        const double *weights
        double *C
        size_t A_stride, B_stride, C_stride, weight_stride, strip_gap
        bint fresh, upper
    ctypedef struct dq_pivoting:
        double noise
        int mended
    ctypedef struct dq_panel_kernels:
        void (*subtract_cross)(const dq_cross *) noexcept nogil
        void (*factorise)(const dq_panel *, const double *diagonal, double *terms, dq_pivoting *) noexcept nogil
        void (*forward)(const dq_panel *, double *x) noexcept nogil
        void (*backward)(const dq_panel *, double *x) noexcept nogil
    const dq_panel_kernels *dq_panel_kernels_for(dq_simd level)
    double dq_pivot(dq_pivoting *, double diagonal, double sum, double terms)

cdef enum:
    OVERHANG = 96  # how far left of its diagonal `subtract_gram` may spoil a large C

cdef const dq_panel_kernels *panel_kernels() noexcept nogil

# C -= V' diag(weights) V in the first `rows` rows of the upper triangle, where V has `depth` rows.
# If `fresh`, C counts as zero. False if time runs out.
cdef bint subtract_gram(int rows, int cols, int depth, const double *V, size_t stride, const double *weights,
                        bint fresh, double *C, size_t C_stride, Watch watch) noexcept nogil

# C = a A'B, added to C if `keep`. A and B have `depth` rows.
cdef void add_cross(int rows, int cols, int depth, double a, const double *A, int A_stride,
                    const double *B, int B_stride, bint keep, double *C, int C_stride) noexcept nogil

# B = a U B, or a U'B, for an upper triangular U.
cdef void upper_times(int rows, int cols, double a, const double *U, bint transpose,
                      double *B, int stride) noexcept nogil

# B = B U, for an upper triangular U.
cdef void times_upper(int rows, int cols, double *B, const double *U, int stride) noexcept nogil


cdef inline void subtract_cross(int rows, int cols, int depth, const double *A, const double *B,
                                double *C, int stride) noexcept nogil:
    """C -= A'B, where A and B have `depth` rows."""
    add_cross(rows, cols, depth, -1, A, stride, B, stride, True, C, stride)
