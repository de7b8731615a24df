"""The dual active-set route, for a positive definite H that fits in dense storage.

In whitened variables the QP is the projection of a point u0 onto a polyhedron. As in Goldfarb and
Idnani's method (1983), u is always the projection onto the working set's equations with multipliers
of the right signs, and each violated constraint that enters raises the dual value. Any such set
will do to start from, so a wrong guess or a stale warm start costs time and nothing else.
"""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, isinf, sqrt
from libc.string cimport memcpy, memset

from duquad._core.clib cimport dq_add_transposed, dq_entries, dq_multiply, dq_row, dq_row_of
from duquad._core.memory cimport allocate, padded, take

cdef enum:
    FREE, HELD, ASIDE   # a constraint set aside follows from the working set, up to rounding

# Violations below this share of the tolerance are left alone; they are mostly rounding.
cdef double IGNORED = 1e-3
# With this many constraints violated, guessing them all beats entering them one by one.
cdef int WORTH_GUESSING = 20
# In control problems the first constraints to enter often mend all the rest, so they go first.
cdef int PATIENCE = 2
# Below this many entries in H and A, a solve is over sooner than the GIL changes hands.
cdef size_t WORTH_RELEASING_GIL = 4096


@cython.final
@cython.no_gc
cdef class ActiveSetRoute(Route):
    def __dealloc__(self):
        PyMem_Free(self.block)

    cdef bint prepare(self, Problem problem, Watch watch) except -1:
        """False if H is not positive definite, or the watch stopped the work."""
        cdef int n = problem.qp.n
        cdef size_t count = <size_t>problem.qp.m + n
        self.whitening = Whitening.__new__(Whitening)
        if not self.whitening.factor(&problem.qp, watch):
            return False
        self.kernels = self.whitening.kernels
        self.held = WorkingSet.__new__(WorkingSet)
        self.held.reserve(self.kernels, n)
        cdef double *cursor = allocate(&self.block, 2 * padded(n) + 2 * padded(count) + count // 8 + 1)
        self.u0, self.u, self.values = take(&cursor, n), take(&cursor, n), take(&cursor, count)
        self.weights, self.state = take(&cursor, count), <char *>cursor
        memset(self.weights, 0, count * sizeof(double))
        return True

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
            if search.offer() and search.verdict.primal <= IGNORED * IGNORED * search.tolerance.absolute:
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

    # The first working set.

    cdef Member member(self, int k, int side) noexcept nogil:
        """Constraint k, whitened already, at its upper (side 1) or lower (side -1) limit."""
        cdef double scale = self.whitening.scales[k], lo = self.qp.lo[k], hi = self.qp.hi[k]
        return Member(k, 0 if lo == hi else side, scale, scale * (hi if side > 0 else lo))

    cdef void clear(self) noexcept nogil:
        self.held.size, self.any_aside = 0, False
        memset(self.state, FREE, self.qp.m + self.qp.n)

    cdef void enlist(self, int k, int side) noexcept nogil:
        """Add a constraint ahead of `factor`, if it can be held and there is room."""
        if self.held.size == self.qp.n or isinf(self.qp.hi[k] if side > 0 else self.qp.lo[k]):
            return
        cdef const double *row = self.whitening.row(k)
        if self.whitening.scales[k] > 0:
            self.held.place(self.member(k, side), row)
            self.held.size += 1

    cdef void factor(self, Search search) noexcept nogil:
        cdef int i
        self.held.factor(search)
        for i in range(self.held.size):
            self.state[self.held.members[i].constraint] = HELD

    cdef void start_afresh(self, Search search) noexcept nogil:
        """Hold the equalities and what a warm start suggests: its multipliers, or else its z."""
        cdef int m = self.qp.m, count = m + self.qp.n, k
        cdef double near
        cdef bint by_position = search.warm and self.kernels.max_abs(count, search.y) == 0
        if by_position:
            dq_multiply(self.kernels, &self.qp.A, search.z, self.values)
            memcpy(self.values + m, search.z, self.qp.n * sizeof(double))
        self.clear()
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

    cdef void resume(self) noexcept nogil:
        """Keep the last working set and its factor, with the limits as they now are."""
        cdef int i
        cdef Member *member
        for i in reversed(range(self.held.size)):
            member = &self.held.members[i]
            member[0] = self.member(member.constraint, member.side or (1 if self.held.mu[i] > 0 else -1))
            if isinf(member.limit):
                self.drop(i)
        if self.any_aside:
            self.drop(-1)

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
        self.clear()
        for i in range(count):
            self.enlist(self.guess.favourites[i].constraint, self.guess.favourites[i].side)
        self.factor(search)
        return True

    # The method.

    cdef void drop(self, int i) noexcept nogil:
        """Release member i, if i >= 0. What was set aside may matter again."""
        cdef int k
        if i >= 0:
            self.state[self.held.members[i].constraint] = FREE
            self.held.remove(i)
        if self.any_aside:
            self.any_aside = False
            for k in range(self.qp.m + self.qp.n):
                if self.state[k] == ASIDE:
                    self.state[k] = FREE

    cdef void newton(self, const double *origin, double *mu, double *u) noexcept nogil:
        """u = origin - N'mu, with the mu that puts N u at the limits that `mu` holds on entry."""
        cdef int i, size = self.held.size
        cdef size_t stride = self.held.stride
        cdef double *excess = self.held.product
        memcpy(u, origin, stride * sizeof(double))
        if size == 0:
            return
        self.kernels.multiply(size, stride, self.held.N, stride, origin, excess)
        for i in range(size):
            excess[i] -= mu[i]
            mu[i] = 0
        self.held.add_solution(excess, mu)
        self.kernels.add_transposed(size, stride, self.held.N, stride, -1, mu, u)

    cdef bint settle(self, Search search) noexcept nogil:
        """Project onto the working set, dropping members until every multiplier has its sign.

        Like `enter`, it returns False when the run must end.
        """
        cdef int i, worst
        cdef double least
        cdef double *mu = self.held.mu
        while True:
            for i in range(self.held.size):
                mu[i] = self.held.members[i].limit
            self.newton(self.u0, mu, self.u)
            worst, least = -1, 0
            for i in range(self.held.size):
                if self.held.members[i].side * mu[i] < least:
                    worst, least = i, self.held.members[i].side * mu[i]
            if self.count_step(search):
                return False
            if worst < 0:
                return True
            self.drop(worst)

    cdef void evaluate(self, const double *u) noexcept nogil:
        self.whitening.to_z(u, self.values + self.qp.m)
        dq_multiply(self.kernels, &self.qp.A, self.values + self.qp.m, self.values)

    cdef int most_violated(self, Search search) noexcept nogil:
        """The free constraint from which z lies farthest, or -1 if z is feasible."""
        cdef int m = self.qp.m, farthest = -1, k
        cdef double violation, distance, largest = 0, ignored = IGNORED * search.tolerance.absolute
        cdef const double *lo = self.qp.lo
        cdef const double *hi = self.qp.hi
        cdef const double *values = self.values
        cdef dq_row row
        self.evaluate(self.u)
        self.violated = 0
        for k in range(m + self.qp.n):
            violation = max(lo[k] - values[k], values[k] - hi[k])
            if violation > 0 and self.state[k] == FREE:
                if self.weights[k] == 0:
                    self.weights[k] = 1
                    if k < m:
                        row = dq_row_of(&self.qp.A, k)
                        self.weights[k] = 1 / sqrt(self.kernels.dot(row.count, row.values, row.values))
                distance = violation * self.weights[k]
                self.violated += 1
                if distance > largest and max(distance, violation) > ignored:
                    farthest, largest = k, distance
        return farthest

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
        cdef double ignored = IGNORED * search.tolerance.absolute * trial.scale / max(self.weights[trial.constraint], 1)
        return direction * (value - trial.limit) <= ignored + 100 * DBL_EPSILON * terms

    cdef bint refute(self, Search search, Member trial, int direction) noexcept nogil:
        """A multiplier that can rise without end is a certificate of infeasibility."""
        cdef int i
        memset(search.y, 0, (self.qp.m + self.qp.n) * sizeof(double))
        search.y[trial.constraint] = direction * (trial.scale or 1)
        for i in range(self.held.size):
            search.y[self.held.members[i].constraint] = -direction * self.held.share[i] * self.held.members[i].scale
        return search.offer_infeasibility(search.y)

    cdef bint count_step(self, Search search) noexcept nogil:
        if search.recording:
            self.whitening.to_z(self.u, self.values + self.qp.m)
            self.write_candidate(search)
        return search.step(dq_entries(&self.qp.A) + 4.0 * self.qp.n * self.qp.n)

    # The answer.

    cdef void write_candidate(self, Search search) noexcept nogil:
        """z from `values`, exactly on the bounds that are held, and the user's multipliers."""
        cdef int m = self.qp.m, i, k
        cdef Member *member
        memcpy(search.z, self.values + m, self.qp.n * sizeof(double))
        memset(search.y, 0, (m + self.qp.n) * sizeof(double))
        for i in range(self.held.size):
            member = &self.held.members[i]
            k = member.constraint
            if member.side * self.held.mu[i] >= 0:
                search.y[k] = self.held.mu[i] * member.scale
            if k >= m:
                search.z[k - m] = self.qp.hi[k] if member.side > 0 else self.qp.lo[k]

    cdef void refine(self, Search search) noexcept nogil:
        """Newton steps on the residuals of the user's own data win back what whitening lost."""
        cdef int n = self.qp.n, m = self.qp.m, i, k
        cdef double *gradient = self.held.rest
        cdef double *change = self.held.share
        cdef double last = INFINITY
        while search.shortfall < last / 2 and not search.over():
            last = search.shortfall
            dq_multiply(self.kernels, &self.qp.H, search.z, gradient)
            dq_add_transposed(self.kernels, &self.qp.A, 1, search.y, gradient)
            dq_multiply(self.kernels, &self.qp.A, search.z, self.values)
            for i in range(n):
                gradient[i] += self.qp.c[i] + search.w[i]
                self.values[m + i] = search.z[i]
            for i in range(self.held.size):
                k = self.held.members[i].constraint
                change[i] = (self.qp.hi[k] if self.held.members[i].side > 0 else self.qp.lo[k]) - self.values[k]
                change[i] *= self.held.members[i].scale
            self.whitening.gradient_in_u(-1, gradient, self.u0)
            self.newton(self.u0, change, self.u)
            self.whitening.to_z(self.u, gradient)
            self.kernels.axpy(n, 1, gradient, self.values + m)
            self.kernels.axpy(self.held.size, 1, change, self.held.mu)
            self.write_candidate(search)
            search.offer()
            search.step(dq_entries(&self.qp.A) + 4.0 * n * n)
