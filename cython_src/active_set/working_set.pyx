"""The constraints held at their limits, with a factor that is updated as they come and go.

The factor S is an inverse and need not be triangular, so every use of it is a plain product.
"""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.math cimport copysign, sqrt
from libc.string cimport memcpy, memset

from duquad._core.blas cimport outer
from duquad._core.memory cimport allocate, padded, take
from duquad._core.whitening cimport BLOCK, inverse_cholesky

# In `factor`, a normal whose squared distance from the others' span is below this ends the batch:
# the Gram matrix has lost half the digits there, and `split` can tell better.
cdef double LEAST_PIVOT = 1e-8
# Below this squared length, the rest of a normal has lost digits worth a second pass.
cdef double SPLIT_AGAIN = 1e-4
# A rest shorter than 1e-11 of the terms that cancelled to leave it is rounding. On nearly parallel
# rows, larger values made the method cycle and smaller ones gained nothing.
cdef double DEPENDENT = 1e-22


@cython.final
@cython.no_gc
cdef class WorkingSet:
    def __dealloc__(self):
        PyMem_Free(self.block)

    cdef int reserve(self, const dq_kernels *kernels, int n) except -1:
        """Room for n members, the most that can be independent, and for one on trial."""
        cdef size_t stride = padded(n), member_doubles = (n + 1) * sizeof(Member) // sizeof(double)
        cdef double *cursor = allocate(&self.block, padded(member_doubles) + (2 * <size_t>n + 6) * stride)
        self.kernels, self.n, self.stride = kernels, n, stride
        self.members = <Member *>take(&cursor, member_doubles)
        self.mu, self.share, self.rest = take(&cursor, n), take(&cursor, n), take(&cursor, n)
        self.work, self.product = take(&cursor, n), take(&cursor, n)
        self.S, self.N = take(&cursor, n * stride), cursor
        return 0

    cdef double *place(self, Member member, const double *row) noexcept nogil:
        """Put a constraint on trial after the last member, and return its unit normal."""
        cdef double *normal = self.N + self.size * self.stride
        cdef size_t j
        self.members[self.size] = member
        for j in range(self.stride):
            normal[j] = member.scale * row[j]
        return normal

    cdef void factor(self, Watch watch) noexcept nogil:
        """Make S afresh, keeping the members up to the first that depends on those before it."""
        cdef int first, i, independent
        while self.size:
            for i in range(self.size):
                self.work[i] = LEAST_PIVOT
                memset(self.S + i * self.stride, 0, padded(self.size) * sizeof(double))
            for i in range((self.size + BLOCK - 1) // BLOCK):
                first = i * BLOCK
                outer(min(BLOCK, self.size - first), self.size - first, self.n, self.N + first * self.stride,
                      self.N + first * self.stride, self.S + first * self.stride + first, self.stride)
                if watch.spend(<double>BLOCK * self.size * self.n):
                    self.size = 0
                    return
            independent = inverse_cholesky(self.size, self.S, self.stride, self.work, watch)
            if independent == self.size:
                return
            self.size = independent

    cdef void add_solution(self, const double *right, double *x) noexcept nogil:
        """x += (N N')^-1 right. `right` may be `product`."""
        cdef int i
        memset(self.work, 0, padded(self.size) * sizeof(double))
        self.kernels.add_transposed(self.size, padded(self.size), self.S, self.stride, 1, right, self.work)
        self.kernels.multiply(self.size, padded(self.size), self.S, self.stride, self.work, self.product)
        for i in range(self.size):
            x[i] += self.product[i]

    cdef double split(self, const double *normal) noexcept nogil:
        """normal = N'share + rest with N rest = 0. Returns the rest's squared length, 0 if dependent."""
        cdef double rest_squared = self.members[self.size].scale > 0
        memcpy(self.rest, normal, self.stride * sizeof(double))
        memset(self.share, 0, self.size * sizeof(double))
        for _ in range(2 if self.size else 0):
            self.kernels.multiply(self.size, self.stride, self.N, self.stride, self.rest, self.product)
            self.add_solution(self.product, self.share)
            self.kernels.add_transposed(self.size, self.stride, self.N, self.stride, -1, self.product, self.rest)
            rest_squared = self.kernels.dot(self.stride, self.rest, self.rest)
            if rest_squared > SPLIT_AGAIN:
                break
        if rest_squared <= SPLIT_AGAIN:
            if rest_squared <= DEPENDENT * (1 + self.kernels.dot(self.size, self.share, self.share)):
                return 0
        return rest_squared if self.size < self.n else 0

    cdef void append(self, double rest_squared, double mu) noexcept nogil:
        """Admit the constraint on trial, which has just been split."""
        cdef int k = self.size, i
        cdef double inverse = 1 / sqrt(rest_squared)
        # S = [S, -share/|rest|; 0, 1/|rest|], with rows zero from there to a multiple of 8.
        for i in range(k):
            if k % 8 == 0:
                memset(self.S + i * self.stride + k, 0, 8 * sizeof(double))
            self.S[i * self.stride + k] = -self.share[i] * inverse
        memset(self.S + k * self.stride, 0, padded(k + 1) * sizeof(double))
        self.S[k * self.stride + k], self.mu[k] = inverse, mu
        self.size += 1

    cdef void remove(self, int i) noexcept nogil:
        """Drop member i. The last takes its place, and a constraint on trial must be placed again."""
        cdef int last = self.size - 1, width = padded(self.size), k
        cdef double *v = self.work
        cdef double *row
        # A reflection from the right leaves row i of S with its last entry alone.
        memcpy(v, self.S + i * self.stride, width * sizeof(double))
        cdef double length = copysign(sqrt(self.kernels.dot(width, v, v)), v[last])
        v[last] += length
        cdef double factor = -1 / (length * v[last])
        if i != last:
            memcpy(self.S + i * self.stride, self.S + last * self.stride, width * sizeof(double))
            memcpy(self.N + i * self.stride, self.N + last * self.stride, self.stride * sizeof(double))
            self.members[i], self.mu[i] = self.members[last], self.mu[last]
        self.kernels.multiply(last, width, self.S, self.stride, v, self.product)
        for k in range(last):
            row = self.S + k * self.stride
            self.kernels.axpy(width, factor * self.product[k], v, row)
            row[last] = 0
        self.size = last
