cimport cython

from duquad._core.barrier cimport Barrier
from duquad._core.iterate cimport Iterate
from duquad._core.newton cimport NewtonSystem
from duquad._core.scaling cimport ScaledQp
from duquad._core.search cimport Search


@cython.final
cdef class Prover:
    cdef ScaledQp qp
    cdef NewtonSystem system
    cdef Iterate point
    cdef Barrier barrier
    cdef double *work
    cdef double *ray
    cdef bint has_ray

    cdef bint zero_row_is_infeasible(self, Search search) noexcept nogil
    cdef bint proves_infeasible(self, Search search) noexcept nogil
    cdef bint finds_ray(self, Search search) noexcept nogil
    cdef bint is_ray(self, const double *x, Search search) noexcept nogil
    cdef bint purified_proves_infeasible(self, Search search, bint narrow) noexcept nogil


cdef Prover make_prover(Barrier barrier)
