cimport cython

from duquad._core.arena cimport Arena
from duquad._core.dual_loop cimport dq_active_set
from duquad._core.outline cimport Outline


# An affine function of t is its `dimension` slopes, its value at 0, and the size of the terms
# from which it was summed.
cdef struct Contest:
    int count          # the functions
    double *functions
    int *labels        # the caller's name for each
    int winners        # how many are the largest somewhere in the region
    int *order         # the functions' indices, the winners first
    double *points     # for each winner, a point where it wins


@cython.final
cdef class Region:
    cdef Arena arena
    cdef Outline outline
    cdef dq_active_set loop   # its constraints are the region's faces
    cdef int dimension, capacity
    cdef double *normals
    cdef double *lower
    cdef double *upper
    cdef double *ones
    cdef double *spare

    cdef int reserve(self, int capacity) except -1 nogil
    cdef int prepare(self, Contest *contest, int most) except -1 nogil
    cdef int cut(self, const double *larger, const double *smaller) except -1 nogil
    cdef bint find(self, const double *near, double *point) noexcept nogil
    cdef bint find_ball(self, double radius, double *centre) except -1 nogil
    cdef void lead(self, Contest *contest, const double *inside) noexcept nogil
    cdef int judge(self, Contest *contest, const double *inside) except -1 nogil
    cdef void promote_best(self, Contest *contest) noexcept nogil
    cdef int restrict(self, const Contest *contest, int place, bint lasting) except -1 nogil
