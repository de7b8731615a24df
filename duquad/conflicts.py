"""Which constraints of an infeasible problem clash."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from duquad._core.problem import Problem
from duquad._core.solver import solve
from duquad._input.arrays import Vector
from duquad._input.settings import as_amount
from duquad.errors import ProblemError
from duquad.status import Status

Indices = NDArray[np.intp]

# A longer row is shown by its first and last terms.
SHOWN_TERMS = 8
# Up to this many entries, a dense rank test can replace one solve for each constraint.
RANK_TEST_ENTRIES = 1e6
# A multiplier below this share of its neighbours may be the solver's noise.
NOISE = 1e-6


@dataclass(frozen=True)
class Conflict:
    """Constraints that no point meets together. It is empty, and false, if none were found.

    Attributes
    ----------
    rows, bounds : list of int
        The rows of A, and the variables whose bounds take part, counted from 0.
    irreducible : bool
        Whether the rest can be met once any one of them is dropped. False if time ran out, or if
        the solver could not decide a part: the constraints still clash, but fewer may do so too.

    Examples
    --------
    >>> from duquad import Problem, conflict
    >>> found = conflict(Problem(None, [1, 1], A=[[1, 1]], lb_hat=3, ub=1))
    >>> found.lines(lambda j: "xy"[j], lambda i: "demand")
    ['demand: x + y >= 3', 'x <= 1', 'y <= 1']
    """

    rows: list[int]
    bounds: list[int]
    irreducible: bool
    problem: Problem = field(repr=False, compare=False)
    # For each row and then each bound: 1 if its upper limit takes part, -1 if its lower does.
    sides: list[int] = field(repr=False, compare=False)

    def lines(
        self,
        variable_name: Callable[[int], str] = "z[{}]".format,
        row_name: Callable[[int], str] = "row {}".format,
    ) -> list[str]:
        """One inequality for each row and then each bound. The names are given by index."""
        problem, A = self.problem, sp.csr_array(self.problem.A)
        parts = [
            (
                f"{row_name(i)}: ",
                _sum(A[[i]], variable_name),
                problem.row_lower[i],
                problem.row_upper[i],
            )
            for i in self.rows
        ] + [("", variable_name(j), problem.lb[j], problem.ub[j]) for j in self.bounds]
        return [
            label + _inequality(text, lower, upper, side)
            for (label, text, lower, upper), side in zip(parts, self.sides, strict=True)
        ]

    def __len__(self) -> int:
        return len(self.rows) + len(self.bounds)

    def __str__(self) -> str:
        if not self:
            return "No conflict was found."
        note = "" if self.irreducible else " (fewer of them may clash too)"
        return "\n  ".join([f"No point meets these constraints together{note}:", *self.lines()])


def conflict(problem: Problem, time_limit: float | None = None) -> Conflict:
    """Find constraints that cannot all be met, but can be once any one of them is dropped.

    A problem may hold several such sets, so look again after mending one.

    Parameters
    ----------
    problem : Problem
        Its cost plays no part.
    time_limit : float, optional
        Seconds, after which the smallest set found so far is returned.

    Returns
    -------
    Conflict
        Empty if the problem is feasible, or could not be shown infeasible.

    Examples
    --------
    >>> from duquad import Problem, conflict
    >>> A = [[1, 1], [1, -1], [2, 2]]
    >>> print(conflict(Problem(None, [1, 1], A, lb_hat=[3, 0, 0], ub_hat=[9, 9, 4])))
    No point meets these constraints together:
      row 0: z[0] + z[1] >= 3
      row 2: 2 z[0] + 2 z[1] <= 4
    """
    if not isinstance(problem, Problem):
        raise ProblemError(f"problem is of type {type(problem).__name__}; expected a Problem")
    seconds = math.inf if time_limit is None else as_amount(time_limit, "time_limit", True)
    constraints = _Constraints(problem, time.monotonic() + seconds)
    status, proof = constraints.refute(np.arange(problem.m + problem.n))
    if status == Status.SOLVED:  # a miss by less than the tolerance may still stop `solve`
        constraints.tolerance = 0
        status, proof = constraints.refute(np.arange(problem.m + problem.n))
    irreducible = status == Status.INFEASIBLE and _reduce(constraints, proof)
    members = np.flatnonzero(proof)
    return Conflict(
        rows=members[members < problem.m].tolist(),
        bounds=(members[members >= problem.m] - problem.m).tolist(),
        irreducible=irreducible,
        problem=problem,
        sides=np.sign(proof[members]).astype(int).tolist(),
    )


class _Constraints:
    """The rows and then the bounds, numbered together."""

    def __init__(self, problem: Problem, deadline: float):
        self.A, self.deadline, self.tolerance = sp.csr_array(problem.A), deadline, 1e-8
        self.lower = np.r_[problem.row_lower, problem.lb]
        self.upper = np.r_[problem.row_upper, problem.ub]

    def refute(self, chosen: Indices) -> tuple[Status, Vector]:
        """Solve with only these constraints. If they clash, also the multipliers that prove it."""
        m, n = self.A.shape
        rows, proof = chosen[chosen < m], np.zeros(m + n)
        A = self.A[rows]
        columns = (
            m + np.union1d(A.indices, chosen[chosen >= m] - m)
            if chosen.size < m + n
            else chosen[m:]
        )
        columns = columns if columns.size else np.array([m])  # zero rows still need a variable
        kept = np.isin(columns, chosen)
        part = Problem(
            None,
            np.zeros(columns.size),
            A[:, columns - m] if rows.size else None,
            lb_hat=self.lower[rows],
            ub_hat=self.upper[rows],
            lb=np.where(kept, self.lower[columns], -np.inf),
            ub=np.where(kept, self.upper[columns], np.inf),
        )
        left = max(self.deadline - time.monotonic(), 0)
        result = solve(part, "interior", self.tolerance, self.tolerance, time_limit=left)
        if result.certificate is not None:
            proof[np.r_[rows, columns]] = result.certificate
        feasible = self.tolerance == 0 and result.status == Status.INACCURATE
        return Status.SOLVED if feasible else result.status, proof

    def surely_needed(self, proof: Vector) -> NDArray[np.bool_]:
        """If the members' normals depend on each other in one way only, each is needed that has a
        real share in it: without it they are independent, and any limits can be met."""
        m = self.A.shape[0]
        rows = np.flatnonzero(proof[:m])
        terms = sp.csc_array(sp.diags_array(proof[rows]) @ self.A[rows])
        totals = abs(terms).sum(axis=0)
        free = np.flatnonzero((totals > 0) & (proof[m:] == 0))
        needed = np.zeros(proof.size, bool)
        if rows.size * free.size > RANK_TEST_ENTRIES or free.size < rows.size - 1:
            return needed
        shares = terms[:, free].toarray() / totals[free]
        if (abs(shares.sum(axis=0)) > NOISE).any():  # a column of nothing but noise
            return needed
        if rows.size > 1 and np.linalg.svd(shares, compute_uv=False)[rows.size - 2] < NOISE:
            return needed
        needed[rows] = rows.size == 1 or abs(shares).max(axis=1, initial=0) > NOISE
        needed[m:] = abs(proof[m:]) > NOISE * totals
        return needed


def _reduce(constraints: _Constraints, proof: Vector) -> bool:
    """Drop members for as long as the rest still clash, renewing `proof`. True if none can go.

    They are tried in groups, which halve whenever one holds a member that is needed.
    """
    needed, undecided = constraints.surely_needed(proof), np.zeros(proof.size, bool)
    group = proof.size
    while (untried := np.flatnonzero((proof != 0) & ~needed & ~undecided)).size:
        members = np.flatnonzero(proof)
        if members.size == 1:
            return True
        group = max(min(group, untried.size // 2), 1)
        dropped = untried[np.argsort(abs(proof[untried]), kind="stable")[:group]]
        status, smaller = constraints.refute(np.setdiff1d(members, dropped))
        if status == Status.TIME_LIMIT:
            return False
        if status == Status.INFEASIBLE:
            proof[:] = smaller
            needed |= constraints.surely_needed(proof)
            group *= 2
        elif group > 1:
            group //= 2
        else:
            (needed if status == Status.SOLVED else undecided)[dropped] = True
    return not (undecided & ~needed & (proof != 0)).any()


def _number(value: float) -> str:
    return f"{value + 0.0:.12g}"


def _term(factor: float, name: str) -> str:
    size = "" if abs(factor) == 1 else f"{_number(abs(factor))} "
    return f"{'-' if factor < 0 else '+'} {size}{name}"


def _sum(row: sp.csr_array, variable_name: Callable[[int], str]) -> str:
    entries = sorted(zip(row.indices.tolist(), row.data, strict=True))
    terms = [_term(factor, variable_name(j)) for j, factor in entries if factor != 0]
    if len(terms) > SHOWN_TERMS:
        hidden = len(terms) - SHOWN_TERMS + 1
        terms[SHOWN_TERMS - 2 : -1] = [f"+ ({hidden} more terms)"]
    text = " ".join(terms) or "+ 0"
    return text[2:] if text[0] == "+" else "-" + text[2:]


def _inequality(text: str, lower: float, upper: float, side: int) -> str:
    if lower > upper:
        return f"{_number(lower)} <= {text} <= {_number(upper)}"
    if lower == upper:
        return f"{text} = {_number(upper)}"
    return f"{text} <= {_number(upper)}" if side > 0 else f"{text} >= {_number(lower)}"
