"""The places of a file in which a QP may be, and their variables under the names asked for."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from duquad.files.values import Variables, describe, is_empty, vector_length

LOOSE = "."  # the place of variables that are in no struct

# TOMLAB keeps the cost in Prob.QP, and the SuiteSparse collection in Problem.aux, while the rows
# are in the struct around it.
ANNEXES = ("QP", "aux")

Mapped = Mapping[str, str | None]


def places(value: Any, place: str = LOOSE) -> Iterator[tuple[str, Variables]]:
    """The loose variables and every struct, under the name that MATLAB would reach it by."""
    if isinstance(value, dict):
        yield place, value
        for name, field in value.items():
            yield from places(field, path_of(place, name))
    elif isinstance(value, list):
        for number, element in enumerate(value, start=1):
            yield from places(element, f"{place}({number})")


def path_of(place: str, name: str) -> str:
    return name if place == LOOSE else f"{place}.{name}"


def split_path(path: str) -> tuple[str, str]:
    """The place and the name of a variable such as `runs{2}.x`."""
    place, _, name = with_round_brackets(path).rpartition(".")
    return place or LOOSE, name


def with_round_brackets(path: str) -> str:
    return path.replace("{", "(").replace("}", ")")


@dataclass(frozen=True)
class Scope:
    """The variables of one place, with the user's mapping applied. An absent one is empty."""

    place: str
    values: Variables
    spellings: dict[str, str]
    """The file's name for each variable that goes by another here."""
    chosen: frozenset[str] = frozenset()
    """The names that the user gave to variables."""

    def __getitem__(self, name: str) -> Any:
        return self.values.get(name, [])

    def holds(self, name: str) -> bool:
        return not is_empty(self[name])

    def length(self, name: str) -> int | None:
        return vector_length(self[name])

    def spelled(self, name: str) -> str:
        return self.spellings.get(name, name)

    def described(self, *names: str) -> str:
        return ", ".join(f"{self.spelled(name)} ({describe(self[name])})" for name in names)

    def any_case(self, name: str) -> list[str]:
        """The name itself if it is there, then its forms in other letter cases."""
        found = (other for other in self.values if other.lower() == name.lower())
        return sorted(found, key=lambda other: other != name)

    def flags_to_read(self, **names: str) -> str:
        return " ".join(f"--map {role}={self.spelled(name)}" for role, name in names.items())

    def flags_to_ignore(self, *names: str) -> str:
        return " ".join(f"--map {self.spelled(name)}=" for name in names)


def scope_of(place: str, structs: Mapping[str, Variables], mapped: Mapped) -> Scope | None:
    """The scope of one of the `structs`; None if it lacks a variable that is to be mapped."""
    values, spellings = dict(structs[place]), {}
    outer, name = split_path(place)
    if name in ANNEXES and outer != LOOSE and "A" not in values:
        around = structs.get(outer, {})
        spellings = {key: path_of(outer, key) for key in around.keys() - {name, *values}}
        values = {key: value for key, value in around.items() if key in spellings} | values
    chosen = {}
    for name, yours in mapped.items():
        if yours:
            outer, field = split_path(yours)
            source = values if outer == LOOSE else structs.get(outer, {})
            if field not in source:
                return None
            chosen[name] = source[field]
    gone = {*mapped, *mapped.values()}
    kept = {
        name: value
        for name, value in values.items()
        if gone.isdisjoint((name, path_of(place, name), spellings.get(name, name)))
    }
    spellings |= {name: yours for name, yours in mapped.items() if yours}
    return Scope(place, chosen | kept, spellings, frozenset(chosen))
