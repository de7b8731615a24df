"""A dense H of low rank r is F'F for r rows F. These join A's rows, and a step costs n r^2."""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, sqrt
from libc.string cimport memcpy, memset

from duquad._core.blas cimport subtract_gram
from duquad._core.clib cimport dq_column, dq_kernels, dq_row, dq_row_of
from duquad._core.condensed cimport plan_condensed
from duquad._core.kernels cimport active_kernels
from duquad._core.memory cimport padded
from duquad._core.split cimport Split, make_split

cdef enum:
    SMALLEST = 48  # a smaller H is factorised whole in a few microseconds
    ROWS = 16      # of H that are compared with F'F at once

# Up to this share of n, the rank makes a step ten times cheaper, and a search in vain costs a
# fraction of one factorisation.
cdef double LOW = 0.17
# What is left of a diagonal entry is rounding error from this share of it down.
cdef double EXPLAINED = 1e-12

cdef const dq_kernels *KERNELS = active_kernels()


cdef Root find_root(const dq_matrix *H, int spare_rows, Watch watch):
    """F, with room for more rows. None if all the rows would not be few, or time runs out."""
    cdef int n = H.rows, most = <int>(LOW * n) - spare_rows
    if H.starts or n < SMALLEST or most < 1:
        return None
    cdef Root root = Root.__new__(Root)
    root.arena = Arena.__new__(Arena)
    root.values = root.arena.reals((most + spare_rows) * padded(n))
    root.F = dq_matrix(rows=0, cols=n, values=root.values, stride=padded(n), starts=NULL, columns=NULL)
    cdef bint found
    with nogil:
        found = root.grow(H, most, watch)
    return root if found else None


@cython.final
cdef class Root:
    cdef int grow(self, const dq_matrix *H, int most, Watch watch) except -1 nogil:
        """Cholesky's method, each time on the variable whose diagonal entry is least explained."""
        cdef int j, pivot, rank, n = H.rows
        cdef size_t stride = self.F.stride, step = H.stride + 1
        cdef double *left = self.arena.reals(n)     # the share of each diagonal entry not yet explained
        cdef double *inverse = self.arena.reals(n)  # of those entries
        cdef double *column = self.arena.reals(most)
        cdef double *row
        cdef double explained = 0, curved = 0, factor, share
        for j in range(n):
            left[j] = H.values[j * step] > 0
            inverse[j] = 1 / H.values[j * step] if left[j] else 0
            curved += left[j]
        for rank in range(most + 1):
            pivot, self.F.rows = 0, rank
            for j in range(n):
                if left[j] > left[pivot]:
                    pivot = j
            if left[pivot] <= EXPLAINED:
                return rank > 0
            # At half the pace that would explain H within `most` rows, there is no hope.
            if rank == most or explained < 0.5 * curved * rank / most or watch.spend(<double>n * (rank + 10)):
                return False
            row = self.values + rank * stride
            memcpy(row, H.values + pivot * H.stride, n * sizeof(double))
            for j in range(rank):
                column[j] = self.values[j * stride + pivot]
            KERNELS.add_transposed(rank, n, self.values, stride, -1, column, row)
            factor = sqrt(inverse[pivot] / left[pivot])
            for j in range(n):
                row[j] *= factor
                share = row[j] * inverse[j] * row[j]
                left[j], explained = left[j] - share, explained + share
            left[pivot] = 0
        return False

    cdef double distance_to(self, const dq_matrix *H, const double *scale, Watch watch) except -1 nogil:
        """A bound on the norm of H - F'F with its rows and columns scaled. Infinite if time runs out."""
        cdef size_t stride = self.F.stride
        cdef double *rest = self.arena.reals(ROWS * stride)
        cdef double *weights = self.arena.reals(self.F.rows)
        cdef double squares = 0
        cdef double *row
        cdef int i, j, rows, top = 0, n = H.rows
        for i in range(self.F.rows):
            weights[i] = 1
        while top < n:
            rows = min(<int>ROWS, n - top)
            for i in range(rows):
                memcpy(rest + i * stride, H.values + (top + i) * H.stride + top, (n - top) * sizeof(double))
            if not subtract_gram(rows, n - top, self.F.rows, self.values + top, stride, weights,
                                 False, rest, stride, watch):
                return INFINITY
            for i in range(rows):
                row = rest + i * stride
                for j in range(i, n - top):
                    row[j] *= scale[top + i] * scale[top + j]
                squares += KERNELS.dot(n - top - i, row + i, row + i)
            top += rows
        return sqrt(2 * squares)


cdef Factorisation plan_low_rank(const Saddle *K, Watch watch):
    """None unless H's rank and A's rows are few, or if time runs out."""
    cdef Root root = find_root(&K.H, K.A.rows, watch)
    if root is None:
        return None
    cdef LowRank factors = LowRank.__new__(LowRank)
    factors.lift(K, root)
    cdef Split split = make_split(&factors.lifted, watch)
    if split is None or split.choose(NULL, INFINITY) == INFINITY:
        return None
    factors.inner, factors.fits_new_values = plan_condensed(split), False
    factors.factor_cycles, factors.solve_cycles = split.factor_cycles, split.solve_cycles
    return factors


@cython.final
cdef class LowRank(Factorisation):
    """Factorises [0 F' A'; F -I 0; A 0 0], which leaves K once F's rows are eliminated."""

    cdef Root root
    cdef Saddle lifted
    cdef Factorisation inner
    cdef int n, rank, m
    cdef double *scale
    cdef double *curvature  # the part of K's diagonal that F now stands for
    cdef double *work

    cdef int lift(self, const Saddle *K, Root root) except -1:
        cdef int i, k, n = K.n, rank = root.F.rows, m = K.A.rows, size = n + rank + m
        cdef double *target
        cdef dq_row row
        for i in range(m):
            row, target = dq_row_of(&K.A, i), root.values + (rank + i) * root.F.stride
            memset(target, 0, n * sizeof(double))
            for k in range(row.count):
                target[dq_column(row, k)] = row.values[k]
        self.root, self.n, self.rank, self.m = root, n, rank, m
        self.scale, self.work, self.curvature = self.arena.reals(size), self.arena.reals(size), self.arena.reals(n)
        cdef dq_matrix zero = dq_matrix(rows=n, cols=n, values=self.work, stride=0,
                                        starts=self.arena.filled(n + 1, 0), columns=self.arena.integers(1))
        self.lifted = Saddle(n=n, size=size, H=zero, A=root.F, weight=0, scale=self.scale)
        self.lifted.A.rows = rank + m
        return 0

    cdef void widen(self, const double *given, double between, double *target) noexcept nogil:
        """A vector of K's nodes, with `between` for each row of F."""
        cdef int k
        memcpy(target, given, self.n * sizeof(double))
        for k in range(self.rank):
            target[self.n + k] = between
        memcpy(target + self.n + self.rank, given + self.n, self.m * sizeof(double))

    cdef bint load(self, const Saddle *K, Watch watch) noexcept nogil:
        cdef int k
        self.widen(K.scale, sqrt(K.weight), self.scale)
        for k in range(self.n):
            self.curvature[k] = max(K.scale[k] * K.weight * K.H.values[k * (K.H.stride + 1)] * K.scale[k], 0)
        return self.inner.load(&self.lifted, watch)

    cdef bint factorise(self, const double *diagonal, Watch watch) noexcept nogil:
        cdef int k
        self.widen(diagonal, -1, self.work)
        for k in range(self.n):
            self.work[k] = max(diagonal[k] - self.curvature[k], DBL_EPSILON * diagonal[k])
        self.inner.pivoting, self.inner.current = self.pivoting, self.current
        cdef bint finished = self.inner.factorise(self.work, watch)
        self.pivoting = self.inner.pivoting
        return finished

    cdef void solve(self, double *b, Watch watch) noexcept nogil:
        self.widen(b, 0, self.work)
        self.inner.solve(self.work, watch)
        memcpy(b, self.work, self.n * sizeof(double))
        memcpy(b + self.n, self.work + self.n + self.rank, self.m * sizeof(double))
