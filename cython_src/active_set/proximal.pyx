"""Proximal steps, by which the dual active-set method serves a singular H.

Each solves the QP with (z - centre)' diag(shift) (z - centre) / 2 added to its cost, and the answer is the
next centre. Only the linear term changes between them, so the working set and its factor are kept.
"""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.math cimport fabs

from duquad._core.clib cimport dq_column, dq_multiply, dq_qp, dq_row, dq_row_of
from duquad._core.dual_loop cimport DQ_FREE
from duquad._core.factorisation cimport diagonal_entry
from duquad._core.memory cimport allocate, padded, take

# The full shift is the slope of the cost, or this share of its curvature.
cdef double CURVED = 0.1
# The shares of it that are used. A large one keeps the path short and a small one needs few proximal
# steps, but loses digits on the way back from the minimiser without constraints.
cdef double FIRST_SHARE = 0.3, RELAXATION = 1e-2, LEAST_SHARE = 1e-6
# The first leap is at most so many steps long, and each further one may be so many times longer.
# Along a ray, a long one would take z too far for the ray to be checked.
cdef double LEAP_GROWTH = 100


@cython.final
@cython.no_gc
cdef class Proximal:
    def __dealloc__(self):
        PyMem_Free(self.block)

    cdef int reserve(self, Search search) except -1:
        cdef size_t n = search.qp.n
        cdef double *cursor = allocate(&self.block, 4 * padded(n) + search.qp.m + n)
        self.shift, self.full_shift = take(&cursor, n), take(&cursor, n)
        self.centre, self.cost = take(&cursor, n), take(&cursor, n)
        self.move = cursor
        self.measure_variables(search)
        return 0

    cdef void measure_variables(self, Search search) noexcept nogil:
        """The full shift follows each variable's units. One that H leaves out borrows the curvature of
        those that share its rows, or else goes by the size of its column."""
        cdef const dq_qp *qp = search.qp
        cdef double *give = self.cost  # 1 / curvature, or 0
        cdef double *borrowed = self.shift
        cdef double *column_size = self.centre
        cdef double row_give, per_give, per_size, square, own
        cdef int left_out = 0, i, j, k
        cdef dq_row row
        for j in range(qp.n):
            own = diagonal_entry(&qp.H, j)
            give[j], borrowed[j], column_size[j] = 1 / own if own > 0 else 0, 0, 0
            left_out += own <= 0
        for i in range(qp.m if left_out else 0):
            row, row_give = dq_row_of(&qp.A, i), 0
            for k in range(row.count if left_out < qp.n else 0):
                row_give += row.values[k] * row.values[k] * give[dq_column(row, k)]
            per_give = 1 / row_give if row_give > 0 else 0
            per_size = 1 / (search.kernels.max_abs(row.count, row.values) ** 2 or 1)
            for k in range(row.count):
                j, square = dq_column(row, k), row.values[k] * row.values[k]
                borrowed[j] = max(borrowed[j], square * per_give)
                column_size[j] = max(column_size[j], square * per_size)
        cdef double slope = search.kernels.max_abs(qp.n, qp.c) or 1
        for j in range(qp.n):
            if give[j]:
                self.full_shift[j] = CURVED * max(1 / give[j], fabs(qp.c[j]))
            elif borrowed[j]:
                self.full_shift[j] = max(CURVED * borrowed[j], fabs(qp.c[j]))
            else:
                self.full_shift[j] = slope * (column_size[j] or 1)

    cdef bint can_relax(self) noexcept nogil:
        return self.share * RELAXATION > LEAST_SHARE

    cdef bint relax(self, Whitening whitening, Search search) noexcept nogil:
        """Whiten with the next shift: of the variables that H leaves out, or of all if that is not enough.

        False if that fails too.
        """
        cdef const dq_qp *qp = search.qp
        cdef int left_out = 0, j
        self.share = self.share * RELAXATION or FIRST_SHARE
        for j in range(qp.n):
            self.shift[j] = 0 if diagonal_entry(&qp.H, j) > 0 else self.share * self.full_shift[j]
            left_out += self.shift[j] > 0
        self.ready = left_out and whitening.factor(&qp.H, self.shift, search)
        if not self.ready:
            for j in range(qp.n):
                self.shift[j] = self.share * self.full_shift[j]
            self.ready = whitening.factor(&qp.H, self.shift, search)
        return self.ready

    cdef void centre_on_candidate(self, Search search) noexcept nogil:
        cdef int j
        for j in range(search.qp.n):
            self.centre[j] = search.z[j]
            self.cost[j] = search.qp.c[j] - self.shift[j] * search.z[j]

    cdef double pull(self, Search search) noexcept nogil:
        """The dual residual that the added term leaves in the candidate."""
        cdef double largest = 0
        cdef int j
        for j in range(search.qp.n):
            largest = max(largest, self.shift[j] * fabs(search.z[j] - self.centre[j]))
        return largest

    cdef bint finds_ray(self, Search search) noexcept nogil:
        """Whether the step from the centre to the candidate proves the cost unbounded."""
        cdef double *d = self.move + search.qp.m
        cdef int j
        for j in range(search.qp.n):
            d[j] = search.z[j] - self.centre[j]
        return search.offer_ray(d)

    cdef void leap(self, Search search, const double *values, const char *state, int leaps) noexcept nogil:
        """After `finds_ray`, if that step kept its working set: move the candidate on as far as pays.

        Where the cost is nearly flat, that saves very many steps. `leaps` have gone before.
        """
        cdef const dq_qp *qp = search.qp
        cdef double *d = self.move + qp.m
        cdef double descent = 0, length = LEAP_GROWTH ** (leaps + 1), rate
        cdef int j, k
        for j in range(qp.n):
            descent += self.shift[j] * d[j] * d[j]
        dq_multiply(search.kernels, &qp.H, d, self.cost)
        cdef double curvature = search.kernels.dot(qp.n, d, self.cost)
        if descent < length * curvature:
            length = descent / curvature
        dq_multiply(search.kernels, &qp.A, d, self.move)
        for k in range(qp.m + qp.n):
            rate = self.move[k]
            if state[k] == DQ_FREE and rate != 0:
                length = min(length, max(((qp.hi[k] if rate > 0 else qp.lo[k]) - values[k]) / rate, 0))
        search.kernels.axpy(qp.n, length, d, search.z)
