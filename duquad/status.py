"""The ways a solve can end, and the records it leaves."""

from enum import Enum
from typing import NamedTuple


class Status(str, Enum):
    """How a solve ended. Each member equals its lower-case name as a string.

    Examples
    --------
    >>> from duquad import Problem, Status, solve
    >>> status = solve(Problem(None, [1])).status
    >>> status is Status.UNBOUNDED, status == "unbounded", status.exitflag
    (True, True, -3)
    """

    SOLVED = "solved"
    """Both residuals and the gap meet the tolerances on the user's own data."""
    INFEASIBLE = "infeasible"
    """No point meets the constraints, and a checked certificate shows it."""
    UNBOUNDED = "unbounded"
    """The cost falls without end from a feasible point, along a checked direction."""
    INACCURATE = "inaccurate"
    """Progress stopped short of the tolerances. The best point found is returned."""
    MAX_ITER = "max_iter"
    """The iteration limit came first. The best point found is returned."""
    TIME_LIMIT = "time_limit"
    """The time limit came first. The best point found is returned."""

    def __str__(self) -> str:
        return self.value

    @property
    def exitflag(self) -> int:
        """The code of `duquad()`: the toolbox's 1 and 2, and quadprog's -2 and -3 for the rest."""
        return {Status.SOLVED: 1, Status.INFEASIBLE: -2, Status.UNBOUNDED: -3}.get(self, 2)


class Residuals(NamedTuple):
    """How far a point is from optimal, in the problem's own units."""

    primal_residual: float
    dual_residual: float
    duality_gap: float


class Step(NamedTuple):
    """One iteration of a solve's history."""

    iteration: int
    method: str
    fopt: float
    primal_residual: float
    dual_residual: float
    duality_gap: float
