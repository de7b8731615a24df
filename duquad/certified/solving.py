"""`solve` with method "idgm" or "idfgm": run until the answer passes the check."""

import functools
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad._core.solver import solve
from duquad._input.arrays import Vector
from duquad._input.settings import Recorder, as_amount, as_count
from duquad.certified import rates
from duquad.certified.quadratic import Spectra, quadratic_constants
from duquad.certified.runs import (
    LONGEST_RUN,
    AnyProblem,
    IdfomRun,
    Start,
    amended,
    begin,
    constants_of,
)
from duquad.certified.vectors import checked_vector, norm, positive
from duquad.errors import DuquadWarning, SettingError
from duquad.spectrum import Deadline, OutOfTime
from duquad.status import Status, Step

# A step through Python functions takes tens of times as long as one of a small QP.
QP_STEPS, CONVEX_STEPS = 1_000_000, 100_000
# A check costs as much as many steps, so a run grows by this fraction between two.
BETWEEN_CHECKS = 1 / 8


def solve_idfom(
    problem: AnyProblem,
    method: str = "idfgm",
    eps_abs: float = 1e-8,
    eps_rel: float = 1e-8,
    max_iter: int | None = None,
    time_limit: float | None = None,
    *,
    primal: str = "last",
    delta: float | None = None,
    z0: Any = None,
    lambda_rows0: Any = None,
    verbose: bool = False,
    history: bool = False,
    callback: Callable[[Step], object] | None = None,
    _spectra: Spectra | None = None,
    **unknown: Any,
) -> Result:
    """Minimise f(u) over a box subject to g(u) <= 0, by IDGM or IDFGM. `solve` leads here.

    `primal` is "last" or "average". `delta` is the accuracy of each inner solve: by default the
    theorem's for the larger tolerance, with the largest multipliers so far as R_d. One that doubles
    cannot resolve is raised, with a warning.

    Examples
    --------
    >>> from duquad import Problem, solve
    >>> problem = Problem([[2, 0], [0, 2]], [-2, -4], [1, 1], 1)
    >>> round(solve(problem, "idfgm", eps_abs=1e-3, primal="average").fopt, 2)
    -3.0
    """
    for name in unknown:
        raise SettingError(
            f"{name!r} is not a setting of method {method!r}; expected primal, delta, eps_abs, "
            "eps_rel, max_iter, time_limit, z0, lambda_rows0, verbose, history or callback"
        )
    variant = rates.Variant.named("idfgm" if method == "auto" else method, primal)
    tolerance = as_amount(eps_abs, "eps_abs", False), as_amount(eps_rel, "eps_rel", False)
    steps = QP_STEPS if isinstance(problem, Problem) else CONVEX_STEPS
    steps = steps if max_iter is None else as_count(max_iter, "max_iter", LONGEST_RUN)
    seconds = math.inf if time_limit is None else as_amount(time_limit, "time_limit", True)
    accuracy = InnerAccuracy(max(tolerance), None if delta is None else positive(delta, "delta"))
    recorder = Recorder(verbose, history, callback)
    if isinstance(problem, Problem) and _has_crossed_limits(problem):
        return solve(problem, "auto", *tolerance, history=history)  # which sees it before any step

    deadline = Deadline(seconds)
    try:
        constants = constants_of(problem, _spectra, deadline)
    except OutOfTime:
        assert isinstance(problem, Problem)  # the other kind comes with its constants
        recorder.begin()
        result = _at_start(problem, variant, Start(z0, lambda_rows0), tolerance)
    else:
        run = begin(problem, constants, variant, Start(z0, lambda_rows0, deadline.seconds_left()))
        recorder.begin()
        watched = verbose or history or callback is not None
        result = _iterate(run, accuracy, tolerance, steps, recorder if watched else None)
        accuracy.warn_if_unresolved()
    return amended(result, history=recorder.end(result.status, result.iterations))


def prepare_idfom(problem: Problem) -> Callable[..., Result]:
    """A `solve_idfom` for all QPs with this H and A, whose eigenvalues are found once, now."""
    spectra = Spectra()
    quadratic_constants(problem, spectra)
    return functools.partial(solve_idfom, _spectra=spectra)


class InnerAccuracy:
    """Keeps a run's delta at the wanted value, or as near as doubles allow."""

    def __init__(self, eps: float, given: float | None) -> None:
        self.eps, self.given, self.R_d = eps, given, 0.0
        self.wanted = self.finest = 0.0

    def adjust(self, run: IdfomRun, u: Vector, y: Vector) -> None:
        self.R_d = max(self.R_d, norm(y))
        c = run.constants._replace(R_d=self.R_d)
        self.wanted = self.given or rates.theorem_delta(run.variant, c, self.eps)
        self.finest = rates.finest_delta(c, rates.Scales(norm(u), norm(run.gradient(u)), norm(y)))
        run.set_delta(max(self.wanted, self.finest))

    def warn_if_unresolved(self) -> None:
        if self.wanted < self.finest:
            warnings.warn(
                f"{'delta' if self.given else 'the delta of the theorem'}, {self.wanted:.1e}, is "
                f"below what doubles resolve in this problem; inner solves stopped at "
                f"{self.finest:.1e} instead. Pass a larger delta to avoid this warning",
                DuquadWarning,
                stacklevel=3,
            )


def _iterate(
    run: IdfomRun,
    accuracy: InnerAccuracy,
    tolerance: tuple[float, float],
    most_steps: int,
    recorder: Recorder | None,
) -> Result:
    loop = run.loop
    u, y = loop.iterates()
    while True:
        accuracy.adjust(run, u, y)
        steps = min(int(loop.iterations * BETWEEN_CHECKS) + 1, most_steps - loop.iterations)
        result = _advance(run, steps, tolerance, recorder)
        if result.status == Status.SOLVED:
            return result
        earlier, (u, y) = y, loop.iterates()
        if not math.isfinite(norm(u) + norm(y)):
            return amended(result, status=Status.INACCURATE)
        if (proof := run.infeasibility_proof(y - earlier, *tolerance)) is not None:
            return amended(result, status=Status.INFEASIBLE, certificate=proof)
        if loop.iterations == most_steps:
            return result
        if loop.out_of_time():
            return amended(result, status=Status.TIME_LIMIT)


def _advance(
    run: IdfomRun, steps: int, tolerance: tuple[float, float], recorder: Recorder | None
) -> Result:
    """Watching a run does not change it: it stops at the same checks."""
    if recorder is None:
        run.loop.advance(steps)
        return run.result(*tolerance)
    for _ in range(steps):
        run.loop.advance(1)
        result = run.result(*tolerance)
        if run.loop.out_of_time():
            break
        recorder(Step(result.iterations, *(getattr(result, name) for name in Step._fields[1:])))
    return result


def _at_start(
    problem: Problem, variant: rates.Variant, start: Start, tolerance: tuple[float, float]
) -> Result:
    """The result of a solve whose time ran out before its first step."""
    z = np.zeros(problem.n)
    if start.z0 is not None and np.size(start.z0):
        z = checked_vector(start.z0, "z0", problem.n, "variable")
    return Result.judged(
        problem,
        z.clip(problem.lb, problem.ub),
        start.lambda_rows0,
        method=variant.method,
        iterations=0,
        otherwise=Status.TIME_LIMIT,
        eps_abs=tolerance[0],
        eps_rel=tolerance[1],
    )


def _has_crossed_limits(problem: Problem) -> bool:
    return bool((problem.lb > problem.ub).any() or (problem.row_lower > problem.row_upper).any())
