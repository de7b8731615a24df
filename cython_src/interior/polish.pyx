"""Guess which limits hold, and solve with those as equalities and no others.

Where a limit holds with a zero multiplier, interior steps leave an error in z of about the root of
the gap; this removes it. It is also how the route uses a warm start.
"""

cimport cython
from libc.math cimport INFINITY, fabs, hypot
from libc.string cimport memcpy

from duquad._core.iterate cimport balance_of
from duquad._core.newton cimport Blocks, norm

# As shares of x or of the multipliers: the error at which refinement may stop, and the violation
# that is put down to rounding.
cdef double ACCURACY = 1e-15
cdef double NOISE = 1e-13
# At a degenerate vertex, mending one multiplier's sign upsets the next for a few rounds.
cdef int FEW = 6
# The same for a step without refinement, which has the error of the shifts.
cdef double ROUGH = 1e-7
# A warm start is given up after this many rounds, which cost as much as a cold start's steps, or
# after a few that find no less to mend than some round before, or one that finds many times more.
cdef int ROUGH_ROUNDS = 15
cdef int SETBACKS = 3
cdef double RUNAWAY = 3
# The balance gives the shifts their units, and changing it by less than this is not worth new factors.
cdef double SAME_BALANCE = 10


cdef Polisher make_polisher(NewtonSystem system):
    cdef Polisher polisher = Polisher.__new__(Polisher)
    cdef ScaledQp qp = system.qp
    polisher.system, polisher.qp, polisher.side = system, qp, qp.arena.integers(qp.size)
    polisher.u, polisher.w = qp.arena.reals(qp.size), qp.arena.reals(qp.n)
    polisher.product, polisher.step = qp.arena.reals(qp.size), qp.arena.reals(qp.size)
    return polisher


@cython.final
cdef class Polisher:
    cdef void guess_from_iterate(self, Iterate point, const double *ds, const double *dlam) noexcept nogil:
        """A limit holds if the last step shrank its slack by more than its multiplier (Tapia's test)."""
        cdef int i, k
        memcpy(self.u, point.u, self.qp.size * sizeof(double))
        for k in range(self.qp.size):
            self.side[k] = self.qp.lower[k] == self.qp.upper[k]
        for i in range(point.sides):
            if ds[i] * point.lam[i] < dlam[i] * point.s[i]:
                k = point.node[i]
                if self.side[k] == 0 or point.lam[i] > point.lam[i - 1]:  # a node's two limits are neighbours
                    self.side[k] = <int>point.sign[i]
        self.balance = balance_of(point.lam_norm, point.x_norm)
        self.fresh = False

    cdef void guess_from_candidate(self, Search search) noexcept nogil:
        """A limit holds if the multiplier that presses on it outweighs its slack."""
        cdef double value, force
        cdef int k, n = self.qp.n
        self.qp.from_user(search.z, self.u, self.w)
        self.qp.multiply(self.u, self.product)
        force = hypot(norm(search.kernels, search.qp.m, self.u + n), norm(search.kernels, n, self.w))
        cdef double balance = balance_of(force, norm(search.kernels, n, self.u))
        if not (search.resumed and self.balance / SAME_BALANCE < balance < self.balance * SAME_BALANCE):
            self.balance = balance
        self.fresh = True
        for k in range(self.qp.size):
            value, force = (self.u[k], self.w[k]) if k < n else (self.product[k], self.u[k])
            value += force / balance
            self.side[k] = (1 if value >= self.qp.upper[k] or self.qp.lower[k] == self.qp.upper[k]
                            else -1 if value <= self.qp.lower[k] else 0)

    cdef bint settle(self, Search search) noexcept nogil:
        """Revise a warm start's guess by rough steps. True once they find nothing to mend."""
        cdef int changes, fewest = self.qp.size + 1, setbacks = 0
        for _ in range(ROUGH_ROUNDS):
            if not (self.factorise(search) and self.take_step(False, search)):
                return False
            changes = self.revise(ROUGH)
            if changes == 0:
                return True
            if changes > RUNAWAY * fewest + FEW:
                return False
            setbacks, fewest = setbacks + (changes >= fewest), min(changes, fewest)
            if search.recording:
                self.write(search)
            if search.step(0) or setbacks == SETBACKS:
                return False
        return False

    cdef void run(self, Search search, int rounds) noexcept nogil:
        """Solve, and revise the guess for as long as each round finds little, or less, to mend."""
        cdef int changes = self.qp.size + 1, before
        cdef bint done
        for _ in range(rounds):
            if changes and not self.factorise(search) or not self.take_step(True, search):
                return
            before, changes = changes, self.revise(NOISE)
            self.write(search)
            done = search.offer()
            if search.over_aim <= search.best_over_aim:  # only a point that is kept is an iterate
                done |= search.step(0)
            # With nothing to mend, one more step with the same factors removes the proximal error.
            if done or changes >= max(before, FEW) or changes == before == 0:
                return

    cdef bint factorise(self, Search search) noexcept nogil:
        """Pin each held variable to its bound, and each free row's multiplier to zero."""
        cdef double *diagonal = self.system.diagonal
        cdef double value
        cdef bint pinned
        cdef int k, n = self.qp.n
        for k in range(self.qp.size):
            pinned = (self.side[k] != 0) == (k < n)
            diagonal[k] = 0 if not pinned else INFINITY if k < n else -INFINITY
            if pinned:
                value = 0 if k >= n else self.qp.upper[k] if self.side[k] > 0 else self.qp.lower[k]
                self.fresh &= self.u[k] == value
                self.u[k] = value
        return self.system.factorise(self.balance, search)

    cdef bint take_step(self, bint refined, Search search) noexcept nogil:
        """One proximal Newton step. Where the answer is not unique, it keeps to the nearest."""
        cdef double *u = self.u
        cdef int k, n = self.qp.n, size = self.qp.size
        if not self.fresh:
            self.qp.multiply(u, self.product)
        for k in range(n):
            self.step[k] = 0 if self.side[k] else -(self.product[k] + self.qp.c[k])
        for k in range(n, size):
            self.step[k] = ((self.qp.upper[k] if self.side[k] > 0 else self.qp.lower[k]) - self.product[k]
                            if self.side[k] else 0)
        cdef double error = ACCURACY * (norm(self.qp.kernels, n, u) or 1)
        if refined:
            self.system.solve(self.step, Blocks(dual=error * self.balance, primal=error), search)
            self.system.expected = INFINITY  # its error says nothing of the barrier's next step
        else:
            self.system.border.solve(self.step, search)
        for k in range(size):
            if (self.side[k] == 0) == (k < n):
                u[k] += self.step[k]
        self.qp.multiply(u, self.product)
        self.fresh = True
        return not search.stopped

    cdef int revise(self, double accuracy) noexcept nogil:
        """Hold the limits that are passed and free those that pull the wrong way. Returns how many."""
        cdef double value, noise = accuracy * self.system.kernels.max_abs(self.qp.n, self.u)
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
                self.side[k] = (value > self.qp.upper[k] + noise) - (value < self.qp.lower[k] - noise)
            elif side * force[0] < 0 and self.qp.lower[k] < self.qp.upper[k]:
                if fabs(force[0]) > noise * self.balance:
                    self.side[k] = 0
                force[0] = 0
                self.fresh &= k < n
            changes += self.side[k] != side
        return changes

    cdef void write(self, Search search) noexcept nogil:
        cdef int k
        self.qp.to_user(self.u, self.w, search.z)
        for k in range(self.qp.n):  # unscaling must not round a variable off its bound
            if self.side[k]:
                search.z[k] = search.qp.ub[k] if self.side[k] > 0 else search.qp.lb[k]
