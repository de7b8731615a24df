from duquad._core.arena cimport Arena
from duquad._core.clib cimport dq_kernels, dq_matrix
from duquad._core.supernodes cimport Supernode, Supernodes, Update
from duquad._core.watch cimport Watch


cdef class Ldl:
    cdef Arena arena
    cdef Supernodes pattern
    cdef const dq_kernels* kernels
    cdef double* values    # the panels of L, with D on their diagonals
    cdef double* inverse   # of D
    cdef int* position     # of each row in the panel being computed
    cdef double* weighted  # rows of a source panel times D
    cdef double* product
    cdef double* permuted
    cdef double* terms
    cdef int wrong_pivots  # how many the last factorisation had to mend

    cdef void load(self, const dq_matrix* K) noexcept nogil
    cdef bint factorise(self, const dq_matrix* K, const double* diagonal, Watch watch) noexcept nogil
    cdef void solve(self, double* b, Watch watch) noexcept nogil

    cdef void subtract_column(self, const Supernode* target, const Update* update) noexcept nogil
    cdef void subtract_columns(self, const Supernode* target, const Update* update) noexcept nogil
    cdef void subtract_block(self, const Supernode* target, const Update* update) noexcept nogil
    cdef void factorise_panel(self, const Supernode* node, const double* diagonal) noexcept nogil
    cdef void forward_panel(self, const Supernode* node, double* x) noexcept nogil
    cdef void backward_panel(self, const Supernode* node, double* x) noexcept nogil


cdef Ldl plan_ldl(const dq_kernels* kernels, const dq_matrix* K, Watch watch)
