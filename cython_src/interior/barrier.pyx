"""Mehrotra's predictor-corrector steps, which drive every s lam to zero from inside."""

cimport cython
from libc.float cimport DBL_MIN
from libc.math cimport sqrt
from libc.string cimport memset

from duquad._core.arena cimport Arena
from duquad._core.clib cimport dq_kernels
from duquad._core.iterate cimport balance_of
from duquad._core.newton cimport Blocks, rigid
from duquad._core.starting cimport choose_start, enlarge

# A step keeps this share of the way to the boundary in hand; less as the centring vanishes.
cdef double MARGIN = 5e-3
cdef double LEAST_MARGIN = 1e-4
# A step's error may be this share of the residual that it removes, and need not be less than the
# point's own rounding.
cdef double INEXACT = 0.01
cdef double ROUNDING = 1e-15
# A few steps in a row shorter than this are a jam. Infeasible problems jam for good, hence the cap.
cdef double SHORT = 0.2
cdef int SHORT_STEPS = 3
cdef int RESTARTS = 3
# Gondzio's correctors try for this much more length, unless the step is long already. Each costs a
# solve and saves some 6% of the factorisations, so one is allowed if a factorisation costs so many.
cdef double STRETCH = 0.3
cdef double LONG = 0.9
cdef double SOLVES_PER_CORRECTOR = 4
cdef double CORRECTORS = 3
# Unequal step lengths may leave a dual residual that moves the cost by this many times s'lam.
cdef double DUAL_LAG = 10
# Factorisations in one iteration, of which all but the last proved unstable.
cdef int ATTEMPTS = 3


cdef Barrier make_barrier(NewtonSystem system, Iterate point):
    cdef Barrier barrier = Barrier.__new__(Barrier)
    cdef Arena arena = point.qp.arena
    cdef size_t size = point.qp.size, most = 2 * size
    barrier.system, barrier.point = system, point
    barrier.weight, barrier.share = arena.reals(most), arena.reals(most)
    barrier.target, barrier.pull = arena.reals(most), arena.reals(most)
    barrier.per_s, barrier.per_lam = arena.reals(most), arena.reals(most)
    barrier.total, barrier.pulls = arena.reals(size), arena.reals(size)
    barrier.step = Direction(u=arena.reals(size), s=arena.reals(most), lam=arena.reals(most), primal=0, dual=0)
    barrier.trial = Direction(u=arena.reals(size), s=arena.reals(most), lam=arena.reals(most), primal=0, dual=0)
    return barrier


@cython.final
cdef class Barrier:
    cdef bint start(self, bint cautious, Watch watch) noexcept nogil:
        """False if time runs out."""
        self.cautious, self.short_steps, self.restarts = cautious, 0, 0
        self.system.reset(cautious)
        self.system.factors.current = False  # so that no earlier run can affect the rounding
        return choose_start(self.point, self.system, watch)

    cdef bint advance(self, Watch watch) noexcept nogil:
        """One iteration. False if time runs out."""
        cdef double centring = 0
        for _ in range(ATTEMPTS):
            if not self.factorise(self.point, watch):
                return False
            centring = self.predict(self.point, watch)
            if watch.stopped:
                return False
            if self.short_steps >= SHORT_STEPS and self.restarts < RESTARTS:
                self.short_steps, self.restarts = 0, self.restarts + 1
                enlarge(self.point, self.step.s, self.step.lam)
                return not watch.stopped
            self.correct(self.point, centring, watch)
            if self.system.adapt():
                break
        self.recentre(self.point, centring, watch)
        if watch.stopped:
            return False
        self.move(self.point, centring)
        return True

    cdef bint factorise(self, Iterate point, Watch watch) noexcept nogil:
        """Eliminating s and lam from Newton's equations leaves K plus a diagonal."""
        cdef double *total = self.total
        cdef double *weight = self.weight
        cdef int i, k, n = point.qp.n, size = point.qp.size
        memset(total, 0, size * sizeof(double))
        for i in range(point.sides):
            self.per_s[i], self.per_lam[i] = 1 / point.s[i], 1 / point.lam[i]
        for i in range(point.sides):
            weight[i] = point.lam[i] * self.per_s[i]
        for i in range(point.sides, point.limits):
            weight[i] = rigid()
        for i in range(point.limits):
            total[point.node[i]] += weight[i]
        for i in range(point.limits):
            k = point.node[i]
            self.share[i] = point.sign[i] * (weight[i] if k < n else weight[i] / max(total[k], DBL_MIN))
        for k in range(n):
            self.system.diagonal[k] = total[k] + point.tether
        for k in range(n, size):
            total[k] = min(1 / total[k], rigid())
            self.system.diagonal[k] = -total[k] - point.softness
        return self.system.factorise(balance_of(point.lam_norm, point.x_norm), watch)

    cdef double predict(self, Iterate point, Watch watch) noexcept nogil:
        """Aim straight at s lam = 0, and return the share of s'lam that the real step should keep."""
        cdef const dq_kernels *kernels = point.qp.kernels
        cdef Direction *step = &self.step
        cdef int i, sides = point.sides
        if sides == 0:
            return 0
        self.removal = 1
        for i in range(sides):
            self.target[i] = -point.s[i] * point.lam[i]
        self.find_step(point, step, False, watch)
        cdef double primal = min(step.primal, 1), dual = min(step.dual, 1)
        cdef double left = 1 + (primal * kernels.dot(sides, step.s, point.lam)
                                + dual * kernels.dot(sides, point.s, step.lam)
                                + primal * dual * kernels.dot(sides, step.s, step.lam)) / point.gap
        return min(max(left * left * left, self.least_gap / point.gap), 1)

    cdef void correct(self, Iterate point, double centring, Watch watch) noexcept nogil:
        """Aim at equal products instead, and allow for the predictor's second-order term."""
        cdef double mu = centring * point.gap / point.sides
        cdef int i
        for i in range(point.sides):
            self.target[i] += mu - self.step.s[i] * self.step.lam[i]
        # With no interior, a slack is as small as the residual, and its lam = mu / s grows unless
        # the two fall together.
        self.removal = 1 - centring if self.cautious and centring * point.gap > 2 * self.least_gap else 1
        self.find_step(point, &self.step, True, watch)

    cdef void recentre(self, Iterate point, double centring, Watch watch) noexcept nogil:
        """Gondzio's correctors: lengthen the step by pulling the products that block it towards mu."""
        cdef double solves = point.qp.solves_per_factorisation()
        cdef double primal, dual, product, mu = centring * point.gap / point.sides
        cdef int i
        for _ in range(<int>min(solves / SOLVES_PER_CORRECTOR + self.cautious, CORRECTORS)):
            if min(self.step.primal, self.step.dual) > LONG or watch.stopped:
                return
            primal, dual = min(self.step.primal + STRETCH, 1), min(self.step.dual + STRETCH, 1)
            for i in range(point.sides):
                product = (point.s[i] + primal * self.step.s[i]) * (point.lam[i] + dual * self.step.lam[i])
                self.target[i] += max(min(max(product, mu / 10), 10 * mu) - product, -10 * mu)
            self.find_step(point, &self.trial, True, watch)
            if not reach(&self.trial) > 1.01 * reach(&self.step):
                return
            self.step, self.trial = self.trial, self.step

    cdef void find_step(self, Iterate point, Direction *step, bint refined, Watch watch) noexcept nogil:
        """The Newton step that does what `removal` and `target` ask."""
        cdef const int *node = point.node
        cdef double *pull = self.pull
        cdef double *pulls = self.pulls
        cdef double removal = self.removal
        cdef int i, k, n = point.qp.n, size = point.qp.size, sides = point.sides, limits = point.limits
        memset(pulls, 0, size * sizeof(double))
        for i in range(sides):
            pull[i] = self.weight[i] * removal * point.primal_residual[i] + self.target[i] * self.per_s[i]
        for i in range(sides, limits):
            pull[i] = self.weight[i] * removal * point.primal_residual[i]
        for i in range(limits):
            pulls[node[i]] += point.sign[i] * pull[i]
        for k in range(n):
            step.u[k] = -removal * point.dual_residual[k] - pulls[k]
        for k in range(n, size):
            step.u[k] = -pulls[k] * self.total[k]

        if refined:
            self.system.solve_step(step.u, allowed_error(point), watch)
        else:
            self.system.border.solve(step.u, watch)
        if watch.spend(10.0 * size):
            return

        # A bound's multiplier follows dx. A row's multipliers share out dy, which holds their pulls
        # already; the brackets let a lone one get dy exactly, however large its pull.
        memset(pulls, 0, n * sizeof(double))
        for i in range(limits):
            step.lam[i] = self.share[i] * step.u[node[i]] + (pull[i] - self.share[i] * pulls[node[i]])
        for i in range(sides):
            step.s[i] = (self.target[i] - point.s[i] * step.lam[i]) * self.per_lam[i]
        step.primal, step.dual = room(sides, self.per_s, step.s), room(sides, self.per_lam, step.lam)

    cdef void move(self, Iterate point, double centring) noexcept nogil:
        cdef double fraction = 1 - min(max(sqrt(centring), LEAST_MARGIN), MARGIN)
        cdef double primal = min(fraction * self.step.primal, 1), dual = min(fraction * self.step.dual, 1)
        if primal != dual and not self.may_differ(point, primal, dual):
            primal = dual = min(primal, dual)
        self.short_steps = self.short_steps + 1 if min(primal, dual) < SHORT else 0
        point.qp.kernels.axpy(point.qp.n, primal, self.step.u, point.u)
        point.qp.kernels.axpy(point.sides, primal, self.step.s, point.s)
        point.qp.kernels.axpy(point.limits, dual, self.step.lam, point.lam)
        point.measure()

    cdef bint may_differ(self, Iterate point, double primal, double dual) noexcept nogil:
        """Unequal lengths add (primal - dual) H dx to the dual residual. Whether it can afford that."""
        cdef double *after = self.trial.u
        cdef int j, n = point.qp.n
        point.qp.multiply_hessian(self.step.u, after)
        for j in range(n):
            after[j] = (1 - dual * self.removal) * point.dual_residual[j] + (primal - dual) * after[j]
        cdef double half_the_gain = (1 - min(primal, dual) * self.removal / 2) * point.dual_norm
        cdef double harmless = 0 if self.cautious else DUAL_LAG * point.gap / point.x_norm
        return sqrt(point.qp.kernels.dot(n, after, after)) <= max(half_the_gain, harmless)


cdef inline double room(Py_ssize_t count, const double *inverses, const double *changes) noexcept nogil:
    """The length, up to 2, at which the first of some positive values reaches zero."""
    cdef double[4] rates = [-0.5, -0.5, -0.5, -0.5]  # in parts that need not wait for each other
    cdef Py_ssize_t i, j
    for i in range(count // 4):
        for j in range(4):
            rates[j] = min(rates[j], changes[4 * i + j] * inverses[4 * i + j])
    for i in range(count - count % 4, count):
        rates[0] = min(rates[0], changes[i] * inverses[i])
    return -1 / min(rates[0], rates[1], rates[2], rates[3])


cdef inline double reach(const Direction *step) noexcept nogil:
    return min(step.primal, 1) + min(step.dual, 1)


cdef Blocks allowed_error(Iterate point) noexcept nogil:
    """A step's error is harmless if it is small beside the residual, or costs little beside the gap."""
    cdef double x = point.x_norm + 1e-30, lam = point.lam_norm + 1e-30  # either may be zero
    return Blocks(dual=INEXACT * max(point.dual_norm, point.gap / x) + ROUNDING * lam,
                  primal=INEXACT * max(point.primal_norm, point.gap / lam) + ROUNDING * x)
