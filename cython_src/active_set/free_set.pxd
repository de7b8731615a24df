cimport cython

from duquad._core.clib cimport dq_kernels, dq_qp
from duquad._core.dual_loop cimport dq_working_set
from duquad._core.problem cimport Problem
from duquad._core.storage cimport Matrix


@cython.final
@cython.no_gc
cdef class FreeSet:
    cdef const dq_kernels *kernels
    cdef const dq_qp *qp
    cdef dq_working_set members   # S S' is the inverse of their block of G, and mu their gradient;
                                  # share is how far they must give way to the variable on trial
    cdef double pivot             # the curvature along that direction
    cdef double *member_columns   # their columns of B, as m rows
    cdef int *places              # of each variable among the members, or -1
    cdef double stiffness
    cdef double *penalties        # one for each row
    cdef double *diagonal         # G's
    cdef double *column           # of B, for the variable on trial
    cdef double *weighted         # the same times the penalties
    cdef Matrix transpose         # of a sparse A
    cdef void *block
    cdef void *factor_block

    cdef int reserve(self, Problem problem, const dq_kernels *kernels) except -1
    cdef void penalise(self, double stiffness) noexcept nogil
    cdef int grow(self) except -1
    cdef void try_variable(self, int k) noexcept nogil
    cdef void split(self, int k) noexcept nogil
    cdef double curvature(self, int k) noexcept nogil
    cdef int admit(self, int k) except -1 nogil
    cdef void dismiss(self, int i) noexcept nogil
