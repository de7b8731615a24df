"""The active-set route: a dual method, and a primal one for answers with most variables on a bound."""

cimport cython
from libc.math cimport INFINITY, isfinite
from libc.string cimport memcpy, memset

from duquad._core.clib cimport dq_entries
from duquad._core.dual_loop cimport DQ_CROWDED
from duquad._core.search cimport Search

# With this many constraints violated, entering them one by one is the slowest way.
cdef int CROWD = 20
cdef double PRIMAL_CROWD = 0.25
# The primal method is for problems with at most so many rows, and at least so many bounded
# variables, for each variable.
cdef double FEW_ROWS = 0.5, MANY_BOUNDS = 0.75
# Below this many entries in H and A, a solve is over sooner than the GIL changes hands.
cdef size_t WORTH_RELEASING_GIL = 4096


cdef bint suits_primal(const dq_qp *qp) noexcept nogil:
    cdef int bounded = 0, j
    if qp.m > FEW_ROWS * qp.n:
        return False
    for j in range(qp.n):
        bounded += isfinite(qp.lb[j]) or isfinite(qp.ub[j])
    return bounded >= MANY_BOUNDS * qp.n


cdef inline bint is_tiny(const dq_qp *qp) noexcept:
    return dq_entries(&qp.H) + dq_entries(&qp.A) + qp.n < WORTH_RELEASING_GIL


@cython.final
cdef class ActiveSetRoute(Dual):
    cdef bint prepare(self, Problem problem, Watch watch) except -1:
        """Make the dual method's dense storage. True if H proves positive definite."""
        self.reserve(&problem.qp)
        if is_tiny(&problem.qp):
            self.definite = self.whitening.factor(&problem.qp.H, NULL, watch)
        else:
            with nogil:
                self.definite = self.whitening.factor(&problem.qp.H, NULL, watch)
        return self.definite

    cdef int run(self, Search search) except -1:
        if search.smallness < 1 and not (self.definite or search.last_resort):
            return 0  # in tiny units, proximal steps meet the tolerance long before they have converged
        self.begin(search)
        self.budget = INFINITY if search.last_resort else self.allowance
        if is_tiny(self.qp):
            return self.iterate()
        with nogil:
            self.iterate()
        return 0

    cdef int iterate(self) except -1 nogil:
        cdef bint resumed = self.search.resumed
        if resumed and self.last == PRIMAL or not self.definite and not resumed and suits_primal(self.qp):
            self.solve_primal(resumed)
            if self.search.over() or not self.search.last_resort:
                return 0
            resumed = False
        self.last = DUAL
        if not self.definite:
            return self.solve_singular(resumed)
        if self.solve_definite(resumed, CROWD) != DQ_CROWDED:
            return 0
        if self.loop.violated >= PRIMAL_CROWD * self.qp.n and suits_primal(self.qp):
            memset(self.search.z, 0, (2 * <size_t>self.qp.n + self.qp.m) * sizeof(double))
            self.solve_primal(False)
            if self.search.over() or not self.search.last_resort:
                return 0
            self.last = DUAL
        return self.solve_from_guess()

    cdef int solve_primal(self, bint resumed) except -1 nogil:
        if self.primal is None:
            with gil:
                primal = <Primal>Primal.__new__(Primal)
                primal.reserve(self.search)
                self.primal = primal
        self.last = PRIMAL
        return self.primal.run(self.search, resumed, self.budget)
