"""A QP in the chapter's form, g(u) = Gu - h, and its constants."""

import math
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from duquad import spectrum
from duquad._core.problem import Problem
from duquad._input.arrays import Vector
from duquad.certified.rates import EPSILON, Constants
from duquad.certified.vectors import norm, require_moderate

WAY_FORWARD = (
    "IDGM, IDFGM and their certificates need it positive definite. Add a small multiple of the "
    "identity, or use method='auto', which takes any convex QP"
)


class Sides(NamedTuple):
    """For each entry of g, its row of A and whether it is the lower side, as in idfom_qp.h."""

    rows: Any
    lower: Any
    equalities: int

    @classmethod
    def of(cls, problem: Problem) -> "Sides":
        lo, hi = problem.row_lower, problem.row_upper
        equal = np.flatnonzero(lo == hi)
        rows, lower = np.nonzero(np.isfinite([hi, lo]).T & (lo != hi)[:, None])
        lower = np.concatenate([np.zeros(len(equal), bool), lower == 1])
        return cls(np.concatenate([equal, rows]), lower, len(equal))

    def G(self, problem: Problem) -> Any:
        signs, rows = np.where(self.lower, -1.0, 1.0), problem.A[self.rows]
        return (
            sp.csr_array(rows.multiply(signs[:, None])) if sp.issparse(rows) else (rows.T * signs).T
        )

    def h(self, problem: Problem) -> Vector:
        return np.where(self.lower, -problem.row_lower[self.rows], problem.row_upper[self.rows])


def quadratic_constants(problem: Problem) -> Constants:
    """Each errs on the safe side by what rounding may have done to it."""
    G = Sides.of(problem).G(problem)
    require_moderate(abs(problem.H).max(), "H")
    require_moderate(abs(G).max() if G.shape[0] else 0, "A")
    least, largest = spectrum.extreme_eigenvalues(problem.H)
    spectrum.require_definite(least, largest, problem.n, WAY_FORWARD)
    doubt = 4 * math.sqrt(problem.n) * EPSILON
    sigma_f, L_f = least - doubt * largest, largest + doubt * largest
    squared = spectrum.squared_norm(G) * (1 + doubt)
    R_p = 2 * norm(problem.ub / 2 - problem.lb / 2)
    Lbar_f = largest_gradient(problem, L_f)
    return Constants(sigma_f, L_f, math.sqrt(squared), 0.0, squared / sigma_f, Lbar_f, R_p, 0.0)


def largest_gradient(problem: Problem, L_f: float) -> float:
    """A bound on |Hu + c| over the box: the better of one by entries and one by norms."""
    reach = problem.ub / 2 - problem.lb / 2
    if not np.isfinite(reach).all():
        return math.inf
    with np.errstate(over="ignore", invalid="ignore"):
        central = problem.H @ (problem.lb + reach) + problem.c
        return min(norm(abs(central) + abs(problem.H) @ reach), norm(central) + L_f * norm(reach))
