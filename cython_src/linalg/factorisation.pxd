from duquad._core.arena cimport Arena
from duquad._core.blas cimport dq_pivoting
from duquad._core.clib cimport dq_matrix, dq_row, dq_row_of
from duquad._core.watch cimport Watch


# K = S [weight H, A'; A, 0] S for a diagonal S, read from H and A where they lie. Its rows are
# called nodes: node k < n is variable k, and node n + i is row i of A. An edge is a nonzero entry
# off the diagonal, together with its mirror image.
cdef struct Saddle:
    int n, size
    dq_matrix H, A
    double weight
    const double *scale


cdef class Factorisation:
    cdef Arena arena
    cdef dq_pivoting pivoting
    cdef bint current                        # the factors are whole, and may be kept in part
    cdef bint multiplies                     # it offers `multiply`, which is quicker than K's own
    cdef bint fits_new_values                # `load` may be given another H and A of the same pattern
    cdef double factor_cycles, solve_cycles  # estimates, by which the kinds are compared

    cdef bint load(self, const Saddle *K, Watch watch) noexcept nogil
    cdef bint factorise(self, const double *diagonal, Watch watch) noexcept nogil
    cdef void solve(self, double *b, Watch watch) noexcept nogil
    cdef void multiply(self, const double *u, double *product) noexcept nogil


cdef bint same_pattern(const dq_matrix *A, const dq_matrix *B) noexcept nogil
cdef double diagonal_entry(const dq_matrix *H, int i) noexcept nogil


cdef inline double step_cycles(double factor_cycles, double solve_cycles) noexcept nogil:
    """A Newton step takes one factorisation and about three solves."""
    return factor_cycles + 3 * solve_cycles


cdef inline dq_row row_of_node(const Saddle *K, int i) noexcept nogil:
    """The node's entries in the columns of the variables, unscaled."""
    return dq_row_of(&K.H, i) if i < K.n else dq_row_of(&K.A, i - K.n)


cdef inline int first_edge(const Saddle *K, int i, dq_row row) noexcept nogil:
    """Reading each node's row from this entry on meets every edge once."""
    cdef int k = 0
    if i >= K.n:
        return 0
    if row.columns == NULL:
        return i + 1
    while k < row.count and row.columns[k] <= i:
        k += 1
    return k


cdef inline double row_factor(const Saddle *K, int i) noexcept nogil:
    """This times an entry of `row_of_node`, times its column's scale, is the entry of K."""
    return K.scale[i] * K.weight if i < K.n else K.scale[i]


cdef inline bint spend_on_row(Watch watch, int i, dq_row row) noexcept nogil:
    """Report a pass over K's rows, but not at each short one. True if the run must stop."""
    return (row.count > 64 or i % 256 == 255) and watch.spend(10.0 * max(row.count, 1024))
