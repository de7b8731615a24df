"""Finds the ways in which a file's variables can be read as a QP, and keeps the plausible ones."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp

from duquad.errors import FileError
from duquad.files.namings import CONSTRAINT_ROLES, NAMINGS, ROW_LIMITS, Naming
from duquad.files.values import (
    Variables,
    has_columns,
    is_empty,
    is_real,
    shape_of,
    vector_length,
)

LOOSE = "."  # the place of variables that are in no struct

_KIND = r"_?(eq|in|ineq|ub|con|\d)"
MATRIX_NAME = re.compile(rf"[ag]|(?-i:C)|[acefg]{_KIND}", re.IGNORECASE)
VECTOR_NAME = re.compile(r"[bghlu]", re.IGNORECASE)
LIMIT_NAME = re.compile(
    rf"[lu]b(_?hat|_?[agxz]|\d)?|[bdgh]{_KIND}|lower|upper|[uxz]_?(min|max|[lu]b)", re.IGNORECASE
)


@dataclass(frozen=True)
class Reading:
    """One naming applied to the variables of one place."""

    label: str
    place: str
    scope: Variables
    names: dict[str, str]
    """The variable that was found for each role."""

    def __getitem__(self, role: str) -> Any:
        return self.scope[self.names[role]] if role in self.names else []

    def __str__(self) -> str:
        where = "" if self.place == LOOSE else f" in {self.place}"
        return f"{self.label} names{where} ({', '.join(self.given.values())})"

    @property
    def given(self) -> dict[str, str]:
        """The names of the problem's parts that are not empty."""
        roles = ("H", "c", *CONSTRAINT_ROLES, "constant")
        return {role: self.names[role] for role in roles if not is_empty(self[role])}

    @property
    def n(self) -> int:
        return _count_variables(self["H"], self["c"])

    @property
    def cost_names(self) -> tuple[str, str]:
        return self.names["H"], self.names["c"]

    @property
    def has_whole_rows(self) -> bool:
        """Whether there are rows, and each matrix of them fits the cost and has its limits."""
        matrices = ROW_LIMITS.keys() & self.given
        return bool(matrices) and all(
            has_columns(self[matrix], self.n)
            and any(
                _limits_rows(self[role], self[matrix], self.n)
                for role in self.names.keys() & ROW_LIMITS[matrix]
            )
            for matrix in matrices
        )

    def covers(self, other: "Reading") -> bool:
        """Whether `other` has nothing that this reading lacks."""
        same_place = self.place == other.place
        if not same_place and len(self.given) != len(other.given):
            return False
        same_sign = (self.label == "chapter") == (other.label == "chapter")
        return all(
            (same_place and name in self.names.values() and self.cost_names == other.cost_names)
            or ((same_sign or role != "b") and _equal(self[role], other[role]))
            for role, name in other.given.items()
        )

    def leftovers(self, m: int) -> list[str]:
        """The variables beside the QP that look like constraints but are not part of it."""
        return [
            name
            for name, value in self.scope.items()
            if name not in self.names.values() and _looks_like_constraint(name, value, self.n, m)
        ]


def places(value: Any, place: str = LOOSE) -> Iterator[tuple[str, Variables]]:
    """The loose variables and every struct, under the name that MATLAB would reach it by."""
    if isinstance(value, dict):
        yield place, value
        for name, field in value.items():
            yield from places(field, name if place == LOOSE else f"{place}.{name}")
    elif isinstance(value, list):
        for number, element in enumerate(value, start=1):
            yield from places(element, f"{place}({number})")


def readings_of(
    place: str, scope: Variables, label: str | None, mapped: dict[str, str | None]
) -> list[Reading]:
    """The readings of one place that no other reading of it makes needless."""
    found = [
        (Reading(naming.label, place, scope, names), naming)
        for naming in NAMINGS
        if label in (None, naming.label) and (names := _match(naming, scope, mapped))
    ]
    # With H and f spelled right, an output matrix C is no cost vector.
    exact = [reading for reading, naming in found if reading.n and _is_exact(reading, naming)]
    readings = exact or [reading for reading, _ in found]
    readings.sort(key=lambda r: (not r.n, -len(r.given), not r.has_whole_rows, -len(r.names)))
    fullest: list[Reading] = []
    for reading in readings:
        if not any(kept.covers(reading) for kept in fullest):
            fullest.append(reading)
    # Beside whole constraints under one set of names, scraps under another are leftovers.
    settled = {reading.cost_names for reading in fullest if reading.has_whole_rows}
    return [r for r in fullest if r.has_whole_rows or r.cost_names not in settled]


def _match(naming: Naming, scope: Variables, mapped: dict[str, str | None]) -> dict[str, str]:
    """The variable for each role of a naming; none at all unless its cost is there."""
    chosen = {name: yours for name, yours in mapped.items() if yours}
    if not all(name in naming.names.values() and yours in scope for name, yours in chosen.items()):
        return {}
    free = [name for name in scope if name not in mapped and name not in chosen.values()]
    spellings = {
        role: [chosen[name]] if name in chosen else _spellings(name, naming, free)
        for role, name in naming.names.items()
        if name in chosen or name not in mapped
    }
    names = {role: found[0] for role, found in spellings.items() if found}
    if "H" not in names or "c" not in names:
        return {}
    automatic = {role: name for role, name in names.items() if name not in chosen.values()}
    other_case = {role for role, name in automatic.items() if name != naming.names[role]}
    n = _count_variables(scope[names["H"]], scope[names["c"]])
    if other_case & {"H", "c"} and n < 2:  # a step h and a frequency f are no QP
        return {}
    for role, found in spellings.items():
        if len(found) > 1:
            usual = naming.names[role]
            raise FileError(f"{' and '.join(found)} could each be {usual}; choose with --map")
    letters = {role for role, name in automatic.items() if len(name) == 1}
    unrelated = _unrelated({role: scope[name] for role, name in names.items()}, n, other_case)
    return {role: name for role, name in names.items() if role not in letters & unrelated}


def _spellings(name: str, naming: Naming, free: list[str]) -> list[str]:
    """The name itself, or else its forms in another case that the naming has no other use for."""
    if name in free:
        return [name]
    return [s for s in free if s.lower() == name.lower() and s not in naming.names.values()]


def _unrelated(parts: Variables, n: int, other_case: set[str]) -> set[str]:
    """The roles whose variables, if named by one letter, have that name by chance."""
    unrelated = set()
    if vector_length(parts.get("constant")) != 1 or other_case & {"constant", "c"} == {"constant"}:
        unrelated.add("constant")  # such as a reference r, or a weight R
    for matrix, limits in ROW_LIMITS.items():
        value = parts.get(matrix)
        partners = {
            role
            for role in parts.keys() & limits
            if role not in other_case or _limits_rows(parts[role], value, n)
        }
        misfits = matrix in other_case and not has_columns(value, n)
        is_paired = matrix in parts and partners and not misfits
        unrelated |= set(limits) - partners if is_paired else {matrix, *limits}
    return unrelated


def _limits_rows(limits: Any, matrix: Any, n: int) -> bool:
    """Whether `limits` is empty, or has one entry for each row of the matrix."""
    shape = shape_of(matrix)
    m = shape[0] if len(shape) == 2 or (n == 1 and shape) else 1
    return is_empty(limits) or vector_length(limits) == m


def _is_exact(reading: Reading, naming: Naming) -> bool:
    return all(reading.names[role] == naming.names[role] for role in ("H", "c"))


def _count_variables(H: Any, c: Any) -> int:
    """The number of variables if H and c fit each other, else 0."""
    if is_empty(H):
        return vector_length(c) or 0
    n = (*shape_of(H), 1)[0]
    is_square = is_real(H) and shape_of(H) in ((), (n, n))
    return n if is_square and (is_empty(c) or vector_length(c) == n) else 0


def _equal(first: Any, second: Any) -> bool:
    if not (is_real(first) and is_real(second)) or shape_of(first) != shape_of(second):
        return False
    if sp.issparse(first) or sp.issparse(second):
        return not (sp.csr_array(first, dtype=float) != sp.csr_array(second, dtype=float)).nnz
    return np.array_equal(first, second)


def _looks_like_constraint(name: str, value: Any, n: int, m: int) -> bool:
    if is_empty(value) or not is_real(value):
        return False
    if MATRIX_NAME.fullmatch(name) and has_columns(value, n):
        return True
    length = vector_length(value)
    if VECTOR_NAME.fullmatch(name):
        return length is not None and length > 1 and (length in (n, m) or m == 0)
    return bool(LIMIT_NAME.fullmatch(name)) and length is not None
