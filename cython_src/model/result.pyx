"""What a solve returns."""

cimport cython
cimport numpy as cnp
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.string cimport memcpy

from duquad._core.clib cimport dq_tolerance
from duquad._core.judge cimport judge_point, judging_work
from duquad._core.kernels cimport active_kernels

import numpy as np

from duquad.status import Status

cnp.import_array()

cdef tuple FIELDS = (
    "status", "z", "fopt", "iterations", "method", "lambda_rows", "lambda_bounds",
    "primal_residual", "dual_residual", "duality_gap", "certificate", "history",
)


cdef object copied(const double *data, int count):
    cdef cnp.npy_intp length = count
    array = cnp.PyArray_SimpleNew(1, &length, cnp.NPY_DOUBLE)
    memcpy(cnp.PyArray_DATA(array), data, count * sizeof(double))
    return array


@cython.final
@cython.no_gc
@cython.freelist(8)
cdef class Result:
    """The answer to a QP. Later solves never change it.

    Attributes
    ----------
    status : Status
        How the solve ended. Look at it before using z.
    z : ndarray
        The best point found.
    fopt : float
        Its cost, with the problem's constant.
    lambda_rows, lambda_bounds : ndarray
        The multipliers, with Hz + c + A'lambda_rows + lambda_bounds = 0. Each is positive at an
        upper limit and negative at a lower.
    primal_residual, dual_residual, duality_gap : float
        How far this point is from the conditions for an optimum, in the problem's own units.
    iterations : int
        The steps of all the methods tried.
    method : str
        The one that found this point.
    certificate : ndarray or None
        If infeasible, m + n multipliers that prove it; if unbounded, the direction.
    history : list of Step, or None
        One record for each iteration, if that was asked for.

    Examples
    --------
    >>> from duquad import Problem, solve
    >>> result = solve(Problem([[1]], [-4], ub=1))
    >>> result.status == "solved", result.z, result.lambda_bounds
    (True, array([1.]), array([3.]))
    """

    def __init__(self):
        raise TypeError("a Result comes from solve(), Solver.solve() or Result.judged()")

    def __dealloc__(self):
        PyMem_Free(self.point)

    cdef int reserve(self, int n, int m) except -1:
        self.point = <double *>PyMem_Malloc((2 * <size_t>n + m) * sizeof(double))
        if self.point == NULL:
            raise MemoryError()
        self.n, self.m = n, m
        return 0

    cdef void note(self, const dq_verdict *verdict, double constant) noexcept nogil:
        self.fopt = verdict.cost + constant
        self.primal_residual = verdict.primal
        self.dual_residual = verdict.dual
        self.duality_gap = verdict.gap

    @staticmethod
    def judged(Problem problem not None, z, lambda_rows=None, lambda_bounds=None, *, method,
               iterations, otherwise=Status.MAX_ITER, eps_abs=1e-8, eps_rel=1e-8, history=None):
        """The Result for a point found elsewhere: `solved` if it passes the check, else `otherwise`."""
        cdef Result result = Result.__new__(Result)
        result.reserve(problem.qp.n, problem.qp.m)
        problem.lay_out_point(result.point, z, lambda_rows, lambda_bounds)
        cdef double[::1] work = np.empty(judging_work(problem.qp.n, problem.qp.m))
        cdef dq_verdict verdict = judge_point(
            active_kernels(), problem, dq_tolerance(absolute=eps_abs, relative=eps_rel), result.point, &work[0])
        result.note(&verdict, problem.constant)
        failed = Status.INACCURATE if otherwise == Status.SOLVED else Status(otherwise)
        result.status = Status.SOLVED if verdict.over_tolerance <= 1 and not verdict.excused else failed
        result.method, result.iterations, result.history = method, iterations, history
        return result

    # The arrays are made on first use, since a control loop often reads only z.
    @property
    def z(self):
        if self.shown_z is None:
            self.shown_z = copied(self.point, self.n)
        return self.shown_z

    @property
    def lambda_rows(self):
        if self.shown_rows is None:
            self.shown_rows = copied(self.point + self.n, self.m)
        return self.shown_rows

    @property
    def lambda_bounds(self):
        if self.shown_bounds is None:
            self.shown_bounds = copied(self.point + self.n + self.m, self.n)
        return self.shown_bounds

    def as_dict(self):
        """Every attribute, by name."""
        return {name: getattr(self, name) for name in FIELDS}

    def __reduce__(self):
        return restore, (self.as_dict(),)

    def __repr__(self):
        return (
            f"<Result: {self.status}, fopt={self.fopt:.10g}, {self.iterations} iterations of "
            f"{self.method}; residuals {self.primal_residual:.1e} primal, "
            f"{self.dual_residual:.1e} dual, {self.duality_gap:.1e} gap>"
        )


def restore(fields):
    """The Result whose `as_dict()` gave `fields`."""
    cdef Result result = Result.__new__(Result)
    cdef double[::1] point = np.concatenate([fields["z"], fields["lambda_rows"], fields["lambda_bounds"]])
    cdef int n = len(fields["z"]), m = point.shape[0] - 2 * n
    result.reserve(n, m)
    memcpy(result.point, &point[0], point.shape[0] * sizeof(double))
    result.status, result.method = Status(fields["status"]), fields["method"]
    result.fopt, result.iterations = fields["fopt"], fields["iterations"]
    result.primal_residual, result.dual_residual = fields["primal_residual"], fields["dual_residual"]
    result.duality_gap = fields["duality_gap"]
    result.certificate, result.history = fields["certificate"], fields["history"]
    return result
