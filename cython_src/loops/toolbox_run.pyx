"""Runs the toolbox's loop, cython_src/c/methods/toolbox.c, without the GIL."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_RawFree, PyMem_RawRealloc
from libc.math cimport isfinite
from libc.string cimport memcpy, memset

from duquad._core.clib cimport (
    DQ_PORTABLE, dq_bound_multipliers, dq_judge, dq_qp, dq_tolerance, dq_verdict,
)
from duquad._core.inner cimport DQ_COST_CHANGE, dq_inner
from duquad._core.kernels cimport active_kernels, active_level
from duquad._core.memory cimport allocate, padded, take
from duquad._core.problem cimport Problem
from duquad._core.result cimport copied
from duquad._core.storage cimport Matrix, read_matrix
from duquad._core.watch cimport Watch, dq_poll, now, poll

cdef extern from "toolbox.h" nogil:
    ctypedef struct dq_toolbox:
        const dq_qp *qp
        dq_inner inner
        double rho
        bint fast, average, equalities
        double step, eps_ds, eps_pf
        double (*clock)() noexcept nogil
        double *answer
        double *multipliers "lambda"
        long long exceeded
        double inner_seconds
    ctypedef enum dq_toolbox_end:
        DQ_TOOLBOX_GOING, DQ_TOOLBOX_CONVERGED, DQ_TOOLBOX_STOPPED
    size_t dq_toolbox_work(int n, int m)
    dq_toolbox_end dq_toolbox_start(dq_toolbox *, const double *z0, double *work)
    dq_toolbox_end dq_toolbox_step(dq_toolbox *, double *ds, double *pf)

cdef enum:
    # The record of ds and pf grows by doubling from here, since maxiter_outer may be infinite.
    FIRST_ROOM = 1024
    # With fewer variables the wide kernels are slower: all their loads and stores are masked.
    WORTH_WIDE_KERNELS = 4

# Where the toolbox starts Nesterov's sequence in every inner solve.
cdef double FIRST_ALPHA = 0.5


def constraint_case(Problem problem):
    """Whether every row is an equality, whether both sides are present, and the first variable
    whose bounds cross, or None. A side that is infinite in every row is as good as absent."""
    cdef int m = problem.qp.m
    cdef const double *lb_hat = problem.offset + m
    cdef const double *ub_hat = lb_hat + m
    cdef bint equalities = True, lower = False, upper = False
    for i in range(m):
        equalities &= lb_hat[i] == ub_hat[i]
        lower, upper = lower or isfinite(problem.qp.lo[i]), upper or isfinite(problem.qp.hi[i])
    for j in range(problem.qp.n):
        if problem.qp.lb[j] > problem.qp.ub[j]:
            return equalities, lower and upper, j
    return equalities, lower and upper, None


@cython.final
cdef class ToolboxRun:
    """One run, made on construction. `plan` and `options` come checked from duquad.toolbox."""

    cdef dq_toolbox loop
    cdef Problem problem
    cdef Matrix inner_hessian
    cdef void *block
    cdef double *point  # z0 at first, then the answer as the judge takes it
    cdef double *ds
    cdef double *pf
    cdef readonly bint converged
    cdef readonly long long iterations
    cdef readonly double seconds

    def __init__(self, plan, z0, options):
        cdef Watch watch = Watch()
        self.problem = plan.problem
        cdef int n = self.problem.qp.n, m = self.problem.qp.m
        cdef size_t point_size = 2 * <size_t>n + m
        cdef size_t size = padded(n) + 2 * padded(point_size) + dq_toolbox_work(n, m)
        cdef double *cursor = allocate(&self.block, size)
        memset(cursor, 0, size * sizeof(double))
        self.point = take(&cursor, point_size)
        self.problem.read_point(self.point, z0, None, None, "0")

        self.set_outer(plan, options)
        self.set_inner(plan, options, take(&cursor, n))
        self.loop.inner.work = take(&cursor, point_size)
        self.loop.inner.poll = dq_poll(stop=poll, context=<void *>watch)
        self.iterate(cursor, options.maxiter_outer)
        watch.raise_pending()

    def __dealloc__(self):
        PyMem_Free(self.block)
        PyMem_RawFree(self.ds)
        PyMem_RawFree(self.pf)

    cdef int set_outer(self, plan, options) except -1:
        cdef dq_toolbox *loop = &self.loop
        loop.qp, loop.clock = &self.problem.qp, now
        loop.fast, loop.average = plan.algorithm.fast, plan.algorithm.average
        loop.rho, loop.equalities, loop.step = plan.rho, plan.equalities, plan.step
        loop.eps_ds, loop.eps_pf = options.eps_ds, options.eps_pf
        return 0

    cdef int set_inner(self, plan, options, double *step) except -1:
        cdef dq_inner *inner = &self.loop.inner
        cdef const dq_qp *qp = &self.problem.qp
        cdef double largest = plan.largest
        for j in range(qp.n):
            step[j] = 1 / largest
        inner.simd = active_level() if qp.n >= WORTH_WIDE_KERNELS else DQ_PORTABLE
        inner.P, inner.lb, inner.ub = &qp.H, qp.lb, qp.ub
        if plan.penalised_hessian is not None:
            self.inner_hessian = read_matrix(plan.penalised_hessian, "H + rho A'A", 0)
            inner.P = &self.inner_hessian.view
        elif plan.rho:
            inner.penalised, inner.rho = &qp.A, plan.rho
        inner.step, inner.convexity, inner.first_alpha = step, plan.least / largest, FIRST_ALPHA
        inner.test, inner.tolerance = DQ_COST_CHANGE, options.eps_inner
        inner.max_steps = options.maxiter_inner + 1  # the toolbox takes one more than its limit
        return 0

    cdef int iterate(self, double *work, long long limit) except -1:
        cdef double began = now()
        cdef long long room = 0
        cdef dq_toolbox_end end
        with nogil:
            end = dq_toolbox_start(&self.loop, self.point, work)
            while end == DQ_TOOLBOX_GOING and self.iterations < limit:
                if self.iterations == room:
                    room = max(2 * room, FIRST_ROOM)
                    grow(&self.ds, room)
                    grow(&self.pf, room)
                end = dq_toolbox_step(&self.loop, self.ds + self.iterations, self.pf + self.iterations)
                self.iterations += 1
            self.seconds = now() - began
        self.converged = end == DQ_TOOLBOX_CONVERGED
        return 0

    def answer(self):
        """z, and the multipliers of the upper and of the lower sides."""
        cdef int m = self.problem.qp.m
        return (copied(self.loop.answer, self.problem.qp.n),
                copied(self.loop.multipliers, m), copied(self.loop.multipliers + m, m))

    def judge(self, Problem given):
        """The answer's cost, residuals and gap in the problem as it was given."""
        cdef int n = self.problem.qp.n, m = self.problem.qp.m
        if (given.qp.n, given.qp.m) != (n, m):
            raise ValueError("expected a problem of the size that was solved")
        cdef double *z = <double *>memcpy(self.point, self.loop.answer, n * sizeof(double))
        cdef double *y = z + n
        for i in range(m):
            y[i] = self.loop.multipliers[i] - self.loop.multipliers[m + i]
        dq_bound_multipliers(active_kernels(), &given.qp, z, y, y + m)
        cdef dq_tolerance exact = dq_tolerance(absolute=0, relative=0)
        cdef dq_verdict verdict = dq_judge(
            active_kernels(), &given.qp, exact, z, y, y + m, self.loop.inner.work)
        return verdict.cost + given.constant, verdict.primal, verdict.dual, verdict.gap

    def steps_within_tolerance(self):
        """How many steps before the last had ds, and pf, below its limit; and whether the last of
        those steps had ds below."""
        cdef long long ds_count = 0, pf_count = 0, k
        cdef bint ds_below = False
        for k in range(self.iterations - 1):
            ds_below = self.ds[k] < self.loop.eps_ds
            ds_count += ds_below
            pf_count += self.pf[k] < self.loop.eps_pf
        return ds_count, pf_count, ds_below

    def record(self):
        """ds and pf of every outer step."""
        return copied(self.ds, self.iterations), copied(self.pf, self.iterations)

    def inner_totals(self):
        """The inner steps, the solves that ran into their limit, and the seconds spent in all."""
        return self.loop.inner.steps, self.loop.exceeded, self.loop.inner_seconds


cdef int grow(double **vector, long long room) except -1 nogil:
    cdef void *larger = PyMem_RawRealloc(vector[0], room * sizeof(double))
    if larger == NULL:
        with gil:
            raise MemoryError(f"DuQuad has no room to record {room} outer iterations")
    vector[0] = <double *>larger
    return 0
