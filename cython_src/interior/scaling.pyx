"""The QP as the interior method sees it: one symmetric matrix, equilibrated.

H and A are not copied: the scaling is applied around each product.
"""

cimport cython
from libc.math cimport INFINITY, exp2, fabs, log2, round, sqrt
from libc.string cimport memset

from duquad._core.clib cimport dq_allowance, dq_entries, dq_matrix, dq_multiply, dq_row
from duquad._core.factorisation cimport diagonal_entry, row_factor, row_of_node, same_pattern, spend_on_row
from duquad._core.factorisers cimport plan_factorisation
from duquad._core.low_rank cimport plan_low_rank

# Interior steps hardly depend on the scaling, only their start and their regularisation do.
# So the sweeps end with one that finds each node's largest entry within this factor of 1.
cdef double BALANCED = 4
cdef int MOST_SWEEPS = 10
# The multiplier of a limit further away than this would underflow. The judge still sees the limit.
cdef double OUT_OF_REACH = 1e50
# For each node, in the passes over vectors that go with a solve.
cdef double VECTOR_CYCLES = 30

cdef enum:
    LONG_ROW = 16  # from here on a row without gaps is worth a call to the dense kernels
    CACHED = 2048  # entries of a dense A that stay in the first-level cache for a second product


cdef ScaledQp make_scaled_qp(const dq_kernels *kernels, const dq_qp *given, Watch watch):
    """Take H and A, and choose how to factorise K. None if time runs out."""
    cdef ScaledQp qp = ScaledQp.__new__(ScaledQp)
    cdef Arena arena = Arena.__new__(Arena)
    cdef int n = given.n, size = given.n + given.m
    qp.arena, qp.kernels, qp.n, qp.size = arena, kernels, n, size
    qp.c, qp.curvature, qp.lower, qp.upper = arena.reals(n), arena.reals(n), arena.reals(size), arena.reals(size)
    qp.scale, qp.sizes, qp.work = arena.reals(size), arena.reals(size), arena.reals(size)
    qp.row_units, qp.is_zero_row = arena.reals(given.m), arena.integers(given.m)
    with nogil:
        qp.take_matrices(given, watch)
    if not watch.stopped:
        qp.factors = plan_low_rank(&qp.K, watch)
    if not watch.stopped and qp.factors is None:
        qp.factors = plan_factorisation(&qp.K, watch)
    return None if watch.stopped else qp


@cython.final
cdef class ScaledQp:
    cdef bint fits(self, const dq_qp *qp) noexcept nogil:
        """Whether these matrices can take the place of the present ones."""
        return self.factors.fits_new_values and same_pattern(&self.K.H, &qp.H) and same_pattern(&self.K.A, &qp.A)

    cdef double solves_per_factorisation(self) noexcept nogil:
        """How many take the same time."""
        return self.factors.factor_cycles / (self.factors.solve_cycles + VECTOR_CYCLES * self.size)

    cdef bint take_matrices(self, const dq_qp *qp, Watch watch) noexcept nogil:
        """They must outlive their use here. False if time runs out."""
        cdef int k, n = self.n, on_diagonal = 0
        self.K = Saddle(n=n, size=self.size, H=qp.H, A=qp.A, weight=1, scale=self.scale)
        self.entries, self.scaled, self.hessian_size = dq_entries(&qp.H) + 2 * dq_entries(&qp.A), False, 0
        for k in range(self.size):
            self.scale[k], self.sizes[k] = 1, 0
        if not self.measure(0, n, watch):
            return False
        for k in range(n):
            self.hessian_size += self.sizes[k]
            on_diagonal += diagonal_entry(&qp.H, k) != 0
        self.diagonal_H = <size_t>on_diagonal == dq_entries(&qp.H)
        if not self.measure(n, self.size, watch):
            return False
        for k in range(qp.m):
            self.is_zero_row[k] = self.sizes[n + k] == 0
            self.row_units[k] = 1 if self.is_zero_row[k] else 1 / self.sizes[n + k]
        return True

    cdef bint load(self, const dq_qp *qp, bint with_cost, double unit, Watch watch) noexcept nogil:
        """Scale the problem, with a zero cost if asked and with x in this unit. False if time runs out."""
        cdef bint same_unit = unit == self.unit
        self.unit = unit
        self.cost_scale = 1 / (self.cost_size(qp) * unit * unit) if with_cost else 0
        cdef double weight = self.cost_scale if self.hessian_size > 0 else 0
        if not (self.scaled and same_unit and weight == self.K.weight):
            self.K.weight, self.factors.current = weight, False
            self.scaled = self.equilibrate(watch) and self.factors.load(&self.K, watch)
        self.copy_vectors(qp)
        if not with_cost:
            self.cost_scale = 1
        return self.scaled

    cdef double cost_size(self, const dq_qp *qp) noexcept nogil:
        """Of H or c, whichever is larger. It moves by powers of two, so that a new c seldom changes K."""
        cdef double size = self.hessian_size, slope = 0
        cdef int k
        for k in range(self.n):
            slope += fabs(qp.c[k]) / self.unit
        if slope > size:
            size = size * exp2(round(log2(slope / size))) if slope < OUT_OF_REACH * size else slope
        return size / self.n if size > 0 else 1

    cdef bint equilibrate(self, Watch watch) noexcept nogil:
        """Ruiz's method, from a start at which multiplying a row by a number makes no difference."""
        cdef double *scale = self.scale
        cdef int k, n = self.n
        cdef double size
        cdef bint balanced
        for k in range(self.size):
            scale[k] = self.unit if k < n else self.row_units[k - n] / self.unit
        for _ in range(MOST_SWEEPS):
            memset(self.sizes, 0, self.size * sizeof(double))
            if not self.measure(0, self.size, watch):
                return False
            balanced = True
            for k in range(self.size):
                size = scale[k] * self.sizes[k]
                if size > 0:
                    scale[k] /= sqrt(size)
                    balanced &= 1 / BALANCED <= size <= BALANCED
            if balanced:
                break
        for k in range(n):
            self.curvature[k] = row_factor(&self.K, k) * diagonal_entry(&self.K.H, k) * scale[k]
        return True

    cdef bint measure(self, int first, int end, Watch watch) noexcept nogil:
        """Raise each node's size to its largest entry in these rows of K, over its own scale."""
        cdef const double *scale = self.scale
        cdef double *sizes = self.sizes
        cdef double *work = self.work
        cdef double factor, largest
        cdef dq_row row
        cdef int i, j, k
        for i in range(first, end):
            row, factor, largest = row_of_node(&self.K, i), row_factor(&self.K, i), 0
            if spend_on_row(watch, i, row):
                return False
            if row.columns:
                for k in range(row.count):
                    j = row.columns[k]
                    sizes[j] = max(sizes[j], factor * fabs(row.values[k]))
                    largest = max(largest, fabs(row.values[k]) * scale[j])
            else:
                for j in range(row.count):
                    sizes[j] = max(sizes[j], factor * fabs(row.values[j]))
                if i >= self.n:
                    for j in range(row.count):
                        work[j] = row.values[j] * scale[j]
                    largest = self.kernels.max_abs(row.count, work)
            if i >= self.n:
                sizes[i] = largest
        return True

    cdef void copy_vectors(self, const dq_qp *qp) noexcept nogil:
        cdef const double *scale = self.scale
        cdef int k, n = self.n
        for k in range(n):
            self.c[k] = qp.c[k] * scale[k] * self.cost_scale
            self.lower[k], self.upper[k] = qp.lb[k] / scale[k], qp.ub[k] / scale[k]
        for k in range(n, self.size):
            self.lower[k], self.upper[k] = qp.lo[k - n] * scale[k], qp.hi[k - n] * scale[k]
            if self.is_zero_row[k - n]:  # no step can change a zero row
                self.lower[k], self.upper[k] = -INFINITY, INFINITY
        for k in range(self.size):
            if self.lower[k] < self.upper[k]:
                self.lower[k] = self.lower[k] if self.lower[k] > -OUT_OF_REACH else -INFINITY
                self.upper[k] = self.upper[k] if self.upper[k] < OUT_OF_REACH else INFINITY

    cdef void widen_limits(self, const dq_qp *qp, dq_tolerance margin) noexcept nogil:
        """Move each limit outwards by this much in the user's units, until the next `load`."""
        cdef int k, n = self.n
        cdef double factor, lower, upper
        for k in range(self.size):
            factor = 1 / self.scale[k] if k < n else self.scale[k]
            lower = qp.lb[k] if k < n else qp.lo[k - n]
            upper = qp.ub[k] if k < n else qp.hi[k - n]
            if lower > -INFINITY:
                self.lower[k] -= factor * dq_allowance(margin, lower)
            if upper < INFINITY:
                self.upper[k] += factor * dq_allowance(margin, upper)

    cdef void multiply(self, const double *u, double *product) noexcept nogil:
        """product = K u"""
        cdef const double *scale = self.scale
        cdef double *unscaled = self.work
        cdef double *from_rows = self.sizes
        cdef int k, n = self.n
        if self.factors.multiplies:
            self.factors.multiply(u, product)
            for k in range(n):
                product[k] += self.curvature[k] * u[k]
            return
        self.multiply_hessian(u, product)
        for k in range(self.size):
            unscaled[k], from_rows[k] = scale[k] * u[k], 0
        self.multiply_rows(unscaled, from_rows)
        for k in range(n):
            product[k] += scale[k] * from_rows[k]
        for k in range(n, self.size):
            product[k] = scale[k] * from_rows[k]

    cdef void multiply_rows(self, const double *u, double *product) noexcept nogil:
        """Add A'y to the product's first part and set the second to Ax, reading A once."""
        cdef const dq_kernels *kernels = self.kernels
        cdef dq_matrix A = self.K.A
        cdef const double *y = u + self.n
        cdef double *Ax = product + self.n
        cdef double total, factor
        cdef Py_ssize_t i = 0, j, k, start, count, band = 8 * (1 + CACHED // 8 // self.n)
        if A.starts == NULL:
            while i < A.rows:
                count = min(band, A.rows - i)
                kernels.multiply(count, A.cols, A.values + i * A.stride, A.stride, u, Ax + i)
                kernels.add_transposed(count, A.cols, A.values + i * A.stride, A.stride, 1, y + i, product)
                i += count
            return
        for i in range(A.rows):
            start, count, total, factor = A.starts[i], A.starts[i + 1] - A.starts[i], 0, y[i]
            if count >= LONG_ROW and A.columns[start + count - 1] - A.columns[start] == count - 1:
                total = kernels.dot(count, A.values + start, u + A.columns[start])
                kernels.axpy(count, factor, A.values + start, product + A.columns[start])
            else:
                for k in range(start, start + count):
                    j = A.columns[k]
                    total += A.values[k] * u[j]
                    product[j] += A.values[k] * factor
            Ax[i] = total

    cdef void multiply_hessian(self, const double *x, double *product) noexcept nogil:
        cdef const double *scale = self.scale
        cdef double weight = self.K.weight
        cdef int k
        if self.diagonal_H or weight == 0:
            for k in range(self.n):
                product[k] = self.curvature[k] * x[k]
            return
        for k in range(self.n):
            self.work[k] = scale[k] * x[k]
        dq_multiply(self.kernels, &self.K.H, self.work, product)
        for k in range(self.n):
            product[k] *= weight * scale[k]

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
