from duquad._core.dual_loop cimport dq_outcome
from duquad._core.guess cimport Guess
from duquad._core.projection cimport Projection
from duquad._core.proximal cimport Proximal


cdef class Dual(Projection):
    cdef Guess guess
    cdef Proximal proximal   # if H is singular

    cdef dq_outcome solve_definite(self, bint resumed, int crowd) except? dq_outcome.DQ_STOPPED nogil
    cdef int solve_from_guess(self) except -1 nogil
    cdef int solve_singular(self, bint resumed) except -1 nogil
    cdef bint follow_centres(self, int count) noexcept nogil
    cdef dq_outcome finish(self, dq_outcome outcome) noexcept nogil
    cdef dq_outcome conclude(self, dq_outcome outcome) noexcept nogil
    cdef void whiten_equalities(self) noexcept nogil
    cdef void start_afresh(self) noexcept nogil
