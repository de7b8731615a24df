"""The dual active-set method, for an H that fits in dense storage.

Its loop is in c/methods/active_set.h, which exported solvers share. Here it is given a working set
to start from, and its answers are offered. Any set will do, so a wrong guess or a stale warm start
costs time and nothing else.
"""

from libc.math cimport fabs
from libc.string cimport memcpy

from duquad._core.clib cimport dq_entries, dq_multiply
from duquad._core.dual_loop cimport (
    DQ_CONTRADICTED, DQ_CROWDED, DQ_GOING, DQ_OPTIMAL, DQ_STOPPED, cycling_steps, dq_active_set_resume,
    dq_active_set_run, dq_contradiction, dq_set_aside)
from duquad._core.projection cimport bound_weight

# In control problems the first constraints to enter often mend all the rest, so they go first.
cdef int PATIENCE = 2
# Proximal steps with one shift before it is relaxed, and with the last.
cdef int CENTRES_EACH = 4, MOST_CENTRES = 30
# After so many of them that kept the working set, the last one runs along the flattest direction.
cdef int QUIET_BEFORE_LEAP = 3
# Once the proximal term explains less than this share of the dual residual, the rest is rounding.
cdef double SPENT_PULL = 0.1
# A warm answer whose violations are below this share of those that the loop ignores needs no pick.
cdef double CLEARLY_FEASIBLE = 1e-3
# A warm start this near a limit, relative to its size, was left on it by a solver.
cdef double ON_LIMIT = 1e-7
# A multiplier below this share of the largest is what interior steps leave of an inactive one.
cdef double FAINT = 1e-7
# A run of so many equalities is quicker whitened at once.
cdef int WORTH_A_BATCH = 8


cdef class Dual(Projection):
    cdef dq_outcome solve_definite(self, bint resumed, int crowd) except? dq_outcome.DQ_STOPPED nogil:
        """`resumed` keeps the working set. Gives DQ_CROWDED if `crowd` constraints are still violated
        after the first few have entered, and then leaves the candidate undefined."""
        self.loop.max_steps = cycling_steps(self.loop.count)
        self.loop.patience, self.loop.crowd = PATIENCE, crowd
        self.whitening.gradient_in_u(-1, self.qp.c, self.loop.u0)
        if not resumed:
            self.start_afresh()
        cdef double negligible
        cdef dq_outcome outcome = dq_active_set_resume(&self.loop)
        if outcome == DQ_GOING and resumed:  # the last set usually still holds
            self.write_iterate()
            negligible = CLEARLY_FEASIBLE * self.loop.ignored / bound_weight(self.search.problem.hessian.largest)
            if self.search.offer() and self.search.verdict.primal <= negligible:
                return DQ_OPTIMAL
        return self.conclude(outcome)

    cdef int solve_from_guess(self) except -1 nogil:
        """After DQ_CROWDED: guess the whole working set, and go on from there."""
        cdef int i, count
        if self.guess is None:
            with gil:
                guess = <Guess>Guess.__new__(Guess)
                guess.reserve(self.whitening)
                self.guess = guess
        if not self.whitening.whiten_all(self.search):
            self.conclude(DQ_STOPPED)
            return 0
        self.evaluate(self.loop.u0)
        count = self.guess.run(self.search, self.loop.values, self.loop.u0, self.loop.u)
        if self.search.over():
            self.search.offer()
            return 0
        self.loop.held.size = self.loop.crowd = 0
        for i in range(count):
            self.enlist(self.guess.favourites[i].constraint, self.guess.favourites[i].side)
        self.factor()
        self.conclude(dq_active_set_resume(&self.loop))
        return 0

    cdef int solve_singular(self, bint resumed) except -1 nogil:
        """Proximal steps from the candidate."""
        if self.proximal is None:
            with gil:
                proximal = <Proximal>Proximal.__new__(Proximal)
                proximal.reserve(self.search)
                self.proximal = proximal
        self.loop.max_steps, self.loop.crowd = cycling_steps(self.loop.count), 0
        if not (self.proximal.ready or self.proximal.relax(self.whitening, self.search)):
            return 0
        if not resumed:
            self.start_afresh()
        while self.follow_centres(CENTRES_EACH if self.proximal.can_relax() else MOST_CENTRES):
            if not (self.proximal.can_relax() and self.proximal.relax(self.whitening, self.search)):
                break
            self.renew_members()
        if self.search.halted() or self.search.last_resort and not self.search.over():
            self.search.offer()
        return 0

    cdef bint follow_centres(self, int count) noexcept nogil:
        """Up to `count` proximal steps from the candidate. True if more would help."""
        cdef int centre, quiet = 0, leaps = 0
        cdef double pull
        self.proximal.centre_on_candidate(self.search)
        for centre in range(count):
            self.whitening.gradient_in_u(-1, self.proximal.cost, self.loop.u0)
            if self.finish(dq_active_set_resume(&self.loop)) != DQ_OPTIMAL or self.search.halted():
                return False
            # A relative tolerance can hide the pull on a variable in small units, however far that
            # has yet to go. So a point is offered only once the pull itself is small.
            pull = self.proximal.pull(self.search)
            if pull <= self.search.tolerance.absolute and self.search.offer():
                return False
            if pull <= SPENT_PULL * self.search.judge().dual:
                self.search.offer()
                self.refine()
                return False
            quiet = quiet + 1 if centre and self.loop.steps == 1 else 0
            if quiet > 1 and self.proximal.finds_ray(self.search):
                return False
            if quiet == QUIET_BEFORE_LEAP:
                self.proximal.leap(self.search, self.loop.values, self.loop.state, leaps)
                quiet, leaps = 0, leaps + 1
            self.proximal.centre_on_candidate(self.search)
        return True

    cdef dq_outcome finish(self, dq_outcome outcome) noexcept nogil:
        """Run the loop to its end, and write the candidate unless it is crowded."""
        while outcome == DQ_GOING or outcome == DQ_CONTRADICTED:
            if outcome == DQ_GOING:
                outcome = dq_active_set_run(&self.loop)
            else:
                dq_contradiction(&self.loop, self.search.y)
                outcome = DQ_STOPPED if self.search.offer_infeasibility(self.search.y) else dq_set_aside(&self.loop)
        if outcome == DQ_OPTIMAL:
            memcpy(self.search.z, self.loop.values + self.qp.m, self.qp.n * sizeof(double))
            self.write_candidate()
        elif outcome == DQ_STOPPED:
            self.write_iterate()
        return outcome

    cdef dq_outcome conclude(self, dq_outcome outcome) noexcept nogil:
        """`finish`, offer, and refine an answer that misses the tolerance."""
        outcome = self.finish(outcome)
        if outcome != DQ_CROWDED:
            self.search.offer()
        if outcome == DQ_OPTIMAL:
            self.refine()
        return outcome

    cdef void whiten_equalities(self) noexcept nogil:
        cdef int first = 0, k
        for k in range(self.qp.m + 1):
            if k == self.qp.m or self.qp.lo[k] != self.qp.hi[k]:
                if k - first >= WORTH_A_BATCH:
                    self.whitening.whiten_rows(first, k, self.search)
                first = k + 1

    cdef void start_afresh(self) noexcept nogil:
        """Hold the equalities and what a warm start suggests: its multipliers, or else its z."""
        cdef int m = self.qp.m, k
        cdef double near
        cdef double *values = self.loop.values
        cdef const double *y = self.search.y
        cdef double faint = FAINT * self.kernels.max_abs(self.loop.count, y)
        cdef bint by_position = self.search.warm and faint == 0
        self.whiten_equalities()
        if by_position:
            dq_multiply(self.kernels, &self.qp.A, self.search.z, values)
            memcpy(values + m, self.search.z, self.qp.n * sizeof(double))
        self.loop.held.size = 0
        for k in range(self.loop.count):
            if self.qp.lo[k] == self.qp.hi[k] or fabs(y[k]) > faint:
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
