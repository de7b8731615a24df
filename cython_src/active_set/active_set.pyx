"""The dual active-set route, for a positive definite H that fits in dense storage.

The method is in c/methods/active_set.h, which exported solvers share. Here it is given a working set
to start from, and its answers are offered. Any set will do, so a wrong guess or a stale warm start
costs time and nothing else.
"""

cimport cython
from libc.math cimport fabs
from libc.string cimport memcpy

from duquad._core.clib cimport dq_entries, dq_multiply
from duquad._core.dual_loop cimport (
    DQ_CONTRADICTED, DQ_CROWDED, DQ_GOING, DQ_OPTIMAL, DQ_STOPPED, dq_active_set_resume, dq_active_set_run,
    dq_contradiction, dq_outcome, dq_set_aside)
from duquad._core.search cimport Search

# With this many constraints violated, guessing them all beats entering them one by one.
cdef int WORTH_GUESSING = 20
# In control problems the first constraints to enter often mend all the rest, so they go first.
cdef int PATIENCE = 2
# Only rounding can make the method cycle. After so many steps, and so many more for each
# constraint, the next route has its turn.
cdef long CYCLING_STEPS = 200, CYCLING_STEPS_EACH = 10
# A warm answer whose violations are below this share of those that the loop ignores needs no pick.
cdef double CLEARLY_FEASIBLE = 1e-3
# A warm start this near a limit, relative to its size, was left on it by a solver.
cdef double ON_LIMIT = 1e-7
# Below this many entries in H and A, a solve is over sooner than the GIL changes hands.
cdef size_t WORTH_RELEASING_GIL = 4096


@cython.final
cdef class ActiveSetRoute(Projection):
    cdef int run(self, Search search) except -1:
        self.begin(search)
        if dq_entries(&self.qp.H) + dq_entries(&self.qp.A) < WORTH_RELEASING_GIL:
            return self.iterate()
        with nogil:
            self.iterate()
        return 0

    cdef int iterate(self) except -1 nogil:
        self.loop.max_steps = CYCLING_STEPS + CYCLING_STEPS_EACH * self.loop.count
        self.loop.patience, self.loop.crowd = PATIENCE, WORTH_GUESSING
        self.whitening.gradient_in_u(-1, self.qp.c, self.loop.u0)
        if not self.search.resumed:
            self.start_afresh()
        cdef dq_outcome outcome = dq_active_set_resume(&self.loop)
        if outcome == DQ_GOING and self.search.resumed:  # the last set usually still holds
            self.write_iterate()
            if self.search.offer() and self.search.verdict.primal <= CLEARLY_FEASIBLE * self.loop.ignored:
                return 0

        while outcome != DQ_OPTIMAL and outcome != DQ_STOPPED:
            if outcome == DQ_GOING:
                outcome = dq_active_set_run(&self.loop)
            elif outcome == DQ_CROWDED:
                if not self.start_from_guess():
                    self.search.offer()
                    return 0
                self.loop.crowd = 0
                outcome = dq_active_set_resume(&self.loop)
            elif outcome == DQ_CONTRADICTED:
                dq_contradiction(&self.loop, self.search.y)
                outcome = DQ_STOPPED if self.search.offer_infeasibility(self.search.y) else dq_set_aside(&self.loop)

        if outcome == DQ_STOPPED:
            self.write_iterate()
            self.search.offer()
            return 0
        memcpy(self.search.z, self.loop.values + self.qp.m, self.qp.n * sizeof(double))
        self.write_candidate()
        if not self.search.offer():
            self.refine()
        return 0

    cdef void start_afresh(self) noexcept nogil:
        """Hold the equalities and what a warm start suggests: its multipliers, or else its z."""
        cdef int m = self.qp.m, k
        cdef double near
        cdef double *values = self.loop.values
        cdef const double *y = self.search.y
        cdef bint by_position = self.search.warm and self.kernels.max_abs(self.loop.count, y) == 0
        if by_position:
            dq_multiply(self.kernels, &self.qp.A, self.search.z, values)
            memcpy(values + m, self.search.z, self.qp.n * sizeof(double))
        self.loop.held.size = 0
        for k in range(self.loop.count):
            if self.qp.lo[k] == self.qp.hi[k] or y[k] != 0:
                self.enlist(k, -1 if y[k] < 0 else 1)
                if self.search.spend(dq_entries(&self.qp.H)):
                    break
            elif by_position:
                near = ON_LIMIT * (1 + fabs(values[k]))
                if fabs(values[k] - self.qp.hi[k]) < near:
                    self.enlist(k, 1)
                elif fabs(values[k] - self.qp.lo[k]) < near:
                    self.enlist(k, -1)
        self.factor()

    cdef int start_from_guess(self) except -1 nogil:
        """Replace the working set. False if a limit ended the run, with the candidate written."""
        cdef int i, count
        if self.guess is None:
            with gil:
                guess = <Guess>Guess.__new__(Guess)
                guess.reserve(self.whitening)
                self.guess = guess
        if not self.whitening.whiten_all(self.search):
            self.write_iterate()
            return False
        self.evaluate(self.loop.u0)
        count = self.guess.run(self.search, self.loop.values, self.loop.u0, self.loop.u)
        if self.search.over():
            return False
        self.loop.held.size = 0
        for i in range(count):
            self.enlist(self.guess.favourites[i].constraint, self.guess.favourites[i].side)
        self.factor()
        return True
