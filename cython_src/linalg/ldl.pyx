"""L D L' for any sparse pattern.

The thin columns of the fringe come first, and each subtracts its products from places listed
beforehand. Each later supernode receives the updates of earlier ones, and is then factorised: a
single column by plain loops, a panel by the dense kernels. Outside the fringe L is kept times D.
"""

cimport cython
from libc.math cimport fabs
from libc.string cimport memset

from duquad._core.blas cimport dq_panel, dq_panel_kernels, dq_pivot, panel_kernels, subtract_gram
from duquad._core.clib cimport dq_column, dq_row
from duquad._core.factorisation cimport Saddle, first_edge, row_factor, row_of_node, spend_on_row
from duquad._core.supernodes cimport WIDEST, Supernode, Supernodes, Update, analyse

cdef enum:
    BATCH = 1 << 20  # values of L that are cleared between two reports to the watch
    BUNDLE = 32

# A column that updates this share of a panel is quicker by the dense kernel, zeros and all.
cdef double WELL_FILLED = 0.2
cdef double COPYING = 8  # the copy into the bundle costs as much as this many columns of the panel

cdef const dq_panel_kernels *KERNELS = panel_kernels()


cdef Factorisation plan_ldl(const Graph *K, Watch watch):
    cdef Supernodes pattern = analyse(K, watch)
    if pattern is None:
        return None
    cdef Ldl ldl = Ldl.__new__(Ldl)
    cdef size_t size = K.size, widest = min(WIDEST, pattern.tallest)
    ldl.pattern, ldl.edges, ldl.values = pattern, ldl.arena.reals(pattern.edges), ldl.arena.reals(pattern.stored)
    ldl.inverse, ldl.terms, ldl.permuted = ldl.arena.reals(size), ldl.arena.reals(size), ldl.arena.reals(size)
    ldl.position, ldl.relative = ldl.arena.integers(size), ldl.arena.integers(pattern.tallest)
    ldl.product = ldl.arena.reals(widest * pattern.tallest)
    ldl.bundle = ldl.arena.reals(BUNDLE * <size_t>pattern.tallest)
    ldl.factor_cycles = 30.0 * size + 2.0 * pattern.pairs + 4.0 * pattern.stored + pattern.flops / 8
    ldl.solve_cycles = 20.0 * size + 1.5 * pattern.stored
    return ldl


@cython.final
cdef class Ldl(Factorisation):
    cdef Supernodes pattern
    cdef double *edges     # K's values
    cdef double *values    # L's
    cdef double *inverse   # of D
    cdef double *terms     # the sum of the magnitudes that have gone into each pivot
    cdef double *permuted  # the diagonal, or a right-hand side, in L's order
    cdef int *position     # of each row in the panel being computed
    cdef int *relative     # the positions of one update's rows
    cdef double *product
    cdef int bundled
    cdef double *bundle
    cdef double[BUNDLE] bundle_weights

    cdef bint load(self, const Saddle *K, Watch watch) noexcept nogil:
        cdef double *edge = self.edges
        cdef dq_row row
        cdef double factor
        cdef int i, k
        for i in range(K.size):
            row, factor = row_of_node(K, i), row_factor(K, i)
            if spend_on_row(watch, i, row):
                return False
            for k in range(first_edge(K, i, row), row.count):
                if row.values[k] != 0:
                    edge[0] = factor * row.values[k] * K.scale[dq_column(row, k)]
                    edge += 1
        return True

    cdef bint factorise(self, const double *diagonal, Watch watch) noexcept nogil:
        cdef const Supernode *node
        cdef const Supernode *source
        cdef const Update *updates = self.pattern.updates
        cdef Py_ssize_t i, s, first = 0
        if not self.fill(diagonal, watch):
            return False
        self.factorise_fringe()
        for s in range(self.pattern.fringe, self.pattern.count):
            node = &self.pattern.nodes[s]
            if first < node.updates_end:
                for i in range(node.height):
                    self.position[node.rows[i]] = i
            for i in range(first, node.updates_end):
                source = &self.pattern.nodes[updates[i].source]
                if source.width > 1:
                    self.subtract_panel(node, updates[i], watch)
                elif fills_much_of(node, source, updates[i]):
                    self.add_to_bundle(node, updates[i], watch)
                else:
                    self.subtract_column(node, updates[i])
                if watch.stopped:
                    return False
            if self.bundled:
                self.subtract_bundle(node, watch)
            if node.width == 1:
                self.factorise_column(node)
            else:
                self.factorise_panel(node)
            if watch.spend(<double>(node.updates_end - first + node.width) * node.width * node.height):
                return False
            first = node.updates_end
        return not watch.spend(10.0 * self.pattern.pairs)

    cdef bint fill(self, const double *diagonal, Watch watch) noexcept nogil:
        """Put K in L's place. False if time runs out."""
        cdef const Py_ssize_t *targets = self.pattern.targets
        cdef Py_ssize_t k, count, cleared = 0
        while cleared < self.pattern.stored:
            count = min(self.pattern.stored - cleared, <Py_ssize_t>BATCH)
            memset(self.values + cleared, 0, count * sizeof(double))
            cleared += count
            if watch.spend(count):
                return False
        for k in range(self.pattern.edges):
            self.values[targets[k]] = self.edges[k]
        for k in range(self.pattern.size):
            self.permuted[k], self.terms[k] = diagonal[self.pattern.order[k]], 0
        self.pivoting.mended = self.bundled = 0
        return True

    cdef void factorise_fringe(self) noexcept nogil:
        cdef const unsigned *target = self.pattern.pair_targets
        cdef const unsigned char *heights = self.pattern.heights
        cdef const int *rows = self.pattern.nodes[0].rows
        cdef double *column = self.values
        cdef double inverse
        cdef Py_ssize_t j, height
        for j in range(self.pattern.fringe):
            inverse = self.inverse[j] = 1 / dq_pivot(&self.pivoting, self.permuted[j], column[0], self.terms[j])
            height = heights[j]
            if height == 2:  # constant heights let the compiler unroll the commonest cases
                target = subtract_pairs(2, column, inverse, rows, target, self.values, self.terms)
            elif height == 3:
                target = subtract_pairs(3, column, inverse, rows, target, self.values, self.terms)
            elif height == 4:
                target = subtract_pairs(4, column, inverse, rows, target, self.values, self.terms)
            elif height == 5:
                target = subtract_pairs(5, column, inverse, rows, target, self.values, self.terms)
            else:
                target = subtract_pairs(height, column, inverse, rows, target, self.values, self.terms)
            column, rows = column + height, rows + height

    cdef inline double *column_of(self, const Supernode *node, int column) noexcept nogil:
        return self.values + node.offset + <Py_ssize_t>(column - node.first) * node.height

    cdef inline dq_panel panel_of(self, const Supernode *node) noexcept nogil:
        return dq_panel(width=node.width, length=node.height, values=self.values + node.offset,
                        stride=node.height, inverse=self.inverse + node.first)

    cdef inline void subtract_column(self, const Supernode *target, Update update) noexcept nogil:
        cdef const Supernode *source = &self.pattern.nodes[update.source]
        cdef const double *v = self.values + source.offset
        cdef const int *rows = source.rows
        cdef const int *position = self.position
        cdef double *column
        cdef double factor
        cdef Py_ssize_t i, j
        for j in range(update.skip, update.skip + update.count):
            column, factor = self.column_of(target, rows[j]), v[j] * self.inverse[source.first]
            for i in range(j, source.height):
                column[position[rows[i]]] -= factor * v[i]

    cdef void add_to_bundle(self, const Supernode *target, Update update, Watch watch) noexcept nogil:
        """Single columns that fill much of their target are gathered, and subtracted as one panel."""
        cdef const Supernode *source = &self.pattern.nodes[update.source]
        cdef double *row = self.bundle + <Py_ssize_t>self.bundled * target.height
        cdef Py_ssize_t i
        memset(row, 0, target.height * sizeof(double))
        for i in range(update.skip, source.height):
            row[self.position[source.rows[i]]] = self.values[source.offset + i]
        self.bundle_weights[self.bundled] = self.inverse[source.first]
        self.bundled += 1
        if self.bundled == BUNDLE:
            self.subtract_bundle(target, watch)

    cdef void subtract_bundle(self, const Supernode *target, Watch watch) noexcept nogil:
        subtract_gram(target.width, target.height, self.bundled, self.bundle, target.height, self.bundle_weights,
                      False, self.values + target.offset, target.height, watch)
        self.bundled = 0

    cdef void subtract_panel(self, const Supernode *target, Update update, Watch watch) noexcept nogil:
        cdef const Supernode *source = &self.pattern.nodes[update.source]
        cdef const double *V = self.values + source.offset + update.skip
        cdef const double *weights = self.inverse + source.first
        cdef const int *rows = source.rows + update.skip
        cdef int *relative = self.relative
        cdef Py_ssize_t i, j, height = source.height - update.skip, top = rows[0] - target.first
        cdef double *column
        cdef double *product = self.product
        if self.position[rows[height - 1]] - top == height - 1:  # no gaps, so nothing to scatter
            subtract_gram(update.count, height, source.width, V, source.height, weights,
                          False, self.column_of(target, rows[0]) + top, target.height, watch)
            return
        if not subtract_gram(update.count, height, source.width, V, source.height, weights,
                             True, product, height, watch):
            return
        for i in range(height):
            relative[i] = self.position[rows[i]]
        for j in range(update.count):
            column = self.column_of(target, rows[j])
            for i in range(j, height):
                column[relative[i]] += product[i + j * height]

    cdef inline void factorise_column(self, const Supernode *node) noexcept nogil:
        cdef const double *v = self.values + node.offset
        cdef Py_ssize_t i, j = node.first
        cdef double inverse = 1 / dq_pivot(&self.pivoting, self.permuted[j], v[0], self.terms[j])
        self.inverse[j] = inverse
        for i in range(1, node.height):
            self.terms[node.rows[i]] += fabs(v[i] * v[i] * inverse)

    cdef void factorise_panel(self, const Supernode *node) noexcept nogil:
        cdef dq_panel panel = self.panel_of(node)
        gather(node, self.terms, self.product)
        KERNELS.factorise(&panel, self.permuted + node.first, self.product, &self.pivoting)
        scatter(node, node.height, self.product, self.terms)

    cdef void solve(self, double *b, Watch watch) noexcept nogil:
        cdef const int *order = self.pattern.order
        cdef double *x = self.permuted
        cdef Py_ssize_t i
        for i in range(self.pattern.size):
            x[i] = b[order[i]]
        if self.forward(x, watch) and self.backward(x, watch):
            for i in range(self.pattern.size):
                b[order[i]] = x[i]

    cdef bint forward(self, double *x, Watch watch) noexcept nogil:
        """x = L^-1 x. False if time runs out."""
        cdef const unsigned char *heights = self.pattern.heights
        cdef const int *rows = self.pattern.nodes[0].rows
        cdef const double *column = self.values
        cdef const Supernode *node
        cdef dq_panel panel
        cdef Py_ssize_t s
        for s in range(self.pattern.fringe):
            subtract_multiple(heights[s], column, rows, x[s], x)
            column, rows = column + heights[s], rows + heights[s]
        for s in range(self.pattern.fringe, self.pattern.count):
            node = &self.pattern.nodes[s]
            if node.width == 1:
                subtract_multiple(node.height, self.values + node.offset, node.rows,
                                  x[node.first] * self.inverse[node.first], x)
                continue
            panel = self.panel_of(node)
            gather(node, x, self.product)
            KERNELS.forward(&panel, self.product)
            scatter(node, node.height, self.product, x)
            if watch.spend(<double>node.width * node.height):
                return False
        return not watch.spend(10.0 * self.pattern.size)

    cdef bint backward(self, double *x, Watch watch) noexcept nogil:
        """x = (D L')^-1 x. False if time runs out."""
        cdef const unsigned char *heights = self.pattern.heights
        cdef const Supernode *node
        cdef dq_panel panel
        cdef Py_ssize_t s
        for s in reversed(range(self.pattern.fringe, self.pattern.count)):
            node = &self.pattern.nodes[s]
            if node.width == 1:
                x[node.first] = self.inverse[node.first] * less_known(
                    node.height, self.values + node.offset, node.rows, x[node.first], x)
                continue
            panel = self.panel_of(node)
            gather(node, x, self.product)
            KERNELS.backward(&panel, self.product)
            scatter(node, node.width, self.product, x)
            if watch.spend(<double>node.width * node.height):
                return False
        cdef const int *rows = self.pattern.nodes[0].rows
        cdef Py_ssize_t at = (self.pattern.nodes[self.pattern.fringe].offset if self.pattern.fringe < self.pattern.count
                              else self.pattern.stored)
        for s in reversed(range(self.pattern.fringe)):
            at -= heights[s]
            x[s] = less_known(heights[s], self.values + at, rows + at, x[s] * self.inverse[s], x)
        return not watch.spend(10.0 * self.pattern.size)


cdef inline bint fills_much_of(const Supernode *target, const Supernode *source, Update update) noexcept nogil:
    return (<double>update.count * (source.height - update.skip)
            >= WELL_FILLED * (target.width + COPYING) * target.height)


cdef inline const unsigned *subtract_pairs(Py_ssize_t height, double *column, double inverse, const int *rows,
                                           const unsigned *target, double *values, double *terms) noexcept nogil:
    """Eliminate a column of the fringe. Returns the targets of the next."""
    cdef Py_ssize_t i, j
    cdef double l
    for j in range(1, height):
        l = column[j] * inverse
        terms[rows[j]] += fabs(l * column[j])
        for i in range(j, height):
            values[target[i - j]] -= l * column[i]
        column[j], target = l, target + height - j
    return target


cdef inline void subtract_multiple(Py_ssize_t height, const double *column, const int *rows, double factor,
                                   double *x) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(1, height):
        x[rows[i]] -= column[i] * factor


cdef inline double less_known(Py_ssize_t height, const double *column, const int *rows, double value,
                              const double *x) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(height - 1, 0, -1):  # the newest entry of x last, so as not to wait for it
        value -= column[i] * x[rows[i]]
    return value


cdef inline void gather(const Supernode *node, const double *x, double *part) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(node.height):
        part[i] = x[node.rows[i]]


cdef inline void scatter(const Supernode *node, Py_ssize_t count, const double *part, double *x) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        x[node.rows[i]] = part[i]
