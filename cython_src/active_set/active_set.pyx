"""The active-set route: a dual method, and a primal one for answers with most variables on a bound.

This file chooses between them, and leaves a problem to the next route if that should cost less.
"""

cimport cython
from libc.math cimport INFINITY, isfinite
from libc.string cimport memset

from duquad._core.clib cimport dq_entries, dq_qp
from duquad._core.dual_loop cimport DQ_CROWDED
from duquad._core.effort cimport guessing_work, primal_work, proximal_work
from duquad._core.factorisation cimport diagonal_entry
from duquad._core.search cimport Search

# With this many constraints violated, entering them one by one is the slowest way.
cdef int CROWD = 20
# The primal method is for problems with at most so many rows, and at least so many bounded
# variables, for each variable.
cdef double FEW_ROWS = 0.5, MANY_BOUNDS = 0.75
# The share of the variables that is expected to end up free: at the least, and if H is singular.
cdef double FEWEST_FREE = 0.1, USUALLY_FREE = 0.35
# A method that has begun goes on until it has cost this many times what the next route would.
# By then it is usually near its end, and the estimate may be low.
cdef double OVERRUN = 2
# Below this many entries in H and A, a solve is over sooner than the GIL changes hands.
cdef size_t WORTH_RELEASING_GIL = 4096


cdef inline bint is_tiny(const dq_qp *qp) noexcept:
    return dq_entries(&qp.H) + dq_entries(&qp.A) + qp.n < WORTH_RELEASING_GIL


cdef double expected_primal_work(const dq_qp *qp, double free) noexcept nogil:
    """Infinite if the problem is not of its kind. `free` is a guess at the free variables."""
    cdef int bounded = 0, curved = 0, j
    if qp.m > FEW_ROWS * qp.n:
        return INFINITY
    for j in range(qp.n):
        bounded += isfinite(qp.lb[j]) or isfinite(qp.ub[j])
        curved += diagonal_entry(&qp.H, j) > 0
    return primal_work(qp, min(free, qp.m + curved)) if bounded >= MANY_BOUNDS * qp.n else INFINITY


@cython.final
cdef class ActiveSetRoute(Dual):
    cdef bint prepare(self, Problem problem, Watch watch) except -1:
        """Make the dense storage. True if H proves positive definite; the caller checks any other."""
        self.reserve(&problem.qp)
        if is_tiny(&problem.qp):
            self.definite = self.whitening.factor(&problem.qp.H, NULL, watch)
        else:
            with nogil:
                self.definite = self.whitening.factor(&problem.qp.H, NULL, watch)
        return self.definite

    cdef int run(self, Search search) except -1:
        self.begin(search)
        if is_tiny(self.qp):
            return self.iterate()
        with nogil:
            self.iterate()
        return 0

    cdef int iterate(self) except -1 nogil:
        cdef double rival = INFINITY if self.search.last_resort else self.rival_work
        cdef bint resumed = self.search.resumed and not self.primal_led
        self.budget = OVERRUN * rival
        if self.search.resumed and self.primal_led and self.try_primal(True):
            return 0
        self.primal_led = False
        if not self.definite:
            return self.choose_for_singular(resumed, rival)
        if self.solve_definite(resumed, CROWD) == DQ_CROWDED:
            self.choose_for_crowd(rival)
        return 0

    cdef int choose_for_crowd(self, double rival) except -1 nogil:
        cdef double violated = self.loop.violated + self.loop.held.size
        cdef double guessing = guessing_work(self.qp, violated, self.whitening.inflation(&self.qp.H))
        cdef double free = max(self.loop.count - violated, FEWEST_FREE * self.qp.n)
        if expected_primal_work(self.qp, free) < min(guessing, rival):
            memset(self.search.z, 0, (2 * <size_t>self.qp.n + self.qp.m) * sizeof(double))
            if self.try_primal(False):
                return 0
        return self.solve_from_guess() if guessing < rival else 0

    cdef int choose_for_singular(self, bint resumed, double rival) except -1 nogil:
        """A warm start is always worth a try."""
        if self.search.smallness < 1 and not self.search.last_resort:
            return 0  # in tiny units, proximal steps meet the tolerance long before they have converged
        cdef double free = USUALLY_FREE * self.qp.n + self.qp.m
        if not resumed and expected_primal_work(self.qp, free) < rival and self.try_primal(False):
            return 0
        return self.solve_singular(resumed) if self.search.warm or proximal_work(self.qp) < rival else 0

    cdef bint try_primal(self, bint resumed) except -1 nogil:
        """False if it failed and no other route follows, so that the dual method must have its turn."""
        if self.primal is None:
            with gil:
                primal = <Primal>Primal.__new__(Primal)
                primal.reserve(self.search)
                self.primal = primal
        self.primal.run(self.search, resumed, self.budget)
        self.primal_led = self.search.over() or not self.search.last_resort
        return self.primal_led
