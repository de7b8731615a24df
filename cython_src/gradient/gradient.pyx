"""The route of the dual fast gradient method, cython_src/c/methods/gradient.c, which needs products only."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free
from libc.math cimport INFINITY, log
from libc.string cimport memcpy

from duquad._core.clib cimport (
    dq_column, dq_entries, dq_matrix, dq_qp, dq_row, dq_row_of, dq_simd, dq_tolerance,
)
from duquad._core.convexity cimport check_convexity
from duquad._core.inner cimport dq_inner
from duquad._core.memory cimport allocate, padded, take
from duquad._core.problem cimport Problem
from duquad._core.products cimport SparseProducts, multiply
from duquad._core.result cimport copied
from duquad._core.search cimport Route, Search
from duquad._core.storage cimport Matrix, transposed
from duquad._core.watch cimport dq_poll, now, poll

cdef extern from "gradient.h" nogil:
    ctypedef struct dq_gradient_scaling:
        bint diagonal
        const double *step
        double convexity
        const double *metric
        const double *inverse_metric
    ctypedef struct dq_products:
        void (*multiply)(void *context, int transposed, const double *x, double *product) noexcept nogil
        void *context
    ctypedef struct dq_gradient:
        const dq_qp *qp
        dq_gradient_scaling scaling
        dq_simd simd
        dq_poll poll
        dq_products products
        double *multipliers "lambda"
        double residual, due
        long long steps
        dq_inner inner
    size_t DQ_GRADIENT_WORK(int n, int m)
    void dq_gradient_metric(const dq_matrix *A, dq_gradient_scaling *, double *room, double *work)
    void dq_gradient_start(dq_gradient *, dq_tolerance, const double *z, const double *y, double *work)
    bint dq_gradient_step(dq_gradient *)
    void dq_gradient_answer(dq_gradient *, double *z, double *y, double *w)
    void dq_gradient_missed(dq_gradient *, double factor)

cdef extern from "width.h" nogil:
    int dq_graph_width(const dq_matrix *A, const dq_matrix *transpose, int *work)

cdef enum:
    # Progress is reviewed after this many steps, and then whenever they have grown by half.
    FIRST_REVIEW = 32
    # An interior solve costs about this many steps even where its factor does not fill in.
    LEAST_PATIENCE = 300
    # The guess at the fill is far too high for trees, so it can buy no more steps than this.
    MOST_PATIENCE = 50000
    # When no route follows, go on for as long as the end seems to lie within this many steps.
    LAST_PATIENCE = 2000000
    # The residual stands still while the multipliers cross a flat stretch, but also on rounding.
    # Wait for this many steps, or on a small problem for this many multiply-adds.
    STANDSTILL_STEPS = 10000
    STANDSTILL_WORK = 200000000
    # Give up after this many answers in a row that seemed good enough and were no better.
    MOST_MISSES = 40

# An answer counts as better if it misses by less than this share of the best one's miss.
cdef double BETTER = 0.9
# Infeasibility is suspected while the residual keeps more than this share between two reviews.
cdef double SUSPECT = 0.25
# Doubles cannot bring the residual below this share of its present size.
cdef double RESOLUTION = 1e-16
# The rate of progress is believed once this share of the patience is used up.
cdef double RATE_BELIEVED = 0.125
cdef str WAY_FORWARD = 'method "gradient" needs it positive definite, and "auto" does not'


@cython.final
cdef class Scaling:
    """The inner steps and the dual metric for one H and one A. H must be positive definite."""

    cdef dq_gradient_scaling c
    cdef void *block
    cdef int n, m

    def __init__(self, Problem problem not None, str advice):
        check_convexity(problem)
        self.find(problem, advice, INFINITY)

    cdef bint find(self, Problem problem, str advice, double seconds) except -1:
        """False if the eigenvalues take more than these seconds."""
        self.n, self.m = problem.qp.n, problem.qp.m
        cdef double *cursor = allocate(&self.block, 2 * (padded(self.n) + self.m))
        cdef double *step = take(&cursor, self.n)
        cdef double *work = take(&cursor, self.n)
        cdef const double[::1] found
        self.c = dq_gradient_scaling(diagonal=invert_diagonal(&problem.qp.H, step), step=step,
                                     convexity=1, metric=NULL, inverse_metric=NULL)
        if not self.c.diagonal:
            from duquad.spectrum import Deadline, OutOfTime, diagonal_steps

            deadline = Deadline(seconds)
            try:
                found, self.c.convexity = diagonal_steps(problem.H, advice, deadline)
            except OutOfTime:
                return False
            memcpy(step, &found[0], self.n * sizeof(double))
        with nogil:
            dq_gradient_metric(&problem.qp.A, &self.c, cursor, work)
        return True

    def __dealloc__(self):
        PyMem_Free(self.block)

    def constants(self):
        """The fields of dq_gradient_scaling, in order."""
        return (self.c.diagonal, copied(self.c.step, self.n), self.c.convexity,
                copied(self.c.metric, self.m), copied(self.c.inverse_metric, self.m))


cdef bint invert_diagonal(const dq_matrix *H, double *inverse) noexcept nogil:
    """Whether H is diagonal and positive. If so, `inverse` gets its inverse."""
    cdef dq_row row
    for j in range(H.rows):
        row, inverse[j] = dq_row_of(H, j), 0
        for k in range(row.count):
            if row.values[k] != 0:
                if dq_column(row, k) != j:
                    return False
                inverse[j] = 1 / row.values[k]
        if not 0 < inverse[j] < INFINITY:
            return False
    return True


@cython.final
cdef class GradientRoute(Route):
    cdef dq_gradient loop
    cdef Scaling scaling
    cdef SparseProducts products
    cdef bint prepared
    cdef void *block
    cdef double *work
    cdef double *reviewed   # the multipliers at the last review
    cdef double step_work   # multiply-adds, without the inner solve
    cdef double patience    # what the next route would cost, in steps; 0 until it is needed

    def __dealloc__(self):
        PyMem_Free(self.block)

    def preprocess(self, Problem problem not None):
        """Find the eigenvalues now, so that they count against no solve's time limit."""
        self.find_scaling(problem, INFINITY)

    cdef int run(self, Search search) except -1:
        if not self.prepared and not self.prepare(search):
            return 0
        self.loop.qp, self.loop.simd = search.qp, search.simd
        self.loop.poll = dq_poll(stop=poll, context=<void *>search)
        try:
            if self.products is not None:
                self.products.begin(search, search.threads)
            with nogil:
                self.iterate(search)
        finally:
            if self.products is not None:
                self.products.end()
        return 0

    cdef bint prepare(self, Search search) except -1:
        """False if another route follows and suits this H better, or if the time runs out."""
        cdef const dq_qp *qp = search.qp
        if self.block == NULL:
            self.reviewed = allocate(&self.block, padded(qp.m) + DQ_GRADIENT_WORK(qp.n, qp.m))
            self.work = self.reviewed + padded(qp.m)
        if not (search.last_resort or invert_diagonal(&qp.H, self.work)):
            return False
        if self.scaling is None and not self.find_scaling(search.problem, search.deadline - now()):
            search.stopped = True
            return False
        if qp.A.starts:
            self.products = SparseProducts(search.problem.rows)
            self.loop.products = dq_products(multiply=multiply, context=<void *>self.products)
        self.step_work = 2.0 * dq_entries(&qp.A) + 4.0 * qp.n + 8.0 * qp.m + 100
        self.prepared = True
        PyErr_CheckSignals()
        return True

    cdef bint find_scaling(self, Problem problem, double seconds) except -1:
        cdef Scaling scaling = Scaling.__new__(Scaling)  # the plan has checked the convexity
        if not scaling.find(problem, WAY_FORWARD, seconds):
            return False
        self.scaling, self.loop.scaling = scaling, scaling.c
        return True

    cdef int iterate(self, Search search) except -1 nogil:
        cdef dq_gradient *loop = &self.loop
        cdef long long last_review = 0, next_review = FIRST_REVIEW
        cdef double best = INFINITY, best_before = INFINITY, nearest = INFINITY
        cdef bint due, at_limit
        cdef int misses = 0
        cdef dq_tolerance tolerance = dq_tolerance(
            absolute=search.tolerance.absolute * search.smallness, relative=search.tolerance.relative)
        dq_gradient_start(loop, tolerance, search.z, search.y, self.work)
        memcpy(self.reviewed, search.y, search.qp.m * sizeof(double))
        while True:
            due = dq_gradient_step(loop)
            if due or search.recording:
                dq_gradient_answer(loop, search.z, search.y, search.w)
            at_limit = search.step(self.step_work)
            if due and search.pending is None:
                if search.offer():
                    return 0
                dq_gradient_missed(loop, search.over_aim)
                misses = 0 if search.over_aim < BETTER * nearest else misses + 1
                nearest = search.over_aim if misses == 0 else nearest
            best = min(best, loop.residual)
            if at_limit or misses == MOST_MISSES:
                break
            if loop.steps == next_review:
                if self.finds_infeasibility(search, best > SUSPECT * best_before):
                    break
                if self.stalls(search, best_before, best, loop.steps - last_review):
                    break
                best_before, last_review, next_review = best, loop.steps, loop.steps + loop.steps // 2
        if search.pending is None:  # after Ctrl-C nobody would see the answer
            dq_gradient_answer(loop, search.z, search.y, search.w)
            search.offer()
        return 0

    cdef bint finds_infeasibility(self, Search search, bint suspected) noexcept nogil:
        """Without a feasible point the multipliers drift off, along a certificate."""
        for i in range(search.qp.m):
            self.reviewed[i] = self.loop.multipliers[i] - self.reviewed[i]
        cdef bint found = suspected and search.offer_infeasibility(self.reviewed)
        memcpy(self.reviewed, self.loop.multipliers, search.qp.m * sizeof(double))
        return found

    cdef bint stalls(self, Search search, double before, double after, double span) except -1 nogil:
        """Whether, at the rate at which the residual fell over the last `span` steps, the rest of
        the way costs more than the next route would."""
        cdef double goal = max(self.loop.due, after * RESOLUTION), steps_left = INFINITY
        if after < before:
            steps_left = span * log(max(after / goal, 2)) / log(before / after) if after > 0 else 0
        if steps_left <= LEAST_PATIENCE:
            return False
        if not search.last_resort and self.patience == 0:
            with gil:
                self.patience = self.interior_cost(search.qp)
        cdef double patience = LAST_PATIENCE if search.last_resort else self.patience
        # Early on, the rate says little about a run as long as the patience allows.
        cdef double work = (self.loop.steps + self.loop.inner.steps) * self.step_work
        cdef bint waited = self.loop.steps >= STANDSTILL_STEPS and work >= STANDSTILL_WORK
        return steps_left > patience and (waited or self.loop.steps >= RATE_BELIEVED * patience)

    cdef double interior_cost(self, const dq_qp *qp) except -1:
        cdef void *block = NULL
        cdef double width = min(qp.n, qp.m)
        cdef Matrix transpose
        if qp.A.starts:
            transpose = transposed(&qp.A)
            width = dq_graph_width(&qp.A, &transpose.view, <int *>allocate(&block, qp.n + <size_t>qp.m))
            PyMem_Free(block)
        # Some 20 factorisations of width^3 / 6 multiply-adds, which BLAS runs several times faster.
        return min(LEAST_PATIENCE + width**3 / self.step_work, MOST_PATIENCE)
