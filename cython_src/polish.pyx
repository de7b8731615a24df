"""Guess which limits hold, and solve with those as equalities and no others.

Where a limit holds with a zero multiplier, interior steps leave an error in z of about the root of
the gap; this removes it. It is also how the route uses a warm start.
"""

cimport cython
from libc.math cimport isinf, sqrt
from libc.string cimport memcpy

from duquad._core.clib cimport dq_multiply
from duquad._core.newton cimport Blocks, rigid

# The error allowed in the equations, as a share of x or of the multipliers: near their rounding.
cdef double ACCURACY = 1e-15
cdef double NEGLIGIBLE = 1e-3


cdef Polisher make_polisher(NewtonSystem system):
    cdef Polisher polisher = Polisher.__new__(Polisher)
    cdef ScaledQp qp = system.qp
    polisher.system, polisher.qp, polisher.side = system, qp, qp.arena.integers(qp.size)
    polisher.u, polisher.w = qp.arena.reals(qp.size), qp.arena.reals(qp.n)
    polisher.product, polisher.step = qp.arena.reals(qp.size), qp.arena.reals(qp.size)
    return polisher


@cython.final
cdef class Polisher:
    cdef void guess_from_iterate(self, Iterate point, const double *ds, const double *dz) noexcept nogil:
        """A limit holds if the last step shrank its slack by more than its multiplier (Tapia's test)."""
        cdef int i, k
        memcpy(self.u, point.u, self.qp.size * sizeof(double))
        for k in range(self.qp.size):
            self.side[k] = self.qp.lower[k] == self.qp.upper[k]
        for i in range(point.sides):
            if ds[i] * point.z[i] < dz[i] * point.s[i]:
                k = point.node[i]
                if self.side[k] == 0 or point.z[i] > point.z[i - 1]:  # a node's two limits are neighbours
                    self.side[k] = <int>point.sign[i]
        self.balance = point.balance()

    cdef void guess_from_candidate(self, Search search) noexcept nogil:
        """A limit holds if the multiplier that presses on it outweighs its slack."""
        cdef double value, force
        cdef int k, n = self.qp.n
        self.qp.from_user(search.z, self.u, self.w)
        dq_multiply(search.kernels, &self.qp.K, self.u, self.product)
        self.balance = ((sqrt(search.kernels.dot(self.qp.size - n, self.u + n, self.u + n)
                              + search.kernels.dot(n, self.w, self.w)) + NEGLIGIBLE)
                        / (sqrt(search.kernels.dot(n, self.u, self.u)) + NEGLIGIBLE))
        for k in range(self.qp.size):
            value, force = (self.u[k], self.w[k]) if k < n else (self.product[k], self.u[k])
            value += force / self.balance
            self.side[k] = (1 if value >= self.qp.upper[k] or self.qp.lower[k] == self.qp.upper[k]
                            else -1 if value <= self.qp.lower[k] else 0)

    cdef bint run(self, Search search, int rounds) noexcept nogil:
        """Solve and revise the guess while that mends fewer limits each time. True if the aim is met."""
        cdef int changes = self.qp.size + 1, before
        for _ in range(rounds):
            if not self.solve_face(search):
                return False
            before, changes = changes, self.revise()
            if self.offer(search):
                return True
            if not 0 < changes < before:
                return False
        return False

    cdef bint solve_face(self, Search search) noexcept nogil:
        """One proximal Newton step. Where the answer is not unique, it keeps to the nearest."""
        cdef double *diagonal = self.system.diagonal
        cdef double *u = self.u
        cdef int k, n = self.qp.n, size = self.qp.size
        for k in range(n):
            diagonal[k] = rigid() if self.side[k] else 0
            if self.side[k]:
                u[k] = self.qp.upper[k] if self.side[k] > 0 else self.qp.lower[k]
        for k in range(n, size):
            diagonal[k] = 0 if self.side[k] else -rigid()
            if not self.side[k]:
                u[k] = 0
        if not self.system.factorise(self.balance, search):
            return False
        dq_multiply(search.kernels, &self.qp.K, u, self.product)
        for k in range(n):
            self.step[k] = 0 if self.side[k] else -(self.product[k] + self.qp.c[k])
        for k in range(n, size):
            self.step[k] = ((self.qp.upper[k] if self.side[k] > 0 else self.qp.lower[k]) - self.product[k]
                            if self.side[k] else 0)
        cdef double error = ACCURACY * (sqrt(search.kernels.dot(n, u, u)) + NEGLIGIBLE)
        self.system.solve(self.step, Blocks(error * self.balance, error), search)
        for k in range(size):
            if (self.side[k] == 0) == (k < n):
                u[k] += self.step[k]
        dq_multiply(search.kernels, &self.qp.K, u, self.product)
        return not search.stopped

    cdef int revise(self) noexcept nogil:
        """Hold the limits that are passed and free those that pull the wrong way. Returns how many."""
        cdef double value
        cdef double *force
        cdef int k, side, changes = 0, n = self.qp.n
        for k in range(self.qp.size):
            side = self.side[k]
            if k < n:
                value, force = self.u[k], &self.w[k]
                force[0] = -(self.product[k] + self.qp.c[k]) if side else 0
            else:
                value, force = self.product[k], &self.u[k]
            if side == 0:
                self.side[k] = (value > self.qp.upper[k]) - (value < self.qp.lower[k])
            elif side * force[0] < 0 and self.qp.lower[k] < self.qp.upper[k]:
                self.side[k], force[0] = 0, 0
            changes += self.side[k] != side
        return changes

    cdef bint offer(self, Search search) noexcept nogil:
        cdef double z
        cdef int k
        self.qp.to_user(self.u, self.w, search.z)
        for k in range(self.qp.n):  # unscaling must not round a variable off its bound
            if self.side[k]:
                search.z[k] = search.qp.ub[k] if self.side[k] > 0 else search.qp.lb[k]
        return search.offer()
