"""What the search for a dual radius asks of a problem, answered for QPs and for Python functions.

The solves here only propose points and multipliers. Every bound holds whatever they return.
"""

import copy
import functools
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
import scipy.sparse as sp
import scipy.sparse.linalg

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad._core.solver import solve
from duquad._input.arrays import Vector, as_doubles
from duquad.certified.convex import ConvexProblem, model_step
from duquad.certified.quadratic import Sides
from duquad.certified.rates import EPSILON, Constants
from duquad.status import Status


class Optimum(NamedTuple):
    """A near-optimal point, with multipliers for g and for the box that have the right signs."""

    u: Vector
    x: Vector
    w: Vector


class Model(ABC):
    def __init__(self, problem: Any, constants: Constants, equalities: int, L_g: Vector) -> None:
        self.problem, self.constants, self.equalities, self.L_g = (
            problem,
            constants,
            equalities,
            L_g,
        )
        self.lb, self.ub = problem.lb, problem.ub
        self.is_equality = np.arange(len(L_g)) < equalities

    @abstractmethod
    def gradient(self, u: Vector) -> Vector: ...

    @abstractmethod
    def g(self, u: Vector) -> Vector: ...

    @abstractmethod
    def jacobian(self, u: Vector) -> Any: ...

    @abstractmethod
    def can_bind(self) -> Any:
        """False for each constraint that is known to hold in all of the box."""

    @abstractmethod
    def optimum(self) -> Optimum | None:
        """None if the problem is proved infeasible."""

    @abstractmethod
    def shifted(self, shift: Vector, inset: Vector) -> Vector | None:
        """The best point with g + shift for g, and at least `inset` inside the box, if any."""

    @abstractmethod
    def excess(self, u: Vector, anchor: Optimum) -> float:
        """f(u) less the dual value of the anchor's multipliers: at least f(u) - f*."""

    def rounding(self, u: Vector) -> Vector:
        """The error to expect in g(u)."""
        return 4 * np.sqrt(len(u)) * EPSILON * (abs(self.jacobian(u)) @ abs(u) + abs(self.g(u)))

    def _solve_qp(self, H: Any, c: Vector, G: Any, h: Vector, box: Any) -> Optimum | None:
        """Rows and cost are scaled to 1 first, so that the tolerances suit any units."""
        lengths, L_f = abs(G) @ np.ones(len(c)), self.constants.L_f
        empty = lengths == 0
        lengths[empty] = 1
        G = sp.diags_array(1 / lengths) @ G if sp.issparse(G) else G / lengths[:, None]
        lb_hat = np.where(self.is_equality, 0, -np.inf)
        scaled = Problem(H / L_f, c / L_f, G, h / lengths, lb_hat, np.zeros(len(h)), *box)
        found: Result = solve(scaled, eps_abs=1e-11 * min(self.constants.R_p, 1), eps_rel=1e-11)
        if found.status == Status.INFEASIBLE:
            return None
        x = np.where(empty, 0, found.lambda_rows * L_f / lengths)
        x = np.where(self.is_equality, x, x.clip(0))
        return Optimum(found.z.clip(*box), x, found.lambda_bounds * L_f)


class QuadraticModel(Model):
    def __init__(self, problem: Problem, constants: Constants) -> None:
        self.sides = Sides.of(problem)
        super().__init__(problem, constants, self.sides.equalities, np.zeros(len(self.sides.rows)))
        self.H, self.G = problem.H, self.sides.G(problem)
        self.c, self.h = problem.c, self.sides.h(problem)
        self._inverse = functools.cache(lambda: _inverse(problem.H))

    def moved(self, c: Vector, h: Vector) -> "QuadraticModel":
        """The model with the same matrices and box."""
        other = copy.copy(self)
        other.c, other.h = c, h
        return other

    def gradient(self, u: Vector) -> Vector:
        return self.H @ u + self.c

    def g(self, u: Vector) -> Vector:
        return self.G @ u - self.h

    def jacobian(self, u: Vector) -> Any:
        return self.G

    def can_bind(self) -> Any:
        """A row of zeros moves nothing, and often misses its limit by the limit's rounding."""
        reach = (self.ub - self.lb) / 2
        largest = self.g(self.lb + reach) + abs(self.G) @ reach
        reachable = self.is_equality | (largest + self.rounding(abs(self.lb) + abs(self.ub)) > 0)
        return reachable & (abs(self.G) @ np.ones(len(reach)) > 0)

    def optimum(self) -> Optimum | None:
        return self._solve_qp(self.H, self.c, self.G, self.h, (self.lb, self.ub))

    def shifted(self, shift: Vector, inset: Vector) -> Vector | None:
        box = self.lb + inset, self.ub - inset
        found = self._solve_qp(self.H, self.c, self.G, self.h - shift, box)
        return None if found is None else found.u

    def excess(self, u: Vector, anchor: Optimum) -> float:
        """Convex in u, c and h together, which is what lets corners speak for all between them."""
        _, x, w = anchor
        slope = self.gradient(u) + x @ self.G + w
        conditioning = self.constants.L_f / self.constants.sigma_f
        fall = slope @ self._inverse()(slope) / 2 * (1 + 4 * len(u) * EPSILON * conditioning)
        pressure = w @ (np.where(w > 0, self.ub, self.lb) - u) - x @ self.g(u)
        return float(fall + pressure + abs(x) @ self.rounding(u))


class ConvexModel(Model):
    def __init__(self, problem: ConvexProblem, constants: Constants) -> None:
        super().__init__(problem, constants, problem.equalities, problem.L_g)
        self.start = problem.centre()

    def gradient(self, u: Vector) -> Vector:
        return self.problem.gradient(u)

    def g(self, u: Vector) -> Vector:
        return self.problem.g(u)

    def jacobian(self, u: Vector) -> Any:
        return self.problem.jacobian(u)

    def can_bind(self) -> Any:
        return np.ones(self.problem.p, bool)

    def optimum(self) -> Optimum | None:
        """The multipliers are those of a QP that lies below the problem and touches it at u."""
        u = self.start = self.shifted(np.zeros(self.problem.p), np.zeros(self.problem.n))
        H, box = self.constants.sigma_f * sp.eye_array(len(u)), (self.lb - u, self.ub - u)
        below = self._solve_qp(H, self.gradient(u), self.jacobian(u), -self.g(u), box)
        return None if below is None else below._replace(u=u)

    def shifted(self, shift: Vector, inset: Vector) -> Vector:
        """By SciPy's SLSQP, on the unit cube and with cost and rows scaled to slopes of about 1."""
        lb, width = self.lb + inset, (self.ub - self.lb - 2 * inset).clip(0)
        lengths = abs(self.jacobian(self.start)) @ width + self.L_g * (width @ width) / 8
        lengths[lengths == 0] = 1
        scale = np.sqrt(self.constants.sigma_f * self.constants.L_f) * width.max() ** 2 or 1.0

        def point(t: Vector) -> Vector:
            return (lb + t * width).clip(self.lb, self.ub)

        def constraint(kind: str, rows: Any) -> dict[str, Any]:
            def jacobian(t: Vector) -> Vector:
                J = as_doubles(self.jacobian(point(t)), "jacobian(u)")
                return (-J * width / lengths[:, None])[rows]

            def slack(t: Vector) -> Vector:
                return (-(self.g(point(t)) + shift) / lengths)[rows]

            return {"type": kind, "fun": slack, "jac": jacobian}

        kinds = ("eq", self.is_equality), ("ineq", ~self.is_equality)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            found = scipy.optimize.minimize(
                lambda t: self.problem.cost(point(t)) / scale,
                ((self.start - lb) / np.where(width > 0, width, 1)).clip(0, 1),
                jac=lambda t: self.gradient(point(t)) * width / scale,
                method="SLSQP",
                bounds=[(0, 1)] * len(lb),
                constraints=[constraint(kind, rows) for kind, rows in kinds if rows.any()],
                options={"ftol": 1e-15, "maxiter": 500},
            )
        return point(np.nan_to_num(found.x))

    def excess(self, u: Vector, anchor: Optimum) -> float:
        v, x, _ = anchor
        slope = self.gradient(v) + self.jacobian(v).T @ x
        fall = model_step(self.problem, v, slope, self.constants.sigma_f)[1]
        here, there = self.problem.cost(u), self.problem.cost(v)
        rounding = 4 * np.sqrt(len(u)) * EPSILON * abs(here) + abs(x) @ self.rounding(v)
        return float(here - there - x @ self.g(v) + fall + rounding)


def _inverse(H: Any) -> Callable[[Vector], Vector]:
    if sp.issparse(H):
        return scipy.sparse.linalg.factorized(sp.csc_array(H))
    return functools.partial(scipy.linalg.lu_solve, scipy.linalg.lu_factor(H))
