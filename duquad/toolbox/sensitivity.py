"""How far rounding alone can move a run of the toolbox, found by repeating it.

An inner solve that stops early leaves an error, which the momentum of the fast methods can feed
back and magnify. A difference in the last bit then grows by a few percent with every outer step.
"""

import contextlib
import itertools
import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from duquad._core.problem import Problem
from duquad._input.arrays import Vector
from duquad.errors import DuquadWarning, ProblemError
from duquad.toolbox import run_toolbox
from duquad.toolbox.options import ToolboxOptions

# The repeats come in batches of these sizes, and end as soon as the matter is clear.
BATCHES = (4, 12, 32)
# A run is stable if the first batch moves it by less than this share of the difference in question.
STABLE = 1e-8
# Rounding parts two runs at about the same step each time. A run that parts from ours before this
# share of the earliest such step had other data or other options.
TOO_EARLY = 0.5
# If their number of steps is not known, this many of the likeliest are tried.
MOST_ENDINGS = 4


class Track(NamedTuple):
    """Where a run ended, and its way there. A saved run may lack all but z."""

    z: Vector
    iterations: int | None
    ds_vector: Vector | None
    pf_vector: Vector | None


class Sensitivity(NamedTuple):
    spread: float
    """The most by which an entry of z moved when H changed in its last bit."""
    explains: bool
    """Whether their run could be one more of these repeats."""


def matching_steps(theirs: Track, ours: Track, tolerance: float) -> int | None:
    """For how many steps from the start ds and pf agree; None if neither was saved."""
    counts = []
    for first, second in ((theirs.ds_vector, ours.ds_vector), (theirs.pf_vector, ours.pf_vector)):
        if first is not None and second is not None:
            steps = min(len(first), len(second))
            close = np.isclose(first[:steps], second[:steps], rtol=tolerance, atol=tolerance)
            counts.append(steps if close.all() else int(close.argmin()))
    return min(counts, default=None)


def sensitivity(
    problem: Problem,
    z0: Vector | None,
    options: ToolboxOptions,
    theirs: Track,
    ours: Track,
    tolerance: float,
) -> Sensitivity:
    """Repeat our run with H changed in its last bit, and see whether theirs lies among those."""
    runs, repeats = [ours], _repeats(problem, z0, options)
    for batch in BATCHES:
        runs += itertools.islice(repeats, batch)
        found = _place(theirs, runs, tolerance)
        if found.explains and _parts_late_enough(theirs, runs, tolerance):
            return found
        if found.spread < STABLE * _distance(theirs, ours):
            break
    if _parts_late_enough(theirs, runs, tolerance):
        # z swings from step to step, so a run that met the test by luck ends far from the others.
        for steps in _possible_endings(runs, options, theirs.iterations):
            fixed = options._replace(maxiter_outer=steps, eps_ds=-1)
            there = list(_repeats(problem, z0, fixed, len(runs)))
            if there and _place(theirs, there, tolerance).explains:
                return Sensitivity(max(_distance(run, ours) for run in runs + there), True)
    return Sensitivity(found.spread, False)


def _repeats(
    problem: Problem, z0: Vector | None, options: ToolboxOptions, count: int = sum(BATCHES)
) -> Iterator[Track]:
    rng = np.random.default_rng(0)
    for _ in range(count):
        with contextlib.suppress(ProblemError):  # an H on the brink of singular may tip over
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DuquadWarning)  # our own run has given them
                answer = run_toolbox(_in_last_bit(problem, rng), z0, options)
            output = answer.output
            yield Track(answer.zopt, output.iterations, output.ds_vector, output.pf_vector)


def _in_last_bit(problem: Problem, rng: np.random.Generator) -> Problem:
    """Each nonzero of H moves to the next number up or down, or stays. H stays symmetric."""
    upper = sp.triu(sp.coo_array(problem.H), format="csr")
    upper.data = upper.data + rng.integers(-1, 2, upper.nnz) * np.spacing(upper.data)
    H = upper + sp.triu(upper, 1).T
    return problem.replace(H=H if sp.issparse(problem.H) else H.toarray())


def _distance(first: Track, second: Track) -> float:
    return float(abs(first.z - second.z).max())


def _place(theirs: Track, runs: Sequence[Track], tolerance: float) -> Sensitivity:
    """Theirs lies among the runs if it is no farther from one of them than they are spread."""
    spread = max(_distance(run, runs[0]) for run in runs)
    nearest = min(_distance(run, theirs) for run in runs)
    return Sensitivity(spread, nearest <= spread + tolerance)


def _parts_late_enough(theirs: Track, runs: Sequence[Track], tolerance: float) -> bool:
    ours, *repeats = runs
    steps = matching_steps(theirs, ours, tolerance)
    earliest = min((matching_steps(run, ours, tolerance) or 0 for run in repeats), default=0)
    return steps is None or steps >= TOO_EARLY * earliest


def _possible_endings(
    runs: Sequence[Track], options: ToolboxOptions, known: int | None
) -> list[int]:
    """The steps at which the runs vary enough to meet the stopping test, the likeliest first."""
    values = np.full((len(runs), 2, max(run.iterations or 0 for run in runs)), np.nan)
    for rows, run in zip(values, runs, strict=True):
        rows[:, : run.iterations] = run.ds_vector, run.pf_vector
    least, largest = np.fmin.reduce(values), np.fmax.reduce(values)
    with np.errstate(divide="ignore", invalid="ignore"):
        # By how many times their own range ds and pf miss their limits.
        miss = ((least - [[options.eps_ds], [options.eps_pf]]) / (largest - least)).max(axis=0)
    endings = [int(k) + 1 for k in np.argsort(miss) if miss[k] <= 1]
    return endings[:MOST_ENDINGS] if known is None else [k for k in endings if k == known]
