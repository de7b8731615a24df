"""A QP in the chapter's form, g(u) = Gu - h, and its constants."""

import math
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from duquad import spectrum
from duquad._core.convexity import check_convexity
from duquad._core.problem import Problem
from duquad._input.arrays import Vector
from duquad.certified.rates import Constants
from duquad.certified.vectors import norm, require_moderate
from duquad.spectrum import NEVER, Deadline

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


class Spectra:
    """What the constants need of H and G. Each is found once, and serves while H and A stay."""

    def __init__(self) -> None:
        self._curvatures: tuple[float, float] | None = None
        self._rows, self._squared_norm = np.zeros(0, int), 0.0

    def curvatures(self, problem: Problem, deadline: Deadline) -> tuple[float, float]:
        """The least and the largest eigenvalue of H, which must be positive definite."""
        if self._curvatures is None:
            H = problem.H
            require_moderate(_largest_entry(H), "H")
            least, largest = spectrum.extreme_eigenvalues(H, deadline=deadline)
            if not spectrum.is_definite(least, largest, problem.n):
                check_convexity(problem)
            spectrum.require_definite(least, largest, problem.n, WAY_FORWARD)
            self._curvatures = least, largest
        return self._curvatures

    def squared_norm(self, problem: Problem, deadline: Deadline) -> float:
        """That of G. It changes when a row gains or loses a side."""
        sides = Sides.of(problem)
        if not np.array_equal(sides.rows, self._rows):
            G = sides.G(problem)
            require_moderate(_largest_entry(G), "A")
            self._rows, self._squared_norm = sides.rows, spectrum.squared_norm(G, deadline)
        return self._squared_norm


def quadratic_constants(
    problem: Problem, spectra: Spectra | None = None, deadline: Deadline = NEVER
) -> Constants:
    """Each errs on the safe side by what rounding may have done to it."""
    spectra = spectra or Spectra()
    least, largest = spectra.curvatures(problem, deadline)
    doubt = spectrum.rounding(1, problem.n)
    sigma_f, L_f = least - doubt * largest, largest + doubt * largest
    squared = spectra.squared_norm(problem, deadline) * (1 + doubt)
    R_p = 2 * norm(problem.ub / 2 - problem.lb / 2)
    Lbar_f = largest_gradient(problem, L_f)
    return Constants(
        sigma_f=sigma_f,
        L_f=L_f,
        c_g=math.sqrt(squared),
        L_g=0.0,
        L_d=squared / sigma_f,
        Lbar_f=Lbar_f,
        R_p=R_p,
        R_d=0.0,
    )


def largest_gradient(problem: Problem, L_f: float) -> float:
    """A bound on |Hu + c| over the box: the better of one by entries and one by norms."""
    reach = problem.ub / 2 - problem.lb / 2
    if not np.isfinite(reach).all():
        return math.inf
    with np.errstate(over="ignore", invalid="ignore"):
        central = problem.H @ (problem.lb + reach) + problem.c
        return min(norm(abs(central) + abs(problem.H) @ reach), norm(central) + L_f * norm(reach))


def _largest_entry(M: Any) -> float:
    return float(max(M.max(), -M.min())) if M.size else 0.0
