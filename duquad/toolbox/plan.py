"""The toolbox's preprocessing: the constraint case, the eigenvalue bounds and the dual step."""

import warnings
from typing import NamedTuple

import numpy as np

from duquad import spectrum
from duquad._core.convexity import check_convexity
from duquad._core.problem import Problem
from duquad._core.toolbox_run import constraint_case
from duquad.errors import DuquadWarning, ProblemError
from duquad.toolbox.options import ALGORITHMS, Algorithm, ToolboxOptions

WAY_FORWARD = (
    "algorithms 1 to 8 need it positive definite. "
    "opt.algorithm = 0 and duquad.solve take any convex QP"
)


class ToolboxPlan(NamedTuple):
    """All that the loop needs. `least` and `largest` are eigenvalues of the inner Hessian."""

    algorithm: Algorithm
    problem: Problem
    equalities: bool
    step: float
    least: float
    largest: float
    rho: float = 0.0
    penalised_hessian: np.ndarray | None = None  # H + rho A'A, formed only for a dense H


def plan_toolbox(problem: Problem, options: ToolboxOptions) -> ToolboxPlan:
    equalities, both_sides, j = constraint_case(problem)
    if j is not None:
        raise ProblemError(
            f"lb[{j}] is {problem.lb[j]:g} and ub[{j}] is {problem.ub[j]:g}, so no point is "
            "feasible; expected lb <= ub"
        )
    algorithm = ALGORITHMS[options.algorithm]
    if algorithm.penalised:
        posed = problem if equalities else _as_equalities(problem, algorithm, both_sides)
        return _penalised_plan(algorithm, posed, options.rho)

    least, largest = spectrum.extreme_eigenvalues(problem.H)
    if not spectrum.is_definite(least, largest, problem.n):
        check_convexity(problem)
    spectrum.require_definite(least, largest, problem.n, WAY_FORWARD)
    sides = 2 if both_sides and not equalities else 1
    lipschitz = sides * spectrum.squared_norm(problem.A) / least
    # Where A is zero, the multipliers have no effect on z.
    step = 1 / (2 * lipschitz) if lipschitz else 0.0
    return ToolboxPlan(algorithm, problem, equalities, step=step, least=least, largest=largest)


def _penalised_plan(algorithm: Algorithm, problem: Problem, rho: float) -> ToolboxPlan:
    H, A = problem.H, problem.A
    check_convexity(problem)
    if not isinstance(H, np.ndarray):
        P, (least, largest) = None, spectrum.extreme_eigenvalues(H, A, rho)
    else:
        P = H + rho * spectrum.gram(A)
        least, largest = spectrum.extreme_eigenvalues(P)
    spectrum.require_definite(least, largest, problem.n, WAY_FORWARD, name="H + rho A'A")
    return ToolboxPlan(
        algorithm,
        problem,
        equalities=True,
        step=rho,
        least=least,
        largest=largest,
        rho=rho,
        penalised_hessian=P,
    )


def _as_equalities(problem: Problem, algorithm: Algorithm, both_sides: bool) -> Problem:
    """The problem Az = e that ALM and FALM solve in place of this one."""
    limited = np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)
    unequal = np.flatnonzero(limited & (problem.lb_hat != problem.ub_hat))
    offset = np.where(limited, problem.lb_hat, 0)
    if unequal.size and both_sides:
        i = unequal[0]
        raise ProblemError(
            f"row {i + 1} of A is not an equality (lb_hat[{i}] is {problem.lb_hat[i]:g} and "
            f"ub_hat[{i}] is {problem.ub_hat[i]:g}); {algorithm.name} takes equalities only. "
            "Algorithms 1 to 4 (DGM and DFGM) and 0 (auto) take any rows"
        )
    if unequal.size:
        warnings.warn(
            f"{algorithm.name} takes equalities only, and one of lb_hat and ub_hat is absent; "
            "solving with Az = b",
            DuquadWarning,
            stacklevel=5,
        )
        offset[:] = 0
    # A row without limits becomes 0 = 0.
    A = problem.A if limited.all() else problem.A * limited[:, None]
    return problem.replace(A=A, b=np.where(limited, problem.b, 0), lb_hat=offset, ub_hat=offset)
