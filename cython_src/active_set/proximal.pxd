cimport cython

from duquad._core.search cimport Search
from duquad._core.whitening cimport Whitening


@cython.final
@cython.no_gc
cdef class Proximal:
    cdef bint ready        # the whitening is that of H + diag(shift)
    cdef double share      # of the full shift; 0 before the first
    cdef double *full_shift
    cdef double *shift
    cdef double *centre
    cdef double *cost      # c - shift * centre
    cdef double *move      # A d, then d
    cdef void *block

    cdef int reserve(self, Search search) except -1
    cdef void measure_variables(self, Search search) noexcept nogil
    cdef bint can_relax(self) noexcept nogil
    cdef bint relax(self, Whitening whitening, Search search) noexcept nogil
    cdef void centre_on_candidate(self, Search search) noexcept nogil
    cdef double pull(self, Search search) noexcept nogil
    cdef bint finds_ray(self, Search search) noexcept nogil
    cdef void leap(self, Search search, const double *values, const char *state, int leaps) noexcept nogil
