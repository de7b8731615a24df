cimport cython

from duquad._core.iterate cimport Iterate
from duquad._core.newton cimport NewtonSystem
from duquad._core.scaling cimport ScaledQp
from duquad._core.search cimport Search


@cython.final
cdef class Polisher:
    cdef NewtonSystem system
    cdef ScaledQp qp
    cdef int *side        # of each node: 1 if held at its upper limit, -1 at its lower, 0 if free
    cdef double *u
    cdef double *w
    cdef double *product  # K u
    cdef double *step
    cdef double balance
    cdef bint fresh       # `product` is up to date

    cdef void guess_from_iterate(self, Iterate point, const double *ds, const double *dlam) noexcept nogil
    cdef void guess_from_candidate(self, Search search) noexcept nogil
    cdef void run(self, Search search, int rounds) noexcept nogil
    cdef bint settle(self, Search search) noexcept nogil
    cdef bint factorise(self, Search search) noexcept nogil
    cdef bint take_step(self, bint refined, Search search) noexcept nogil
    cdef int revise(self, double accuracy) noexcept nogil
    cdef void write(self, Search search) noexcept nogil


cdef Polisher make_polisher(NewtonSystem system)
