"""`load`: from a file's variables to the one QP that they hold."""

import os
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from duquad._core.problem import Problem
from duquad._input import arrays
from duquad.errors import DuquadWarning, FileError, ProblemError, SettingError
from duquad.files.building import Builder
from duquad.files.choosing import only_reading
from duquad.files.formats import FilePath, about_file, read_variables
from duquad.files.halfspaces import HalfSpaces
from duquad.files.leftovers import Audit, is_data_of_cost
from duquad.files.namings import LABELS, NAMINGS
from duquad.files.origins import Origins
from duquad.files.readings import Reading, readings_of
from duquad.files.rows import Form
from duquad.files.saving import FORMAT_NAME, FORMAT_VERSION
from duquad.files.scopes import LOOSE, Mapped, Scope, path_of, places, split_path
from duquad.files.values import DEFAULT_MEGABYTES, Variables, inventory, is_empty, shortened
from duquad.files.vocabulary import COST_SENSES, LIKE_AN_ANSWER, bare, has_role

# The structs beside the QP that are searched for constraints. More than these are a log.
MOST_NEIGHBOURS = 100
MOST_LEFTOVERS_TOLD = 4


@dataclass(frozen=True)
class SavedQP:
    """A QP with what was saved beside it. `read_qp` has an example."""

    problem: Problem
    naming: str
    """The solver whose names these are, such as "quadprog"; or "mixed"."""
    variable: str
    """The struct that holds the QP, or "." for loose variables."""
    names: dict[str, str]
    """The file's name for each part that is not empty."""
    z0: np.ndarray | None
    opt: Variables | None
    variables: Variables = field(repr=False)
    """All that the file holds."""
    words: tuple[str, ...] = ()
    """How each part was read, such as "A z = b, 3 rows"."""
    origins: Origins = field(default_factory=Origins, repr=False)


def load(
    path: FilePath,
    *,
    variable: str | None = None,
    naming: str | None = None,
    names: Mapping[str, str | None] | None = None,
    max_megabytes: float = DEFAULT_MEGABYTES,
) -> Problem:
    """The QP in a MAT, Octave, .npz, QPS, MPS or LP file, under the names of any usual solver.

    Parameters
    ----------
    path : str or path
        Its format is told from its content.
    variable : str, optional
        The struct that holds the QP, such as "runs.first" or "cases(2)"; "." for loose variables.
    naming : str, optional
        The solver whose names and conventions the file follows, such as "quadprog" or "piqp".
    names : dict, optional
        Your variables for the usual ones, such as {"H": "hessian"}. None leaves a variable out.
    max_megabytes : float
        The most memory that the file's contents may take.

    Returns
    -------
    Problem

    Raises
    ------
    FileError
        If the file is damaged or too large, or holds no QP, or more than one, or if a variable
        with the name and the shape of a constraint would be left out.

    Warns
    -----
    DuquadWarning
        If unused variables would fit as constraints, or the names leave room for another meaning.

    See Also
    --------
    duquad.files.read_qp : also gives the naming that was chosen, and a saved `opt` and `z0`.

    Examples
    --------
    >>> import os, tempfile, scipy.io, duquad
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = os.path.join(folder, "qp.mat")
    ...     scipy.io.savemat(path, {"P": [[2, 0], [0, 2]], "c": [1, 1], "x_l": [0, -1]})
    ...     duquad.load(path).lb.tolist()
    [0.0, -1.0]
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
    """Like `load`, but gives the QP together with how it was read and what was saved with it.

    Examples
    --------
    >>> import os, tempfile, scipy.io
    >>> from duquad.files import read_qp
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = os.path.join(folder, "lp.mat")
    ...     scipy.io.savemat(path, {"f": [1, 2], "Aeq": [1, 1], "beq": 1, "lb": [0, 0]})
    ...     saved = read_qp(path)
    >>> saved.naming, saved.words
    ('quadprog', ("minimise f'z", 'Aeq z = beq, 1 row', 'lb <= z'))
    >>> saved.origins.row(0)
    'Aeq(1,:)'
    """
    mapped = dict(names or {})
    _check_choices(naming, mapped)
    dictated = next((known for known in NAMINGS if known.label == naming), None)
    variables = read_variables(path, max_megabytes)
    with about_file(path):
        version = variables.get(FORMAT_NAME)
        if version is not None and not np.array_equal(version, FORMAT_VERSION):
            raise FileError(
                f"its {FORMAT_NAME} is not {FORMAT_VERSION}; a newer DuQuad may read it"
            )
        structs = dict(places(variables))
        reading, notes = only_reading(structs, variable, dictated, mapped)
        scope = reading.scope
        try:
            builder = Builder(reading, 0 if _is_numpys(path) else 1, exact=bool(version))
            problem = builder.problem()
            notes += [*builder.notes, *_leftover_notes(reading, problem, structs, mapped)]
        except (FileError, ProblemError) as error:
            holder = "The file" if scope.place == LOOSE else scope.place
            raise FileError(
                f"read with {reading}: {error}. {holder} holds {inventory(structs[scope.place])}"
            ) from None

    z0, opt = _start(reading, notes), _options(reading, notes)
    for note in notes:
        text = "".join(char if char.isprintable() else "?" for char in note)
        warnings.warn(f"{os.fspath(path)}: {text}", DuquadWarning, stacklevel=2)
    return SavedQP(
        problem=problem,
        naming="gurobi" if reading.is_gurobis else reading.naming.label,
        variable=scope.place,
        names={role: scope.spelled(name) for role, name in reading.parts.items()},
        z0=z0,
        opt=opt,
        variables=variables,
        words=tuple(builder.words),
        origins=builder.origins,
    )


def _check_choices(naming: str | None, mapped: Mapped) -> None:
    if naming not in (None, *LABELS):
        raise SettingError(f"naming is {naming!r}; expected one of {', '.join(LABELS)}")
    for name, yours in mapped.items():
        if yours and not has_role(name):
            raise SettingError(
                f"cannot map {name}={yours}: the usual name comes first, such as H, c, Aineq, "
                "bineq, Aeq, beq, A, lbA, ubA, lb or ub"
            )


def _is_numpys(path: FilePath) -> bool:
    with open(path, "rb") as file:
        return file.read(2) == b"PK"


def _leftover_notes(
    reading: Reading, problem: Problem, structs: dict[str, Variables], mapped: Mapped
) -> list[str]:
    """The warnings about variables that were left out. The grave cases are raised instead."""
    scope, known = reading.scope, HalfSpaces(problem)
    if unused := sorted(scope.chosen - reading.used - {"z0", "x0", "opt", *COST_SENSES}):
        raise FileError(f"{scope.described(*unused)} does not fit as {', '.join(unused)}")
    leftovers = list(Audit(reading, problem, known, scope).leftovers())
    if grave := [leftover.told(scope) for leftover in leftovers if leftover.is_grave]:
        raise FileError(shortened(grave, MOST_LEFTOVERS_TOLD, ". "))
    notes = [leftover.told(scope) for leftover in leftovers]
    for neighbour in islice(_neighbours(scope, structs, mapped), MOST_NEIGHBOURS):
        leftovers = list(Audit(reading, problem, known, neighbour).leftovers())
        if any(each.is_grave for each in leftovers) and not readings_of(neighbour, None):
            notes += [each.told(neighbour) for each in leftovers if each.is_grave]
    for rows in reading.rows:
        A, b = scope[rows.matrix], scope[rows.right]
        is_plain = rows.form is Form.UPPER and rows.matrix == "A" and "A" not in scope.chosen
        is_tall = (scope.length(rows.right) or 0) > problem.n
        if is_plain and is_tall and is_data_of_cost(A, b, problem):
            flags = scope.flags_to_ignore(*rows.names)
            notes.append(
                f"A and {rows.right} are read as constraints, though the cost is made of them as "
                f"in least squares; to ignore them, give {flags}"
            )
    return [shortened(notes, MOST_LEFTOVERS_TOLD, ". ")] if notes else []


def _neighbours(scope: Scope, structs: dict[str, Variables], mapped: Mapped) -> Iterator[Scope]:
    """The other places, with their variables spelled in full, but for those that hold answers."""
    gone = {*mapped, *(path_of(scope.place, name) for name in mapped), *scope.spellings.values()}
    for place, variables in structs.items():
        is_answer = LIKE_AN_ANSWER.fullmatch(bare(split_path(place)[1])) or "eqlin" in variables
        if place != scope.place and place not in gone and not is_answer:
            paths = {name: path_of(place, name) for name in variables}
            kept = {name: value for name, value in variables.items() if paths[name] not in gone}
            yield Scope(place, kept, paths)


def _named(reading: Reading, *usual: str) -> str:
    """The first variable with one of these names, if the cost's solver has it."""
    scope = reading.scope
    names = (name for name in usual if name in scope.chosen or reading.cost.is_usual(name))
    found = (name for each in names for name in scope.any_case(each) if name not in reading.used)
    return next(found, "")


def _start(reading: Reading, notes: list[str]) -> np.ndarray | None:
    scope, name = reading.scope, _named(reading, "z0", "x0", "x_0")
    if not scope.holds(name):
        return None
    if scope.length(name) == reading.cost.n:
        start = arrays.as_doubles(scope[name], name).reshape(-1)
        if np.isfinite(start).all():
            return start
    notes.append(
        f"{scope.described(name)} is not used: a starting point has {reading.cost.n} finite entries"
    )
    return None


def _options(reading: Reading, notes: list[str]) -> Variables | None:
    name = _named(reading, "opt") if reading.cost.hessian else ""
    value = reading.scope[name]
    if isinstance(value, dict):
        return {name: item for name, item in value.items() if not is_empty(item)} or None
    if not is_empty(value):
        notes.append(f"{reading.scope.described(name)} is not used: it is no struct")
    return None
