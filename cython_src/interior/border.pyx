"""Solves with kept factors after a few nodes have been pinned or freed.

The factorised matrix M gains a border, [M V; V' C]. A node that is now pinned adds the equation
that its step be zero. One that is now free, and was left out of M, adds its column of K.
"""

cimport cython
from libc.math cimport INFINITY, copysign, fabs, floor
from libc.string cimport memcpy, memset

from duquad._core.blas cimport dq_panel_kernels, dq_pivoting, panel_kernels

# A pivot of the corner that has lost more digits than this calls for new factors.
cdef double LOST = 1e-8
# The border has room for this many changes of the largest size that is worth covering.
cdef double LIFETIME = 4

cdef const dq_panel_kernels *KERNELS = panel_kernels()


cdef Border make_border(ScaledQp qp):
    cdef Border border = Border.__new__(Border)
    border.qp = qp
    border.affordable = qp.solves_per_factorisation() / 2
    border.most = <int>min(LIFETIME * floor(border.affordable), <double>WIDEST_BORDER)
    cdef size_t most = border.most
    border.columns, border.images = qp.arena.reals(most * qp.size), qp.arena.reals(most * qp.size)
    border.corner = dq_panel(width=0, length=0, values=qp.arena.reals(most * most), stride=most,
                             inverse=qp.arena.reals(most))
    return border


@cython.final
cdef class Border:
    cdef bint cover(self, const double *factorised, const double *diagonal, Watch watch) noexcept nogil:
        """Make up for the difference between the two diagonals. False if new factors are called for."""
        cdef int[WIDEST_BORDER] changed
        cdef int i, k, count = 0
        cdef bint known
        for k in range(self.qp.size):
            if diagonal[k] != factorised[k]:
                if count == self.most or max(fabs(diagonal[k]), fabs(factorised[k])) < INFINITY:
                    return False
                changed[count] = k
                count += 1
        self.drop_restored(factorised, diagonal)
        if count - self.count > self.affordable:
            return False
        for k in range(count):
            known = False
            for i in range(self.count):
                known |= self.nodes[i] == changed[k]
            if not known:
                self.add(changed[k], fabs(diagonal[changed[k]]) < INFINITY, watch)
        return not watch.stopped and self.factorise_corner(diagonal)

    cdef void drop_restored(self, const double *factorised, const double *diagonal) noexcept nogil:
        cdef size_t size = self.qp.size
        cdef int i
        for i in reversed(range(self.count)):
            if diagonal[self.nodes[i]] != factorised[self.nodes[i]]:
                continue
            self.count -= 1
            if i < self.count:
                self.nodes[i], self.freed[i] = self.nodes[self.count], self.freed[self.count]
                memcpy(self.columns + i * size, self.columns + self.count * size, size * sizeof(double))
                memcpy(self.images + i * size, self.images + self.count * size, size * sizeof(double))

    cdef void add(self, int node, bint freed, Watch watch) noexcept nogil:
        cdef size_t size = self.qp.size
        cdef double *column = self.columns + self.count * size
        cdef double *image = self.images + self.count * size
        memset(image, 0, size * sizeof(double))
        image[node] = 1
        if freed:
            self.qp.multiply(image, column)
            memcpy(image, column, size * sizeof(double))
        else:
            memcpy(column, image, size * sizeof(double))
        self.qp.factors.solve(image, watch)
        self.nodes[self.count], self.freed[self.count] = node, freed
        self.count += 1

    cdef bint factorise_corner(self, const double *diagonal) noexcept nogil:
        """It is quasi-definite too: a freed node keeps its sign, and a pinned one takes the other."""
        cdef double[WIDEST_BORDER] own, terms
        cdef dq_pivoting rule = dq_pivoting(noise=LOST, mended=0)
        cdef size_t size = self.qp.size
        cdef double *row
        cdef int i, j
        for i in range(self.count):
            row = self.corner.values + i * self.corner.stride
            for j in range(i, self.count):
                row[j] = -self.dot(i, self.images + j * size)
                if j > i and self.freed[i] and self.freed[j]:
                    row[j] += self.columns[i * size + self.nodes[j]]
            own[i] = diagonal[self.nodes[i]] if self.freed[i] else copysign(0, -diagonal[self.nodes[i]])
            terms[i] = fabs(row[i])
        self.corner.width = self.corner.length = self.count
        KERNELS.factorise(&self.corner, own, terms, &rule)
        return rule.mended == 0

    cdef inline double dot(self, int i, const double *x) noexcept nogil:
        """With column i of V."""
        if self.freed[i]:
            return self.qp.kernels.dot(self.qp.size, self.columns + <size_t>i * self.qp.size, x)
        return x[self.nodes[i]]

    cdef void solve(self, double *b, Watch watch) noexcept nogil:
        """Multiply b by the inverse of the matrix last covered, unless time runs out."""
        cdef double[WIDEST_BORDER] part
        cdef int i
        for i in range(self.count):
            part[i] = b[self.nodes[i]] if self.freed[i] else 0
        self.qp.factors.solve(b, watch)
        if self.count == 0:
            return
        for i in range(self.count):
            part[i] -= self.dot(i, b)
        KERNELS.forward(&self.corner, part)
        KERNELS.backward(&self.corner, part)
        self.qp.kernels.add_transposed(self.count, self.qp.size, self.images, self.qp.size, -1, part, b)
        for i in range(self.count):
            b[self.nodes[i]] = part[i] if self.freed[i] else 0
