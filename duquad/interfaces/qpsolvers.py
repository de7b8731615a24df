"""DuQuad for users of qpsolvers."""

import time
from typing import Any

import numpy as np
import qpsolvers

from duquad._core.solver import solve
from duquad.errors import ProblemError
from duquad.standard_form import standard_problem
from duquad.status import Status

__all__ = ["solve_problem"]


def solve_problem(
    problem: qpsolvers.Problem, initvals: Any = None, verbose: bool = False, **settings: Any
) -> qpsolvers.Solution:
    """minimise x'Px/2 + q'x  subject to  Gx <= h,  Ax = b,  lb <= x <= ub.

    `initvals` is a starting point and `settings` are those of `duquad.solve`. In the Solution,
    Px + q + A'y + G'z + z_box = 0, `found` is true only for the status `solved`, and
    `extras["result"]` is DuQuad's Result.
    """
    if not isinstance(problem, qpsolvers.Problem):
        raise ProblemError(
            f"problem is of type {type(problem).__name__}; expected a qpsolvers.Problem"
        )
    P, q, G, h, A, b, lb, ub = problem.unpack()
    began = time.perf_counter()
    ours = standard_problem(P, q, (G, h), (A, b), lb, ub)
    built = time.perf_counter()
    result = solve(ours, z0=initvals, verbose=verbose, **settings)

    solution = qpsolvers.Solution(problem, extras={"result": result})
    solution.build_time, solution.solve_time = built - began, time.perf_counter() - built
    solution.found = result.status == Status.SOLVED
    if result.status not in (Status.INFEASIBLE, Status.UNBOUNDED):
        is_equality = np.isfinite(ours.lb_hat)
        solution.x, solution.obj = result.z, result.fopt
        solution.y, solution.z = result.lambda_rows[is_equality], result.lambda_rows[~is_equality]
        solution.z_box = np.zeros(0) if lb is None and ub is None else result.lambda_bounds
    return solution
