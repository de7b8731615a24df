"""Mehrotra's predictor-corrector steps, which drive every s z to zero from inside."""

cimport cython
from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport fabs, isinf, sqrt
from libc.string cimport memset

from duquad._core.arena cimport Arena
from duquad._core.clib cimport dq_kernels, dq_matrix, dq_multiply
from duquad._core.newton cimport Blocks, rigid

cdef double FREE_WEIGHT = 1e-3
cdef double LEAST_SHIFT = 1e-4
cdef double TYPICAL = 0.1
cdef double SPREAD = 1e4
cdef double INEXACT = 0.01
cdef double NOISE = 1e-15
cdef double SHORT = 0.2
cdef double PATIENCE = 3
cdef double RESTARTS = 3
cdef double RESTART_SCALE = 3
cdef double BOUNDARY = 0.99
cdef double CLOSEST = 1e-4
cdef double LONG = 0.9
cdef double STRETCH = 0.3
cdef double CORRECTOR_COST = 30
cdef double CORRECTORS = 3
cdef double ALWAYS = 0
cdef double APART = 0.5
cdef double APART_GAP = 0.1


cdef Barrier make_barrier(NewtonSystem system, Iterate point):
    cdef Barrier barrier = Barrier.__new__(Barrier)
    cdef Arena arena = point.qp.arena
    cdef size_t size = point.qp.size, most = 2 * size
    barrier.system, barrier.point = system, point
    barrier.weight, barrier.share = arena.reals(most), arena.reals(most)
    barrier.target, barrier.pull = arena.reals(most), arena.reals(most)
    barrier.total, barrier.pulls = arena.reals(size), arena.reals(size)
    barrier.step = Step(arena.reals(size), arena.reals(most), arena.reals(most), 0, 0)
    barrier.trial = Step(arena.reals(size), arena.reals(most), arena.reals(most), 0, 0)
    return barrier


@cython.final
cdef class Barrier:
    cdef bint start(self, Watch watch) noexcept nogil:
        """Choose the first point. False if time runs out."""
        cdef double value, force, violation = 0, largest_force = 0, values = 0
        cdef int i, k, n = self.point.qp.n
        self.short_steps = self.restarts = 0
        self.system.reset()
        self.point.list_limits()
        if not self.fit_anchors(watch):
            return False
        for i in range(self.point.limits):
            k = self.point.node[i]
            value = self.point.u[k] if k < n else self.point.product[k]
            force = -(self.point.product[k] + self.point.qp.c[k]) if k < n else self.point.u[k]
            self.point.z[i] = self.point.sign[i] * force
            if i < self.point.sides:
                self.point.s[i] = self.point.limit[i] - self.point.sign[i] * value
                violation, largest_force = max(violation, -self.point.s[i]), max(largest_force, fabs(force))
                values += fabs(value) / self.point.sides
            elif k < n:
                self.point.u[k] = self.point.limit[i]
        self.move_inside(violation + TYPICAL * values, largest_force)
        return True

    cdef bint fit_anchors(self, Watch watch) noexcept nogil:
        """Meet the equalities, with a spring from each other node to its allowed value nearest zero.

        Springs to the limits themselves would let one bound of 1e20 set the scale of everything.
        """
        cdef double *diagonal = self.system.diagonal
        cdef double *u = self.point.u
        cdef double lower, upper, anchor
        cdef bint free
        cdef int k
        for k in range(self.point.qp.size):
            lower, upper = self.point.qp.lower[k], self.point.qp.upper[k]
            anchor, free = min(max(lower, 0), upper), isinf(lower) and isinf(upper)
            if k < self.point.qp.n:
                diagonal[k] = rigid() if lower == upper else FREE_WEIGHT * (self.point.sides > 0) if free else 1
                u[k] = diagonal[k] * anchor - self.point.qp.c[k]
            else:
                diagonal[k] = -self.point.softness - (0 if lower == upper else rigid() if free else 1)
                u[k] = anchor
        if not self.system.factorise(1, watch):
            return False
        self.system.ldl.solve(u, watch)
        dq_multiply(self.point.kernels, &self.point.qp.K, u, self.point.product)
        return True

    cdef void move_inside(self, double primal, double dual) noexcept nogil:
        """Add these to all slacks and multipliers, but let no distant limit dominate s'z."""
        cdef double *s = self.point.s
        cdef double *z = self.point.z
        cdef int i
        primal, dual = max(primal, LEAST_SHIFT), max(dual, LEAST_SHIFT)
        cdef double most = SPREAD * primal * dual
        if self.restarts:
            most = max(most, SPREAD * self.point.gap / self.point.sides)
        for i in range(self.point.sides):
            s[i] = max(s[i], 0) + primal
            z[i] = min(max(z[i], 0) + dual, most / s[i])
        self.point.measure()

    cdef bint advance(self, Watch watch) noexcept nogil:
        """One iteration. False if time runs out."""
        cdef double centring = 0, mu = self.point.gap / max(self.point.sides, 1)
        cdef int i
        if not self.factorise(watch):
            return False
        if self.point.sides:
            centring = self.predict(watch)
            if self.short_steps >= PATIENCE and self.restarts < RESTARTS and not watch.stopped:
                self.restart()
                return True
        for i in range(self.point.sides):
            self.target[i] += centring * mu - self.step.s[i] * self.step.z[i]
        self.find_step(&self.step, True, watch)
        self.system.adapt()
        self.recentre(centring * mu, watch)
        if watch.stopped:
            return False
        self.move(centring)
        return True

    cdef bint factorise(self, Watch watch) noexcept nogil:
        """Eliminating s and z leaves K plus a diagonal."""
        cdef const int *node = self.point.node
        cdef double *total = self.total
        cdef double *weight = self.weight
        cdef int i, k, n = self.point.qp.n, size = self.point.qp.size
        memset(total, 0, size * sizeof(double))
        for i in range(self.point.sides):
            weight[i] = self.point.z[i] / self.point.s[i]
        for i in range(self.point.sides, self.point.limits):
            weight[i] = rigid()
        for i in range(self.point.limits):
            total[node[i]] += weight[i]
        for i in range(self.point.limits):
            k = node[i]
            self.share[i] = self.point.sign[i] * (weight[i] if k < n else weight[i] / max(total[k], DBL_MIN))
        for k in range(n):
            self.system.diagonal[k] = total[k]
        for k in range(n, size):
            total[k] = min(1 / total[k], rigid())
            self.system.diagonal[k] = -total[k] - self.point.softness
        return self.system.factorise(self.point.balance(), watch)

    cdef void find_step(self, Step *step, bint refined, Watch watch) noexcept nogil:
        """The Newton step that removes the residuals and changes each s z by its target."""
        cdef const int *node = self.point.node
        cdef const double *s = self.point.s
        cdef const double *z = self.point.z
        cdef double *pull = self.pull
        cdef double *pulls = self.pulls
        cdef double primal = 0, dual = 0, growth
        cdef int i, k, n = self.point.qp.n, sides = self.point.sides, limits = self.point.limits
        memset(pulls, 0, self.point.qp.size * sizeof(double))
        for i in range(limits):
            pull[i] = self.weight[i] * self.point.primal_residual[i]
        for i in range(sides):
            pull[i] += self.target[i] / s[i]
        for i in range(limits):
            pulls[node[i]] += self.point.sign[i] * pull[i]
        for k in range(n):
            step.u[k] = -self.point.dual_residual[k] - pulls[k]
            pulls[k] = 0
        for k in range(n, self.point.qp.size):
            step.u[k] = -pulls[k] * self.total[k]

        if refined:
            self.system.solve(step.u, allowed_error(self.point), watch)
        else:
            self.system.ldl.solve(step.u, watch)

        # A row's multipliers share out dy. In this order a lone one gets dy exactly, however large its pull.
        for i in range(limits):
            step.z[i] = self.share[i] * step.u[node[i]] + (pull[i] - self.share[i] * pulls[node[i]])
        for i in range(sides):
            step.s[i] = (self.target[i] - s[i] * step.z[i]) / z[i]
        step.primal, step.dual = room(sides, s, step.s), room(sides, z, step.z)

    cdef double predict(self, Watch watch) noexcept nogil:
        """Aim straight at s z = 0. The further that gets, the less centring the real step needs."""
        cdef const double *s = self.point.s
        cdef const double *z = self.point.z
        cdef int i, sides = self.point.sides
        for i in range(sides):
            self.target[i] = -s[i] * z[i]
        self.find_step(&self.step, False, watch)
        cdef const dq_kernels *kernels = self.point.kernels
        cdef double primal = min(self.step.primal, 1), dual = min(self.step.dual, 1)
        cdef double left = 1 + (primal * kernels.dot(sides, self.step.s, z) + dual * kernels.dot(sides, s, self.step.z)
                                + primal * dual * kernels.dot(sides, self.step.s, self.step.z)) / self.point.gap
        return min(max(left * left * left, self.least_gap / self.point.gap), 1)

    cdef void recentre(self, double mu, Watch watch) noexcept nogil:
        """Gondzio's correctors: lengthen the step by pulling the products that block it towards mu."""
        cdef double primal, dual, product
        cdef double cost_ratio = self.system.ldl.pattern.flops / self.system.ldl.pattern.stored
        cdef int i
        for _ in range(<int>min(ALWAYS + cost_ratio / CORRECTOR_COST, CORRECTORS)):
            if min(self.step.primal, self.step.dual) > LONG:
                return
            primal, dual = min(self.step.primal + STRETCH, 1), min(self.step.dual + STRETCH, 1)
            for i in range(self.point.sides):
                product = (self.point.s[i] + primal * self.step.s[i]) * (self.point.z[i] + dual * self.step.z[i])
                self.target[i] += max(min(max(product, mu / 10), 10 * mu) - product, -10 * mu)
            self.find_step(&self.trial, True, watch)
            if not reach(&self.trial) > 1.01 * reach(&self.step):
                return
            self.step, self.trial = self.trial, self.step

    cdef void restart(self) noexcept nogil:
        """A run of short steps means that the start was too small. The predictor shows by how much."""
        cdef double primal = 0, dual = 0
        cdef int i
        for i in range(self.point.sides):
            primal = max(primal, -(self.point.s[i] + self.step.s[i]))
            dual = max(dual, -(self.point.z[i] + self.step.z[i]))
        self.short_steps, self.restarts = 0, self.restarts + 1
        self.move_inside(RESTART_SCALE * primal, RESTART_SCALE * dual)

    cdef bint may_differ(self, double primal, double dual) noexcept nogil:
        """Unequal lengths add (primal - dual) H dx to the dual residual. Whether it can afford that."""
        cdef const dq_matrix *K = &self.point.qp.K
        cdef double change, squares = 0
        cdef int j, k
        for j in range(self.point.qp.n):
            change = 0
            for k in range(K.starts[j], self.point.qp.splits[j]):
                change += K.values[k] * self.step.u[K.columns[k]]
            change = (1 - dual) * self.point.dual_residual[j] + (primal - dual) * change
            squares += change * change
        return sqrt(squares) <= max((1 - APART * min(primal, dual)) * self.point.dual_norm,
                                    APART_GAP * self.point.gap / self.point.x_norm)

    cdef void move(self, double centring) noexcept nogil:
        cdef double fraction = max(BOUNDARY, 1 - max(sqrt(centring), CLOSEST))
        cdef double primal = min(fraction * self.step.primal, 1), dual = min(fraction * self.step.dual, 1)
        if primal != dual and not self.may_differ(primal, dual):
            primal = dual = min(primal, dual)
        self.short_steps = self.short_steps + 1 if min(primal, dual) < SHORT else 0
        self.point.kernels.axpy(self.point.qp.n, primal, self.step.u, self.point.u)
        self.point.kernels.axpy(self.point.sides, primal, self.step.s, self.point.s)
        self.point.kernels.axpy(self.point.limits, dual, self.step.z, self.point.z)
        self.point.measure()


cdef inline double room(int count, const double *values, const double *changes) noexcept nogil:
    """The length, up to 2, at which the first of these positive values reaches zero."""
    cdef double length = 2
    cdef int i
    for i in range(count):
        if values[i] + length * changes[i] < 0:
            length = -values[i] / changes[i]
    return length


cdef inline double reach(const Step *step) noexcept nogil:
    return min(step.primal, 1) + min(step.dual, 1)


cdef Blocks allowed_error(Iterate point) noexcept nogil:
    """A step's error is harmless if it is small beside the residual, or costs little beside the gap."""
    cdef double x = point.x_norm + 1e-30, z = point.z_norm + 1e-30
    return Blocks(INEXACT * max(point.dual_norm, point.gap / x) + NOISE * z,
                  INEXACT * max(point.primal_norm, point.gap / z) + NOISE * x)
