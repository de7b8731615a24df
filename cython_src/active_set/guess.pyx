"""A first working set for problems with many active constraints, from cheap gradient steps."""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.math cimport INFINITY, fabs
from libc.stdlib cimport qsort
from libc.string cimport memset

from duquad._core.clib cimport dq_simd
from duquad._core.memory cimport allocate, take

cdef extern from "guess.h" nogil:
    enum: DQ_GUESS_PADDING
    void dq_guess_start(dq_guess *)
    void dq_guess_step(dq_simd, dq_guess *)

# On random dense QPs the signs settle in 30 to 80 steps; on ill-conditioned ones, steps
# beyond this many saved less than they cost.
cdef int MOST_STEPS = 300
# The guess ends once the running average of sign changes in a step is below SETTLED / n: measured
# from n = 50 to 500, larger problems repay more patience.
cdef double SETTLED = 25


cdef inline int rounded_up(int count) noexcept nogil:
    return (count + DQ_GUESS_PADDING - 1) // DQ_GUESS_PADDING * DQ_GUESS_PADDING


cdef inline float *floats(double **cursor, size_t count) noexcept nogil:
    return <float *>take(cursor, count // 2)


cdef inline float single(double x) noexcept nogil:
    """x as a float; a limit beyond their range is no limit."""
    return min(max(x, -1e30), 1e30)


cdef int stronger_first(const void *a, const void *b) noexcept nogil:
    cdef const Favourite *x = <const Favourite *>a
    cdef const Favourite *y = <const Favourite *>b
    if x.strength != y.strength:
        return -1 if x.strength > y.strength else 1
    return x.constraint - y.constraint


@cython.final
@cython.no_gc
cdef class Guess:
    def __dealloc__(self):
        PyMem_Free(self.block)

    cdef int reserve(self, Whitening whitening) except -1:
        cdef size_t rows = rounded_up(whitening.m + whitening.n), cols = rounded_up(whitening.n)
        cdef double *cursor = allocate(&self.block, (rows * cols + 9 * rows + 3 * cols) // 2)
        cdef dq_guess *g = &self.state
        self.whitening, g.cols = whitening, cols
        g.M, g.lo, g.hi = floats(&cursor, rows * cols), floats(&cursor, rows), floats(&cursor, rows)
        g.mu, g.y, g.mu_next = floats(&cursor, rows), floats(&cursor, rows), floats(&cursor, rows)
        g.v, g.v_at_y, g.v_next = floats(&cursor, cols), floats(&cursor, cols), floats(&cursor, cols)
        self.constraints, self.favourites = <int *>floats(&cursor, rows), <Favourite *>cursor
        return 0

    cdef void load(self, Search search, const double *values) noexcept nogil:
        """Fill the state for v = (u - u0) / unit, where the constraints have `values` at u0."""
        cdef int n = search.qp.n, count = search.qp.m + n, cols = self.state.cols, i = 0, j, k
        cdef const double *lo = search.qp.lo
        cdef const double *hi = search.qp.hi
        cdef const double *scales = self.whitening.scales
        cdef const double *row
        cdef float *target
        self.unit = 1e-300  # the largest violation, so that floats neither overflow nor underflow
        for k in range(count):
            self.unit = max(self.unit, scales[k] * max(lo[k] - values[k], values[k] - hi[k]))
        for k in range(count):
            if scales[k] == 0 or (lo[k] == -INFINITY and hi[k] == INFINITY):
                continue
            row, target = self.whitening.rows + k * self.whitening.stride, <float *>self.state.M + i * <size_t>cols
            memset(target + cols - DQ_GUESS_PADDING, 0, DQ_GUESS_PADDING * sizeof(float))
            for j in range(<int>self.whitening.stride):
                target[j] = <float>(scales[k] * row[j])
            (<float *>self.state.lo)[i] = single((lo[k] - values[k]) * scales[k] / self.unit)
            (<float *>self.state.hi)[i] = single((hi[k] - values[k]) * scales[k] / self.unit)
            self.constraints[i] = k
            i += 1
        self.state.rows = rounded_up(i)
        for i in range(i, self.state.rows):
            memset(<float *>self.state.M + i * <size_t>cols, 0, cols * sizeof(float))
            (<float *>self.state.lo)[i] = (<float *>self.state.hi)[i] = 0

    cdef void show(self, Search search, const double *u0, double *u) noexcept nogil:
        """Write the iterate to the candidate."""
        cdef int i, k
        for i in range(search.qp.n):
            u[i] = u0[i] + self.unit * self.state.v[i]
        self.whitening.to_z(u, search.z)
        memset(search.y, 0, (search.qp.m + search.qp.n) * sizeof(double))
        for i in range(self.state.rows):
            if fabs(self.state.mu[i]) > 0:
                k = self.constraints[i]
                search.y[k] = self.unit * self.state.mu[i] * self.whitening.scales[k]

    cdef int run(self, Search search, const double *values, const double *u0, double *u) noexcept nogil:
        """Step until the signs settle, and return the number of favourites. `u` is overwritten."""
        cdef double recent_changes = 10
        cdef int count = 0, i
        self.load(search, values)
        dq_guess_start(&self.state)
        for _ in range(MOST_STEPS):
            dq_guess_step(search.simd, &self.state)
            if search.recording:
                self.show(search, u0, u)
            recent_changes = 0.7 * recent_changes + 0.3 * min(self.state.changes, 10)
            if search.step(<double>self.state.rows * self.state.cols) or recent_changes * search.qp.n < SETTLED:
                break
        self.show(search, u0, u)
        for i in range(self.state.rows):
            if fabs(self.state.mu[i]) > 0:
                self.favourites[count] = Favourite(
                    fabs(self.state.mu[i]), self.constraints[i], 1 if self.state.mu[i] > 0 else -1)
                count += 1
        qsort(self.favourites, count, sizeof(Favourite), stronger_first)
        return count
