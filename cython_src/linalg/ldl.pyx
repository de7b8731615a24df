"""L D L' of a quasi-definite matrix, whose pivots have known signs and need no search.

Left-looking: each supernode receives the updates of earlier ones, and is then factorised. A single
column is handled by plain loops, a panel by BLAS and the dense kernels.
"""

cimport cython
from libc.math cimport copysign, fabs
from libc.string cimport memset

from duquad._core.arena cimport Arena
from duquad._core.blas cimport add_cross
from duquad._core.supernodes cimport WIDEST, Supernode, Update, analyse

cdef enum:
    BATCH = 32768                   # values of L that a second-level cache holds
    WORK_BETWEEN_REPORTS = 100_000  # reporting each small update to the watch would outweigh it


cdef Ldl plan_ldl(const dq_kernels *kernels, const dq_matrix *K, Watch watch):
    """Prepare for matrices with K's pattern, both triangles stored. None if time runs out."""
    cdef Supernodes pattern = analyse(K, watch)
    if pattern is None:
        return None
    cdef Ldl ldl = Ldl.__new__(Ldl)
    cdef Arena arena = pattern.arena
    cdef size_t size = K.rows, widest = min(WIDEST, pattern.tallest)
    ldl.pattern, ldl.permuted = pattern, arena.reals(size)
    ldl.factors = Factors(kernels=kernels, values=arena.reals(pattern.stored), inverse=arena.reals(size),
                          terms=arena.reals(size), position=arena.integers(size),
                          relative=arena.integers(pattern.tallest), weighted=arena.reals(widest * widest),
                          product=arena.reals(widest * pattern.tallest), noise=0, wrong_pivots=0)
    return ldl


@cython.final
cdef class Ldl:
    cdef int load(self, const dq_matrix *K, int first) noexcept nogil:
        """Put K's entries in as many supernodes from `first` on as fit the cache. Returns the next."""
        cdef const Supernode *nodes = self.pattern.nodes
        cdef const int *sources = self.pattern.sources
        cdef const Py_ssize_t *targets = self.pattern.targets
        cdef double *values = self.factors.values
        cdef Py_ssize_t k, start = nodes[first].offset
        cdef int end = first + 1 if self.pattern.stored - start > BATCH else self.pattern.count
        while end < self.pattern.count and nodes[end].offset < start + BATCH:
            end += 1
        cdef Py_ssize_t stop = nodes[end].offset if end < self.pattern.count else self.pattern.stored
        memset(values + start, 0, (stop - start) * sizeof(double))
        for k in range(nodes[first - 1].entries_end if first else 0, nodes[end - 1].entries_end):
            values[targets[k]] = K.values[sources[k]]
        return end

    cdef bint factorise(self, const dq_matrix *K, const double *diagonal, Watch watch) noexcept nogil:
        """Factorise K with this diagonal for its own, whose signs the pivots take. False if time runs out."""
        cdef Factors *f = &self.factors
        cdef const Supernode *nodes = self.pattern.nodes
        cdef const Supernode *node
        cdef const Supernode *source
        cdef const Update *updates = self.pattern.updates
        cdef const int *order = self.pattern.order
        cdef Py_ssize_t i, s, first = 0, loaded = 0, work = 0
        memset(f.terms, 0, K.rows * sizeof(double))
        f.wrong_pivots = 0
        for s in range(self.pattern.count):
            node = &nodes[s]
            if s == loaded:
                loaded = self.load(K, s)
                if watch.spend(BATCH + <double>node.width * node.height):
                    return False
            if first < node.updates_end:
                for i in range(node.height):
                    f.position[node.rows[i]] = i
            for i in range(first, node.updates_end):
                source = &nodes[updates[i].source]
                if source.width == 1:
                    subtract_column(f, node, source, updates[i])
                else:
                    subtract_panel(f, node, source, updates[i])
                work += <Py_ssize_t>source.width * updates[i].count * source.height
                if work > WORK_BETWEEN_REPORTS:
                    if watch.spend(work):
                        return False
                    work = 0
            first = node.updates_end
            if node.width == 1:
                factorise_column(f, node, diagonal[order[node.first]])
            else:
                factorise_panel(f, node, diagonal, order)
        return not watch.spend(work)

    cdef void solve(self, double *b, Watch watch) noexcept nogil:
        """b = (L D L')^-1 b, unless time runs out."""
        cdef const Factors *f = &self.factors
        cdef const Supernode *nodes = self.pattern.nodes
        cdef const int *order = self.pattern.order
        cdef double *x = self.permuted
        cdef Py_ssize_t i
        for i in range(self.pattern.size):
            x[i] = b[order[i]]
        if watch.spend(10.0 * self.pattern.size):
            return
        for i in range(self.pattern.count):
            if nodes[i].width == 1:
                forward_column(f, &nodes[i], x)
            else:
                forward_panel(f, &nodes[i], x)
                if watch.spend(<double>nodes[i].width * nodes[i].height):
                    return
        if watch.spend(10.0 * self.pattern.size):
            return
        for i in range(self.pattern.count - 1, -1, -1):
            if nodes[i].width == 1:
                backward_column(f, &nodes[i], x)
            else:
                backward_panel(f, &nodes[i], x)
                if watch.spend(<double>nodes[i].width * nodes[i].height):
                    return
        for i in range(self.pattern.size):
            b[order[i]] = x[i]
        watch.spend(10.0 * self.pattern.size)


cdef inline double *column_of(const Factors *f, const Supernode *node, int column) noexcept nogil:
    return f.values + node.offset + <Py_ssize_t>(column - node.first) * node.height


cdef inline void subtract_column(const Factors *f, const Supernode *target, const Supernode *source,
                                 Update update) noexcept nogil:
    """target -= l d l'"""
    cdef const double *l = f.values + source.offset
    cdef const int *rows = source.rows
    cdef double *column
    cdef double factor
    cdef Py_ssize_t i, j
    for j in range(update.skip, update.skip + update.count):
        column, factor = column_of(f, target, rows[j]), l[j] * l[0]
        for i in range(j, source.height):
            column[f.position[rows[i]]] -= factor * l[i]


cdef void subtract_panel(const Factors *f, const Supernode *target, const Supernode *source,
                         Update update) noexcept nogil:
    """target -= L D L'"""
    cdef double *L = f.values + source.offset
    cdef const int *rows = source.rows + update.skip
    cdef int stride = source.height, width = source.width, count = update.count
    cdef int height = source.height - update.skip, target_stride = target.height, top = rows[0] - target.first
    cdef double *column
    cdef Py_ssize_t i, j, k
    for k in range(width):
        for j in range(count):
            f.weighted[j + k * count] = L[update.skip + j + k * stride] * L[k + k * stride]
    if f.position[rows[height - 1]] - top == height - 1:  # no gaps, so nothing to scatter
        add_cross(count, height, width, -1, f.weighted, count, L + update.skip, stride,
                  True, column_of(f, target, rows[0]) + top, target_stride)
        return
    add_cross(count, height, width, 1, f.weighted, count, L + update.skip, stride, False, f.product, height)
    for i in range(height):
        f.relative[i] = f.position[rows[i]]
    for j in range(count):
        column = column_of(f, target, rows[j])
        for i in range(j, height):
            column[f.relative[i]] -= f.product[i + j * height]


cdef inline double take_pivot(Factors *f, double *entry, int column, double diagonal, double terms) noexcept nogil:
    """Returns one over the pivot. One that rounding has swamped is moved to its proper side of zero."""
    cdef double pivot = entry[0] + diagonal, noise = f.noise * terms
    if not copysign(1, diagonal) * pivot > noise:
        f.wrong_pivots += 1
        pivot = copysign(fabs(pivot) + fabs(diagonal) + noise, diagonal)
    entry[0], f.inverse[column] = pivot, 1 / pivot
    return 1 / pivot


cdef inline void factorise_column(Factors *f, const Supernode *node, double diagonal) noexcept nogil:
    cdef double *l = f.values + node.offset
    cdef double entry, inverse = take_pivot(f, l, node.first, diagonal, f.terms[node.first])
    cdef Py_ssize_t i
    for i in range(1, node.height):
        entry = l[i]
        l[i] = entry * inverse
        f.terms[node.rows[i]] += fabs(entry * l[i])


cdef void factorise_panel(Factors *f, const Supernode *node, const double *diagonal, const int *order) noexcept nogil:
    cdef double *L = f.values + node.offset
    cdef double *terms = f.product
    cdef double *l
    cdef double entry, inverse
    cdef Py_ssize_t i, j, k, zeros, height = node.height
    for i in range(height):
        terms[i] = f.terms[node.rows[i]]
    for j in range(node.width):
        l, zeros = L + j * height, 0
        while zeros < j and L[j + zeros * height] == 0:  # siblings do not touch each other
            zeros += 1
        for k in range(zeros, j):
            f.weighted[k] = L[j + k * height] * L[k + k * height]
        if zeros < j:
            f.kernels.add_transposed(j - zeros, height - j, L + j + zeros * height, height,
                                     -1, f.weighted + zeros, l + j)
        inverse = take_pivot(f, l + j, node.first + j, diagonal[order[node.first + j]], terms[j])
        for i in range(j + 1, height):
            entry = l[i]
            l[i] = entry * inverse
            terms[i] += fabs(entry * entry * inverse)
    for i in range(node.width, height):
        f.terms[node.rows[i]] = terms[i]


cdef inline void forward_column(const Factors *f, const Supernode *node, double *x) noexcept nogil:
    cdef const double *l = f.values + node.offset
    cdef double value = x[node.first]
    cdef Py_ssize_t i
    for i in range(1, node.height):
        x[node.rows[i]] -= l[i] * value


cdef inline void backward_column(const Factors *f, const Supernode *node, double *x) noexcept nogil:
    cdef const double *l = f.values + node.offset
    cdef double value = x[node.first] * f.inverse[node.first]
    cdef Py_ssize_t i
    for i in range(node.height - 1, 0, -1):  # the newest entry of x last, so as not to wait for it
        value -= l[i] * x[node.rows[i]]
    x[node.first] = value


cdef void forward_panel(const Factors *f, const Supernode *node, double *x) noexcept nogil:
    cdef const double *L = f.values + node.offset
    cdef double *own = x + node.first
    cdef double value
    cdef Py_ssize_t i, k, height = node.height, width = node.width
    memset(f.product + width, 0, (height - width) * sizeof(double))
    for k in range(width - 1):
        value = own[k]
        for i in range(k + 1, width):
            own[i] -= L[i + k * height] * value
    f.kernels.add_transposed(width, height - width, L + width, height, 1, own, f.product + width)
    for i in range(width, height):
        x[node.rows[i]] -= f.product[i]


cdef void backward_panel(const Factors *f, const Supernode *node, double *x) noexcept nogil:
    cdef const double *L = f.values + node.offset
    cdef double *own = x + node.first
    cdef double value
    cdef Py_ssize_t i, k, height = node.height, width = node.width
    for i in range(width, height):
        f.product[i] = x[node.rows[i]]
    f.kernels.multiply(width, height - width, L + width, height, f.product + width, f.weighted)
    for k in range(width - 1, -1, -1):
        value = own[k] * f.inverse[node.first + k] - f.weighted[k]
        for i in range(width - 1, k, -1):
            value -= L[i + k * height] * own[i]
        own[k] = value
