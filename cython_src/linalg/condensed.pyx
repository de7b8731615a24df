"""Eliminates the leaves, links and hubs of a Split, and factorises the core as a dense band.

With B for the links' entries in the core's columns and D for their pivots, the core's matrix is
its part of K less B' D^-1 B. B is the same at every step, so no factor of its size is stored.
"""

cimport cython
from libc.math cimport fabs
from libc.string cimport memset

from duquad._core.arena cimport Arena
from duquad._core.band cimport Band, make_band
from duquad._core.blas cimport dq_pivot, subtract_gram
from duquad._core.clib cimport dq_column, dq_kernels, dq_row
from duquad._core.factorisation cimport Saddle, first_edge, row_factor, row_of_node, spend_on_row
from duquad._core.kernels cimport active_kernels
from duquad._core.memory cimport padded
from duquad._core.ordering cimport sort_by
from duquad._core.split cimport CORE, HUB, LINK, Reach, is_dense
from duquad._core.watch cimport Watch

# A slab may be this many times the size of its rows' own spans.
cdef double SLAB_SLACK = 1.5
cdef int DEEPEST = 192  # rows of a slab, so that the watch is looked at between them

cdef const dq_kernels *KERNELS = active_kernels()


# Consecutive rows of B, stored densely over the columns from `first` on.
cdef struct Slab:
    int top, rows, first, cols
    size_t stride
    double *values


cdef Factorisation plan_condensed(Split split):
    cdef Condensed condensed = Condensed.__new__(Condensed)
    cdef Arena arena = condensed.arena
    cdef size_t size = split.K.size
    condensed.size, condensed.order, condensed.place = size, arena.integers(size), arena.integers(size)
    condensed.arrange(split)
    condensed.cut_slabs(split)
    condensed.core = make_band(split.core_size, split.ends, split.core_has_edges, arena)
    condensed.x, condensed.terms = arena.reals(size), arena.reals(size)
    condensed.edge, condensed.inverse = arena.reals(condensed.outside), arena.reals(condensed.outside)
    condensed.work, condensed.multiplies = arena.reals(DEEPEST), True
    condensed.pivots = arena.reals(size)
    memset(condensed.pivots, 0, size * sizeof(double))
    condensed.factor_cycles, condensed.solve_cycles = split.factor_cycles, split.solve_cycles
    return condensed


@cython.final
cdef class Condensed(Factorisation):
    # The order is leaves, sparse links, dense links, hubs, core. These are where each kind begins.
    cdef int sparse, dense, hubs, outside, size
    cdef int *order
    cdef int *place      # the inverse of the order
    cdef int children    # no node from here on has a parent
    cdef int *parent     # by place, like all that follows
    cdef double *edge    # to the parent
    cdef double *inverse
    cdef double *pivots  # in the core, without the terms of B and of the core itself
    cdef Band core

    # B's sparse rows, counted from `sparse`, and its dense ones. A hub's row is what its links leave it.
    cdef Py_ssize_t *starts
    cdef int *columns
    cdef double *values
    cdef int slab_count
    cdef Slab *slabs
    cdef int *slab_of    # counted from `dense`

    cdef double *x
    cdef double *terms
    cdef double *work

    cdef int arrange(self, Split split) except -1:
        """Sparse links go by their number of entries, which makes their loops predictable. Dense
        ones and hubs go by their first column, which gathers those of one stage."""
        cdef int *keys = split.arena.integers(self.size)
        cdef int *kinds = split.arena.integers(self.size)
        cdef int i, count = 0
        self.sparse = self.dense = self.hubs = split.leaf_count
        self.outside = self.size - split.core_size
        cdef int *links = self.order + self.sparse
        for i in range(split.leaf_count):
            self.order[i] = split.leaves[i]
        for i in range(self.size):
            if split.role[i] == CORE:
                self.order[self.outside + split.position[i]] = i
            elif split.role[i] == LINK or split.role[i] == HUB:
                if split.reach[i].count == 0:
                    split.reach[i] = Reach(first=0, end=0, count=0)
                kinds[i] = 2 if split.role[i] == HUB else is_dense(split.reach[i])
                keys[i] = split.reach[i].first if kinds[i] else split.reach[i].count
                self.dense, self.hubs = self.dense + (kinds[i] < 1), self.hubs + (kinds[i] < 2)
                links[count] = i
                count += 1
        sort_by(keys, links, count, split.arena)
        sort_by(kinds, links, count, split.arena)
        for i in range(self.size):
            self.place[self.order[i]] = i
        self.children = self.hubs if self.hubs < self.outside else self.sparse
        self.parent = self.arena.integers(self.outside)
        for i in range(self.outside):
            self.parent[i] = self.place[split.parent[self.order[i]]]

        count = self.dense - self.sparse
        self.starts = <Py_ssize_t *>self.arena.take((count + 1) * sizeof(Py_ssize_t))
        self.starts[0] = 0
        for i in range(count):
            self.starts[i + 1] = self.starts[i] + split.reach[links[i]].count
        self.columns, self.values = self.arena.integers(self.starts[count]), self.arena.reals(self.starts[count])
        return 0

    cdef int cut_slabs(self, Split split) except -1:
        """Group the dense rows, and widen the core's rows to hold the groups' products."""
        cdef Slab *slab = NULL
        cdef Reach reach
        cdef int i, cols = 0
        cdef double spans = 0
        self.slabs = <Slab *>self.arena.take((self.outside - self.dense) * sizeof(Slab))
        self.slab_of = self.arena.integers(self.outside - self.dense)
        for i in range(self.dense, self.outside):
            reach = split.reach[self.order[i]]
            spans += padded(reach.end - reach.first)
            if slab:
                cols = max(slab.cols, reach.end - slab.first)
            if slab == NULL or i == self.hubs or slab.rows == DEEPEST or (slab.rows + 1.0) * cols > SLAB_SLACK * spans:
                slab, cols = &self.slabs[self.slab_count], reach.end - reach.first
                slab[0] = Slab(top=i, rows=0, first=reach.first, cols=0, stride=0, values=NULL)
                self.slab_count, spans = self.slab_count + 1, padded(cols)
            slab.rows, slab.cols, self.slab_of[i - self.dense] = slab.rows + 1, cols, self.slab_count - 1
        for i in range(self.slab_count):
            slab = &self.slabs[i]
            slab.stride = padded(slab.cols)
            slab.values = self.arena.reals(slab.rows * slab.stride)
            if slab.cols:
                split.ends[slab.first] = max(split.ends[slab.first], slab.first + slab.cols)
        for i in range(1, split.core_size):
            split.ends[i] = max(split.ends[i], split.ends[i - 1])
        return 0

    cdef inline const Slab *slab_with(self, int k) noexcept nogil:
        return &self.slabs[self.slab_of[k - self.dense]]

    cdef inline double *dense_row(self, int k) noexcept nogil:
        """Row k of B, to be indexed by positions in the core that its slab covers."""
        cdef const Slab *slab = self.slab_with(k)
        return slab.values + (k - slab.top) * slab.stride - slab.first

    cdef void clear_slabs(self, int top) noexcept nogil:
        cdef int s
        for s in range(self.slab_count):
            if self.slabs[s].top >= top:
                memset(self.slabs[s].values, 0, self.slabs[s].rows * self.slabs[s].stride * sizeof(double))

    cdef bint load(self, const Saddle *K, Watch watch) noexcept nogil:
        cdef const int *place = self.place
        cdef int *filled = <int *>self.x  # how many entries each sparse row has so far
        cdef double *fixed = self.core.fixed
        cdef double *target
        cdef int i, j, k, own, outside = self.outside
        cdef double factor, value
        cdef dq_row row
        if fixed and not self.core.reset(fixed, NULL, 0, watch):
            return False
        self.clear_slabs(self.dense)
        memset(self.edge, 0, outside * sizeof(double))
        memset(filled, 0, self.dense * sizeof(int))
        for i in range(K.size):
            row, factor, own = row_of_node(K, i), row_factor(K, i), place[i]
            if spend_on_row(watch, i, row):
                return False
            target = self.row_in_core(own)
            for k in range(first_edge(K, i, row), row.count):
                if row.values[k] == 0:
                    continue
                j = dq_column(row, k)
                value = factor * row.values[k] * K.scale[j]
                if target and place[j] >= max(own, outside):  # the commonest case in dense data
                    target[place[j] - outside] = value
                else:
                    self.store(min(own, place[j]), max(own, place[j]), value, filled)
        return True

    cdef inline double *row_in_core(self, int k) noexcept nogil:
        """Where node k's entries in the core's columns go, or NULL unless they are stored densely."""
        if k < self.outside:
            return self.dense_row(k) if k >= self.dense else NULL
        return self.core.fixed + (k - self.outside) * self.core.stride if self.core.fixed else NULL

    cdef inline void store(self, int early, int late, double value, int *filled) noexcept nogil:
        if early < self.sparse or late < self.outside:
            self.edge[early] = value
        elif early >= self.dense:
            self.row_in_core(early)[late - self.outside] = value
        else:
            self.insert(self.starts[early - self.sparse], filled[early], late - self.outside, value)
            filled[early] += 1

    cdef inline void insert(self, Py_ssize_t start, int count, int column, double value) noexcept nogil:
        """Add an entry to a sparse row, whose columns must rise."""
        cdef Py_ssize_t k = start + count
        while k > start and self.columns[k - 1] > column:
            self.columns[k], self.values[k] = self.columns[k - 1], self.values[k - 1]
            k -= 1
        self.columns[k], self.values[k] = column, value

    cdef bint factorise(self, const double *diagonal, Watch watch) noexcept nogil:
        cdef double *sums = self.x
        cdef double *terms = self.terms
        cdef double *entry
        cdef int k, outside = self.outside, mended = self.pivoting.mended
        self.pivoting.mended = 0
        cdef int changed = self.eliminate(diagonal)
        for k in range(self.core.size):
            self.core.diagonal[k] = diagonal[self.order[outside + k]]
        cdef int first = self.core.restart_row(changed) if self.current else 0
        if first:
            self.pivoting.mended = max(self.pivoting.mended, mended)
        if not (self.core.reset(self.core.values, self.core.fixed, first, watch)
                and self.subtract_sparse_rows(first, watch)
                and self.subtract_slabs(self.dense, self.hubs, first, watch)):
            return False
        for k in range(first, self.core.size):
            entry = self.core.values + k * (self.core.stride + 1)
            self.core.terms[k] = terms[outside + k] + fabs(entry[0])  # the links' terms all have one sign
            entry[0] += sums[outside + k]
        self.form_hub_rows()
        return (self.subtract_slabs(self.hubs, outside, first, watch)
                and self.core.factorise(first, &self.pivoting, watch))

    cdef int eliminate(self, const double *diagonal) noexcept nogil:
        """Find the pivots outside the core, and leave in `x` what the leaves add to those within.

        Returns the first row of the core that differs from the last time.
        """
        cdef double *sums = self.x
        cdef double *terms = self.terms
        cdef double *pivots = self.pivots
        cdef double pivot, term
        cdef int k, changed = self.core.size
        memset(sums, 0, self.size * sizeof(double))
        memset(terms, 0, self.size * sizeof(double))
        for k in range(self.outside):
            pivot = dq_pivot(&self.pivoting, diagonal[self.order[k]], sums[k], terms[k])
            if changed and k >= self.sparse and pivot != pivots[k]:
                changed = min(changed, self.first_column(k))
            pivots[k] = pivot
            self.inverse[k] = 1 / pivot
            term = self.edge[k] * self.edge[k] * self.inverse[k]
            sums[self.parent[k]] -= term
            terms[self.parent[k]] += fabs(term)
        for k in range(self.outside, self.size):
            pivot = diagonal[self.order[k]] + sums[k]
            if pivot != pivots[k]:
                changed = min(changed, k - self.outside)
            pivots[k] = pivot
        return changed

    cdef inline int first_column(self, int k) noexcept nogil:
        """Of B's row k or its hub's, or one before that."""
        k = self.parent[k]
        return self.columns[self.starts[k - self.sparse]] if k < self.dense else self.slab_with(k).first

    cdef bint subtract_sparse_rows(self, int first, Watch watch) noexcept nogil:
        """Their part of B' D^-1 B, from the core's row `first` on."""
        cdef const int *columns = self.columns
        cdef const double *values = self.values
        cdef double *row
        cdef double factor, weight
        cdef Py_ssize_t i, j, k, start, end
        for k in range(self.dense - self.sparse):
            start, end, weight = self.starts[k], self.starts[k + 1], self.inverse[self.sparse + k]
            if k % 8 == 0 and watch.spend(40.0 * (end - start) * (end - start)):
                return False
            while start < end and columns[start] < first:
                start += 1
            for j in range(start, end):
                row, factor = self.core.values + columns[j] * self.core.stride, weight * values[j]
                for i in range(j, end):
                    row[columns[i]] -= factor * values[i]
        return True

    cdef bint subtract_slabs(self, int top, int bottom, int first, Watch watch) noexcept nogil:
        """The same for B's dense rows from `top` to `bottom`."""
        cdef const Slab *slab
        cdef size_t stride = self.core.stride
        cdef int s, skip
        for s in range(self.slab_count):
            slab = &self.slabs[s]
            skip = max(first - slab.first, 0)
            if top <= slab.top < bottom and skip < slab.cols and not subtract_gram(
                    slab.cols - skip, slab.cols - skip, slab.rows, slab.values + skip, slab.stride,
                    self.inverse + slab.top, False, self.core.values + (slab.first + skip) * (stride + 1),
                    stride, watch):
                return False
        return True

    cdef void form_hub_rows(self) noexcept nogil:
        cdef const Slab *own
        cdef const Slab *other
        cdef double *row
        cdef double factor
        cdef int k, first, end
        cdef Py_ssize_t i
        self.clear_slabs(self.hubs)
        for k in range(self.sparse, self.children):
            if self.parent[k] == k:
                continue
            row, factor = self.dense_row(self.parent[k]), -self.edge[k] * self.inverse[k]
            if k < self.dense:
                for i in range(self.starts[k - self.sparse], self.starts[k - self.sparse + 1]):
                    row[self.columns[i]] += factor * self.values[i]
                continue
            own, other = self.slab_with(k), self.slab_with(self.parent[k])
            first, end = max(own.first, other.first), min(own.first + own.cols, other.first + other.cols)
            if first < end:
                KERNELS.axpy(end - first, factor, self.dense_row(k) + first, row + first)

    cdef void solve(self, double *b, Watch watch) noexcept nogil:
        cdef const int *order = self.order
        cdef const int *parent = self.parent
        cdef const double *edge = self.edge
        cdef const double *inverse = self.inverse
        cdef double *x = self.x
        cdef Py_ssize_t k
        for k in range(self.size):
            x[k] = b[order[k]]
        for k in range(self.children):
            x[parent[k]] -= edge[k] * inverse[k] * x[k]
        self.pass_to_core(x + self.outside)
        self.core.solve(x + self.outside, watch)
        if watch.spend(self.solve_cycles):
            return
        self.take_from_core(x + self.outside)
        for k in range(self.children, self.outside):
            x[k] *= inverse[k]
        for k in reversed(range(self.children)):
            x[k] = x[k] * inverse[k] - edge[k] * inverse[k] * x[parent[k]]
        for k in range(self.size):
            b[order[k]] = x[k]

    cdef void pass_to_core(self, double *core) noexcept nogil:
        """core -= B' D^-1 x"""
        cdef const Slab *slab
        cdef double factor
        cdef Py_ssize_t i, k
        for k in range(self.dense - self.sparse):
            factor = self.x[self.sparse + k] * self.inverse[self.sparse + k]
            for i in range(self.starts[k], self.starts[k + 1]):
                core[self.columns[i]] -= factor * self.values[i]
        for k in range(self.slab_count):
            slab = &self.slabs[k]
            for i in range(slab.rows):
                self.work[i] = self.x[slab.top + i] * self.inverse[slab.top + i]
            KERNELS.add_transposed(slab.rows, slab.cols, slab.values, slab.stride, -1, self.work, core + slab.first)

    cdef void take_from_core(self, const double *core) noexcept nogil:
        """x -= B core"""
        cdef const Slab *slab
        cdef double total
        cdef Py_ssize_t i, k
        for k in range(self.dense - self.sparse):
            total = 0
            for i in range(self.starts[k], self.starts[k + 1]):
                total += self.values[i] * core[self.columns[i]]
            self.x[self.sparse + k] -= total
        for k in range(self.slab_count):
            slab = &self.slabs[k]
            KERNELS.multiply(slab.rows, slab.cols, slab.values, slab.stride, core + slab.first, self.work)
            for i in range(slab.rows):
                self.x[slab.top + i] -= self.work[i]

    cdef void multiply(self, const double *u, double *product) noexcept nogil:
        cdef const int *order = self.order
        cdef const int *parent = self.parent
        cdef double *x = self.x
        cdef double *y = self.terms
        cdef Py_ssize_t k
        for k in range(self.size):
            x[k], y[k] = u[order[k]], 0
        self.multiply_links(x, y)
        self.core.add_fixed_product(x + self.outside, y + self.outside)
        for k in range(self.children):
            y[k] += self.edge[k] * x[parent[k]]
            y[parent[k]] += self.edge[k] * x[k]
        for k in range(self.size):
            product[order[k]] = y[k]

    cdef void multiply_links(self, const double *x, double *y) noexcept nogil:
        """The links' part of y is B times the core's x, and the core's gains B' times theirs."""
        cdef const double *core_x = x + self.outside
        cdef double *core_y = y + self.outside
        cdef const Slab *slab
        cdef double total, factor
        cdef Py_ssize_t i, k
        for k in range(self.dense - self.sparse):
            total, factor = 0, x[self.sparse + k]
            for i in range(self.starts[k], self.starts[k + 1]):
                total += self.values[i] * core_x[self.columns[i]]
                core_y[self.columns[i]] += self.values[i] * factor
            y[self.sparse + k] = total
        for k in range(self.slab_count):
            slab = &self.slabs[k]
            if slab.top < self.hubs:
                KERNELS.multiply(slab.rows, slab.cols, slab.values, slab.stride, core_x + slab.first, y + slab.top)
                KERNELS.add_transposed(slab.rows, slab.cols, slab.values, slab.stride, 1,
                                       x + slab.top, core_y + slab.first)
