"""A strictly convex QP seen as a projection: the state on which the active-set method works.

In whitened variables u the cost is |u - u0|^2 / 2. Constraint k is row k of A if k < m, and
the bound on variable k - m otherwise.
"""

from cpython.mem cimport PyMem_Free
from libc.math cimport INFINITY, isinf, sqrt
from libc.string cimport memcpy, memset

from duquad._core.clib cimport dq_add_transposed, dq_entries, dq_multiply, dq_row, dq_row_of
from duquad._core.memory cimport allocate, padded, take


cdef class Projection(Route):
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

    cdef Member member(self, int k, int side) noexcept nogil:
        """Constraint k, whitened already, at its upper (side 1) or lower (side -1) limit."""
        cdef double scale = self.whitening.scales[k], lo = self.qp.lo[k], hi = self.qp.hi[k]
        return Member(k, 0 if lo == hi else side, scale, scale * (hi if side > 0 else lo))

    cdef void enlist(self, int k, int side) noexcept nogil:
        """Add a constraint ahead of `factor`, if it can be held and there is room."""
        if self.held.size == self.qp.n or isinf(self.qp.hi[k] if side > 0 else self.qp.lo[k]):
            return
        cdef const double *row = self.whitening.row(k)
        if self.whitening.scales[k] > 0:
            self.held.place(self.member(k, side), row)
            self.held.size += 1

    cdef void factor(self, Search search) noexcept nogil:
        """Hold those enlisted, up to the first that depends on the others, and free the rest."""
        cdef int i
        self.held.factor(search)
        self.any_aside = False
        memset(self.state, FREE, self.qp.m + self.qp.n)
        for i in range(self.held.size):
            self.state[self.held.members[i].constraint] = HELD

    cdef void drop(self, int i) noexcept nogil:
        self.state[self.held.members[i].constraint] = FREE
        self.held.remove(i)
        self.reconsider()

    cdef void reconsider(self) noexcept nogil:
        """Once the members or their limits change, what was set aside may matter again."""
        cdef int k
        if self.any_aside:
            self.any_aside = False
            for k in range(self.qp.m + self.qp.n):
                if self.state[k] == ASIDE:
                    self.state[k] = FREE

    cdef void resume(self) noexcept nogil:
        """Keep the last working set and its factor, with the limits as they now are."""
        cdef int i
        cdef Member *member
        for i in reversed(range(self.held.size)):
            member = &self.held.members[i]
            member[0] = self.member(member.constraint, member.side or (1 if self.held.mu[i] > 0 else -1))
            if isinf(member.limit):
                self.drop(i)
        self.reconsider()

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

    cdef int project(self) noexcept nogil:
        """Project u0 onto the members' equations. Returns the one whose multiplier is most wrong, or -1."""
        cdef int i, worst = -1
        cdef double least = 0
        cdef double *mu = self.held.mu
        for i in range(self.held.size):
            mu[i] = self.held.members[i].limit
        self.newton(self.u0, mu, self.u)
        for i in range(self.held.size):
            if self.held.members[i].side * mu[i] < least:
                worst, least = i, self.held.members[i].side * mu[i]
        return worst

    cdef void evaluate(self, const double *u) noexcept nogil:
        self.whitening.to_z(u, self.values + self.qp.m)
        dq_multiply(self.kernels, &self.qp.A, self.values + self.qp.m, self.values)

    cdef int most_violated(self, Search search) noexcept nogil:
        """The free constraint from which z lies farthest, or -1 if z is feasible."""
        cdef int m = self.qp.m, farthest = -1, k
        cdef double violation, distance, largest = 0, ignored = ignored_violation(search)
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
