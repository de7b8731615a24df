"""Runs the chapter's loop, cython_src/c/methods/idfom.c, on a QP or on Python functions."""

cimport cython
from libc.string cimport memcpy

from duquad._core.arena cimport Arena
from duquad._core.clib cimport dq_kernels_for, dq_proves_infeasible, dq_qp, dq_tolerance
from duquad._core.inner cimport dq_inner, dq_point
from duquad._core.kernels cimport active_level
from duquad._core.problem cimport Problem
from duquad._core.result cimport copied
from duquad._core.watch cimport Watch, dq_poll, poll

cdef extern from "idfom_qp.h" nogil:
    ctypedef struct dq_idfom:
        int n, p, equalities
        bint fast, average
        double L_d
        int (*minimise)(void *context, const double *x, dq_point u, double *g) noexcept nogil
        void *context
        long long k
        dq_point u, answer
        double *multipliers
        double *x
        double *y
    size_t DQ_IDFOM_WORK(int n, int p)
    void dq_idfom_start(dq_idfom *, const double *u0, const double *y0, double *work)
    bint dq_idfom_advance(dq_idfom *, long long steps)
    bint dq_idfom_finish(dq_idfom *)

    ctypedef struct dq_budget:
        bint fast, average
        double sigma_f, L_f, L_d, delta
        long long inner_steps, outer_steps
    ctypedef struct dq_idfom_qp:
        dq_idfom outer
        dq_inner inner
    size_t DQ_IDFOM_QP_WORK(int n, int m)
    void dq_idfom_qp_start(dq_idfom_qp *, const dq_qp *, const dq_budget *, const double *z0,
                           const double *y0, double *work)
    void dq_row_multipliers(const dq_idfom_qp *, const double *x, double *y)

# What a call into Python counts for, in multiply-adds: enough to look at the clock after each.
cdef double WORK_OF_A_CALL = 1e9


cdef class Loop:
    """A run of IDFOM, which its caller takes forward in stretches."""

    cdef dq_idfom *outer
    cdef Arena arena
    cdef Watch watch

    def __cinit__(self):
        self.arena, self.watch = Arena(), Watch()

    def advance(self, long long steps):
        """Take more outer steps, unless the time runs out."""
        with nogil:
            dq_idfom_advance(self.outer, steps)
        self.watch.raise_pending()

    def answer(self):
        """The primal answer of the steps so far, and the multipliers of g that go with it."""
        with nogil:
            dq_idfom_finish(self.outer)
        self.watch.raise_pending()
        return copied(self.outer.answer.z, self.outer.n), copied(self.outer.multipliers, self.outer.p)

    def iterates(self):
        """u^k and y^(k + 1)."""
        return copied(self.outer.u.z, self.outer.n), copied(self.outer.y, self.outer.p)

    def out_of_time(self):
        self.watch.spend(WORK_OF_A_CALL)
        self.watch.raise_pending()
        return self.watch.stopped

    @property
    def iterations(self):
        return self.outer.k


@cython.final
cdef class QuadraticLoop(Loop):
    cdef dq_idfom_qp loop
    cdef Problem problem

    def __init__(self, Problem problem not None, variant, double sigma_f, double L_f, double L_d,
                 z0, lambda_rows0, double time_limit):
        cdef int n = problem.qp.n, m = problem.qp.m
        cdef dq_budget budget = dq_budget(
            fast=variant.fast, average=variant.average, sigma_f=sigma_f, L_f=L_f, L_d=L_d,
            delta=0, inner_steps=1, outer_steps=0)
        cdef double *start = self.arena.reals(2 * <size_t>n + m)
        problem.read_point(start, z0, lambda_rows0, None, "0")
        self.problem, self.outer = problem, &self.loop.outer
        dq_idfom_qp_start(&self.loop, &problem.qp, &budget, start, start + n,
                          self.arena.reals(DQ_IDFOM_QP_WORK(n, m)))
        self.loop.inner.simd = active_level()
        self.loop.inner.poll = dq_poll(stop=poll, context=<void *>self.watch)
        self.watch.start(time_limit)

    def set_inner(self, double delta, long long most_steps):
        self.loop.inner.tolerance, self.loop.inner.max_steps = delta, most_steps

    @property
    def inner_iterations(self):
        return self.loop.inner.steps

    def row_multipliers(self, const double[::1] x):
        if x.shape[0] != self.outer.p:
            raise ValueError("expected one multiplier for each entry of g")
        cdef Arena scratch = Arena()
        cdef double *y = scratch.reals(self.problem.qp.m)
        dq_row_multipliers(&self.loop, &x[0], y)
        return copied(y, self.problem.qp.m)

    def infeasibility_proof(self, y, double eps_abs, double eps_rel):
        """The row multipliers y with those of the bounds, if they prove that no point is feasible."""
        cdef int n = self.problem.qp.n, m = self.problem.qp.m
        cdef Arena scratch = Arena()
        cdef double *point = scratch.reals(2 * <size_t>n + m)
        self.problem.read_point(point, None, y, None, "")
        cdef dq_tolerance tolerance = dq_tolerance(absolute=eps_abs, relative=eps_rel)
        if dq_proves_infeasible(dq_kernels_for(self.loop.inner.simd), &self.problem.qp,
                                tolerance, point + n, point + n + m, point):
            return copied(point + n, m + n)
        return None


@cython.final
cdef class CallbackLoop(Loop):
    """`minimise(x, u)` solves the inner problem at x from u, and returns the new u and g(u)."""

    cdef dq_idfom loop
    cdef object minimise

    def __init__(self, minimise, variant, int equalities, double L_d, const double[::1] u0,
                 const double[::1] y0, double time_limit):
        cdef dq_idfom *loop = &self.loop
        self.minimise, self.outer = minimise, loop
        loop.n, loop.p, loop.equalities = u0.shape[0], y0.shape[0], equalities
        loop.fast, loop.average, loop.L_d = variant.fast, variant.average, L_d
        loop.minimise, loop.context = call_back, <void *>self
        dq_idfom_start(loop, &u0[0], &y0[0], self.arena.reals(DQ_IDFOM_WORK(loop.n, loop.p)))
        self.watch.start(time_limit)

    cdef int call(self, const double *x, double *u, double *g) except -1:
        cdef int n = self.loop.n, p = self.loop.p
        cdef const double[::1] moved, values
        moved, values = self.minimise(copied(x, p), copied(u, n))
        if moved.shape[0] != n or values.shape[0] != p:
            raise ValueError("expected u and g of the sizes that the run began with")
        memcpy(u, &moved[0], n * sizeof(double))
        memcpy(g, &values[0], p * sizeof(double))
        return 0


cdef int call_back(void *context, const double *x, dq_point u, double *g) noexcept with gil:
    cdef CallbackLoop loop = <CallbackLoop>context
    try:
        loop.call(x, u.z, g)
    except BaseException as error:
        loop.watch.hold(error)
    return loop.watch.spend(WORK_OF_A_CALL)
