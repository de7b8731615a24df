"""What every way of solving with K plus a diagonal offers. factorisers.pyx chooses among them."""

from libc.string cimport memcmp


cdef class Factorisation:
    """Serves matrices of one pattern. They are quasi-definite: no pivot needs to be searched for."""

    def __cinit__(self):
        self.arena, self.fits_new_values = Arena.__new__(Arena), True

    cdef bint load(self, const Saddle *K, Watch watch) noexcept nogil:
        """Take the values of K's edges. False if time runs out."""
        return False

    cdef bint factorise(self, const double *diagonal, Watch watch) noexcept nogil:
        """Factorise K with this diagonal for its own, whose signs the pivots take. False if time runs out.

        A node with an infinite entry is left out, and its part of every solution is zero.
        """
        return False

    cdef void solve(self, double *b, Watch watch) noexcept nogil:
        """Multiply b by the inverse of what was factorised, unless time runs out."""

    cdef void multiply(self, const double *u, double *product) noexcept nogil:
        """product = K u, without K's diagonal."""


cdef bint same_pattern(const dq_matrix *A, const dq_matrix *B) noexcept nogil:
    """Whether two matrices of one shape are stored alike, and have their nonzeros in the same places."""
    cdef int i, j, differs = (A.starts == NULL) != (B.starts == NULL)
    if differs or A.values == B.values:
        return not differs
    if A.starts:
        return not (memcmp(A.starts, B.starts, (A.rows + 1) * sizeof(int))
                    or memcmp(A.columns, B.columns, A.starts[A.rows] * sizeof(int)))
    for i in range(A.rows):
        for j in range(A.cols):
            differs |= (A.values[i * A.stride + j] == 0) != (B.values[i * B.stride + j] == 0)
    return not differs


cdef double diagonal_entry(const dq_matrix *H, int i) noexcept nogil:
    cdef dq_row row = dq_row_of(H, i)
    cdef int k
    if row.columns == NULL:
        return row.values[i]
    for k in range(row.count):
        if row.columns[k] == i:
            return row.values[k]
    return 0
