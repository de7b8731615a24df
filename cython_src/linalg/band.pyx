"""A symmetric matrix whose rows are dense from the diagonal to their ends, factorised in place.

A dense matrix is the band of full width.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memset

from duquad._core.blas cimport OVERHANG, dq_panel_kernels, panel_kernels, subtract_gram
from duquad._core.clib cimport dq_kernels
from duquad._core.kernels cimport active_kernels
from duquad._core.memory cimport padded

cdef enum:
    LINE = 8  # numbers in a cache line
    WIDEST = 96  # rows of a panel: as many as the product kernel takes at once

# Moving rows together takes a pass over the matrix, which is repaid if this share of them goes.
cdef double WORTH_DROPPING = 0.15

cdef const dq_panel_kernels *KERNELS = panel_kernels()
cdef const dq_kernels *PRODUCTS = active_kernels()


cdef Band make_band(int size, const int *ends, bint has_fixed_part, Arena arena):
    cdef Band band = Band.__new__(Band)
    cdef int i, reach = 0
    for i in range(size):
        reach = max(reach, ends[i] - i)
    # All rows of a panel are as long as its last, which wastes work unless it is narrow beside the band.
    band.size, band.width = size, WIDEST if reach == size else min(<int>padded(reach // 8 + 1), WIDEST)
    band.ends, band.live_ends, band.kept = arena.integers(size), arena.integers(size), arena.integers(size)
    memcpy(band.ends, ends, size * sizeof(int))
    level_panels(band.ends, size, band.width)
    band.stride = padded(min(size, reach + 2 * band.width + (OVERHANG if reach > OVERHANG else LINE)))
    if band.stride % (8 * LINE) == 0:  # such rows would compete for the same few sets of the cache
        band.stride += LINE
    band.values = arena.reals(size * (band.stride + 1))
    band.fixed = arena.reals(size * (band.stride + 1)) if has_fixed_part else NULL
    band.diagonal, band.terms = arena.reals(size), arena.reals(size)
    band.inverse, band.part = arena.reals(size), arena.reals(size)
    return band


cdef void level_panels(int *ends, int size, int width) noexcept nogil:
    cdef int i
    for i in range(size):
        ends[i] = ends[min(i - i % width + width, size) - 1]


@cython.final
cdef class Band:
    cdef bint reset(self, double *matrix, const double *source, int first, Watch watch) noexcept nogil:
        """Copy `source`, or zeros if it is NULL, to `matrix` from row `first` on. False if time runs out."""
        cdef size_t start, count
        cdef int i
        for i in range(first, self.size):
            start, count = i * self.stride + i - i % LINE, self.ends[i] - i + i % LINE
            if source:
                memcpy(matrix + start, source + start, count * sizeof(double))
            else:
                memset(matrix + start, 0, count * sizeof(double))
            if i % WIDEST == 0 and watch.spend(<double>WIDEST * count):
                return False
        return True

    cdef int restart_row(self, int changed) noexcept nogil:
        """The factors before this row still hold, if only rows from `changed` on have changed."""
        return 0 if self.live < self.size or self.is_worth_closing() else changed - changed % self.width

    cdef bint factorise(self, int first, dq_pivoting *rule, Watch watch) noexcept nogil:
        """Keep the factors before row `first`, which is 0 or a `restart_row`. False if time runs out."""
        cdef dq_panel panel
        cdef int after
        if first == 0:
            self.close_ranks()
        elif not self.subtract_kept(first, watch):
            return False
        while first < self.live:
            panel = self.panel(first)
            KERNELS.factorise(&panel, self.diagonal + first, self.terms + first, rule)
            first, after = first + panel.width, panel.length - panel.width
            if not subtract_gram(after, after, panel.width, panel.values + panel.width, self.stride, panel.inverse,
                                 False, self.values + first * (self.stride + 1), self.stride, watch):
                return False
        return True

    cdef bint subtract_kept(self, int first, Watch watch) noexcept nogil:
        """Let the panels before row `first` act again on the rows from there on."""
        cdef dq_panel panel
        cdef const double *V
        cdef int i, j, after, top = first - self.width
        while top >= 0 and self.ends[top] > first:
            panel, after = self.panel(top), self.ends[top] - first
            V = panel.values + first - top
            if not subtract_gram(after, after, panel.width, V, self.stride, panel.inverse,
                                 False, self.values + first * (self.stride + 1), self.stride, watch):
                return False
            for i in range(panel.width):
                for j in range(after):
                    self.terms[first + j] += fabs(V[i * self.stride + j] * V[i * self.stride + j] * panel.inverse[i])
            top -= self.width
        return True

    cdef bint is_worth_closing(self) noexcept nogil:
        cdef int i, gaps = 0
        for i in range(self.size):
            gaps += fabs(self.diagonal[i]) == INFINITY
        return gaps > WORTH_DROPPING * self.size

    cdef void close_ranks(self) noexcept nogil:
        """Rows with an infinite diagonal are left out, so that the work is on the others alone."""
        cdef int *kept = self.kept
        cdef int i, j, end = 0, live = 0
        cdef double *row
        cdef const double *source
        if not self.is_worth_closing():
            self.live = self.size
            memcpy(self.live_ends, self.ends, self.size * sizeof(int))
            return
        for i in range(self.size):
            kept[live] = i
            live += fabs(self.diagonal[i]) != INFINITY
        self.live = live
        for i in range(live):
            while end < live and kept[end] < self.ends[kept[i]]:
                end += 1
            self.live_ends[i], self.diagonal[i], self.terms[i] = end, self.diagonal[kept[i]], self.terms[kept[i]]
        level_panels(self.live_ends, live, self.width)
        for i in range(live):
            row, source, end = self.values + i * self.stride, self.values + kept[i] * self.stride, self.ends[kept[i]]
            for j in range(i, self.live_ends[i]):
                row[j] = source[kept[j]] if kept[j] < end else 0

    cdef inline dq_panel panel(self, int first) noexcept nogil:
        return dq_panel(width=min(self.width, self.live - first), length=self.live_ends[first] - first,
                        values=self.values + first * (self.stride + 1), stride=self.stride,
                        inverse=self.inverse + first)

    cdef void add_fixed_product(self, const double *x, double *product) noexcept nogil:
        """Each few rows serve for their mirror image too, since `reset` zeroes what lies left of them."""
        cdef const double *rows
        cdef int k, count, length, i = 0
        while self.fixed and i < self.size:
            rows, count, length = self.fixed + i * (self.stride + 1), min(<int>LINE, self.size - i), self.ends[i] - i
            PRODUCTS.multiply(count, length, rows, self.stride, x + i, self.part)
            PRODUCTS.add_transposed(count, length, rows, self.stride, 1, x + i, product + i)
            for k in range(count):
                product[i + k] += self.part[k]
            i += count

    cdef void solve(self, double *x, Watch watch) noexcept nogil:
        """Multiply x by the inverse, unless time runs out. Rows left out get zeros."""
        cdef bint whole = self.live == self.size
        cdef double *part = self.part
        cdef dq_panel panel
        cdef int i, panels = (self.live + self.width - 1) // self.width
        for i in range(self.live):
            part[i] = x[i if whole else self.kept[i]]
        for i in range(panels):
            panel = self.panel(i * self.width)
            KERNELS.forward(&panel, part + i * self.width)
            if watch.spend(2.0 * panel.width * panel.length):
                return
        for i in reversed(range(panels)):
            panel = self.panel(i * self.width)
            KERNELS.backward(&panel, part + i * self.width)
        if not whole:
            memset(x, 0, self.size * sizeof(double))
        for i in range(self.live):
            x[i if whole else self.kept[i]] = part[i]
