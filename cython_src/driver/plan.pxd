cimport cython

from duquad._core.problem cimport Problem
from duquad._core.search cimport Route
from duquad._core.watch cimport Watch


@cython.final
cdef class Plan:
    cdef tuple methods
    cdef Route active_set, gradient, interior   # the last two are made when they are first needed

    cdef Route route(self, Py_ssize_t i)


cdef Plan make_plan(Problem problem, str method, Watch watch, Plan previous)
