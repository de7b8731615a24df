"""Why a problem has no answer, in the names and the numbering of its file."""

from typing import Any, NamedTuple

import numpy as np

from duquad._core.result import Result
from duquad.conflicts import conflict
from duquad.files import SavedQP
from duquad.files.values import shortened
from duquad.status import Status

# The search for a conflict may take as long as the solve did, within these limits.
LEAST_SECONDS, MOST_SECONDS = 3.0, 10.0
MOST_LINES, MOST_VARIABLES = 20, 10
# Entries of a direction below this share of its largest are the solver's noise.
NEGLIGIBLE_SHARE = 1e-6


class Reason(NamedTuple):
    heading: str
    """Of the summary, and the key in the JSON object."""
    lines: list[str]
    fields: dict[str, Any]


def reason_for(
    saved: SavedQP, result: Result, seconds: float, time_limit: float | None
) -> Reason | None:
    """For a solve that took `seconds` of its `time_limit`."""
    if result.status == Status.INFEASIBLE:
        allowed = min(max(seconds, LEAST_SECONDS), MOST_SECONDS)
        left = allowed if time_limit is None else max(time_limit - seconds, 0)
        return _conflict(saved, min(allowed, left))
    if result.status == Status.UNBOUNDED and result.certificate is not None:
        return _runaway(saved, result.certificate)
    return None


def _conflict(saved: SavedQP, seconds: float) -> Reason:
    found, origins, problem = conflict(saved.problem, seconds), saved.origins, saved.problem
    lines = found.lines(origins.variable, origins.row)
    for k, j in enumerate(found.bounds, start=len(found.rows)):
        sides = (False, True) if problem.lb[j] >= problem.ub[j] else (found.sides[k] > 0,)
        entries = ", ".join(filter(None, (origins.bound(j, is_upper) for is_upper in sides)))
        if entries and not origins.variable_names:
            lines[k] = f"{entries}: {lines[k]}"
    fields = {
        "rows": found.rows,
        "bounds": found.bounds,
        "irreducible": found.irreducible,
        "row_names": list(map(origins.row, found.rows)),
        "variable_names": list(map(origins.variable, found.bounds)),
        "lines": lines,
    }
    shown = lines[:MOST_LINES]
    if len(lines) > MOST_LINES:
        shown.append(f"and {len(lines) - MOST_LINES} more, which --json lists")
    if not found:
        shown = ["none was found in the time given; duquad.conflict in Python can take longer"]
    elif not found.irreducible:
        shown.append("(fewer of these may clash too)")
    return Reason("conflict", shown, fields)


def _runaway(saved: SavedQP, direction: np.ndarray) -> Reason:
    moving = np.flatnonzero(abs(direction) > NEGLIGIBLE_SHARE * abs(direction).max())
    moving = moving[np.argsort(-abs(direction[moving]), kind="stable")]
    names = list(map(saved.origins.variable, moving.tolist()))
    told = [
        f"{name} {'rises' if step > 0 else 'falls'}"
        for name, step in zip(names, direction[moving], strict=True)
    ]
    fields = {"variables": moving, "variable_names": names, "direction": direction[moving]}
    return Reason("runaway", [f"{shortened(told, MOST_VARIABLES)} without end"], fields)
