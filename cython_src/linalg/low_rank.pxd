cimport cython

from duquad._core.arena cimport Arena
from duquad._core.clib cimport dq_matrix
from duquad._core.factorisation cimport Factorisation, Saddle
from duquad._core.watch cimport Watch


@cython.final
cdef class Root:
    cdef Arena arena
    cdef dq_matrix F  # H = F'F
    cdef double *values

    cdef int grow(self, const dq_matrix *H, int most, Watch watch) except -1 nogil
    cdef double distance_to(self, const dq_matrix *H, const double *scale, Watch watch) except -1 nogil


cdef Root find_root(const dq_matrix *H, int spare_rows, Watch watch)
cdef Factorisation plan_low_rank(const Saddle *K, Watch watch)
