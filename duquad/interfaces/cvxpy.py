"""DuQuad as a solver for CVXPY: `problem.solve(solver=DuQuad())`."""

import time
from typing import Any, NamedTuple

import cvxpy.settings as keys
import numpy as np
import scipy.sparse as sp
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad._core.solver import Solver
from duquad._input.arrays import VECTORS
from duquad.standard_form import standard_problem
from duquad.status import Status

__all__ = ["DuQuad"]

STATUSES = {
    Status.SOLVED: keys.OPTIMAL,
    Status.INFEASIBLE: keys.INFEASIBLE,
    Status.UNBOUNDED: keys.UNBOUNDED,
    Status.INACCURATE: keys.OPTIMAL_INACCURATE,
    Status.MAX_ITER: keys.USER_LIMIT,
    Status.TIME_LIMIT: keys.USER_LIMIT,
}


class _LastSolve(NamedTuple):
    """One solve, which CVXPY keeps with its problem for the next."""

    solver: Solver
    settings: dict[str, Any]
    result: Result


class DuQuad(QpSolver):
    """Keywords of `problem.solve` are the settings of `duquad.solve`, such as `eps_abs`.

    With `warm_start`, CVXPY's default, a solve starts from the last answer, and reuses the
    preprocessing if only vectors changed. `problem.solver_stats.extra_stats` is DuQuad's Result.
    """

    BOUNDED_VARIABLES = True

    # CVXPY keeps its compiled problem and the last run only while the solver compares equal.
    def __eq__(self, other: object) -> bool:
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        return "DUQUAD"

    def import_solver(self) -> None:
        """Importing this class has done that."""

    def cite(self, data: Any) -> str:
        return (
            "@misc{duquad,\n  author = {Sverre Kvamme and Ion Necoara},\n"
            "  title = {{DuQuad}, a {MATLAB} toolbox for convex quadratic programs},\n"
            "  year = {2014}\n}"
        )

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> tuple[Result, float]:
        began = time.perf_counter()
        problem = standard_problem(
            data[keys.P],
            data[keys.Q],
            (data[keys.F], data[keys.G]),
            (data[keys.A], data[keys.B]),
            data.get(keys.LOWER_BOUNDS),
            data.get(keys.UPPER_BOUNDS),
        )
        settings = {"verbose": verbose, **solver_opts}
        settings.pop("use_quad_obj", None)  # CVXPY's own
        cache = {} if solver_cache is None else solver_cache
        solver = _solver(problem, settings, cache.get(self.name()) if warm_start else None)
        result = solver.solve()
        cache[self.name()] = _LastSolve(solver, settings, result)
        return result, time.perf_counter() - began

    def invert(self, solution: tuple[Result, float], inverse_data: Any) -> Solution:
        result, seconds = solution
        status = STATUSES[result.status]
        statistics = {
            keys.SOLVE_TIME: seconds,
            keys.NUM_ITERS: result.iterations,
            keys.EXTRA_STATS: result,
        }
        if status not in keys.SOLUTION_PRESENT:
            return failure_solution(status, statistics)
        if self.NEQ_CONSTR in inverse_data:
            constraints = inverse_data[self.NEQ_CONSTR] + inverse_data[self.EQ_CONSTR]
            duals = utilities.get_dual_values(
                result.lambda_rows, utilities.extract_dual_value, constraints
            )
        else:  # CVXPY 1.7, the last for Python 3.10, takes one vector with the equalities first
            duals = {self.DUAL_VAR_ID: np.roll(result.lambda_rows, inverse_data[self.DIMS].zero)}
        cost = result.fopt + inverse_data[keys.OFFSET]
        return Solution(status, cost, {inverse_data[self.VAR_ID]: result.z}, duals, statistics)


def _solver(problem: Problem, settings: dict[str, Any], last: _LastSolve | None) -> Solver:
    if last is None or last.solver.problem.A.shape != problem.A.shape:
        return Solver(problem, **settings)
    before = last.solver.problem
    if (
        _same(settings, last.settings)
        and _equal(before.H, problem.H)
        and _equal(before.A, problem.A)
    ):
        last.solver.update(**{name: getattr(problem, name) for name in VECTORS})
        return last.solver
    solver = Solver(problem, **settings)
    if last.result.status == Status.SOLVED:
        solver.warm_start(last.result.z, last.result.lambda_rows, last.result.lambda_bounds)
    return solver


def _same(first: dict[str, Any], second: dict[str, Any]) -> bool:
    return first.keys() == second.keys() and all(np.array_equal(first[k], second[k]) for k in first)


def _equal(first: Any, second: Any) -> bool:
    return not (sp.csr_array(first) != sp.csr_array(second)).nnz
