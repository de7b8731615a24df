"""The dual active-set route, for a positive definite H that fits in dense storage.

In whitened variables the QP is the projection of a point u0 onto a polyhedron. As in Goldfarb and
Idnani's method (1983), u is always the projection onto the working set's equations with multipliers
of the right signs, and each violated constraint that enters raises the dual value. Any such set
will do to start from, so a wrong guess or a stale warm start costs time and nothing else.
"""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memset

from duquad._core.clib cimport dq_entries, dq_multiply
from duquad._core.projection cimport ASIDE, HELD, ignored_violation

# With this many constraints violated, guessing them all beats entering them one by one.
cdef int WORTH_GUESSING = 20
# In control problems the first constraints to enter often mend all the rest, so they go first.
cdef int PATIENCE = 2
# Below this many entries in H and A, a solve is over sooner than the GIL changes hands.
cdef size_t WORTH_RELEASING_GIL = 4096


@cython.final
cdef class ActiveSetRoute(Projection):
    cdef int run(self, Search search) except -1:
        self.qp = search.qp
        if dq_entries(&self.qp.H) + dq_entries(&self.qp.A) < WORTH_RELEASING_GIL:
            return self.iterate(search)
        with nogil:
            self.iterate(search)
        return 0

    cdef int iterate(self, Search search) except -1 nogil:
        cdef int k
        cdef long long entered = 0
        self.whitening.gradient_in_u(-1, self.qp.c, self.u0)
        if search.resumed:
            self.resume()
        else:
            self.start_afresh(search)
        cdef bint going = self.settle(search)
        if going and search.resumed:  # the last set usually still holds, and then one check is enough
            self.whitening.to_z(self.u, self.values + self.qp.m)
            self.write_candidate(search)
            if search.offer() and search.verdict.primal <= 1e-3 * ignored_violation(search):
                return 0

        # Only rounding can make the method cycle, and then the next route should have its turn.
        while going and entered < 100 + 5 * (<long long>self.qp.m + self.qp.n):
            k = self.most_violated(search)
            if k < 0:
                self.write_candidate(search)
                if not search.offer():
                    self.refine(search)
                return 0
            if entered == PATIENCE and self.violated >= WORTH_GUESSING:
                if not self.start_from_guess(search):
                    search.offer()
                    return 0
                going = self.settle(search)
            else:
                going = self.enter(search, k)
            entered += 1
        self.whitening.to_z(self.u, self.values + self.qp.m)
        self.write_candidate(search)
        search.offer()
        return 0

    cdef bint enter(self, Search search, int k) noexcept nogil:
        """Raise the multiplier of constraint k until it holds, dropping members whose own reach zero."""
        cdef int direction = 1 if self.values[k] > self.qp.hi[k] else -1, blocking, i
        cdef const double *row = self.whitening.row(k)
        cdef Member trial = self.member(k, direction)
        cdef double violation = direction * (trial.scale * self.values[k] - trial.limit)
        cdef double raised = 0, rest_squared, step, rate, noise
        cdef double *mu = self.held.mu
        cdef double *share = self.held.share
        while True:
            rest_squared, blocking = self.held.split(self.held.place(trial, row)), -1
            if rest_squared > 0:
                step, noise = violation / rest_squared, 0
            elif raised == 0 and trial.scale > 0 and self.is_implied(search, trial, direction):
                break
            else:  # z cannot move; only the multipliers do, and those by more than rounding count
                step, noise = INFINITY, 1e-11 * self.kernels.max_abs(self.held.size, share)
            for i in range(self.held.size):
                rate = self.held.members[i].side * direction * share[i]
                if rate > noise and self.held.members[i].side * mu[i] < step * rate:
                    step, blocking = max(self.held.members[i].side * mu[i] / rate, 0), i
            if not step < INFINITY:
                if self.refute(search, trial, direction):
                    return False
                break

            self.kernels.axpy(self.held.size, -direction * step, share, mu)
            self.kernels.axpy(self.held.stride, -direction * step, self.held.rest, self.u)
            raised, violation = raised + step, violation - step * rest_squared
            if blocking < 0:
                self.held.append(rest_squared, direction * raised)
                self.state[k] = HELD
                return not self.count_step(search)
            self.drop(blocking)
            if self.count_step(search):
                return False
        self.state[k], self.any_aside = ASIDE, True
        return not search.spend(dq_entries(&self.qp.A)) if raised == 0 else self.settle(search)

    cdef bint is_implied(self, Search search, Member trial, int direction) noexcept nogil:
        """Whether a dependent constraint would hold if the members held exactly."""
        cdef double value = 0, terms = fabs(trial.limit)
        cdef int i
        for i in range(self.held.size):
            value += self.held.share[i] * self.held.members[i].limit
            terms += fabs(self.held.share[i] * self.held.members[i].limit)
        cdef double ignored = ignored_violation(search) * trial.scale / max(self.weights[trial.constraint], 1)
        return direction * (value - trial.limit) <= ignored + 100 * DBL_EPSILON * terms

    cdef bint refute(self, Search search, Member trial, int direction) noexcept nogil:
        """A multiplier that can rise without end is a certificate of infeasibility."""
        cdef int i
        memset(search.y, 0, (self.qp.m + self.qp.n) * sizeof(double))
        search.y[trial.constraint] = direction * (trial.scale or 1)
        for i in range(self.held.size):
            search.y[self.held.members[i].constraint] = -direction * self.held.share[i] * self.held.members[i].scale
        return search.offer_infeasibility(search.y)

    cdef bint settle(self, Search search) noexcept nogil:
        """Drop members until every multiplier has its sign. Like `enter`, False if the run must end."""
        cdef int worst
        while True:
            worst = self.project()
            if self.count_step(search):
                return False
            if worst < 0:
                return True
            self.drop(worst)

    cdef bint count_step(self, Search search) noexcept nogil:
        if search.recording:
            self.whitening.to_z(self.u, self.values + self.qp.m)
            self.write_candidate(search)
        return search.step(dq_entries(&self.qp.A) + 4.0 * self.qp.n * self.qp.n)

    cdef void start_afresh(self, Search search) noexcept nogil:
        """Hold the equalities and what a warm start suggests: its multipliers, or else its z."""
        cdef int m = self.qp.m, count = m + self.qp.n, k
        cdef double near
        cdef bint by_position = search.warm and self.kernels.max_abs(count, search.y) == 0
        if by_position:
            dq_multiply(self.kernels, &self.qp.A, search.z, self.values)
            memcpy(self.values + m, search.z, self.qp.n * sizeof(double))
        self.held.size = 0
        for k in range(count):
            if self.qp.lo[k] == self.qp.hi[k] or search.y[k] != 0:
                self.enlist(k, -1 if search.y[k] < 0 else 1)
                if search.spend(dq_entries(&self.qp.H)):
                    break
            elif by_position:
                near = 1e-7 * (1 + fabs(self.values[k]))  # as near as a solver leaves an active limit
                if fabs(self.values[k] - self.qp.hi[k]) < near:
                    self.enlist(k, 1)
                elif fabs(self.values[k] - self.qp.lo[k]) < near:
                    self.enlist(k, -1)
        self.factor(search)

    cdef int start_from_guess(self, Search search) except -1 nogil:
        """Replace the working set. False if a limit ended the run, with the candidate written."""
        cdef int i, count
        if self.guess is None:
            with gil:
                guess = <Guess>Guess.__new__(Guess)
                guess.reserve(self.whitening)
                self.guess = guess
        if not self.whitening.whiten_all(search):
            self.write_candidate(search)
            return False
        self.evaluate(self.u0)
        count = self.guess.run(search, self.values, self.u0, self.u)
        if search.over():
            return False
        self.held.size = 0
        for i in range(count):
            self.enlist(self.guess.favourites[i].constraint, self.guess.favourites[i].side)
        self.factor(search)
        return True
