"""A run of the compiled outer loop on either kind of problem, and the check of its answer."""

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from duquad._core.idfom import CallbackLoop, Loop, QuadraticLoop
from duquad._core.problem import Problem
from duquad._core.result import Result, restore
from duquad._input.arrays import Vector
from duquad.certified.convex import ConvexProblem, convex_constants, minimise_lagrangian
from duquad.certified.quadratic import quadratic_constants
from duquad.certified.rates import Constants, Variant, inner_steps
from duquad.certified.vectors import checked_vector
from duquad.errors import ProblemError
from duquad.status import Status

AnyProblem = Problem | ConvexProblem
# The loops count in 64 bits.
LONGEST_RUN = 2**62


class Start(NamedTuple):
    z0: Any = None
    lambda_rows0: Any = None
    time_limit: float = math.inf


class Run(ABC):
    """Call `set_delta`, then `loop.advance` and `result` as often as wanted."""

    loop: Loop

    def __init__(self, constants: Constants, variant: Variant) -> None:
        self.constants, self.variant = constants, variant

    @abstractmethod
    def set_delta(self, delta: float) -> None: ...

    @abstractmethod
    def gradient(self, u: Vector) -> Vector: ...

    @abstractmethod
    def result(self, eps_abs: float, eps_rel: float) -> Result:
        """The answer so far: `solved` if it passes the check, else `max_iter`."""

    def infeasibility_proof(self, growth: Vector, eps_abs: float, eps_rel: float) -> Vector | None:
        """A checked proof, if the multipliers' latest growth gives one."""
        return None


class QuadraticRun(Run):
    loop: QuadraticLoop

    def __init__(self, problem: Problem, c: Constants, variant: Variant, start: Start) -> None:
        super().__init__(c, variant)
        self.problem = problem
        self.loop = QuadraticLoop(problem, variant, c.sigma_f, c.L_f, c.L_d, *start)

    def set_delta(self, delta: float) -> None:
        c = self.constants
        self.loop.set_inner(delta, min(inner_steps(c.sigma_f, c.L_f, c.R_p, delta), LONGEST_RUN))

    def gradient(self, u: Vector) -> Vector:
        return self.problem.H @ u + self.problem.c

    def result(self, eps_abs: float, eps_rel: float) -> Result:
        problem, (u, x) = self.problem, self.loop.answer()
        y = self.loop.row_multipliers(x)
        with np.errstate(over="ignore", invalid="ignore"):  # the judge refuses such a point
            slope = self.gradient(u) + y @ problem.A
            w, _ = _bound_multipliers(problem, u, slope, self.constants.sigma_f)
        return Result.judged(
            problem,
            u,
            y,
            w,
            method=self.variant.method,
            iterations=self.loop.iterations,
            eps_abs=eps_abs,
            eps_rel=eps_rel,
        )

    def infeasibility_proof(self, growth: Vector, eps_abs: float, eps_rel: float) -> Vector | None:
        y = self.loop.row_multipliers(growth)
        return self.loop.infeasibility_proof(y, eps_abs, eps_rel) if np.isfinite(y).all() else None


class ConvexRun(Run):
    def __init__(self, problem: ConvexProblem, c: Constants, variant: Variant, start: Start):
        super().__init__(c, variant)
        self.problem, self.delta = problem, math.inf
        u0, y0 = problem.centre(), np.zeros(problem.p)
        if start.z0 is not None:
            u0 = checked_vector(start.z0, "z0", problem.n, "variable").clip(problem.lb, problem.ub)
        if start.lambda_rows0 is not None:
            y0 = checked_vector(start.lambda_rows0, "lambda_rows0", problem.p, "entry of g")
        self.loop = CallbackLoop(
            self._minimise, variant, problem.equalities, c.L_d, u0, y0, start.time_limit
        )

    def _minimise(self, x: Vector, u: Vector) -> tuple[Vector, Vector]:
        u = minimise_lagrangian(self.problem, x, u, self.delta, self.loop.out_of_time)
        return u, self.problem.g(u)

    def set_delta(self, delta: float) -> None:
        self.delta = delta

    def gradient(self, u: Vector) -> Vector:
        return self.problem.gradient(u)

    def result(self, eps_abs: float, eps_rel: float) -> Result:
        """The conditions are a QP's: feasibility, stationarity and complementarity."""
        problem, (u, x) = self.problem, self.loop.answer()
        u = u.clip(problem.lb, problem.ub)
        cost, gradient, g, J = problem.cost(u), self.gradient(u), problem.g(u), problem.jacobian(u)
        pull = J.T @ x
        w, distance = _bound_multipliers(problem, u, gradient + pull, problem.sigma_f)
        violation = np.where(np.arange(problem.p) < problem.equalities, abs(g), g.clip(0))
        dual = float(abs(gradient + pull + w).max())
        gap = float(abs(x) @ abs(g) + abs(w) @ distance)
        solved = (
            (violation <= eps_abs + eps_rel * (abs(J) @ abs(u))).all()
            and dual <= eps_abs + eps_rel * max(abs(gradient).max(), abs(pull).max())
            and gap <= eps_abs + eps_rel * abs(gradient @ u)
        )
        return restore(
            {
                "status": Status.SOLVED if solved else Status.MAX_ITER,
                "z": u,
                "fopt": cost,
                "iterations": self.loop.iterations,
                "method": self.variant.method,
                "lambda_rows": x,
                "lambda_bounds": w,
                "primal_residual": violation.max(initial=0),
                "dual_residual": dual,
                "duality_gap": gap,
                "certificate": None,
                "history": None,
            }
        )


def constants_of(problem: AnyProblem) -> Constants:
    """All but R_d, which is left zero."""
    if isinstance(problem, Problem):
        return quadratic_constants(problem)
    if isinstance(problem, ConvexProblem):
        return convex_constants(problem)
    found = type(problem).__name__
    raise ProblemError(f"problem is of type {found}; expected a Problem or a ConvexProblem")


def begin(problem: AnyProblem, constants: Constants, variant: Variant, start: Start) -> Run:
    if isinstance(problem, Problem):
        return QuadraticRun(problem, constants, variant, start)
    return ConvexRun(problem, constants, variant, start)


def amended(result: Result, **changes: Any) -> Result:
    return restore(result.as_dict() | changes)


def _bound_multipliers(
    problem: AnyProblem, u: Vector, slope: Vector, sigma: float
) -> tuple[Vector, Vector]:
    """Minus the slope wherever it could carry u to a bound, and the distance to that bound.

    A mean comes near its bounds but never reaches them, so equality would be too much to ask.
    """
    distance = np.where(slope < 0, problem.ub - u, u - problem.lb)
    pressed = distance <= abs(slope) / sigma
    return np.where(pressed, -slope, 0), np.where(pressed, distance, 0)
