# SciPy's BLAS for row-major matrices, which it sees as their transposes.

from scipy.linalg.cython_blas cimport dgemm, dtrmm


cdef inline void subtract_cross(int rows, int cols, int depth, const double *A, const double *B,
                                double *C, int stride) noexcept nogil:
    """C -= A'B, where A and B have `depth` rows."""
    cdef double one = 1, minus = -1
    dgemm("N", "T", &cols, &rows, &depth, &minus, <double *>B, &stride, <double *>A, &stride, &one, C, &stride)


cdef inline void upper_times(int rows, int cols, double a, const double *U, bint transpose,
                             double *B, int stride) noexcept nogil:
    """B = a U B, or a U'B, for an upper triangular U."""
    cdef char form = b"T" if transpose else b"N"
    dtrmm("R", "L", &form, "N", &cols, &rows, &a, <double *>U, &stride, B, &stride)


cdef inline void times_upper(int rows, int cols, double *B, const double *U, int stride) noexcept nogil:
    """B = B U, for an upper triangular U."""
    cdef double one = 1
    dtrmm("L", "L", "N", "N", &cols, &rows, &one, <double *>U, &stride, B, &stride)


cdef inline void outer(int rows, int cols, int depth, const double *A, const double *B,
                       double *C, int stride) noexcept nogil:
    """C = A B', where A and B have `depth` columns."""
    cdef double one = 1, zero = 0
    dgemm("T", "N", &cols, &rows, &depth, &one, <double *>B, &stride, <double *>A, &stride, &zero, C, &stride)
