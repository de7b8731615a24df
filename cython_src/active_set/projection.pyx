"""A strictly convex QP seen as a projection: what the active-set loop reads, and what its state means.

In whitened variables u the cost is |u - u0|^2 / 2. Constraint k is row k of A if k < m, and
the bound on variable k - m otherwise.
"""

from cpython.mem cimport PyMem_Free
from libc.math cimport INFINITY, isinf, sqrt
from libc.stdlib cimport free, malloc
from libc.string cimport memset

from duquad._core.blas cimport subtract_gram
from duquad._core.clib cimport dq_add_transposed, dq_multiply, dq_row, dq_row_of
from duquad._core.dual_loop cimport (
    DQ_ACTIVE_SET_REALS, dq_active_set_attach, dq_active_set_hooks, dq_active_set_multipliers,
    dq_mark_members, dq_member, dq_move_onto, dq_try, dq_working_set)
from duquad._core.effort cimport dual_step_work
from duquad._core.factorisation cimport diagonal_entry
from duquad._core.memory cimport allocate, padded, take
from duquad._core.watch cimport Watch
from duquad._core.whitening cimport inverse_cholesky

# Violations below this share of the tolerance are left alone; they are mostly rounding.
cdef double IGNORED_SHARE = 1e-3
# In `factor`, a normal whose squared distance from the others' span is below this ends the batch:
# the Gram matrix has lost half the digits there, and the loop can tell better.
cdef double LEAST_PIVOT = 1e-8
# A variable with more curvature than this is in tiny units, and its bounds' violations count for more.
cdef double USUAL_CURVATURE = 1e8


cdef double bound_weight(double curvature) noexcept nogil:
    return sqrt(curvature / USUAL_CURVATURE) if curvature > USUAL_CURVATURE else 1


cdef bint gram(dq_working_set *held, Watch watch) noexcept nogil:
    """S = N N' above the diagonal, padded with zeros. False if time or memory runs out."""
    cdef size_t size = held.size, width = padded(size), n = held.n, first, i, j
    cdef double *columns = <double *>malloc((n * width + n) * sizeof(double))
    if columns == NULL:
        return False
    cdef double *weights = columns + n * width
    for first in range(0, size, 8):  # a cache line of each column at a time
        for j in range(n):
            for i in range(first, first + 8):
                columns[j * width + i] = held.N[i * held.stride + j] if i < size else 0
    for j in range(n):
        weights[j] = -1
    for i in range(size):
        memset(held.S + i * held.stride, 0, width * sizeof(double))
    cdef bint done = subtract_gram(size, size, n, columns, width, weights, False, held.S, held.stride, watch)
    free(columns)
    return done


cdef void evaluate(void *context) noexcept nogil:
    (<Projection>context).evaluate((<Projection>context).loop.u)


cdef void make_row(void *context, int k) noexcept nogil:
    (<Projection>context).whitening.row(k)


cdef void weigh(void *context, int k) noexcept nogil:
    (<Projection>context).weigh(k)


cdef int stepped(void *context) noexcept nogil:
    if (<Projection>context).search.recording:
        (<Projection>context).write_iterate()
    return (<Projection>context).count_step()


cdef dq_active_set_hooks HOOKS = dq_active_set_hooks(
    evaluate=evaluate, make_row=make_row, weigh=weigh, stepped=stepped)


cdef class Projection(Route):
    def __dealloc__(self):
        PyMem_Free(self.block)

    cdef int reserve(self, const dq_qp *qp) except -1:
        cdef int n = qp.n, count = qp.m + n, k
        self.whitening = Whitening.__new__(Whitening)
        self.whitening.reserve(qp)
        cdef size_t reals = DQ_ACTIVE_SET_REALS(n, count), members = (n + 1) * sizeof(dq_member) // sizeof(double)
        cdef double *cursor = allocate(&self.block, padded(count) + padded(members) + reals + count // 8 + 1)
        self.kernels, self.weights = self.whitening.kernels, take(&cursor, count)
        for k in range(count):
            self.weights[k] = INFINITY
        self.loop.count, self.loop.hooks, self.loop.context = count, &HOOKS, <void *>self
        self.loop.rows, self.loop.scales, self.loop.weights = self.whitening.rows, self.whitening.scales, self.weights
        dq_active_set_attach(&self.loop, self.kernels, n, cursor, <dq_member *>(cursor + reals),
                             <char *>(cursor + reals + members))
        return 0

    cdef void begin(self, Search search) noexcept:
        """Take the vectors and the tolerance of a new solve."""
        self.search, self.qp = search, search.qp
        self.loop.lo, self.loop.hi = self.qp.lo, self.qp.hi
        self.loop.ignored = IGNORED_SHARE * search.tolerance.absolute * search.smallness

    cdef void weigh(self, int k) noexcept nogil:
        """A row's violation counts as the distance from z."""
        cdef dq_row row
        if k < self.qp.m:
            row = dq_row_of(&self.qp.A, k)
            self.weights[k] = 1 / sqrt(self.kernels.dot(row.count, row.values, row.values))
        else:
            self.weights[k] = bound_weight(diagonal_entry(&self.qp.H, k - self.qp.m))

    cdef void enlist(self, int k, int side) noexcept nogil:
        """Add a constraint ahead of `factor`, if it can be held and there is room."""
        if self.loop.held.size < self.qp.n and not isinf(self.qp.hi[k] if side > 0 else self.qp.lo[k]):
            dq_try(&self.loop, k, side)
            if self.loop.scales[k] > 0:
                self.loop.held.mu[self.loop.held.size] = side
                self.loop.held.size += 1

    cdef void factor(self) noexcept nogil:
        """Hold those enlisted, up to the first that depends on the others, and free the rest."""
        cdef dq_working_set *held = &self.loop.held
        cdef int independent = -1, i
        while held.size and independent < held.size:
            for i in range(held.size):
                held.work[i] = LEAST_PIVOT
            independent = 0
            if gram(held, self.search):
                independent = inverse_cholesky(held.size, held.S, held.stride, held.work, self.search)
            if independent < held.size:
                held.size, independent = independent, -1
        dq_mark_members(&self.loop)

    cdef void renew_members(self) noexcept nogil:
        """Hold the same constraints after a new whitening."""
        cdef int size = self.loop.held.size, i
        self.loop.held.size = 0
        for i in range(size):
            self.enlist(self.loop.held.members[i].constraint, self.loop.held.members[i].side or 1)
        self.factor()

    cdef void evaluate(self, const double *u) noexcept nogil:
        """values = Az, then z"""
        self.whitening.to_z(u, self.loop.values + self.qp.m)
        dq_multiply(self.kernels, &self.qp.A, self.loop.values + self.qp.m, self.loop.values)

    cdef bint count_step(self) noexcept nogil:
        """True if the run must end."""
        cdef double work = dual_step_work(self.qp, self.loop.held.size)
        self.budget -= work
        return self.search.step(work) or self.budget < 0

    cdef void write_iterate(self) noexcept nogil:
        """The loop's point as the candidate, at any step. `values` is left alone."""
        self.whitening.to_z(self.loop.u, self.search.z)
        self.write_candidate()

    cdef void write_candidate(self) noexcept nogil:
        """Complete the candidate's z: put it exactly on the bounds that are held, and add the multipliers."""
        cdef int m = self.qp.m, i, k
        dq_active_set_multipliers(&self.loop, self.search.y)
        for i in range(self.loop.held.size):
            k = self.loop.held.members[i].constraint
            if k >= m:
                self.search.z[k - m] = self.qp.hi[k] if self.loop.held.members[i].side > 0 else self.qp.lo[k]

    cdef void refine(self) noexcept nogil:
        """Newton steps on the residuals of the user's own data win back what whitening lost."""
        cdef int n = self.qp.n, m = self.qp.m, i, k
        cdef dq_working_set *held = &self.loop.held
        cdef double *values = self.loop.values
        cdef double *gradient = held.rest
        cdef double *change = held.share
        cdef double last = INFINITY
        while self.search.over_aim < last / 2 and not self.search.over():
            last = self.search.over_aim
            dq_multiply(self.kernels, &self.qp.H, self.search.z, gradient)
            dq_add_transposed(self.kernels, &self.qp.A, 1, self.search.y, gradient)
            dq_multiply(self.kernels, &self.qp.A, self.search.z, values)
            for i in range(n):
                gradient[i] += self.qp.c[i] + self.search.w[i]
                values[m + i] = self.search.z[i]
            for i in range(held.size):
                k = held.members[i].constraint
                change[i] = (self.qp.hi[k] if held.members[i].side > 0 else self.qp.lo[k]) - values[k]
                change[i] *= held.members[i].scale
            self.whitening.gradient_in_u(-1, gradient, self.loop.u)
            dq_move_onto(held, change, self.loop.u)
            self.whitening.to_z(self.loop.u, gradient)
            self.kernels.axpy(n, 1, gradient, self.search.z)
            self.kernels.axpy(held.size, 1, change, held.mu)
            self.write_candidate()
            self.search.offer()
            self.count_step()
