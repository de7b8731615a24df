"""Problems whose H is convex only along the equalities and with the fixed variables held.

Write those constraints as Ez = e. For any G, adding z'G'(Ez - e) to the cost changes nothing where
they hold. It turns H into H + E'G + G'E, and G is chosen to make that convex.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp

from duquad._core.convexity import is_convex
from duquad._core.problem import Problem
from duquad._core.result import Result, restore
from duquad._core.solver import solve
from duquad.errors import NonConvexError
from duquad.status import Status

# Up to this many variables, H is projected on the equalities' null space, which is dense work.
PROJECTED_ORDER = 1000
# Beyond it, the equalities' squares are added with these weights. A larger one would drown H.
PENALTIES = (4, 1e2, 1e4)
# The convex twin's residuals have other scales, so it may have to be solved more closely.
TIGHTENINGS = (1, 1e-3)


@dataclass(frozen=True)
class Convexified:
    """What makes one problem convex. It serves while H, A and the equalities' places stay."""

    source: Problem
    G: Any
    H: Any

    def suits(self, problem: Problem) -> bool:
        pairs = ((problem.H, self.source.H), (problem.A, self.source.A))
        return np.array_equal(_equal(problem), _equal(self.source)) and not any(
            (sp.csr_array(new) != sp.csr_array(old)).nnz for new, old in pairs
        )

    def solve(self, problem: Problem, eps_abs: float, eps_rel: float, **settings: Any) -> Result:
        equal = _equal(problem)
        e = np.r_[problem.row_lower, problem.lb][equal]
        twin = problem.replace(H=self.H, c=problem.c - self.G.T @ e)
        iterations = 0
        for share in TIGHTENINGS:
            found = solve(twin, eps_abs=share * eps_abs, eps_rel=share * eps_rel, **settings)
            iterations += found.iterations
            multipliers = np.r_[found.lambda_rows, found.lambda_bounds]
            multipliers[equal] += self.G @ found.z
            result = Result.judged(
                problem,
                found.z,
                *np.split(multipliers, [problem.m]),
                method=found.method,
                iterations=iterations,
                otherwise=found.status,
                eps_abs=eps_abs,
                eps_rel=eps_rel,
                history=found.history,
            )
            limited = settings["max_iter"] is not None and iterations >= settings["max_iter"]
            if found.status != Status.SOLVED or result.status == Status.SOLVED or limited:
                break
            if settings["max_iter"] is not None:
                settings["max_iter"] -= iterations
        if found.certificate is None:
            return result
        return restore(
            result.as_dict() | {"status": found.status, "certificate": found.certificate}
        )


def convexify(problem: Problem, refusal: NonConvexError) -> Convexified:
    """Raises `refusal` if H is not convex even where the equalities hold."""
    equal = _equal(problem)
    if not equal.any():
        raise refusal
    E = sp.vstack([sp.csr_array(problem.A), sp.eye_array(problem.n)], format="csr")[equal]
    rows = E[: np.count_nonzero(equal[: problem.m])]
    fixed = equal[problem.m :]

    # A fixed variable's row and column of H move into c.
    H, free = sp.csr_array(problem.H), sp.diags_array(np.where(fixed, 0.0, 1.0))
    size = abs(H).max()
    pinning = -H[fixed] @ sp.diags_array(np.where(fixed, 0.5, 1.0)) + size / 2 * E[rows.shape[0] :]
    pinned = free @ H @ free + sp.diags_array(size * fixed)

    # The rows act on the other variables, at unit length.
    moving = rows @ free
    lengths = np.sqrt(moving.multiply(moving).sum(axis=1))
    unit = sp.diags_array(1 / np.where(lengths > 0, lengths, 1))
    for bent, convex in _bendings(pinned, unit @ moving, size):
        if is_convex(Problem(convex, None)):
            on_rows = unit @ bent
            # What the rows' terms put on the fixed variables is taken off again.
            G = sp.vstack(
                [sp.csr_array(on_rows), pinning - sp.csr_array(rows[:, fixed].T @ on_rows)]
            )
            return Convexified(problem, G, convex)
    raise NonConvexError(f"{refusal}, at least where the equalities hold") from None


def _equal(problem: Problem) -> np.ndarray:
    """Which rows, and then which variables, have equal limits."""
    return np.r_[problem.row_lower == problem.row_upper, problem.lb == problem.ub]


def _bendings(H: Any, E: Any, size: float) -> Iterator[tuple[Any, Any]]:
    """Each G worth trying for the rows E, with its H + E'G + G'E."""
    yield sp.csr_array(E.shape), H
    if not E.shape[0]:
        return
    if H.shape[0] > PROJECTED_ORDER:
        for weight in PENALTIES:
            yield weight * size / 2 * E, H + weight * size * (E.T @ E)
        return
    H, inverse = H.toarray(), np.linalg.pinv(E.toarray(), 1e-12)
    across = inverse @ E
    along = np.eye(len(H)) - across
    convex = along @ H @ along + size * across
    yield inverse.T @ (size / 2 * across - H + H @ across / 2), (convex + convex.T) / 2
