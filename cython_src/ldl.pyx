"""L D L' of a quasi-definite matrix, whose pivots have known signs and need no search.

Left-looking by panels: each first receives the updates of earlier ones, then is factorised.
"""

from libc.math cimport copysign, fabs
from libc.string cimport memset
from scipy.linalg.cython_blas cimport dgemm

from duquad._core.supernodes cimport WIDEST, analyse

cdef double PIVOT_NOISE = 1e-15
cdef enum:
    BLAS_WORK = 1000  # multiplications from which dgemm repays the cost of calling it


cdef Ldl plan_ldl(const dq_kernels* kernels, const dq_matrix* K, Watch watch):
    """Prepare for matrices with K's pattern, both triangles stored. None if time runs out."""
    cdef Supernodes pattern = analyse(K, watch)
    if pattern is None:
        return None
    cdef Ldl ldl = Ldl.__new__(Ldl)
    cdef Arena arena = pattern.arena
    cdef size_t widest = min(WIDEST, pattern.tallest)
    ldl.arena, ldl.pattern, ldl.kernels = arena, pattern, kernels
    ldl.inverse, ldl.permuted = arena.reals(K.rows), arena.reals(K.rows)
    ldl.terms = arena.reals(K.rows)
    ldl.position = arena.integers(K.rows)
    ldl.weighted, ldl.product = arena.reals(widest * widest), arena.reals(widest * pattern.tallest)
    ldl.values = arena.reals(pattern.stored)
    return ldl


cdef class Ldl:
    cdef void load(self, const dq_matrix* K) noexcept nogil:
        """Take K's entries off the diagonal."""
        cdef const Py_ssize_t* targets = self.pattern.targets
        cdef int k
        memset(self.values, 0, self.pattern.stored * sizeof(double))
        for k in range(K.starts[K.rows]):
            if targets[k] >= 0:
                self.values[targets[k]] = K.values[k]

    cdef bint factorise(self, const dq_matrix* K, const double* diagonal, Watch watch) noexcept nogil:
        """Factorise what was loaded, with this diagonal. False if time runs out."""
        cdef const Update* update = self.pattern.updates
        cdef const Supernode* nodes = self.pattern.nodes
        cdef const Supernode* node
        cdef const Supernode* source
        cdef Py_ssize_t work, pending = 0
        cdef int s, i
        self.load(K)
        self.wrong_pivots = 0
        memset(self.terms, 0, self.pattern.size * sizeof(double))
        for s in range(self.pattern.count):
            node = &nodes[s]
            if update != self.pattern.updates + node.updates_end:
                for i in range(node.height):
                    self.position[node.rows[i]] = i
            while update != self.pattern.updates + node.updates_end:
                source = &nodes[update.source]
                work = <Py_ssize_t>source.width * update.count * (source.height - update.skip)
                if source.width == 1:
                    self.subtract_column(node, update)
                elif work < BLAS_WORK:
                    self.subtract_columns(node, update)
                else:
                    self.subtract_block(node, update)
                update += 1
                pending += work
                if pending > 100_000:
                    if watch.spend(pending):
                        return False
                    pending = 0
            self.factorise_panel(node, diagonal)
        return not watch.spend(pending + self.pattern.stored)

    cdef inline void subtract_column(self, const Supernode* target, const Update* update) noexcept nogil:
        """target -= l d l', from a source of one column."""
        cdef const Supernode* source = &self.pattern.nodes[update.source]
        cdef const double* l = self.values + source.offset
        cdef const int* rows = source.rows
        cdef const int* position = self.position
        cdef double* column
        cdef double factor
        cdef int i, j, height = source.height
        for j in range(update.skip, update.skip + update.count):
            column = self.values + target.offset + <Py_ssize_t>(rows[j] - target.first) * target.height
            factor = l[j] * l[0]
            for i in range(j, height):
                column[position[rows[i]]] -= factor * l[i]

    cdef void subtract_columns(self, const Supernode* target, const Update* update) noexcept nogil:
        """target -= L D L', one column of the target at a time."""
        cdef const Supernode* source = &self.pattern.nodes[update.source]
        cdef const double* L = self.values + source.offset
        cdef const int* rows = source.rows
        cdef double* column
        cdef double total
        cdef Py_ssize_t i, j, k, height = source.height, width = source.width
        for j in range(update.skip, update.skip + update.count):
            column = self.values + target.offset + <Py_ssize_t>(rows[j] - target.first) * target.height
            for k in range(width):
                self.weighted[k] = L[j + k * height] * L[k + k * height]
            if (height - j) * width < 32:
                for i in range(j, height):
                    total = 0
                    for k in range(width):
                        total += L[i + k * height] * self.weighted[k]
                    column[self.position[rows[i]]] -= total
                continue
            memset(self.product + j, 0, (height - j) * sizeof(double))
            self.kernels.add_transposed(width, height - j, L + j, height, 1, self.weighted, self.product + j)
            for i in range(j, height):
                column[self.position[rows[i]]] -= self.product[i]

    cdef void subtract_block(self, const Supernode* target, const Update* update) noexcept nogil:
        """target -= L D L', as one matrix product."""
        cdef const Supernode* source = &self.pattern.nodes[update.source]
        cdef double* L = self.values + source.offset
        cdef const int* rows = source.rows + update.skip
        cdef int stride = source.height, width = source.width, count = update.count
        cdef int height = source.height - update.skip, target_stride = target.height
        cdef Py_ssize_t i, j, k, top = rows[0] - target.first
        cdef double* column = self.values + target.offset + top * target.height + top
        cdef double minus = -1, plus = 1, zero = 0
        for k in range(width):
            for j in range(count):
                self.weighted[j + k * count] = L[update.skip + j + k * stride] * L[k + k * stride]
        L += update.skip
        if self.position[rows[height - 1]] - top == height - 1:  # no gaps, so nothing to scatter
            dgemm(b"N", b"T", &height, &count, &width, &minus, L, &stride, self.weighted, &count,
                  &plus, column, &target_stride)
            return
        dgemm(b"N", b"T", &height, &count, &width, &plus, L, &stride, self.weighted, &count,
              &zero, self.product, &height)
        for j in range(count):
            column = self.values + target.offset + <Py_ssize_t>(rows[j] - target.first) * target.height
            for i in range(j, height):
                column[self.position[rows[i]]] -= self.product[i + j * height]

    cdef inline void factorise_panel(self, const Supernode* node, const double* diagonal) noexcept nogil:
        cdef double* L = self.values + node.offset
        cdef double* column
        cdef double given, pivot, inverse, noise
        cdef Py_ssize_t i, j, k, height = node.height
        for j in range(node.width):
            column = L + j * height
            if j:
                for k in range(j):
                    self.weighted[k] = L[j + k * height] * L[k + k * height]
                self.kernels.add_transposed(j, height - j, L + j, height, -1, self.weighted, column + j)
            given = diagonal[self.pattern.order[node.first + j]]
            pivot = column[j] + given
            noise = PIVOT_NOISE * self.terms[node.first + j]
            if not copysign(1, given) * pivot > noise:
                self.wrong_pivots += 1
                pivot = copysign(fabs(pivot) + fabs(given) + noise, given)
            column[j] = pivot
            self.inverse[node.first + j] = inverse = 1 / pivot
            for i in range(j + 1, height):
                self.terms[node.rows[i]] += column[i] * column[i] * fabs(inverse)
                column[i] *= inverse

    cdef void solve(self, double* b, Watch watch) noexcept nogil:
        """b = K^-1 b"""
        cdef const Supernode* nodes = self.pattern.nodes
        cdef const Supernode* node
        cdef const int* order = self.pattern.order
        cdef const double* l
        cdef double* x = self.permuted
        cdef double value
        cdef int s, i
        for i in range(self.pattern.size):
            x[i] = b[order[i]]
        for s in range(self.pattern.count):
            node = &nodes[s]
            if node.width > 1:
                self.forward_panel(node, x)
                continue
            l, value = self.values + node.offset, x[node.first]
            for i in range(1, node.height):
                x[node.rows[i]] -= l[i] * value
        for s in range(self.pattern.count - 1, -1, -1):
            node = &nodes[s]
            if node.width > 1:
                self.backward_panel(node, x)
                continue
            l, value = self.values + node.offset, x[node.first] * self.inverse[node.first]
            for i in range(1, node.height):
                value -= l[i] * x[node.rows[i]]
            x[node.first] = value
        for i in range(self.pattern.size):
            b[order[i]] = x[i]
        watch.spend(2 * self.pattern.stored)

    cdef inline void forward_panel(self, const Supernode* node, double* x) noexcept nogil:
        cdef const double* L = self.values + node.offset
        cdef double* own = x + node.first
        cdef double total
        cdef Py_ssize_t i, k, height = node.height, width = node.width
        for k in range(width - 1):
            total = own[k]
            for i in range(k + 1, width):
                own[i] -= L[i + k * height] * total
        if (height - width) * width < 48:
            for i in range(width, height):
                total = 0
                for k in range(width):
                    total += L[i + k * height] * own[k]
                x[node.rows[i]] -= total
            return
        memset(self.product + width, 0, (height - width) * sizeof(double))
        self.kernels.add_transposed(width, height - width, L + width, height, 1, own, self.product + width)
        for i in range(width, height):
            x[node.rows[i]] -= self.product[i]

    cdef inline void backward_panel(self, const Supernode* node, double* x) noexcept nogil:
        cdef const double* L = self.values + node.offset
        cdef double* own = x + node.first
        cdef double total
        cdef Py_ssize_t i, k, height = node.height, width = node.width
        if height * width < 64:
            for k in range(width - 1, -1, -1):
                total = own[k] * self.inverse[node.first + k]
                for i in range(height - 1, k, -1):
                    total -= L[i + k * height] * x[node.rows[i]]
                own[k] = total
            return
        for i in range(width, height):
            self.product[i] = x[node.rows[i]]
        self.kernels.multiply(width, height - width, L + width, height, self.product + width, self.weighted)
        for k in range(width - 1, -1, -1):
            total = own[k] * self.inverse[node.first + k] - self.weighted[k]
            for i in range(width - 1, k, -1):
                total -= L[i + k * height] * own[i]
            own[k] = total
