"""`load`: from a file's variables to the one QP that they hold."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from duquad._core.problem import Problem
from duquad._input import arrays
from duquad.errors import DuquadWarning, FileError, ProblemError, SettingError
from duquad.files.formats import FilePath, about_file, read_variables
from duquad.files.namings import NAMINGS, build_problem
from duquad.files.readings import LOOSE, Reading, places, readings_of
from duquad.files.saving import FORMAT_NAME, FORMAT_VERSION
from duquad.files.values import (
    DEFAULT_MEGABYTES,
    Variables,
    describe,
    inventory,
    is_empty,
    shortened,
    vector_length,
)

# Matching this many structs against every naming takes a few seconds.
MOST_CANDIDATES = 10_000


@dataclass(frozen=True)
class SavedQP:
    """A QP with what was saved beside it."""

    problem: Problem
    naming: str
    """toolbox, chapter, quadprog, osqp or qpsolvers."""
    variable: str
    """The struct that holds the QP, or "." for loose variables."""
    names: dict[str, str]
    """The file's name for each part that is not empty."""
    z0: np.ndarray | None
    opt: Variables | None
    variables: Variables = field(repr=False)
    """All that the file holds."""


def load(
    path: FilePath,
    *,
    variable: str | None = None,
    naming: str | None = None,
    names: Mapping[str, str | None] | None = None,
    max_megabytes: float = DEFAULT_MEGABYTES,
) -> Problem:
    """The QP in a MAT, Octave, .npz, QPS or MPS file, under any of the usual sets of names.

    Parameters
    ----------
    variable
        The struct that holds the QP, such as "runs.first" or "cases(2)"; "." for loose variables.
    naming
        "toolbox", "chapter", "quadprog", "osqp" or "qpsolvers".
    names
        Your variables for the naming's, such as {"H": "hessian"}. None leaves a variable out.
    max_megabytes
        The most memory that the file's contents may take.

    Raises
    ------
    FileError
        If the file is damaged or too large, or holds no QP, or more than one.

    Warns
    -----
    DuquadWarning
        If a variable that looks like a constraint is left over.

    See Also
    --------
    duquad.files.read_qp : also gives the naming that was chosen, and a saved `opt` and `z0`.
    """
    return read_qp(
        path, variable=variable, naming=naming, names=names, max_megabytes=max_megabytes
    ).problem


def read_qp(
    path: FilePath,
    *,
    variable: str | None = None,
    naming: str | None = None,
    names: Mapping[str, str | None] | None = None,
    max_megabytes: float = DEFAULT_MEGABYTES,
) -> SavedQP:
    """Like `load`, but gives the QP together with how it was read and what was saved with it."""
    mapped = dict(names or {})
    _check_choices(naming, mapped)
    variables = read_variables(path, max_megabytes)
    with about_file(path):
        version = variables.get(FORMAT_NAME)
        if version is not None and not np.array_equal(version, FORMAT_VERSION):
            raise FileError(
                f"its {FORMAT_NAME} is not {FORMAT_VERSION}; a newer DuQuad may read it"
            )
        reading = _only_reading(variables, variable, naming, mapped)
        try:
            problem = build_problem(reading.label, reading.names, reading.scope, bool(version))
        except (FileError, ProblemError) as error:
            raise FileError(f"read with {reading}: {error}") from None

    notes: list[str] = []
    if leftovers := [name for name in reading.leftovers(problem.m) if name not in mapped]:
        notes.append(f"not used, though named like constraints: {', '.join(leftovers)}")
    z0, opt = _start(reading, notes), _options(reading, notes)
    for note in notes:
        warnings.warn(
            f"{os.fspath(path)}: {note}; read with {reading}", DuquadWarning, stacklevel=2
        )
    return SavedQP(problem, reading.label, reading.place, reading.given, z0, opt, variables)


def _check_choices(naming: str | None, mapped: dict[str, str | None]) -> None:
    labels = list(dict.fromkeys(known.label for known in NAMINGS))
    if naming not in (None, *labels):
        raise SettingError(f"naming is {naming!r}; expected one of {', '.join(labels)}")
    usual = sorted({name for known in NAMINGS for name in known.names.values()}, key=str.swapcase)
    for name, yours in mapped.items():
        if yours and name not in usual:
            raise SettingError(
                f"cannot map {name}={yours}: the usual name comes first, one of {', '.join(usual)}"
            )


def _only_reading(
    variables: Variables, variable: str | None, naming: str | None, mapped: dict[str, str | None]
) -> Reading:
    scopes = dict(places(variables))
    if variable is not None:
        variable = str(variable).replace("{", "(").replace("}", ")")
        if variable not in scopes:
            raise FileError(f"there is no struct {variable}; it holds {inventory(variables)}")
        scopes = {variable: scopes[variable]}
    for yours in filter(None, mapped.values()):
        if not any(yours in scope for scope in scopes.values()):
            holds = inventory(scopes[variable or LOOSE])
            raise FileError(f"there is no variable {yours}; it holds {holds}")
    readings = [
        reading
        for place, scope in _candidates(scopes, mapped).items()
        for reading in readings_of(place, scope, naming, mapped)
    ]
    if not readings:
        raise FileError(
            f"no QP here; it holds {inventory(scopes[variable or LOOSE])}. Expected a cost as H "
            "with c or f, or as Q or P with q; give other names as in --map H=hessian --map "
            "c=gradient (names= in Python)"
        )
    # Where no cost fits together, building the first reading tells what is wrong with it.
    first, *others = [reading for reading in readings if reading.n] or readings[:1]
    rivals = [first, *(reading for reading in others if not first.covers(reading))]
    if len(rivals) > 1:
        raise FileError(
            f"it can be read as {len(rivals)} QPs: {shortened(list(map(str, rivals)), 6, '; ')}. "
            f"Choose with {_way_to_choose(*rivals[:2])}"
        )
    return first


def _candidates(
    scopes: dict[str, Variables], mapped: dict[str, str | None]
) -> dict[str, Variables]:
    """A quick first sieve, since a workspace may hold a log of a million structs."""
    hessians = {(mapped.get(known.names["H"]) or known.names["H"]).lower() for known in NAMINGS}
    found = {
        place: scope
        for place, scope in scopes.items()
        if len(scope) > 1 and not hessians.isdisjoint(map(str.lower, scope))
    }
    if len(found) > MOST_CANDIDATES:
        raise FileError(
            f"{len(found)} structs may hold a QP: {shortened(list(found), 3)}. "
            "Choose with --variable (variable= in Python)"
        )
    return found


def _way_to_choose(first: Reading, second: Reading) -> str:
    if first.place != second.place:
        place = second.place if first.place == LOOSE else first.place
        loose = ", or --variable . for the loose ones" if first.place == LOOSE else ""
        return f"--variable '{place}'{loose} (variable= in Python)"
    if first.label != second.label:
        return f"--naming {first.label} (naming= in Python)"
    extra = [name for name in second.given.values() if name not in first.given.values()]
    return f"{' '.join(f'--map {name}=' for name in extra)} to leave out (names= in Python)"


def _start(reading: Reading, notes: list[str]) -> np.ndarray | None:
    value = reading["z0"]
    if is_empty(value):
        return None
    if vector_length(value) == reading.n:
        start = arrays.as_doubles(value, "z0").reshape(-1)
        if np.isfinite(start).all():
            return start
    notes.append(
        f"{reading.names['z0']} ({describe(value)}) is not used: "
        f"a starting point has {reading.n} finite entries"
    )
    return None


def _options(reading: Reading, notes: list[str]) -> Variables | None:
    value = reading["opt"]
    if isinstance(value, dict):
        return {name: item for name, item in value.items() if not is_empty(item)} or None
    if not is_empty(value):
        notes.append(f"{reading.names['opt']} ({describe(value)}) is not used: it is no struct")
    return None
