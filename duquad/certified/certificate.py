"""Budgets, known in advance, within which IDGM and IDFGM reach an eps-optimal point."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad._input.arrays import Vector
from duquad._input.settings import as_amount
from duquad.certified import assumptions, rates
from duquad.certified.analysis import Analysis, analyse
from duquad.certified.quadratic import Sides
from duquad.certified.rates import Budget, Constants, Variant
from duquad.certified.runs import LONGEST_RUN, AnyProblem, Start, amended, begin
from duquad.certified.vectors import positive
from duquad.errors import DuquadWarning, ProblemError, SettingError
from duquad.status import Status


class Request(NamedTuple):
    variant: Variant
    eps: float
    delta: float | None

    @classmethod
    def read(cls, eps: Any, method: Any, primal: Any, delta: Any) -> "Request":
        delta = None if delta is None else positive(delta, "delta")
        return cls(Variant.named(method, primal), positive(eps, "eps"), delta)


@dataclass(frozen=True, eq=False)
class Certificate:
    """A budget after which u lies in the box, |f(u) - f*| <= eps and |violation|_2 <= eps.

    The multipliers must start at zero; u may start anywhere.

    Attributes
    ----------
    outer_iterations, inner_iterations, delta
        The outer steps, the most steps of any one inner solve, and the accuracy that it reaches.
    projections, operations
        The most inner steps in all; and for a QP, the most floating-point operations.
    closed_form
        delta and the counts as the theorems print them, for comparison. They guarantee nothing.

    Examples
    --------
    >>> from duquad import Problem, certify
    >>> problem = Problem([[2, 0], [0, 2]], [-2, -4], [1, 1], 1, lb=-2, ub=2)
    >>> certificate = certify(problem, eps=0.01)
    >>> certificate.covers(problem), certificate.covers(problem.replace(b=0))
    (True, False)
    """

    eps: float
    method: str
    primal: str
    delta: float
    outer_iterations: int
    inner_iterations: int
    projections: int
    operations: int | None
    closed_form: Budget
    _analysis: Analysis = field(repr=False)

    @property
    def constants(self) -> Constants:
        return self._analysis.constants

    @property
    def dual_radius(self) -> float:
        return self.constants.R_d

    @property
    def slater_points(self) -> tuple[Vector, ...]:
        """One for each corner; none if the radius was given, or no constraint can bind."""
        return self._analysis.slater_points

    def covers(self, problem: AnyProblem) -> bool:
        """Whether this is the certified problem, or a mixture of the certified corners."""
        corners = self._analysis.corners
        if isinstance(problem, Problem) and isinstance(corners[0], Problem):
            return assumptions.is_mixture(problem, corners)
        return problem is corners[0]

    def holds_in(self, dtype: Any = float) -> bool:
        """Whether this floating-point type resolves delta, eps and one step's share of a mean."""
        precision, c, scales = float(np.finfo(dtype).eps), self.constants, self._analysis.scales
        return (
            self.delta >= rates.finest_delta(c, scales, precision)
            and self.eps >= rates.finest_eps(c, scales, precision)
            and self.outer_iterations * precision <= 1
        )

    def run(
        self, problem: AnyProblem | None = None, *, z0: Any = None, time_limit: float | None = None
    ) -> Result:
        """Take exactly `outer_iterations` steps, on `problem` if several were certified.

        The status is `solved` if the answer also passes the usual check at eps_abs = eps, which
        asks for more than the certificate promises, and `max_iter` if not.
        """
        if problem is None and len(self._analysis.corners) > 1:
            raise ProblemError("this certificate covers many problems; expected the one to run")
        if problem is not None and not self.covers(problem):
            raise ProblemError("this certificate does not cover the problem; expected one it does")
        if self.outer_iterations > LONGEST_RUN:
            raise SettingError(f"{self.outer_iterations:.1e} steps cannot be run; raise eps")
        seconds = math.inf if time_limit is None else as_amount(time_limit, "time_limit", True)
        problem = self._analysis.corners[0] if problem is None else problem
        variant = Variant.named(self.method, self.primal)
        run = begin(problem, self.constants, variant, Start(z0, None, seconds))
        run.set_delta(self.delta)
        run.loop.advance(self.outer_iterations)
        result = run.result(self.eps, 0)
        if result.status != Status.SOLVED and run.loop.out_of_time():
            return amended(result, status=Status.TIME_LIMIT)
        return result

    def as_dict(self) -> dict[str, Any]:
        """Every number, by name."""
        fields = {name: value for name, value in vars(self).items() if name != "_analysis"}
        return fields | {
            "closed_form": self.closed_form._asdict(),
            "dual_radius": self.dual_radius,
            "constants": self.constants._asdict(),
            "holds_in_double": self.holds_in(float),
        }


def certify(
    problem: AnyProblem | Sequence[Problem],
    eps: float,
    method: str = "idfgm",
    primal: str = "average",
    dual_radius: float | None = None,
    *,
    delta: float | None = None,
) -> Certificate:
    """The budget that takes min f(u), g(u) <= 0, u in a box, to within eps in cost and violation.

    Parameters
    ----------
    problem : Problem, ConvexProblem, or a list of Problems
        A list's QPs may differ in c and in the rows' limits. All their mixtures are certified.
    eps : float
        The most by which the cost may miss the optimum, and the largest norm of the violation.
    method, primal : str
        "idgm" or "idfgm", and "last" or "average".
    dual_radius : float, optional
        A bound on the Euclidean norm of the optimal row multipliers. By default it comes from a
        Slater point, which is searched for.
    delta : float, optional
        The accuracy of the inner solves. By default the theorem's, lowered where that falls short.

    Returns
    -------
    Certificate
        With `outer_iterations`, `inner_iterations` and `delta`. Its `run()` takes those steps.

    Raises
    ------
    ProblemError
        If an assumption fails. The message names it, and what to supply.

    Examples
    --------
    >>> from duquad import Problem, certify
    >>> problem = Problem([[2, 0], [0, 2]], [-2, -4], [1, 1], 1, lb=-2, ub=2)
    >>> certificate = certify(problem, eps=0.01)
    >>> result = certificate.run()
    >>> result.iterations == certificate.outer_iterations, abs(result.fopt + 3) <= 0.01
    (True, True)
    """
    request = Request.read(eps, method, primal, delta)
    return warned(issue(analyse(problem, dual_radius), request))


def warned(certificate: Certificate) -> Certificate:
    """Tell the caller's caller of a budget that doubles cannot carry out."""
    if not certificate.holds_in(float):
        warnings.warn(
            f"this budget (eps = {certificate.eps:.1e}, delta = {certificate.delta:.1e}, "
            f"{certificate.outer_iterations:.1e} steps) is below what doubles resolve in this "
            "problem, so it holds in exact arithmetic only; raise eps, or use primal='average'",
            DuquadWarning,
            stacklevel=3,
        )
    return certificate


def issue(analysis: Analysis, request: Request) -> Certificate:
    variant, eps, delta = request
    try:
        budget = rates.budget(variant, analysis.constants, eps, delta)
        closed_form = rates.closed_form(variant, analysis.constants, eps)
    except ArithmeticError:
        raise SettingError(
            f"eps is {eps:g}, for which the budget of {variant.method} is beyond the range of "
            "floating point; expected a larger eps, or data nearer to 1 in size"
        ) from None
    solves = budget.outer_iterations + variant.final_solves
    operations = _operations(analysis.corners[0], solves, budget.inner_iterations)
    totals = solves * budget.inner_iterations, operations
    return Certificate(eps, variant.method, variant.primal, *budget, *totals, closed_form, analysis)


def _operations(problem: AnyProblem, solves: int, inner_iterations: int) -> int | None:
    """Arithmetic and comparisons of numbers, counted in inner.c, idfom.c and idfom_qp.c."""
    if not isinstance(problem, Problem):
        return None
    n, m, p = problem.n, problem.m, len(Sides.of(problem).rows)
    inner_step = 2 * problem.H.size + 23 * n + 20
    outer_step = 4 * problem.A.size + 3 * n + 16 * m + 14 * p + 20
    return int(inner_step) + solves * (inner_iterations * int(inner_step) + int(outer_step))
