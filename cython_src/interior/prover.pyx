"""Draws from the interior point the certificates that a problem has no solution."""

cimport cython
from libc.math cimport isfinite

from duquad._core.clib cimport dq_allowance, dq_proves_unbounded
from duquad._core.newton cimport rigid

# The rows are soft and need no shift, so that of the variables can be this much smaller.
cdef double PURIFYING_BALANCE = 1e-4


cdef Prover make_prover(Barrier barrier):
    cdef Prover prover = Prover.__new__(Prover)
    cdef ScaledQp qp = barrier.point.qp
    prover.qp, prover.system, prover.point, prover.barrier = qp, barrier.system, barrier.point, barrier
    prover.work, prover.ray = qp.arena.reals(qp.size), qp.arena.reals(qp.n)
    return prover


@cython.final
cdef class Prover:
    cdef bint zero_row_is_infeasible(self, Search search) noexcept nogil:
        """The steps ignore zero rows, so one whose limits exclude zero is caught here."""
        cdef double *y = self.work
        cdef double lo, hi
        cdef bint found = False
        cdef int i
        for i in range(search.qp.m):
            lo, hi, y[i] = search.qp.lo[i], search.qp.hi[i], 0
            if self.qp.is_zero_row[i]:
                y[i] = (-hi > dq_allowance(search.tolerance, hi)) - (lo > dq_allowance(search.tolerance, lo))
                found |= y[i] != 0
        return found and search.offer_infeasibility(y)

    cdef bint proves_infeasible(self, Search search) noexcept nogil:
        """The multipliers of an infeasible problem run off along a certificate."""
        cdef int k
        for k in range(self.qp.n, self.qp.size):
            self.work[k] = self.barrier.step.u[k] * self.qp.scale[k]
        return search.offer_infeasibility(self.work + self.qp.n) or search.offer_infeasibility(search.y)

    cdef bint finds_ray(self, Search search) noexcept nogil:
        """The x of an unbounded problem runs off along a ray, which then needs a feasible origin."""
        self.has_ray = self.is_ray(self.barrier.step.u, search) or self.is_ray(self.point.u, search)
        return self.has_ray

    cdef bint is_ray(self, const double *x, Search search) noexcept nogil:
        cdef int k
        for k in range(self.qp.n):
            self.ray[k] = x[k] * self.qp.scale[k]
        return dq_proves_unbounded(search.kernels, search.qp, self.ray, self.work)

    cdef bint purified_proves_infeasible(self, Search search, bint narrow) noexcept nogil:
        """Try the nearest multipliers y with A'y = 0 wherever no bound can answer it.

        The steps get there only to a share of the largest entry.
        """
        cdef const double *pull = self.point.product
        cdef bint answered
        cdef int k, n = self.qp.n
        for k in range(n):
            answered = isfinite(self.qp.lower[k] if pull[k] > 0 else self.qp.upper[k])
            self.system.diagonal[k] = rigid() if answered else 0
            self.work[k] = 0 if answered else -pull[k]
        for k in range(n, self.qp.size):
            self.work[k] = 0
        if not self.system.factorise(PURIFYING_BALANCE, search):
            return False
        self.system.border.solve(self.work, search)
        for k in range(n, self.qp.size):
            self.work[k] = (self.point.u[k] + self.work[k]) * self.qp.scale[k]
        return not search.stopped and search.offer_infeasibility(self.work + n, narrow)
