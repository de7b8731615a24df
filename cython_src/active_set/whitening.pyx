"""The change of variables z = J u, with J'HJ = I, that turns a strictly convex QP into a projection."""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.math cimport exp, log, sqrt
from libc.string cimport memcpy, memset

from duquad._core.blas cimport subtract_cross, times_upper, upper_times
from duquad._core.clib cimport dq_row, dq_row_of, dq_simd
from duquad._core.factorisation cimport diagonal_entry
from duquad._core.kernels cimport active_kernels, active_level
from duquad._core.memory cimport allocate, padded, take

cdef extern from "cholesky.h" nogil:
    int dq_inverse_cholesky(dq_simd level, int n, double *A, size_t stride, const double *least_pivot)

# A pivot below this share of its diagonal entry has lost 12 of its 16 digits: H counts as singular.
cdef double LEAST_PIVOT = 1e-12
# Multiply-adds in one call to BLAS, which Ctrl-C cannot interrupt: about 30 ms.
cdef double WORK_IN_ONE_GO = 1e9
cdef const dq_kernels *KERNELS = active_kernels()
cdef dq_simd LEVEL = active_level()


cdef int inverse_cholesky(int n, double *A, size_t stride, const double *least_pivot, Watch watch) noexcept nogil:
    """dq_inverse_cholesky for any size, by blocks of rows. Returns 0 if the watch stops it."""
    cdef int first, height, after, done, i
    cdef double *diagonal
    for i in range((n + BLOCK - 1) // BLOCK):
        first = i * BLOCK
        height, diagonal = min(BLOCK, n - first), A + first * stride + first
        after = n - first - height
        if first:
            subtract_cross(height, n - first, first, A + first, A + first, diagonal, stride)
        done = dq_inverse_cholesky(LEVEL, height, diagonal, stride, least_pivot + first)
        if done < height:
            return first + done
        if after:
            upper_times(height, after, 1, diagonal, True, diagonal + height, stride)
            if watch.spend(<double>BLOCK * first * after):
                return 0
    # J[block, after] = -J[block, block] R[block, after] J[after, after]
    for i in reversed(range((n - 1) // BLOCK)):
        first = i * BLOCK
        after, diagonal = n - first - BLOCK, A + first * stride + first
        times_upper(BLOCK, after, diagonal + BLOCK, diagonal + BLOCK * stride + BLOCK, stride)
        upper_times(BLOCK, after, -1, diagonal, False, diagonal + BLOCK, stride)
        if watch.spend(<double>BLOCK * after * after):
            return 0
    for i in range(BLOCK, n):
        memset(A + i * stride, 0, (i - i % BLOCK) * sizeof(double))
    return n


cdef bint is_diagonal(const dq_matrix *H) noexcept nogil:
    """Dense storage never counts: Problem keeps it only for small or full matrices."""
    cdef int i, k
    if H.starts == NULL:
        return False
    for i in range(H.rows):
        for k in range(H.starts[i], H.starts[i + 1]):
            if H.columns[k] != i:
                return False
    return True


cdef bint is_positive_diagonal(const dq_matrix *H) noexcept nogil:
    cdef int i
    if not is_diagonal(H) or H.starts[H.rows] != H.rows:
        return False
    for i in range(H.rows):
        if H.values[i] <= 0:
            return False
    return True


cdef inline void spread(dq_row row, double *target, size_t stride) noexcept nogil:
    """A row of either kind as a dense one, padded with zeros."""
    cdef int k
    if row.columns:
        memset(target, 0, stride * sizeof(double))
        for k in range(row.count):
            target[row.columns[k]] = row.values[k]
    else:
        memset(target + stride - 8, 0, 8 * sizeof(double))
        memcpy(target, row.values, row.count * sizeof(double))


@cython.final
@cython.no_gc
cdef class Whitening:
    """J is the inverse of H's Cholesky factor. A row of A is whitened when it is first needed."""

    def __dealloc__(self):
        PyMem_Free(self.block)

    cdef int reserve(self, const dq_qp *qp) except -1:
        cdef size_t count = <size_t>qp.m + qp.n
        self.kernels, self.A, self.n, self.m, self.stride = KERNELS, qp.A, qp.n, qp.m, padded(qp.n)
        cdef double *cursor = allocate(&self.block, (count + 1) * self.stride + padded(count))
        self.scales = take(&cursor, count)
        self.rows, self.J = cursor, cursor + qp.m * self.stride
        return 0

    cdef bint factor(self, const dq_matrix *H, const double *shift, Watch watch) noexcept nogil:
        """Make J for H + diag(shift), or for H alone if `shift` is NULL.

        False if that is not positive definite, or the watch stopped the work.
        """
        cdef int k
        self.diagonal, self.complete = self.J + self.n * self.stride if is_diagonal(H) else NULL, False
        if not (self.invert_diagonal(H, shift) if self.diagonal else self.invert_factor(H, shift, watch)):
            return False
        for k in range(self.m + self.n):
            self.scales[k] = -1
        return True

    cdef bint invert_diagonal(self, const dq_matrix *H, const double *shift) noexcept nogil:
        cdef double entry
        cdef int j
        for j in range(self.n):
            entry = diagonal_entry(H, j) + (shift[j] if shift else 0)
            if entry <= 0:
                return False
            self.diagonal[j] = 1 / sqrt(entry)
        return True

    cdef bint invert_factor(self, const dq_matrix *H, const double *shift, Watch watch) noexcept nogil:
        cdef double *least_pivot = self.scales
        cdef int j
        for j in range(self.n):
            spread(dq_row_of(H, j), self.J + j * self.stride, self.stride)
            if shift:
                self.J[j * self.stride + j] += shift[j]
            least_pivot[j] = LEAST_PIVOT * self.J[j * self.stride + j]
            if least_pivot[j] <= 0:
                return False
        return inverse_cholesky(self.n, self.J, self.stride, least_pivot, watch) == self.n

    cdef const double *row(self, int k) noexcept nogil:
        """Constraint k in terms of u. Its entry in `scales` is valid afterwards."""
        cdef double *target = self.rows + k * self.stride
        cdef dq_row given
        cdef int i
        if self.scales[k] >= 0:
            return target
        if self.diagonal and k < self.m:
            spread(dq_row_of(&self.A, k), target, self.stride)
            for i in range(self.n):
                target[i] *= self.diagonal[i]
        elif self.diagonal:
            memset(target, 0, self.stride * sizeof(double))
            target[k - self.m] = self.diagonal[k - self.m]
        elif k < self.m:
            given = dq_row_of(&self.A, k)
            if given.columns:
                memset(target, 0, self.stride * sizeof(double))
                for i in range(given.count):
                    self.kernels.axpy(self.stride, given.values[i], self.J + given.columns[i] * self.stride, target)
            else:
                self.gradient_in_u(1, given.values, target)
        self.measure(k)
        return target

    cdef void measure(self, int k) noexcept nogil:
        cdef const double *row = self.rows + k * self.stride
        cdef double square = self.kernels.dot(self.stride, row, row)
        self.scales[k] = 1 / sqrt(square) if square > 0 else 0

    cdef bint whiten_rows(self, int first, int end, Watch watch) noexcept nogil:
        """Constraints first to end - 1 at once, which is several times quicker for a dense A.

        False if the watch stopped the work.
        """
        cdef int band = max(BLOCK, <int>(WORK_IN_ONE_GO / self.n / self.n)), height, k
        while self.A.starts == NULL and self.diagonal == NULL and first < min(end, self.m):
            height = min(band, min(end, self.m) - first)
            for k in range(first, first + height):
                spread(dq_row_of(&self.A, k), self.rows + k * self.stride, self.stride)
            times_upper(height, self.n, self.rows + first * self.stride, self.J, self.stride)
            for k in range(first, first + height):
                self.measure(k)
            first += height
            if watch.spend(<double>height * self.n * self.n):
                return False
        for k in range(first, end):
            self.row(k)
            if watch.spend(10 * self.n):
                return False
        return True

    cdef bint whiten_all(self, Watch watch) noexcept nogil:
        self.complete = self.complete or self.whiten_rows(0, self.m + self.n, watch)
        return self.complete

    cdef double inflation(self, const dq_matrix *H) noexcept nogil:
        """The geometric mean of H[j, j] inv(H)[j, j]: 1 for a diagonal H, and large if it is nearly singular."""
        cdef double total = 0
        cdef int j
        for j in range(0 if self.diagonal else self.n):
            self.row(self.m + j)
            total += log(diagonal_entry(H, j) / (self.scales[self.m + j] * self.scales[self.m + j]))
        return exp(total / self.n)

    cdef void gradient_in_u(self, double a, const double *g, double *result) noexcept nogil:
        """result = a J'g. Like `to_z`, it goes by bands to skip most of J's zeros."""
        cdef int first, j
        memset(result, 0, self.stride * sizeof(double))
        if self.diagonal:
            for j in range(self.n):
                result[j] = a * self.diagonal[j] * g[j]
            return
        for first in range(0, self.n, 32):
            self.kernels.add_transposed(min(32, self.n - first), self.stride - first,
                                        self.J + first * self.stride + first, self.stride, a, g + first, result + first)

    cdef void to_z(self, const double *u, double *z) noexcept nogil:
        """z = J u"""
        cdef int first, j
        if self.diagonal:
            for j in range(self.n):
                z[j] = self.diagonal[j] * u[j]
            return
        for first in range(0, self.n, 16):
            self.kernels.multiply(min(16, self.n - first), self.stride - first,
                                  self.J + first * self.stride + first, self.stride, u + first, z + first)
