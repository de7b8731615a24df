"""The chapter's general problem, given as Python functions, and its inner solve."""

import math
from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy as np
import scipy.sparse as sp

from duquad._input.arrays import Vector, as_doubles, refuse_shape
from duquad.certified.rates import Constants, inner_steps
from duquad.certified.vectors import checked_vector, norm, positive, require_moderate
from duquad.errors import ProblemError

Function = Callable[[Vector], Any]


class ConvexProblem:
    """Minimise f(u) subject to g(u) <= 0 and lb <= u <= ub, with f strongly convex and g convex.

    Parameters
    ----------
    f, gradient, g, jacobian : functions of a vector
        They are only ever called inside the box. The Jacobian is p by n, dense or sparse.
    lb, ub : vectors
        One of them may be a single number, or None for no limit.
    sigma_f, L_f : float
        Bounds on the least and the largest curvature of f in the box.
    c_g : float
        A bound on the spectral norm of the Jacobian in the box.
    L_g : float or vector
        Bounds on the curvature of each entry of g; zero for an affine one.
    equalities : int
        This many entries, the first of g, are affine and must equal zero.

    Examples
    --------
    The point of the unit disc that is nearest to (2, 2):

    >>> from duquad import ConvexProblem, solve
    >>> disc = ConvexProblem(
    ...     lambda u: (u - 2) @ (u - 2), lambda u: 2 * (u - 2),
    ...     lambda u: [u @ u - 1], lambda u: [2 * u],
    ...     lb=[-1, -1], ub=[1, 1], sigma_f=2, L_f=2, c_g=3, L_g=2,
    ... )
    >>> solve(disc, eps_abs=1e-3).z.round(2).tolist()
    [0.71, 0.71]
    """

    def __init__(
        self,
        f: Function,
        gradient: Function,
        g: Function,
        jacobian: Function,
        lb: Any,
        ub: Any,
        *,
        sigma_f: float,
        L_f: float,
        c_g: float,
        L_g: Any = 0.0,
        equalities: int = 0,
    ) -> None:
        for name, given in {"f": f, "gradient": gradient, "g": g, "jacobian": jacobian}.items():
            if not callable(given):
                raise ProblemError(f"{name} is of type {type(given).__name__}; expected a function")
        self._f, self._gradient, self._g, self._jacobian = f, gradient, g, jacobian
        self.lb, self.ub = _read_box(lb, ub)
        self.n = len(self.lb)
        self.sigma_f, self.L_f = positive(sigma_f, "sigma_f"), positive(L_f, "L_f")
        self.c_g = positive(c_g, "c_g")
        for name in ("sigma_f", "L_f", "c_g"):
            require_moderate(getattr(self, name), name)
        if self.sigma_f > self.L_f:
            raise ProblemError(f"sigma_f is {sigma_f} and L_f is {L_f}; expected sigma_f <= L_f")

        centre = self.centre()
        self.p = as_doubles(g(centre.copy()), "g(u)").size
        if not isinstance(equalities, Integral) or not 0 <= equalities <= self.p:
            raise ProblemError(f"equalities is {equalities!r}; expected a count from 0 to {self.p}")
        self.equalities: int = int(equalities)
        if as_doubles(L_g, "L_g").size == 1:
            L_g = np.where(np.arange(self.p) < equalities, 0, as_doubles(L_g, "L_g").item())
        self.L_g: Vector = checked_vector(L_g, "L_g", self.p, "entry of g").copy()
        if (self.L_g < 0).any() or self.L_g[:equalities].any():
            raise ProblemError(f"L_g is {self.L_g}; expected 0 or more, and 0 for each equality")
        for function in (self.cost, self.gradient, self.g, self.jacobian):
            function(centre)  # so that a wrong shape shows at once

    # Each function gets a copy and is copied from, since it may write to either.
    def cost(self, u: Vector) -> float:
        return float(checked_vector(self._f(u.copy()), "f(u)", 1, "cost")[0])

    def gradient(self, u: Vector) -> Vector:
        return checked_vector(self._gradient(u.copy()), "gradient(u)", self.n, "variable").copy()

    def g(self, u: Vector) -> Vector:
        return checked_vector(self._g(u.copy()), "g(u)", self.p, "constraint").copy()

    def jacobian(self, u: Vector) -> Any:
        J = self._jacobian(u.copy())
        sparse = sp.issparse(J)
        J = sp.csr_array(J, copy=True) if sparse else as_doubles(J, "jacobian(u)").copy()
        if J.ndim < 2 and J.size == self.p * self.n and min(self.p, self.n) <= 1:
            J = J.reshape(self.p, self.n)
        if J.shape != (self.p, self.n):
            refuse_shape("jacobian(u)", J.shape, f"{self.p} by {self.n}, a row for each entry of g")
        if not np.isfinite(as_doubles(J.data, "jacobian(u)") if sparse else J).all():
            raise ProblemError("jacobian(u) is not finite; expected finite numbers in all the box")
        return J

    def centre(self) -> Vector:
        """The middle of the box, or the point nearest zero where it has none."""
        bounded = np.isfinite(self.lb) & np.isfinite(self.ub)
        middle = np.where(bounded, self.lb, 0) / 2 + np.where(bounded, self.ub, 0) / 2
        return np.clip(middle, self.lb, self.ub)


def convex_constants(problem: ConvexProblem) -> Constants:
    sigma_f, L_f, c_g = problem.sigma_f, problem.L_f, problem.c_g
    R_p = norm(problem.ub - problem.lb)
    Lbar_f = norm(problem.gradient(problem.centre())) + L_f * R_p / 2
    return Constants(
        sigma_f=sigma_f,
        L_f=L_f,
        c_g=c_g,
        L_g=norm(problem.L_g),
        L_d=c_g * c_g / sigma_f,
        Lbar_f=Lbar_f,
        R_p=R_p,
        R_d=0.0,
    )


def model_step(
    problem: ConvexProblem, u: Vector, slope: Vector, curvature: float
) -> tuple[Vector, float]:
    """The point of the box where a quadratic model at u is least, and how far the model falls."""
    least = np.minimum(np.maximum(u - slope / curvature, problem.lb), problem.ub)
    move = least - u
    return least, float(-move @ (slope + curvature / 2 * move))


def minimise_lagrangian(
    problem: ConvexProblem, x: Vector, u: Vector, delta: float, out_of_time: Callable[[], bool]
) -> Vector:
    """A point within delta of the minimum of f + x'g over the box, starting from u.

    This is the form of Nesterov's method that never leaves the box. The compiled one extrapolates
    beyond it, where a function such as a logarithm need not exist.
    """
    lb, ub, sigma = problem.lb, problem.ub, problem.sigma_f
    L = problem.L_f + float(problem.L_g @ x)
    q, v = math.sqrt(sigma / L), u
    for k in range(inner_steps(sigma, L, norm(ub - lb), delta)):
        y = np.minimum(np.maximum(u + q / (1 + q) * (v - u), lb), ub)
        slope = problem.gradient(y) + problem.jacobian(y).T @ x
        stepped, sure_fall = model_step(problem, y, slope, L)
        if model_step(problem, y, slope, sigma)[1] - sure_fall <= delta or out_of_time():
            return stepped
        if k == 0:  # a plain step first, after which the distance bounds the cost
            u = v = stepped
        else:
            v = np.minimum(np.maximum(v + q * (y - v - slope / sigma), lb), ub)
            u = u + q * (v - u)
    return np.clip(u, lb, ub)


def _read_box(lb: Any, ub: Any) -> tuple[Vector, Vector]:
    sizes = [as_doubles(v, name).size for name, v in (("lb", lb), ("ub", ub)) if v is not None]
    if not any(sizes):
        raise ProblemError("lb and ub are both empty; expected one entry for each variable")
    lb = checked_vector(lb, "lb", max(sizes), "variable", absent=-np.inf).copy()
    ub = checked_vector(ub, "ub", max(sizes), "variable", absent=np.inf).copy()
    for j in np.flatnonzero(lb > ub):
        raise ProblemError(f"lb[{j}] is {lb[j]:g} and ub[{j}] is {ub[j]:g}; expected lb <= ub")
    return lb, ub
