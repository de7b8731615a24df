cimport cython

from duquad._core.guess cimport Guess
from duquad._core.projection cimport Projection
from duquad._core.search cimport Search
from duquad._core.working_set cimport Member


@cython.final
cdef class ActiveSetRoute(Projection):
    cdef Guess guess

    cdef int iterate(self, Search search) except -1 nogil
    cdef bint enter(self, Search search, int k) noexcept nogil
    cdef bint is_implied(self, Search search, Member trial, int direction) noexcept nogil
    cdef bint refute(self, Search search, Member trial, int direction) noexcept nogil
    cdef bint settle(self, Search search) noexcept nogil
    cdef bint count_step(self, Search search) noexcept nogil
    cdef void start_afresh(self, Search search) noexcept nogil
    cdef int start_from_guess(self, Search search) except -1 nogil
