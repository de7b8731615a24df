cimport cython
from libc.stdint cimport uint64_t

from duquad._core.arena cimport Arena


# A polytope's corners, each with a bit for each face on which it lies.
cdef struct Corners:
    Corners *next  # room for those that the next cut leaves
    int count
    double *coordinates  # all the first, then all the second, ...
    uint64_t *faces


@cython.final
cdef class Outline:
    cdef Arena arena
    cdef Corners *corners  # a cut is undone by putting back the pointer from before it
    cdef int dimension
    cdef double *heights

    cdef Corners *new_corners(self) except NULL nogil
    cdef void measure(self, const double *normal, double constant) noexcept nogil
    cdef int sign_of(self, const double *normal, double constant) noexcept nogil
    cdef int cut(self, const double *normal, double constant) except -1 nogil
