cimport cython

from duquad._core.dual cimport Dual
from duquad._core.primal cimport Primal
from duquad._core.problem cimport Problem
from duquad._core.watch cimport Watch


@cython.final
cdef class ActiveSetRoute(Dual):
    cdef Primal primal
    cdef bint definite       # H is, and has been factored
    cdef bint primal_led     # the last answer is the primal method's
    cdef double rival_work   # what the next route is expected to cost, in the units of effort.pxd

    cdef bint prepare(self, Problem problem, Watch watch) except -1
    cdef int iterate(self) except -1 nogil
    cdef int choose_for_crowd(self, double rival) except -1 nogil
    cdef int choose_for_singular(self, bint resumed, double rival) except -1 nogil
    cdef bint try_primal(self, bint resumed) except -1 nogil
