"""A primal-dual point of the scaled problem, with its slacks and its residuals."""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memset

from duquad._core.clib cimport dq_kernels


cdef Iterate make_iterate(ScaledQp qp):
    cdef Iterate point = Iterate.__new__(Iterate)
    cdef size_t most = 2 * <size_t>qp.size
    point.qp = qp
    point.node, point.sign, point.limit = qp.arena.integers(most), qp.arena.reals(most), qp.arena.reals(most)
    point.s, point.lam, point.primal_residual = qp.arena.reals(most), qp.arena.reals(most), qp.arena.reals(most)
    point.u, point.product = qp.arena.reals(qp.size), qp.arena.reals(qp.size)
    point.w, point.dual_residual = qp.arena.reals(qp.n), qp.arena.reals(qp.n)
    return point


@cython.final
cdef class Iterate:
    cdef void list_limits(self) noexcept nogil:
        cdef const double *lower = self.qp.lower
        cdef const double *upper = self.qp.upper
        cdef int k
        self.limits = 0
        for k in range(self.qp.size):
            if lower[k] < upper[k] < INFINITY:
                self.add_limit(k, 1, upper[k])
            if -INFINITY < lower[k] < upper[k]:
                self.add_limit(k, -1, -lower[k])
        self.sides = self.limits
        for k in range(self.qp.size):
            if lower[k] == upper[k]:
                self.add_limit(k, 1, upper[k])

    cdef inline void add_limit(self, int node, double sign, double limit) noexcept nogil:
        cdef int i = self.limits
        self.node[i], self.sign[i], self.limit[i], self.s[i] = node, sign, limit, 0
        self.limits += 1

    cdef void measure(self) noexcept nogil:
        """Bring y, w and the residuals up to date with x, s and lam."""
        cdef const dq_kernels *kernels = self.qp.kernels
        cdef double *u = self.u
        cdef double value, residual, softness = self.softness
        cdef int i, k, n = self.qp.n
        memset(self.w, 0, n * sizeof(double))
        memset(u + n, 0, (self.qp.size - n) * sizeof(double))
        for i in range(self.limits):
            k = self.node[i]
            (self.w if k < n else u)[k] += self.sign[i] * self.lam[i]
        self.qp.multiply(u, self.product)
        for i in range(self.limits):
            k = self.node[i]
            value = u[k] if k < n else self.product[k] - softness * u[k]
            residual = self.sign[i] * value + (self.s[i] - self.limit[i])
            # The rounding of a slack such as 1e20 would swamp all the other residuals.
            self.primal_residual[i] = residual if fabs(residual) > 2 * DBL_EPSILON * self.s[i] else 0
        for k in range(n):
            self.dual_residual[k] = self.product[k] + self.qp.c[k] + self.w[k] + self.tether * u[k]
        self.gap = kernels.dot(self.sides, self.s, self.lam)
        self.primal_norm = sqrt(kernels.dot(self.limits, self.primal_residual, self.primal_residual))
        self.dual_norm = sqrt(kernels.dot(n, self.dual_residual, self.dual_residual))
        self.x_norm, self.lam_norm = sqrt(kernels.dot(n, u, u)), sqrt(kernels.dot(self.limits, self.lam, self.lam))
