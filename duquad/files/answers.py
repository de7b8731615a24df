"""Finds a saved answer to a QP, under the toolbox's names or quadprog's."""

from typing import Any, NamedTuple

import numpy as np

from duquad._core.problem import Problem
from duquad._input import arrays
from duquad.errors import FileError
from duquad.files.scopes import LOOSE, path_of, places, split_path
from duquad.files.values import Variables, describe, inventory, is_empty, shortened, vector_length

# The names of the point, the likeliest first, and those of its cost.
POINT_NAMES = {"zopt": "fopt", "x": "fval", "z": "fopt", "xopt": "fopt"}


class Answer(NamedTuple):
    """What a solver returned. All but `source` may be missing."""

    source: str
    z: np.ndarray | None
    fopt: float | None = None
    exitflag: int | None = None
    iterations: int | None = None
    lambda_rows: np.ndarray | None = None
    """The first multipliers only, if the solver gave no more."""
    ds_vector: np.ndarray | None = None
    pf_vector: np.ndarray | None = None


def find_answer(
    variables: Variables, problem: Problem, near: str = LOOSE, point: str | None = None
) -> Answer:
    """The answer whose z is named by `point`; else that in the place `near`, or the only one."""
    scopes = dict(places(variables))
    if point is not None:
        place, name = split_path(point)
        if name not in scopes.get(place, {}):
            raise FileError(f"there is no variable {point}; it holds {inventory(variables)}")
        return _answer(place, name, scopes[place], problem)
    found = {place: z for place, scope in scopes.items() if (z := _point(scope, problem.n))}
    if not found:
        raise FileError(
            f"no answer here, as a zopt or x of {problem.n} entries; it holds "
            f"{inventory(variables)}. Give a second file, --point NAME, or --engine for a live one"
        )
    if len(found) > 1 and near not in found:
        listed = shortened([path_of(*each) for each in found.items()], 6)
        raise FileError(f"it holds several answers: {listed}. Choose with --point NAME")
    place = near if near in found else next(iter(found))
    return _answer(place, found[place], scopes[place], problem)


def _point(scope: Variables, n: int) -> str | None:
    for usual in POINT_NAMES:
        for name in sorted((name for name in scope if name.lower() == usual), reverse=True):
            gave_none = is_empty(scope[name]) and _number(_beside(scope, "exitflag", name))
            if vector_length(scope[name]) == n or gave_none:
                return name
    return None


def _answer(place: str, name: str, scope: Variables, problem: Problem) -> Answer:
    z = scope[name]
    if not is_empty(z) and vector_length(z) != problem.n:
        raise FileError(f"{name} ({describe(z)}) should have {problem.n} entries")
    if name.lower() not in POINT_NAMES:  # nothing tells which other variables go with it
        scope = {}
    exitflag = _number(_beside(scope, "exitflag", name))
    output = _beside(scope, "output", name)
    output = output if isinstance(output, dict) else {}
    iterations = _number(output.get("iterations"))
    ds, pf = (_vector(output.get(name)) for name in ("ds_vector", "pf_vector"))
    return Answer(
        path_of(place, name),
        None if is_empty(z) else _vector(z),
        _number(_beside(scope, POINT_NAMES.get(name.lower(), ""), name)),
        None if exitflag is None else int(exitflag),
        None if iterations is None else int(iterations),
        _multipliers(scope, name, problem.m),
        ds if len(ds) else None,
        pf if len(pf) else None,
    )


def _beside(scope: Variables, usual: str, point: str) -> Any:
    """A script that runs two solvers may keep their outputs apart by case alone."""
    spellings = (usual, usual.upper()) if point.islower() else (usual.upper(), usual)
    return next((scope[name] for name in (*spellings, usual.title()) if name in scope), None)


def _multipliers(scope: Variables, point: str, m: int) -> np.ndarray | None:
    """One for each row, positive at its upper side."""
    of_quadprog = _beside(scope, "lambda", point)
    if point.lower() != "zopt" and isinstance(of_quadprog, dict):
        rows = np.concatenate([_vector(of_quadprog.get(part)) for part in ("ineqlin", "eqlin")])
        return rows if len(rows) == m else None
    if point.lower() == "x":
        return None
    # The toolbox returns n multipliers whatever m is, and the scalar 0 as lambda2 of ALM and FALM.
    upper, lower = (_vector(_beside(scope, name, point))[:m] for name in ("lambda1", "lambda2"))
    if not len(upper):
        return None
    return upper - lower if len(lower) == len(upper) else upper


def _vector(value: Any) -> np.ndarray:
    return arrays.as_doubles(value, "").reshape(-1) if vector_length(value) else np.zeros(0)


def _number(value: Any) -> float | None:
    return float(value) if isinstance(value, int | float) and np.isfinite(value) else None
