cimport cython

from duquad._core.problem cimport Problem
from duquad._core.search cimport Route
from duquad._core.watch cimport Watch


@cython.final
cdef class Plan:
    cdef tuple methods
    cdef Route first, second   # the routes of `methods`, each made when it is first needed

    cdef Route route(self, Py_ssize_t i)


cdef Plan make_plan(Problem problem, str method, Watch watch)
