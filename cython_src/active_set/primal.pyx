"""A primal active-set method, for few rows and an answer that has most variables on a bound.

It works on the free variables alone, and H may be singular. The rows go into an augmented
Lagrangian, so that only bounds remain and any point will do to start from. The cost is always least
over the members of the free set. Any other variable enters if its gradient calls for it, as in Lawson
and Hanson's non-negative least squares. free_set.pyx numbers the variables.
"""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, isfinite
from libc.string cimport memcpy, memset

from duquad._core.clib cimport (
    dq_add_transposed, dq_bound_multipliers, dq_entries, dq_multiply, dq_row, dq_row_of)
from duquad._core.dual_loop cimport cycling_steps, dq_apply_inverse, dq_working_set
from duquad._core.effort cimport primal_step_work
from duquad._core.memory cimport allocate, padded, take

# Gradients and residuals below this share of the tolerance are left alone.
cdef double IGNORED_SHARE = 1e-3
# A row's residual below this share of its largest term is rounding.
cdef double ROW_ROUNDING = 64 * DBL_EPSILON
# Updates of the multipliers. About four are usual; the rest serve costs that are nearly linear.
cdef int MOST_ROUNDS = 30
# Soft penalties keep the path short, and stiff ones need few updates but cost the factor digits.
# They are stiffened whenever an update leaves more than SLOW of the rows' residual.
cdef double FIRST_STIFFNESS = 10, STIFFENING = 100, MOST_STIFFNESS = 1e6, SLOW = 0.5
# A candidate is passed over once its gradient is below this share of the steepest at the pricing.
cdef double STALE = 0.5
# The members are moved back to their minimum once their gradient is this share of the steepest.
cdef double DRIFT = 1e-3
# Such a move is a Newton step. If so many in a row are needed, the factor has lost its digits.
cdef int MOST_SETTLINGS = 4
# Any room to move, times this, exceeds any gradient.
cdef double VAST = 1e300
# The candidates from one pricing. Between these limits, their steps cost about as much as the pricing,
# where a step with no members still costs as much as one with a few.
cdef int FEWEST_CANDIDATES = 4, MOST_CANDIDATES = 32, A_FEW = 8


@cython.final
cdef class Primal:
    def __dealloc__(self):
        PyMem_Free(self.block)

    cdef int reserve(self, Search search) except -1:
        cdef size_t n = search.qp.n, m = search.qp.m
        cdef double *cursor = allocate(&self.block, 3 * padded(m + n) + 2 * padded(n) + padded(m) + MOST_CANDIDATES)
        self.x, self.gradient, self.work = take(&cursor, m + n), take(&cursor, m + n), take(&cursor, m + n)
        self.priced, self.cost_slope, self.y = take(&cursor, n), take(&cursor, n), take(&cursor, m)
        self.candidates, self.kernels, self.search = <int *>cursor, search.kernels, search
        self.free = FreeSet.__new__(FreeSet)
        return self.free.reserve(search.problem, search.kernels)

    cdef int run(self, Search search, bint resumed, double budget) except -1 nogil:
        """Offer what can be found within `budget` multiply-adds. `resumed` keeps the free set."""
        cdef double residual, last_residual = INFINITY
        cdef int i
        self.qp = self.free.qp = search.qp
        self.budget, self.wanted = budget, IGNORED_SHARE * search.aim.absolute / search.smallness
        self.steps_left = cycling_steps(self.qp.m + self.qp.n)
        if not resumed:
            self.free.penalise(FIRST_STIFFNESS)
        self.start()
        self.row_residuals()
        for _ in range(MOST_ROUNDS):
            for i in range(self.qp.m):
                self.y[i] += self.free.penalties[i] * self.work[i]
            if self.minimise() == GIVEN_UP:
                break
            residual = self.row_residuals()
            if residual <= max(self.wanted, self.rounding_of_rows()):
                self.write_candidate()
                if search.offer() or self.wanted < self.ignored:  # solved, or only rounding is left
                    return 0
                self.wanted *= IGNORED_SHARE
                self.forget_prices()
            elif residual > SLOW * last_residual:
                for i in range(self.qp.m):
                    search.y[i] = self.free.penalties[i] * self.work[i]
                if search.offer_infeasibility(search.y):
                    break
                if self.free.stiffness < MOST_STIFFNESS:
                    self.free.penalise(self.free.stiffness * STIFFENING)
            last_residual = residual
        self.write_candidate()
        search.offer()
        return 0

    cdef double rounding_of_rows(self) noexcept nogil:
        return ROW_ROUNDING * self.search.problem.rows.largest * self.kernels.max_abs(self.qp.n, self.x + self.qp.m)

    cdef void start(self) noexcept nogil:
        """The search's starting point, within the bounds, and on those where its multipliers press."""
        cdef int m = self.qp.m, k
        cdef const double *lo = self.qp.lo
        cdef const double *hi = self.qp.hi
        cdef const double *pressure = self.search.y
        cdef double pushed
        for k in range(m, m + self.qp.n):
            self.x[k] = min(max(self.search.z[k - m], lo[k]), hi[k])
        dq_multiply(self.kernels, &self.qp.A, self.x + m, self.x)
        for k in range(m + self.qp.n):
            pushed = self.x[k] + pressure[k]
            self.x[k] = min(max(self.x[k] if lo[k] < pushed < hi[k] else pushed, lo[k]), hi[k])
        memcpy(self.y, pressure, m * sizeof(double))
        self.forget_prices()

    cdef void forget_prices(self) noexcept nogil:
        """The next pricing starts afresh, without the rounding of many updates."""
        memset(self.priced, 0, self.qp.n * sizeof(double))
        memcpy(self.cost_slope, self.qp.c, self.qp.n * sizeof(double))

    cdef double row_residuals(self) noexcept nogil:
        """work = B x. Returns its largest magnitude."""
        dq_multiply(self.kernels, &self.qp.A, self.x + self.qp.m, self.work)
        self.kernels.axpy(self.qp.m, -1, self.x, self.work)
        return self.kernels.max_abs(self.qp.m, self.work)

    cdef int minimise(self) except -1 nogil:
        """Minimise the augmented Lagrangian within the bounds. Returns AT_REST or GIVEN_UP."""
        cdef dq_working_set *members = &self.free.members
        cdef double steepest, drift, stale
        cdef int count, i, progress, entered, settlings = 0
        while True:
            self.price()
            count, drift = self.shortlist(&steepest), 0
            for i in range(members.size):
                members.mu[i] = self.gradient[members.members[i].constraint]
                drift = max(drift, fabs(members.mu[i]))
            progress = AT_REST
            if drift > max(self.ignored, DRIFT * steepest):
                settlings += 1
                progress = self.settle() if settlings <= MOST_SETTLINGS else GIVEN_UP
            else:
                settlings = 0
            for i in range(count):
                if progress == GIVEN_UP:
                    break
                stale = STALE * steepest if progress == MOVED else 0
                entered = self.enter(self.candidates[i], max(self.ignored, stale))
                if entered != AT_REST:
                    progress, settlings = entered, 0
            if progress != MOVED:
                return progress

    cdef void price(self) noexcept nogil:
        """The gradient of every variable, from the rows of H whose variables have moved."""
        cdef int n = self.qp.n, m = self.qp.m, moved = 0, j
        cdef const double *z = self.x + m
        cdef double size = 0
        for j in range(n):
            self.work[j] = z[j] - self.priced[j]
            moved += self.work[j] != 0
            size += fabs(z[j])
        memcpy(self.priced, z, n * sizeof(double))
        dq_add_transposed(self.kernels, &self.qp.H, 1, self.work, self.cost_slope)
        memcpy(self.gradient + m, self.cost_slope, n * sizeof(double))
        dq_add_transposed(self.kernels, &self.qp.A, 1, self.y, self.gradient + m)
        for j in range(m):
            self.gradient[j] = -self.y[j]
        size = size * self.search.problem.hessian.largest + self.kernels.max_abs(n, self.cost_slope)
        self.ignored = max(self.wanted, DBL_EPSILON * size)
        cdef double work = <double>dq_entries(&self.qp.H) * moved / n + dq_entries(&self.qp.A) + n
        self.budget -= work
        self.search.spend(work)

    cdef int shortlist(self, double *steepest) noexcept nogil:
        """The steepest variable that can move downhill from each of several stretches of them all."""
        cdef int total = self.qp.m + self.qp.n, size = self.free.members.size, count = 0, best, stretch, k
        cdef int stretches = min(FEWEST_CANDIDATES + total // (size + A_FEW), MOST_CANDIDATES)
        cdef int width = (total - 1) // stretches + 1
        cdef const double *lo = self.qp.lo
        cdef const double *hi = self.qp.hi
        cdef const double *x = self.x
        cdef const double *gradient = self.gradient
        cdef double *downhill = self.work
        cdef double largest
        for k in range(total):  # without a branch, which would be hard to predict
            downhill[k] = max(min(gradient[k], VAST * (x[k] - lo[k])), min(-gradient[k], VAST * (hi[k] - x[k])))
        for k in range(size):
            downhill[self.free.members.members[k].constraint] = 0
        steepest[0] = 0
        for stretch in range(stretches):
            best, largest = -1, self.ignored
            for k in range(stretch * width, min((stretch + 1) * width, total)):
                if downhill[k] > largest:
                    best, largest = k, downhill[k]
            if best >= 0:
                k, count, steepest[0] = count, count + 1, max(steepest[0], largest)
                while k and downhill[self.candidates[k - 1]] < largest:  # the steepest first
                    self.candidates[k] = self.candidates[k - 1]
                    k -= 1
                self.candidates[k] = best
        return count

    cdef double slope_of(self, int k) noexcept nogil:
        """The gradient of the variable on trial as it now is."""
        cdef int m = self.qp.m, i
        cdef double slope = self.kernels.dot(m, self.free.column, self.y)
        cdef dq_row row
        if k < m:
            return slope
        row = dq_row_of(&self.qp.H, k - m)
        if row.columns == NULL:
            return slope + self.qp.c[k - m] + self.kernels.dot(row.count, row.values, self.x + m)
        for i in range(row.count):
            slope += row.values[i] * self.x[m + row.columns[i]]
        return slope + self.qp.c[k - m]

    cdef int enter(self, int k, double least_slope) except -1 nogil:
        """Move variable k downhill until it is level or on a bound, dropping members that reach theirs.

        Returns a Progress.
        """
        self.free.try_variable(k)
        cdef double slope = self.slope_of(k), curvature, length, room
        cdef double sign = -1 if slope > 0 else 1, bound = self.qp.lo[k] if slope > 0 else self.qp.hi[k]
        cdef int blocking
        slope = fabs(slope)
        if slope <= least_slope or self.x[k] == bound:
            return AT_REST
        self.free.split(k)
        while True:
            curvature, room = self.free.curvature(k), fabs(bound - self.x[k])
            length = min(slope / curvature, room) if curvature > 0 else room
            blocking = self.first_to_block(-sign, self.free.members.share, &length)
            if not isfinite(length):  # the cost may be unbounded, which the other methods can prove
                return GIVEN_UP
            self.move_members(-sign * length, self.free.members.share, blocking)
            self.kernels.axpy(self.qp.m, sign * length, self.free.weighted, self.y)
            self.x[k] = bound if length == room else self.x[k] + sign * length
            slope = max(slope - length * curvature, 0)
            if blocking < 0 and length < room:
                self.free.admit(k)
            if self.count_step():
                return GIVEN_UP
            if blocking < 0:
                return MOVED

    cdef Progress settle(self) noexcept nogil:
        """Newton steps on the members, from their gradient in `mu`, dropping those that reach a bound."""
        cdef dq_working_set *members = &self.free.members
        cdef double length
        cdef int blocking = 0
        while blocking >= 0:
            memcpy(members.product, members.mu, members.size * sizeof(double))
            dq_apply_inverse(members)
            memcpy(members.share, members.product, members.size * sizeof(double))
            length = 1
            blocking = self.first_to_block(-1, members.share, &length)
            self.kernels.axpy(members.size, -length, members.mu, members.mu)
            self.move_members(-length, members.share, blocking)
            if self.count_step():
                return GIVEN_UP
        return MOVED

    cdef int first_to_block(self, double sign, const double *direction, double *length) noexcept nogil:
        """The member that first reaches a bound within `length`, which is cut to there; or -1."""
        cdef int blocking = -1, i, k
        cdef double rate, room
        for i in range(self.free.members.size):
            k, rate = self.free.members.members[i].constraint, sign * direction[i]
            room = max((self.qp.hi[k] - self.x[k]) * rate, (self.qp.lo[k] - self.x[k]) * rate)
            if room < length[0] * rate * rate:
                blocking, length[0] = i, max(room / (rate * rate), 0)
        return blocking

    cdef void move_members(self, double length, const double *direction, int blocking) noexcept nogil:
        """The member that blocks, if any, lands exactly on its bound and leaves."""
        cdef dq_working_set *members = &self.free.members
        cdef int i, k
        for i in range(members.size):
            self.x[members.members[i].constraint] += length * direction[i]
        self.kernels.multiply(self.qp.m, members.size, self.free.member_columns, members.stride, direction, self.work)
        for i in range(self.qp.m):
            self.y[i] += length * self.free.penalties[i] * self.work[i]
        if blocking >= 0:
            k = members.members[blocking].constraint
            self.x[k] = self.qp.lo[k] if self.x[k] - self.qp.lo[k] < self.qp.hi[k] - self.x[k] else self.qp.hi[k]
            self.free.dismiss(blocking)

    cdef bint count_step(self) noexcept nogil:
        """True if the run must end."""
        cdef double work = primal_step_work(self.qp, self.free.members.size)
        if self.search.recording:
            self.write_candidate()
        self.budget, self.steps_left = self.budget - work, self.steps_left - 1
        return self.search.step(work) or self.budget < 0 or self.steps_left < 0

    cdef void write_candidate(self) noexcept nogil:
        """Only a variable on a bound has a multiplier, and only one that presses on it."""
        cdef int m = self.qp.m, k
        cdef double *y = self.search.y
        memcpy(self.search.z, self.x + m, self.qp.n * sizeof(double))
        for k in range(m):
            y[k] = self.y[k] if self.x[k] == (self.qp.hi[k] if self.y[k] > 0 else self.qp.lo[k]) else 0
        dq_bound_multipliers(self.kernels, self.qp, self.search.z, y, self.search.w)
        for k in range(m, m + self.qp.n):
            if self.x[k] != (self.qp.hi[k] if y[k] > 0 else self.qp.lo[k]):
                y[k] = 0
