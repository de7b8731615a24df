"""Searches the variables that a reading leaves out, so that no constraint is lost unnoticed."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from duquad._core.problem import Problem
from duquad._input import arrays
from duquad.files.halfspaces import HalfSpaces, row_marks
from duquad.files.readings import Reading
from duquad.files.rows import Form, Rows, flags_to_add
from duquad.files.scopes import Scope
from duquad.files.unsupported import perhaps_unsupported, surely_unsupported
from duquad.files.values import as_limits, count_rows, has_columns, is_real, shape_of
from duquad.files.vocabulary import (
    HESSIANS,
    LIKE_A_COUNT,
    LIKE_AN_ANSWER,
    SideName,
    bare,
    is_like_a_matrix,
    is_like_a_right_side,
    matrix_name,
    minimisers,
    right_side_name,
    side_name,
    stated_relation,
)

# Pairs are tried among this many vectors of unknown name; a workspace may hold thousands.
MOST_PAIRED = 20
# How nearly a saved answer meets the constraints, with the defaults of most solvers.
ANSWER_TOLERANCE = 1e-6


class Leftover(NamedTuple):
    """Variables that may be part of the problem, though they were not read."""

    names: tuple[str, ...]
    what: str
    """What they look like, and the flags that include them."""
    is_grave: bool
    """Whether both their names and their shapes say so."""

    def told(self, scope: Scope) -> str:
        return (
            f"{scope.described(*self.names)} {'is' if len(self.names) == 1 else 'are'} not used "
            f"but may be {self.what}; to ignore, give {scope.flags_to_ignore(*self.names)}"
        )


class Audit:
    """One search of a scope, which is the reading's own or another struct's."""

    def __init__(self, reading: Reading, problem: Problem, known: HalfSpaces, scope: Scope) -> None:
        self.reading, self.problem, self.known, self.scope = reading, problem, known, scope
        self.n = problem.n
        used = reading.used if scope is reading.scope else set()
        self.free = dict.fromkeys(n for n in scope.values if n not in used and scope.holds(n))
        self.take(*minimisers(scope.values))
        sides = filter(None, map(side_name, scope.values))
        self.sides = {(side.subject, side.is_upper) for side in sides}
        self.by_length = defaultdict(list)
        for name in sorted(
            filter(self.may_be_limits, self.free), key=self.is_like_limits, reverse=True
        ):
            self.by_length[scope.length(name)].append(name)
        if any((side := side_name(name)) and side.subject == "x" for name in reading.used):
            # Where the variable is x, such names as z_l and s_ub are multipliers and slacks.
            self.take(*(name for name in self.free if re.fullmatch(r"[zs]_b?[lu]b?", name)))

    def leftovers(self) -> Iterator[Leftover]:
        """Each search takes the variables that it accounts for from those that follow."""
        searches = self.other_kinds, self.hessians, self.rows, self.odd_matrices
        for search in (*searches, self.named_limits, self.odd_limits):
            for leftover in search():
                self.take(*leftover.names)
                yield leftover

    # The searches

    def other_kinds(self) -> Iterator[Leftover]:
        for name, value in self.each_free():
            if what := surely_unsupported(name, value, self.reading, self.problem):
                yield Leftover((name,), what, is_grave=True)
            elif what := perhaps_unsupported(name, value, self.reading, self.problem):
                yield Leftover((name,), what, is_grave=False)

    def hessians(self) -> Iterator[Leftover]:
        """Only a file without anything like a Hessian holds a linear program."""
        if self.scope is not self.reading.scope or self.reading.cost.hessian:
            return
        for name, value in self.each_free():
            shape = shape_of(value)
            is_named = name in HESSIANS and (self.n in shape or not is_real(value))
            is_square = is_real(value) and shape == (self.n, self.n)
            is_shaped = (
                is_square and name != "I" and not matrix_name(name) and _is_like_a_hessian(value)
            )
            if is_named or is_shaped or name.lower().startswith(("hess", "qoval")):
                flag = self.scope.flags_to_read(H=name)
                yield Leftover((name,), f"the Hessian: to read it so, give {flag}", is_grave=True)

    def rows(self) -> Iterator[Leftover]:
        """Matrices with a column for each variable, and the vectors that could limit them."""
        for name, value in self.each_free():
            is_plain = not (is_like_a_matrix(name) or self.is_like_limits(name) or side_name(name))
            if is_plain and self.is_multiple_of_cost(value):
                self.take(name)
        matrices = [name for name, value in self.each_free() if has_columns(value, self.n)]
        named = list(filter(is_like_a_matrix, matrices))
        full = [name for name in matrices if len(shape_of(self.scope[name])) == 2]
        one_row = [
            name
            for name in self.vectors(self.n)
            if name in matrices and not side_name(name) and self.n > 1
        ]
        paired = {name for pair in self.ordered_pairs(self.n) for name in pair}
        points = set(filter(self.is_solution, self.vectors(self.n)))
        for name in dict.fromkeys(named + full[:MOST_PAIRED] + one_row):
            is_named, value = name in named, self.scope[name]
            if name not in self.free or (name in points and not is_named):
                continue
            m = count_rows(value, self.n)
            partners = [other for other in self.vectors(m) if other not in (name, *points)]
            harmless = [other for other in partners if self.is_harmless(name, other)]
            is_told = stated_relation(name) or any(map(self.is_like_limits, partners))
            if harmless or (not is_told and self.known.have_rows(value)):
                self.take(name, *harmless)
            elif partners and (is_named or name not in paired):
                yield self.rows_between(name, partners)
            elif is_named:
                what = "a matrix of constraints, though no limits for it were found"
                yield Leftover((name,), what, len(name) > 1 or (name == "A" and not self.problem.m))

    def odd_matrices(self) -> Iterator[Leftover]:
        """Those named like constraints that could not be decoded, or that are stored transposed."""
        for name, value in self.each_free():
            shape = shape_of(value)
            if value is None and len(name) > 1 and is_like_a_matrix(name):
                yield Leftover((name,), "a matrix of constraints", is_grave=True)
            elif len(shape) == 2 and shape[0] == self.n and name.startswith(tuple("AGC")):
                for limits in self.vectors(shape[1])[:1] if shape[1] > 1 else ():
                    what = "constraints, with the matrix transposed"
                    yield Leftover((name, limits), what, is_grave=False)

    def named_limits(self) -> Iterator[Leftover]:
        """Vectors with the name of bounds, or of the limits of rows."""
        for name, value in self.each_free():
            if not self.is_like_limits(name) or name in ("d", "g"):
                continue
            side, length = side_name(name), self.scope.length(name)
            is_clear = len(name) > 1 and not (side and side.is_faint)
            if length is None:
                if is_clear and (value is None or self.n in shape_of(value)):
                    yield Leftover((name,), "limits, though it is no real vector", value is None)
                continue
            targets = self.targets(name, length)
            if np.isinf(as_limits(value)).all() or any(
                self.known.include(matrix, value, stated_relation(name)) for matrix, _ in targets
            ):
                self.take(name)
            elif is_clear and targets:
                yield Leftover((name,), targets[0][1], is_grave=length > 1 or self.n == 1)
            elif is_clear and not (side and side.of_rows and len(side.subject) == length == 1):
                is_orphan = self.reading.cost.is_usual(name) and not side
                yield Leftover((name,), "limits, though of nothing that was read", is_orphan)
            elif (
                len(name) == 1 < length
                and not self.is_half_of_a_pair(name)
                and (targets or not self.problem.m)
            ):
                yield Leftover((name,), targets[0][1] if targets else "limits", is_grave=False)

    def odd_limits(self) -> Iterator[Leftover]:
        """Vectors of unknown name that lie as bounds do, or as the missing side of limits."""
        if self.n < 2:
            return
        for name in self.vectors(self.n):
            if self.known.include(self.known.identity, self.scope[name], stated_relation(name)):
                self.take(name)
        for lower, upper in self.ordered_pairs(self.n):
            if lower in self.free and upper in self.free:
                yield Leftover((lower, upper), self.as_bounds(lb=lower, ub=upper), is_grave=False)
        reading, own = self.reading, self.reading.scope
        for name in self.vectors(self.n):
            side, limits = side_name(name), as_limits(self.scope[name])
            role = _missing_side(own, reading.lower, reading.upper, limits)
            if side and side.is_telling:
                role = "ub" if side.is_upper else "lb"
            elif np.isinf(limits).any():
                role = "ub" if np.inf in limits else "lb"
            if role:
                yield Leftover((name,), self.as_bounds(**{role: name}), is_grave=False)
        for rows in reading.rows:
            read = rows.lower if own.holds(rows.lower) else rows.upper
            length = own.length(read) or 0
            for name in self.vectors(length) if rows.form is Form.RANGE and length > 1 else ():
                if _missing_side(own, rows.lower, rows.upper, self.scope[name]):
                    yield Leftover(
                        (name,), f"the other side of {own.spelled(read)}", is_grave=False
                    )

    # The variables that are still free

    def take(self, *names: str) -> None:
        for name in names:
            self.free.pop(name, None)

    def each_free(self) -> Iterator[tuple[str, Any]]:
        return ((name, self.scope[name]) for name in list(self.free) if name in self.free)

    def vectors(self, length: int) -> list[str]:
        """Those of this length that could be limits, the likeliest first."""
        names = [name for name in self.by_length.get(length, ()) if name in self.free]
        return names[:MOST_PAIRED]

    def ordered_pairs(self, length: int) -> list[tuple[str, str]]:
        """The pairs of vectors of which the first is nowhere above the second."""
        names = self.vectors(length)
        limits = np.array([as_limits(self.scope[name]) for name in names])
        return [
            (name, names[k])
            for name, lower in zip(names, limits, strict=True)
            for k in np.flatnonzero(_are_ordered(lower, limits))
        ]

    def is_half_of_a_pair(self, name: str) -> bool:
        return name in self.vectors(self.n) and any(
            name in pair for pair in self.ordered_pairs(self.n)
        )

    # What a variable may be

    def is_like_limits(self, name: str) -> bool:
        side = side_name(name)
        if is_like_a_right_side(name) or not side:
            return is_like_a_right_side(name)
        is_paired = (side.subject, not side.is_upper) in self.sides
        is_evident = side.is_telling or not side.of_rows or is_paired or "_" in name
        return side.is_known and is_evident

    def may_be_limits(self, name: str) -> bool:
        is_count = self.scope.length(name) == 1 and LIKE_A_COUNT.fullmatch(bare(name))
        is_other = is_count or LIKE_AN_ANSWER.fullmatch(bare(name))
        return self.is_like_limits(name) or not (is_other or self.n == 1)  # where any number fits

    def is_solution(self, name: str) -> bool:
        """Whether a vector meets the constraints and rests on one of them, or needs none."""
        z, problem = as_limits(self.scope[name]), self.problem
        if self.is_like_limits(name) or not np.isfinite(z).all() or (z == z.round()).all():
            return False
        values = np.r_[problem.A @ z, z]
        lower, upper = np.r_[problem.row_lower, problem.lb], np.r_[problem.row_upper, problem.ub]
        slack = np.minimum(values - lower, upper - values).min()
        is_stationary = np.allclose(problem.H @ z, -problem.c)
        return slack > -ANSWER_TOLERANCE and (slack < ANSWER_TOLERANCE or is_stationary)

    def is_multiple_of_cost(self, value: Any) -> bool:
        """Such as a covariance and the returns, from which H and c were made."""
        if self.n < 2 or not has_columns(value, self.n):
            return False
        if shape_of(value) == (self.n, self.n):
            return _are_parallel(row_marks(value, self.n), row_marks(self.problem.H, self.n))
        return count_rows(value, self.n) == 1 and _are_parallel(as_limits(value), self.problem.c)

    def is_harmless(self, matrix: str, limits: str) -> bool:
        """Whether these are in the problem already, as constraints or as a least-squares cost."""
        A, b = self.scope[matrix], self.scope[limits]
        relation = stated_relation(limits) or stated_relation(matrix)
        if np.isfinite(as_limits(b)).any() and self.known.include(A, b, relation):
            return True
        return not relation and is_data_of_cost(A, b, self.problem)

    # How to include it

    def rows_between(self, matrix: str, partners: list[str]) -> Leftover:
        first = min(
            partners, key=lambda name: (not self.is_like_limits(name), name[1:] != matrix[1:])
        )
        m, stated = (
            count_rows(self.scope[matrix], self.n),
            stated_relation(matrix) or stated_relation(first),
        )
        sides = [pair for pair in self.ordered_pairs(m) if first in pair and matrix not in pair]
        sides.sort(key=lambda pair: not all(map(side_name, pair)))
        limits: tuple[str, ...] = (first,)
        relations = [stated] if stated else ["<=", "="]
        is_odd = m > 1 and not self.is_like_limits(first)
        if sides and stated != "=" and (is_odd or all(map(side_name, sides[0]))):
            limits, relations = sides[0], [""]
        flags = "; ".join(
            f"for {relation or 'rows between two sides'} give "
            + flags_to_add(self.scope, relation, matrix, *limits)
            for relation in relations
        )
        if is_like_a_matrix(matrix):
            is_grave = matrix not in ("C", "G") or self.is_like_limits(first)
        else:
            is_grave = m > 1 and len(first) > 1 and self.is_like_limits(first)
        return Leftover((matrix, *limits), f"constraints: {flags}", is_grave)

    def targets(self, name: str, length: int) -> list[tuple[Any, str]]:
        """Each matrix whose rows a vector of this name and length could limit, and how."""
        side, own = side_name(name), self.reading.scope
        targets = []
        is_of_rows = right_side_name(name) or not side or side.of_rows or side.subject == "hat"
        if (
            side
            and not is_of_rows
            and length in (1, self.n)
            and not (side.is_faint and length == 1)
        ):
            targets.append(
                (self.known.identity, self.as_bounds(**{"ub" if side.is_upper else "lb": name}))
            )
        for rows in self.reading.rows:
            if count_rows(own[rows.matrix], self.n) == length and not (side and side.of_variables):
                what = f"limits of {own.spelled(rows.matrix)} z" if side else "a right-hand side"
                if side and side.of_rows and rows.form in (Form.UPPER, Form.EQUAL):
                    what += f": to read it so, give {self.flags_for_two_sides(side, rows)}"
                targets.append((own[rows.matrix], what))
        return targets

    def flags_for_two_sides(self, side: SideName, rows: Rows) -> str:
        """The right-hand side gives way to a pair of sides, or becomes the upper one."""
        if side.is_upper or (side.subject, True) in self.sides:
            return self.reading.scope.flags_to_ignore(rows.right)
        return self.reading.scope.flags_to_read(**{f"ub{side.subject}": rows.right})

    def as_bounds(self, **names: str) -> str:
        """Where there are bounds already, a numbered name adds to them."""
        roles = {}
        for role, name in names.items():
            is_first = role not in self.reading.parts and self.scope.length(name) == self.n
            numbered = (
                f"{role}{k}" for k in count(1) if f"{role}{k}" not in self.reading.scope.values
            )
            roles[role if is_first else next(numbered)] = name
        return f"bounds: to include, give {self.scope.flags_to_read(**roles)}"


def is_data_of_cost(A: Any, b: Any, problem: Problem) -> bool:
    """Whether the cost is |Az - b|^2 or half of it, judging by its linear part."""
    matrix = arrays.as_matrix(A, "a matrix", problem.n)
    if matrix.shape[0] < 2 or not problem.c.any():
        return False
    with np.errstate(all="ignore"):
        slope = -(matrix.T @ as_limits(b))
        return any(np.allclose(factor * slope, problem.c, rtol=1e-10, atol=0) for factor in (1, 2))


def _missing_side(scope: Scope, lower: str, upper: str, value: Any) -> str:
    """Whether `value` could be the "lb" or the "ub" of limits of which only one side was read."""
    if scope.holds(lower) == scope.holds(upper):
        return ""
    read, other = as_limits(scope[lower if scope.holds(lower) else upper]), as_limits(value)
    if len(read) not in (1, len(other)):
        return ""
    if scope.holds(lower):
        return "ub" if _are_ordered(read, other) else ""
    return "lb" if _are_ordered(other, read) else ""


def _are_ordered(lower: np.ndarray, upper: np.ndarray) -> Any:
    """Along the last axis. Two answers that agree but for rounding are not."""
    return (lower <= upper).all(axis=-1) & ~np.isclose(lower, upper).all(axis=-1)


def _are_parallel(first: np.ndarray, second: np.ndarray) -> bool:
    with np.errstate(all="ignore"):
        first, second = first / np.linalg.norm(first), second / np.linalg.norm(second)
        return any(np.allclose(sign * first, second, atol=0) for sign in (1, -1))


def _is_like_a_hessian(matrix: Any) -> bool:
    """Symmetric or triangular."""
    matrix = sp.csr_array(matrix, dtype=float)
    with np.errstate(all="ignore"):
        is_symmetric = abs(matrix - matrix.T).max() <= 1e-8 * abs(matrix).max()
    return bool(is_symmetric or not sp.triu(matrix, 1).nnz or not sp.tril(matrix, -1).nnz)
