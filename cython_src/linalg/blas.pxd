# SciPy's BLAS for row-major matrices. The first call imports it.

# C = a A'B, added to C if `keep`. A and B have `depth` rows.
cdef void add_cross(int rows, int cols, int depth, double a, const double *A, int A_stride,
                    const double *B, int B_stride, bint keep, double *C, int C_stride) noexcept nogil

# B = a U B, or a U'B, for an upper triangular U.
cdef void upper_times(int rows, int cols, double a, const double *U, bint transpose,
                      double *B, int stride) noexcept nogil

# B = B U, for an upper triangular U.
cdef void times_upper(int rows, int cols, double *B, const double *U, int stride) noexcept nogil

# C = A B', where A and B have `depth` columns.
cdef void outer(int rows, int cols, int depth, const double *A, const double *B,
                double *C, int stride) noexcept nogil


cdef inline void subtract_cross(int rows, int cols, int depth, const double *A, const double *B,
                                double *C, int stride) noexcept nogil:
    """C -= A'B, where A and B have `depth` rows."""
    add_cross(rows, cols, depth, -1, A, stride, B, stride, True, C, stride)
