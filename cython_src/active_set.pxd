cimport cython

from duquad._core.clib cimport dq_kernels, dq_qp
from duquad._core.guess cimport Guess
from duquad._core.problem cimport Problem
from duquad._core.search cimport Route, Search
from duquad._core.watch cimport Watch
from duquad._core.whitening cimport Whitening
from duquad._core.working_set cimport Member, WorkingSet


@cython.final
@cython.no_gc
cdef class ActiveSetRoute(Route):
    cdef Whitening whitening
    cdef WorkingSet held
    cdef Guess guess
    cdef const dq_kernels *kernels
    cdef const dq_qp *qp
    cdef double *u0        # the minimiser without constraints
    cdef double *u
    cdef double *values    # Az, then z
    cdef double *weights   # 1 / the length of each constraint's own row; 0 until it is needed
    cdef char *state
    cdef bint any_aside
    cdef int violated      # how many constraints `most_violated` found violated
    cdef void *block

    cdef bint prepare(self, Problem problem, Watch watch) except -1
    cdef int iterate(self, Search search) except -1 nogil
    cdef Member member(self, int k, int side) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef void enlist(self, int k, int side) noexcept nogil
    cdef void factor(self, Search search) noexcept nogil
    cdef void start_afresh(self, Search search) noexcept nogil
    cdef void resume(self) noexcept nogil
    cdef int start_from_guess(self, Search search) except -1 nogil
    cdef void drop(self, int i) noexcept nogil
    cdef void newton(self, const double *origin, double *mu, double *u) noexcept nogil
    cdef bint settle(self, Search search) noexcept nogil
    cdef void evaluate(self, const double *u) noexcept nogil
    cdef int most_violated(self, Search search) noexcept nogil
    cdef bint enter(self, Search search, int k) noexcept nogil
    cdef bint is_implied(self, Search search, Member trial, int direction) noexcept nogil
    cdef bint refute(self, Search search, Member trial, int direction) noexcept nogil
    cdef bint count_step(self, Search search) noexcept nogil
    cdef void write_candidate(self, Search search) noexcept nogil
    cdef void refine(self, Search search) noexcept nogil
