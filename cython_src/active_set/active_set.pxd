cimport cython

from duquad._core.guess cimport Guess
from duquad._core.projection cimport Projection


@cython.final
cdef class ActiveSetRoute(Projection):
    cdef Guess guess

    cdef int iterate(self) except -1 nogil
    cdef void start_afresh(self) noexcept nogil
    cdef int start_from_guess(self) except -1 nogil
