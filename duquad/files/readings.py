"""Finds the ways in which the variables of one place can be read as a QP."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import product

from duquad.files.namings import FOREMOST, MIXED, Naming, naming_of, namings_of_cost
from duquad.files.relations import find_rows
from duquad.files.rows import Cost, Form, Rows, is_whole, row_senses
from duquad.files.scopes import LOOSE, Scope
from duquad.files.values import are_equal, is_empty, is_real, shape_of
from duquad.files.vocabulary import (
    CONSTANTS,
    HESSIANS,
    LINEAR_COSTS,
    bare,
    is_side_of_b,
    minimisers,
    side_name,
)


class Rank(IntEnum):
    """How surely the names of a cost mark a QP, the surest first."""

    FOREMOST = 0
    KNOWN = 1
    OTHER_CASE = 2
    MIXED = 3
    PARTIAL = 4  # without a Hessian, or without a linear term
    ONE_VARIABLE = 5  # two numbers may have any names by chance
    MISSHAPEN = 6


@dataclass(frozen=True)
class Reading:
    """The variable for each part of a QP; "" for a part that is absent."""

    scope: Scope
    cost: Cost
    rank: Rank
    rows: list[Rows]
    lower: str
    upper: str
    constant: str

    def __str__(self) -> str:
        where = "" if self.scope.place == LOOSE else f" in {self.scope.place}"
        names = ", ".join(map(self.scope.spelled, self.parts.values()))
        return f"{self.naming.label} names{where} ({names})"

    @property
    def further_bounds(self) -> list[str]:
        """Those that the user added as lb1, ub1 and so on."""
        return sorted(name for name in self.scope.chosen if re.fullmatch(r"[lu]b\d+", name))

    @cached_property
    def used(self) -> set[str]:
        in_rows = (name for rows in self.rows for name in rows.names)
        cost = self.cost.hessian, self.cost.linear, self.constant
        return {*cost, *in_rows, self.lower, self.upper, *self.further_bounds} - {""}

    @cached_property
    def parts(self) -> dict[str, str]:
        """The variables that are not empty, under the roles of `Problem`, `Aeq` and `beq`."""
        parts = {"H": self.cost.hessian, "c": self.cost.linear}
        for rows in self.rows:
            kind = "eq" if rows.form is Form.EQUAL else ""
            earlier = sum(role.rstrip("0123456789") == f"A{kind}" for role in parts)
            tag = f"{kind}{earlier + 1 if earlier else ''}"
            roles = (f"{role}{tag}" for role in ("A", "b", "lb_hat", "ub_hat", "sense"))
            names = rows.matrix, rows.right, rows.lower, rows.upper, rows.sense
            parts |= zip(roles, names, strict=True)
        parts |= {name: name for name in self.further_bounds}
        parts |= {"lb": self.lower, "ub": self.upper, "constant": self.constant}
        return {role: name for role, name in parts.items() if self.scope.holds(name)}

    @cached_property
    def naming(self) -> Naming:
        if self.cost.is_dictated:
            return self.cost.namings[0]
        names = (name for role, name in self.parts.items() if role not in ("H", "c"))
        with_empty = self.used - {self.cost.hessian, self.cost.linear}
        fullest = naming_of(self.cost.namings, with_empty)
        return naming_of(self.cost.namings, names) if fullest is MIXED else fullest

    @property
    def is_gurobis(self) -> bool:
        """Gurobi's Q has no half, and its variables are not negative unless it says so."""
        if self.cost.is_dictated:
            return self.naming.label == "gurobi"
        forms = {rows.form for rows in self.rows if "rhs" in rows.names or rows.sense}
        is_its_cost = self.cost.linear in ("obj", "") and self.cost.hessian in ("Q", "")
        return is_its_cost and Form.RANGE not in forms and "rhs" in self.scope.values

    @property
    def is_constrained(self) -> bool:
        """Whether it has rows or bounds that fit its cost."""
        scope, n = self.scope, self.cost.n
        has_bounds = n in (scope.length(self.lower), scope.length(self.upper))
        return has_bounds or any(is_whole(scope, rows, n) for rows in self.rows)

    def covers(self, other: "Reading") -> bool:
        """Whether `other` has nothing that this reading lacks."""
        if self.scope.place != other.scope.place and len(self.parts) != len(other.parts):
            return False
        return (
            self.is_gurobis == other.is_gurobis
            and {rows.form for rows in other.rows} <= {rows.form for rows in self.rows}
            and all(
                are_equal(self.scope[self.parts.get(role, "")], other.scope[name])
                for role, name in other.parts.items()
            )
        )


def readings_of(scope: Scope, dictated: Naming | None) -> list[Reading]:
    """A reading for each cost that the place holds."""
    readings = []
    for hessian, linear, n in _costs(scope):
        namings = namings_of_cost(hessian, linear)
        if dictated and dictated not in namings:
            continue
        namings = [dictated] if dictated else _evident_namings(scope, hessian, linear) or namings
        cost = Cost(hessian, linear, n, namings, bool(dictated))
        rows, paired = find_rows(scope, cost) if n else ([], set())
        lower, upper = _bounds(scope, cost, {hessian, linear, *paired, *minimisers(scope.values)})
        constant = _constant(scope, cost, rows)
        reading = Reading(scope, cost, _rank(scope, cost), rows, lower, upper, constant)
        if _is_plausible(reading):
            readings.append(reading)
    return readings


def _evident_namings(scope: Scope, hessian: str, linear: str) -> list[Naming]:
    """Mapping a cost to H and c changes nothing for a file that has its own solver's names."""
    spelled = scope.spelled(hessian), scope.spelled(linear)
    namings = namings_of_cost(*spelled) if spelled != (hessian, linear) else []
    telling = [name for name in scope.values if not any(each.has(name) for each in FOREMOST)]
    return namings if any(each.has(name) for each in namings for name in telling) else []


def _costs(scope: Scope) -> list[tuple[str, str, int]]:
    """Each Hessian with each linear cost, and the number of variables, or 0 if they do not fit."""
    hessians, linears = (
        [name for name in names if name in scope.chosen][:1]
        or [name for usual in names for name in scope.any_case(usual)]
        for names in (HESSIANS, LINEAR_COSTS)
    )
    if "g" in scope.chosen and "G" in scope.values:  # mapped as the right-hand side, not the cost
        linears = [name for name in scope.values if name in LINEAR_COSTS and name != "g"] or ["g"]
    if any(scope.length(name) == 1 for name in ("l", "u", "d")):  # the limits of a one-row C
        linears = [name for name in linears if name != "C"]
    if set(linears) <= set(HESSIANS) and "rhs" in scope.values and row_senses(scope, "sense"):
        linears = [""]  # Gurobi's obj is optional
    costs = [
        (hessian, linear, _count_variables(scope, hessian, linear))
        for hessian, linear in product(hessians, linears)
        if hessian != linear
    ]
    # A misshapen H is a mistake to report, not a reason to solve a linear program.
    quadratic = {linear for hessian, linear, n in costs if n or hessian == "H"}
    for linear in linears:
        if linear in LINEAR_COSTS and linear not in quadratic and scope.length(linear):
            costs.append(("", linear, scope.length(linear) or 0))
    return costs


def _count_variables(scope: Scope, hessian: str, linear: str) -> int:
    H = scope[hessian]
    if is_empty(H):
        return scope.length(linear) or 0
    n = (*shape_of(H), 1)[0]
    is_square = is_real(H) and shape_of(H) in ((), (n, n))
    return n if is_square and (not scope.holds(linear) or scope.length(linear) == n) else 0


def _rank(scope: Scope, cost: Cost) -> Rank:
    names = cost.hessian, cost.linear
    if cost.n < 2:
        return Rank.ONE_VARIABLE if cost.n else Rank.MISSHAPEN
    if not cost.hessian:
        return Rank.PARTIAL
    exact = [naming for naming in cost.namings if (naming.hessian, naming.linear) == names]
    if set(cost.namings) & set(FOREMOST):
        return Rank.FOREMOST if exact else Rank.OTHER_CASE
    if not all(map(scope.holds, names)):
        return Rank.PARTIAL
    return Rank.KNOWN if exact else Rank.MIXED


def _is_plausible(reading: Reading) -> bool:
    scope, cost = reading.scope, reading.cost
    if not scope.chosen.isdisjoint((cost.hessian, cost.linear)):
        return bool(cost.hessian) or scope.chosen.isdisjoint(HESSIANS)
    is_exact = cost.hessian in (*HESSIANS, "") and cost.linear in (*LINEAR_COSTS, "")
    if reading.rank is Rank.MISSHAPEN:  # worth an error that tells what is wrong
        return is_exact and bool(cost.namings)
    if reading.rank is Rank.ONE_VARIABLE:
        is_foremost = cost.hessian and any(naming in FOREMOST for naming in cost.namings)
        return is_exact and bool(is_foremost or (reading.is_constrained and cost.namings))
    if reading.rank is Rank.PARTIAL:  # any name may be empty by chance
        return (
            is_exact and reading.is_constrained and bool(cost.namings or scope.holds(cost.linear))
        )
    return reading.is_constrained or reading.rank is Rank.FOREMOST or scope.holds(cost.hessian)


def _bounds(scope: Scope, cost: Cost, taken: set[str]) -> tuple[str, str]:
    """The lower and the upper bounds: lb and ub, or else the likeliest of the other names."""
    sides = {
        name: side
        for name in scope.values
        if name not in taken
        and (side := side_name(name))
        and (side.of_variables or side.subject in ("", "b"))
    }
    # Sides of b belong to the rows, unless these have none of that kind or that length.
    has_b = any(
        scope.length(name) == cost.n if name == "b" else is_side_of_b(name) for name in taken
    )
    fitting = {
        name: side
        for name, side in sides.items()
        if name in scope.chosen
        or name.lower() in ("lb", "ub")
        or (side.of_variables and cost.is_usual(name))
        or (scope.length(name) == cost.n and not (has_b and side.subject == "b"))
    }
    found = {False: "", True: ""}
    for name in sorted(
        fitting,
        key=lambda name: (
            name not in scope.chosen,
            name not in ("lb", "ub"),
            bare(name) not in ("lb", "ub"),
            not cost.is_usual(name),
            fitting[name].is_faint,
            fitting[name].subject not in ("", "x"),
        ),
    ):
        side = fitting[name]
        is_paired = any(
            (other.subject, other.is_faint) == (side.subject, side.is_faint)
            for other in fitting.values()
            if other.is_upper != side.is_upper
        )
        if is_paired or not side.is_faint or name in scope.chosen:
            found[side.is_upper] = found[side.is_upper] or name
    return found[False], found[True]


def _constant(scope: Scope, cost: Cost, rows: list[Rows]) -> str:
    names = [name for name in scope.values if bare(name) in CONSTANTS]
    if cost.is_of("osqp") and all(each.form is Form.RANGE for each in rows):
        # Beside q, a capital R is a weight.
        names += [name for name in scope.any_case("r") if name.islower() or cost.linear.isupper()]
    if scope.place.endswith(".aux"):  # the SuiteSparse collection's name for it
        names.append("z0")
    return next((name for name in names if scope.length(name) == 1 or name in scope.chosen), "")
