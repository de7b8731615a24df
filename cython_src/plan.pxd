cimport cython

from duquad._core.problem cimport Problem
from duquad._core.watch cimport Watch


@cython.final
@cython.no_gc
cdef class Plan:
    cdef tuple methods
    cdef list routes   # one for each method, None until it is needed
    cdef bint complete


cdef Plan make_plan(Problem problem, str method, Watch watch)
cdef object make_route(str method)
