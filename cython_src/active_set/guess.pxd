cimport cython

from duquad._core.search cimport Search
from duquad._core.whitening cimport Whitening

cdef extern from "guess.h" nogil:
    ctypedef struct dq_guess:
        int rows, cols
        const float *M
        const float *lo
        const float *hi
        float *mu
        float *y
        float *mu_next
        float *v
        float *v_at_y
        float *v_next
        int changes


cdef struct Favourite:
    float strength
    int constraint, side


@cython.final
@cython.no_gc
cdef class Guess:
    cdef Whitening whitening
    cdef dq_guess state
    cdef int *constraints        # the constraint in each row of the state
    cdef Favourite *favourites   # the result of `run`, the largest multiplier first
    cdef double unit
    cdef void *block

    cdef int reserve(self, Whitening whitening) except -1
    cdef void load(self, Search search, const double *values) noexcept nogil
    cdef void show(self, Search search, const double *u0, double *u) noexcept nogil
    cdef int run(self, Search search, const double *values, const double *u0, double *u) noexcept nogil
