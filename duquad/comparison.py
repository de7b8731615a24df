"""`compare`: a colleague's answer beside ours, and which of the two to trust."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from duquad._core.problem import Problem
from duquad._core.result import Result
from duquad._core.solver import solve
from duquad._input.settings import as_amount
from duquad.errors import SettingError
from duquad.files import read_qp, read_variables
from duquad.files.answers import Answer, find_answer
from duquad.files.formats import FilePath, about_file
from duquad.files.values import DEFAULT_MEGABYTES
from duquad.status import Status
from duquad.toolbox import run_toolbox
from duquad.toolbox.options import AUTO, ToolboxOptions, read_options
from duquad.toolbox.sensitivity import Track, matching_steps, sensitivity

VERDICTS = {
    "same": "the same",
    "equally_optimal": "different points, equally optimal",
    "same_up_to_rounding": "the same up to rounding, which this run magnifies",
    "theirs_less_accurate": "theirs is less accurate",
    "ours_less_accurate": "ours is less accurate",
    "no_answer": "they found no answer, so there is nothing to compare",
}
AGREEING = ("same", "equally_optimal", "same_up_to_rounding")
NO_OPTIMUM = (Status.INFEASIBLE, Status.UNBOUNDED)


class Side(NamedTuple):
    """One answer, measured here on the problem's own data. What it lacks is None."""

    source: str
    z: np.ndarray | None
    fopt: float | None
    violation: float | None
    error: float
    """The larger of the relative violation and the relative distance from the optimal cost."""
    exitflag: int | None
    iterations: int | None
    lambda_rows: np.ndarray | None


@dataclass(frozen=True)
class Comparison:
    """Two answers side by side. Printing it gives the table."""

    verdict: str
    """One of the keys of VERDICTS."""
    theirs: Side
    ours: Side
    z_difference: float | None
    lambda_difference: float | None
    notes: list[str]
    spread: float | None = None
    """How far our z moves when H changes in its last bit, if the run was repeated to find out."""
    matching_steps: int | None = None
    """For how many steps ds and pf agree, if they saved a `ds_vector` or a `pf_vector`."""

    @property
    def agree(self) -> bool:
        return self.verdict in AGREEING

    def __str__(self) -> str:
        sides = self.theirs, self.ours
        rows = [
            ("", "theirs", "ours"),
            ("from", *(side.source for side in sides)),
            ("cost", *(_text(side.fopt, ".10g") for side in sides)),
            ("violation", *(_text(side.violation, ".1e") for side in sides)),
            ("relative error", *(_text(side.error, ".1e") for side in sides)),
            ("largest multiplier", *(_text(_largest(side.lambda_rows), ".6g") for side in sides)),
            ("iterations", *(_text(side.iterations, "d") for side in sides)),
            ("exitflag", *(_text(side.exitflag, "d") for side in sides)),
        ]
        width = max(len(theirs) for _, theirs, _ in rows) + 3
        return "\n".join(
            [
                *(f"{name:<20}{theirs:<{width}}{ours}" for name, theirs, ours in rows),
                f"largest difference in z: {_text(self.z_difference, '.1e')}; "
                f"in the multipliers: {_text(self.lambda_difference, '.1e')}",
                *(f"note: {note}" for note in self.notes),
                f"verdict: {VERDICTS[self.verdict]}",
            ]
        )


def compare(
    path: FilePath,
    answer: FilePath | None = None,
    *,
    engine: str | None = None,
    point: str | None = None,
    opt: Mapping[str, Any] | None = None,
    tolerance: float = 1e-6,
    **reading: Any,
) -> Comparison:
    """Solve the QP in a file, and set the answer beside the one that was saved with it.

    Parameters
    ----------
    path : str or path
        A file that holds the QP, and perhaps their answer.
    answer : str or path, optional
        A second file that holds their answer.
    engine : str, optional
        "matlab", "octave" or "auto": take their answer live from that program's own solver.
    point : str, optional
        The variable that holds their z, if it is neither `zopt` nor `x`.
    opt : dict, optional
        Fields that replace those of their saved `opt`. With neither, ours is from `solve`.
    tolerance : float
        The relative difference up to which points are the same, and answers optimal.
    **reading
        The keywords of `load`.

    Returns
    -------
    Comparison
        With `verdict`, `agree` and both sides. If two runs of the toolbox differ, ours is repeated
        with H changed in its last bit, to see whether rounding explains the difference.

    Examples
    --------
    >>> import scipy.io, tempfile
    >>> from duquad import compare
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     saved = {"H": [[2, 0], [0, 2]], "f": [-2, -4], "x": [1, 1.99]}
    ...     scipy.io.savemat(f"{folder}/run.mat", saved)
    ...     compare(f"{folder}/run.mat").verdict
    'theirs_less_accurate'
    """
    tolerance = as_amount(tolerance, "tolerance", may_be_infinite=False)
    if engine is not None and (answer is not None or point is not None):
        raise SettingError("their answer comes from an engine or from a file; both were given")
    saved = read_qp(path, **reading)
    problem, their_opt, failure = saved.problem, saved.opt, None
    if engine is not None:
        theirs, failure = _live_answer(problem, engine)
    elif answer is None:
        with about_file(path):
            theirs = find_answer(saved.variables, problem, saved.variable, point)
    else:
        variables = read_variables(answer, reading.get("max_megabytes", DEFAULT_MEGABYTES))
        with about_file(answer):
            theirs = find_answer(variables, problem, point=point)
        theirs = theirs._replace(source=f"{theirs.source} in {os.path.basename(answer)}")
        their_opt = variables["opt"] if isinstance(variables.get("opt"), dict) else their_opt

    reference = solve(problem, z0=saved.z0)
    fields = (their_opt or {}) | dict(opt or {})
    options = read_options(fields)
    ours = _toolbox_answer(problem, saved.z0, options) if fields else _solved_answer(reference)
    comparison = _judge(problem, theirs, ours, reference, tolerance)
    if failure is not None:
        return replace(comparison, verdict="no_answer", notes=[failure, *comparison.notes])
    if fields and options.algorithm != AUTO and engine is None and not _is_quadprogs(theirs):
        return _with_rounding(comparison, problem, saved.z0, options, theirs, ours, tolerance)
    if "zopt" in theirs.source and not fields and not comparison.agree:
        comparison.notes.append("no opt was saved; --algorithm N runs the toolbox at its defaults")
    return comparison


def _live_answer(problem: Problem, engine: str) -> tuple[Answer, str | None]:
    """With the engine's message, if it gave neither a point nor a reason why there is none."""
    from duquad.bridge import engine_quadprog

    live = engine_quadprog(problem, None if engine == "auto" else engine)
    failed = live.z is None and live.exitflag not in (status.exitflag for status in NO_OPTIMUM)
    answer = Answer(
        live.source, live.z, live.fopt, live.exitflag, live.iterations, live.lambda_rows
    )
    return answer, live.message if failed else None


def _is_quadprogs(answer: Answer) -> bool:
    name = answer.source.partition(" in ")[0].rpartition(".")[2]
    return name.lower() == "x" and answer.ds_vector is None and answer.pf_vector is None


def _solved_answer(result: Result) -> Answer:
    source, exitflag = f"solve ({result.method})", result.status.exitflag
    return Answer(source, result.z, result.fopt, exitflag, result.iterations, result.lambda_rows)


def _toolbox_answer(problem: Problem, z0: np.ndarray | None, options: ToolboxOptions) -> Answer:
    z, fopt, exitflag, output, upper, lower = run_toolbox(problem, z0, options)
    return Answer(
        source=f"duquad ({output.algorithm})",
        z=z,
        fopt=fopt,
        exitflag=exitflag,
        iterations=output.iterations,
        lambda_rows=upper - lower,
        ds_vector=output.ds_vector,
        pf_vector=output.pf_vector,
    )


def _with_rounding(
    comparison: Comparison,
    problem: Problem,
    z0: np.ndarray | None,
    options: ToolboxOptions,
    their_answer: Answer,
    our_answer: Answer,
    tolerance: float,
) -> Comparison:
    """For two runs of the toolbox: how long they match, and whether rounding is what parts them."""
    if comparison.theirs.z is None or comparison.ours.z is None:
        return comparison
    theirs, ours = (
        Track(*(getattr(answer, name) for name in Track._fields))
        for answer in (their_answer, our_answer)
    )
    steps = matching_steps(theirs, ours, tolerance)
    if comparison.agree:
        return replace(comparison, matching_steps=steps)

    spread, explains = sensitivity(problem, z0, options, theirs, ours, tolerance)
    notes = list(comparison.notes)
    if steps is not None:
        notes.append(
            f"the two runs match up to step {steps}" if steps else "the runs differ from step 1"
        )
    notes.append(
        f"our own z moves by up to {spread:.1e} when H changes in its last bit, "
        + ("and theirs lies within that spread" if explains else "which does not explain their run")
    )
    if explains:
        notes.append("a smaller eps_inner with a larger maxiter_inner makes such a run repeatable")
    verdict = "same_up_to_rounding" if explains else comparison.verdict
    return replace(comparison, verdict=verdict, notes=notes, spread=spread, matching_steps=steps)


def _judge(
    problem: Problem, their_answer: Answer, our_answer: Answer, reference: Result, tolerance: float
) -> Comparison:
    theirs, ours = (_measure(problem, answer, reference) for answer in (their_answer, our_answer))
    notes = []
    if reference.status in NO_OPTIMUM:
        notes.append(f"the problem is {reference.status}")
    elif reference.status != Status.SOLVED:
        notes.append(f"the optimum is not certain: solve ended as {reference.status}")
    if not _cost_fits(problem, their_answer.fopt, theirs.fopt, tolerance):
        notes.append(
            f"their cost was given as {their_answer.fopt:.10g}, which is not that of their z here: "
            "the answer may belong to another problem"
        )

    if theirs.z is None or ours.z is None:
        same = theirs.z is ours.z and theirs.error == ours.error
    else:
        same = np.allclose(theirs.z, ours.z, rtol=tolerance, atol=tolerance)
    if same:
        verdict = "same"
        if tolerance < min(theirs.error, ours.error) and reference.status == Status.SOLVED:
            notes.append(f"both miss the optimum, whose cost is {reference.fopt:.10g}")
    elif max(theirs.error, ours.error) <= tolerance:
        verdict = "equally_optimal"
    else:
        verdict = "ours_less_accurate" if ours.error > theirs.error else "theirs_less_accurate"
    differences = _difference(theirs.z, ours.z), _difference(theirs.lambda_rows, ours.lambda_rows)
    return Comparison(verdict, theirs, ours, *differences, notes)


def _measure(problem: Problem, answer: Answer, reference: Result) -> Side:
    """Without an optimum, the right answer is the exit flag that says so."""
    flags = answer.exitflag, answer.iterations
    is_right = reference.status in NO_OPTIMUM and answer.exitflag == reference.status.exitflag
    z = answer.z
    if is_right or z is None or not np.isfinite(z).all():
        return Side(answer.source, None, None, None, 0.0 if is_right else math.inf, *flags, None)

    values = np.r_[problem.A @ z, z]
    lower, upper = np.r_[problem.row_lower, problem.lb], np.r_[problem.row_upper, problem.ub]
    excess = np.maximum(np.maximum(lower - values, values - upper), 0)
    cost = problem.cost(z)
    if reference.status in NO_OPTIMUM:
        cost_error = math.inf
    else:
        cost_error = abs(cost - reference.fopt) / max(1, abs(reference.fopt - problem.constant))
        if reference.status != Status.SOLVED and cost < reference.fopt:
            cost_error = 0  # it may be the better point
    error = max(cost_error, float((excess / np.maximum(1, abs(values))).max()))
    return Side(answer.source, z, cost, float(excess.max()), error, *flags, answer.lambda_rows)


def _cost_fits(
    problem: Problem, given: float | None, actual: float | None, tolerance: float
) -> bool:
    """MATLAB's solvers know no constant, so their cost may lack it."""
    if given is None or actual is None:
        return True
    return any(np.isclose(given, [actual, actual - problem.constant], tolerance, tolerance))


def _difference(theirs: np.ndarray | None, ours: np.ndarray | None) -> float | None:
    return None if theirs is None or ours is None else _largest(theirs - ours[: len(theirs)])


def _largest(vector: np.ndarray | None) -> float | None:
    return None if vector is None or not len(vector) else float(abs(vector).max())


def _text(number: float | None, layout: str) -> str:
    return "-" if number is None else format(number, layout)
