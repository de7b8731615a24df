"""The QP as the interior method sees it: one symmetric matrix, equilibrated."""

cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs, sqrt

from duquad._core.clib cimport dq_column, dq_entries, dq_row, dq_row_of

# Interior steps hardly depend on the scaling, only their start and their regularisation do.
# On the Maros-Meszaros set, eight sweeps save no iterations over three.
cdef int SWEEPS = 3
# The multiplier of a limit further away than this would underflow. The judge still sees the limit.
cdef double OUT_OF_REACH = 1e50

cdef enum:
    LONG_ROW = 16  # from here on a sum waits on its own additions, unless it is split


cdef inline dq_row row_of_node(const dq_qp *qp, int k) noexcept nogil:
    return dq_row_of(&qp.H, k) if k < qp.n else dq_row_of(&qp.A, k - qp.n)


cdef inline double largest(const double *values, int start, int end) noexcept nogil:
    cdef double size = 0
    cdef int k
    for k in range(start, end):
        size = max(size, fabs(values[k]))
    return size


cdef inline double short_sum(const dq_matrix *K, int start, int end, const double *u) noexcept nogil:
    cdef double total = 0
    cdef int k
    for k in range(start, end):
        total += K.values[k] * u[K.columns[k]]
    return total


cdef inline double long_sum(const dq_kernels *kernels, const dq_matrix *K, int start, int end,
                            const double *u) noexcept nogil:
    """The same sum, as a dense product where the columns have no gaps, else in two halves at once."""
    cdef int k, count = end - start, half = count // 2
    if count < LONG_ROW:
        return short_sum(K, start, end, u)
    cdef const int *columns = K.columns + start
    cdef const double *values = K.values + start
    if columns[count - 1] - columns[0] == count - 1:
        return kernels.dot(count, values, u + columns[0])
    cdef double first = 0, second = short_sum(K, start + 2 * half, end, u)
    for k in range(half):
        first += values[k] * u[columns[k]]
        second += values[half + k] * u[columns[half + k]]
    return first + second


@cython.final
cdef class ScaledQp:
    def __cinit__(self):
        self.arena = Arena.__new__(Arena)

    cdef int lay_out(self, const dq_qp *qp, Watch watch) except -1 nogil:
        """Fix K's pattern, and copy H and A into it. False if time runs out."""
        if dq_entries(&qp.H) + 2 * dq_entries(&qp.A) > <size_t>INT_MAX:
            with gil:
                raise MemoryError(f"H and A have too many entries for the interior method: {INT_MAX} at most")
        cdef int i, k, n = qp.n, size = qp.n + qp.m
        cdef int *starts = self.arena.filled(size + 1, 0)
        cdef dq_row row
        for i in range(size):
            row = row_of_node(qp, i)
            if row.count > LONG_ROW and watch.spend(row.count):
                return False
            for k in range(row.count):
                if row.values[k] != 0:
                    starts[i + 1] += 1
                    if i >= n:
                        starts[dq_column(row, k) + 1] += 1
        for i in range(size):
            starts[i + 1] += starts[i]
        self.n, self.size, self.values = n, size, self.arena.reals(starts[size])
        self.K = dq_matrix(rows=size, cols=size, values=self.values, stride=0, starts=starts,
                           columns=self.arena.integers(starts[size]))
        self.splits, self.ends = self.arena.integers(size), self.arena.integers(size)
        self.c, self.curvature = self.arena.reals(n), self.arena.reals(n)
        self.lower, self.upper = self.arena.reals(size), self.arena.reals(size)
        self.scale, self.factors = self.arena.reals(size), self.arena.reals(size)
        return self.copy_matrices(qp, watch)

    cdef bint copy_matrices(self, const dq_qp *qp, Watch watch) noexcept nogil:
        cdef int *columns = <int *>self.K.columns
        cdef dq_row row
        cdef int i, j, k, end, n = self.n
        for i in range(self.size):
            row, end = row_of_node(qp, i), self.K.starts[i]
            if row.count > LONG_ROW and watch.spend(row.count):
                return False
            for k in range(row.count):
                if row.values[k] == 0:
                    continue
                j = dq_column(row, k)
                columns[end], self.values[end] = j, row.values[k]
                end += 1
                if i >= n:
                    columns[self.ends[j]], self.values[self.ends[j]] = i, row.values[k]
                    self.ends[j] += 1
            self.splits[i] = self.ends[i] = end
            self.scale[i] = 1
        self.cost_scale, self.fresh = 1, True
        return True

    cdef bint load(self, const dq_qp *qp, bint with_cost, Watch watch) noexcept nogil:
        """Scale the problem by Ruiz's method, with a zero cost if asked. False if time runs out."""
        cdef const int *starts = self.K.starts
        cdef double size
        cdef int i, k
        if not self.fresh and not self.copy_matrices(qp, watch):
            return False
        self.fresh = False
        self.remove_units(qp, with_cost)
        for _ in range(SWEEPS):
            if watch.spend(2.0 * starts[self.size]):
                return False
            for i in range(self.size):
                size = largest(self.values, starts[i], starts[i + 1])
                self.factors[i] = 1 / sqrt(size) if size > 0 else 1
            self.rescale(1)
        for i in range(self.n):
            self.curvature[i] = 0
            for k in range(starts[i], self.splits[i]):
                if self.K.columns[k] == i:
                    self.curvature[i] = self.values[k]
        self.copy_vectors(qp)
        if not with_cost:
            self.cost_scale = 1
        return True

    cdef void remove_units(self, const dq_qp *qp, bint with_cost) noexcept nogil:
        """After this, multiplying a row or the cost by a number has made no difference."""
        cdef double size, curvature = 0, slope = 0
        cdef int i
        for i in range(self.size):
            size = largest(self.values, self.K.starts[i], self.splits[i])
            self.factors[i] = 1 / size if i >= self.n and size > 0 else 1
            if i < self.n:
                curvature += size
                slope += fabs(qp.c[i])
        size = max(curvature, slope) / self.n
        self.rescale(0 if not with_cost else 1 / size if size > 0 else 1)

    cdef void rescale(self, double cost_factor) noexcept nogil:
        """K = diag(factors) K diag(factors), and the cost times its own factor."""
        cdef const double *factors = self.factors
        cdef const int *columns = self.K.columns
        cdef double *values = self.values
        cdef double factor
        cdef int i, k
        for i in range(self.size):
            factor = factors[i]
            self.scale[i] *= factor
            for k in range(self.K.starts[i], self.K.starts[i + 1]):
                values[k] *= factor * factors[columns[k]]
        if cost_factor != 1:
            self.cost_scale *= cost_factor
            for i in range(self.n):
                for k in range(self.K.starts[i], self.splits[i]):
                    values[k] *= cost_factor

    cdef void copy_vectors(self, const dq_qp *qp) noexcept nogil:
        cdef const double *scale = self.scale
        cdef int k, n = self.n
        for k in range(n):
            self.c[k] = qp.c[k] * scale[k] * self.cost_scale
            self.lower[k], self.upper[k] = qp.lb[k] / scale[k], qp.ub[k] / scale[k]
        for k in range(n, self.size):
            self.lower[k], self.upper[k] = qp.lo[k - n] * scale[k], qp.hi[k - n] * scale[k]
            if self.K.starts[k] == self.K.starts[k + 1]:  # no step can change a zero row
                self.lower[k], self.upper[k] = -INFINITY, INFINITY
        for k in range(self.size):
            if self.lower[k] < self.upper[k]:
                self.lower[k] = self.lower[k] if self.lower[k] > -OUT_OF_REACH else -INFINITY
                self.upper[k] = self.upper[k] if self.upper[k] < OUT_OF_REACH else INFINITY

    cdef void multiply(self, const double *u, double *product) noexcept nogil:
        """product = K u"""
        cdef const int *starts = self.K.starts
        cdef int i
        for i in range(self.size):
            if starts[i + 1] - starts[i] < LONG_ROW:
                product[i] = short_sum(&self.K, starts[i], starts[i + 1], u)
            else:
                product[i] = (long_sum(self.kernels, &self.K, starts[i], self.splits[i], u)
                              + long_sum(self.kernels, &self.K, self.splits[i], starts[i + 1], u))

    cdef void multiply_hessian(self, const double *x, double *product) noexcept nogil:
        cdef int i
        for i in range(self.n):
            product[i] = long_sum(self.kernels, &self.K, self.K.starts[i], self.splits[i], x)

    cdef void to_user(self, const double *u, const double *w, double *point) noexcept nogil:
        """Write z, lambda_rows and lambda_bounds end to end."""
        cdef const double *scale = self.scale
        cdef double cost_unit = 1 / self.cost_scale
        cdef int k
        for k in range(self.n):
            point[k] = u[k] * scale[k]
            point[self.size + k] = w[k] / scale[k] * cost_unit
        for k in range(self.n, self.size):
            point[k] = u[k] * scale[k] * cost_unit

    cdef void from_user(self, const double *point, double *u, double *w) noexcept nogil:
        cdef const double *scale = self.scale
        cdef int k
        for k in range(self.n):
            u[k] = point[k] / scale[k]
            w[k] = point[self.size + k] * scale[k] * self.cost_scale
        for k in range(self.n, self.size):
            u[k] = point[k] / scale[k] * self.cost_scale
