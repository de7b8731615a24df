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
from duquad.certified.quadratic import Spectra, quadratic_constants
from duquad.certified.rates import Constants, Variant, inner_steps
from duquad.certified.vectors import checked_vector
from duquad.errors import ProblemError
from duquad.spectrum import NEVER, Deadline

AnyProblem = Problem | ConvexProblem
# The loops count in 64 bits.
LONGEST_RUN = 2**62


class Start(NamedTuple):
    z0: Any = None
    lambda_rows0: Any = None
    time_limit: float = math.inf


class IdfomRun(ABC):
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

    def _judged(self, qp: Problem, u: Vector, y: Vector, eps_abs: float, eps_rel: float) -> Result:
        with np.errstate(over="ignore", invalid="ignore"):  # the judge refuses such a point
            w = _bound_multipliers(qp, u, self.gradient(u) + y @ qp.A, self.constants.sigma_f)
        return Result.judged(
            qp,
            u,
            y,
            w,
            method=self.variant.method,
            iterations=self.loop.iterations,
            eps_abs=eps_abs,
            eps_rel=eps_rel,
        )


class QuadraticRun(IdfomRun):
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
        u, x = self.loop.answer()
        return self._judged(self.problem, u, self.loop.row_multipliers(x), eps_abs, eps_rel)

    def infeasibility_proof(self, growth: Vector, eps_abs: float, eps_rel: float) -> Vector | None:
        y = self.loop.row_multipliers(growth)
        return self.loop.infeasibility_proof(y, eps_abs, eps_rel) if np.isfinite(y).all() else None


class ConvexRun(IdfomRun):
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
        """u is optimal exactly when it is so for the problem's linearisation at u: a QP."""
        problem, (u, x) = self.problem, self.loop.answer()
        u = u.clip(problem.lb, problem.ub)
        gradient, J = self.gradient(u), problem.jacobian(u)
        # g(u) + J(z - u) <= 0, or = 0 for an equality
        lb_hat = np.where(np.arange(problem.p) < problem.equalities, 0, -np.inf)
        linearised = Problem(
            None,
            gradient,
            J,
            J @ u - problem.g(u),
            lb_hat,
            np.zeros(problem.p),
            problem.lb,
            problem.ub,
        )
        result = self._judged(linearised, u, x, eps_abs, eps_rel)
        return amended(result, fopt=problem.cost(u))


def constants_of(
    problem: AnyProblem, spectra: Spectra | None = None, deadline: Deadline = NEVER
) -> Constants:
    """All but R_d, which is left zero."""
    if isinstance(problem, Problem):
        return quadratic_constants(problem, spectra, deadline)
    if isinstance(problem, ConvexProblem):
        return convex_constants(problem)
    found = type(problem).__name__
    raise ProblemError(f"problem is of type {found}; expected a Problem or a ConvexProblem")


def begin(problem: AnyProblem, constants: Constants, variant: Variant, start: Start) -> IdfomRun:
    if isinstance(problem, Problem):
        return QuadraticRun(problem, constants, variant, start)
    return ConvexRun(problem, constants, variant, start)


def amended(result: Result, **changes: Any) -> Result:
    return restore(result.as_dict() | changes)


def _bound_multipliers(qp: Problem, u: Vector, slope: Vector, sigma: float) -> Vector:
    """Minus the slope wherever it could carry u to a bound.

    A mean comes near its bounds but never reaches them, so equality would be too much to ask.
    """
    distance = np.where(slope < 0, qp.ub - u, u - qp.lb)
    return np.where(distance <= abs(slope) / sigma, -slope, 0)
