"""What a variable's name says of its role in a QP.

A name is taken apart, not looked up: `x_L`, `lbx`, `vlb` and `Umin` are each a word for a side and
a word for what is limited. Underscores and letter case mean nothing here.
"""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

HESSIANS = ("H", "Q", "P", "F", "Hess")
LINEAR_COSTS = ("c", "f", "q", "g", "p", "obj")
CONSTANTS = ("constant", "objcon", "objconst", "objbias", "objoffset")
ROW_SENSES = ("sense", "csense", "ctype")
COST_SENSES = ("modelsense", "objsense", "osense", "sense")

_LOWER = "l lb lo low lower lwr min bl lbnd lbound lbounds lowerbound lowerbounds"
_UPPER = "u ub up upp upper upr hi high max bu ubnd ubound ubounds upperbound upperbounds"
_SIDE_WORDS = sorted(f"{_LOWER} {_UPPER}".split(), key=len, reverse=True)
# These mark a limit whatever the rest of the name is. The others begin too many ordinary words.
_TELLING_WORDS = re.compile(r"[lu]b.*|min|max|lower.*|upper.*")
_VARIABLES = re.compile(r"[xzuvw]|vars?|box|cols?")
_EQUAL = r"eq|equ|equal|equality"
_UNEQUAL = r"in|ine|ineq|inq|iq|ieq|neq|le|leq|ub|inequality"
_ROWS = re.compile(rf"(?:[abcdghr]|rows?|con|cons|constr|lin)?(?:{_UNEQUAL})?\d*")

_KIND = rf"(?:(?P<equal>{_EQUAL}|(?<=[ab])e)|(?P<unequal>{_UNEQUAL}|(?<=[ab])i))?"
_MATRIX = re.compile(rf"(?P<stem>[agc]){_KIND}(?P<number>\d*)")
_RIGHT_SIDE = re.compile(rf"(?P<stem>[bhgd]|rhs){_KIND}(?P<number>\d*)")

# Names that suggest constraints without telling how to read them, such as A_cons and Eeq.
_LIKE_A_MATRIX = re.compile(rf"[a-gm]?({_EQUAL}|{_UNEQUAL}|con[a-z]*)[acg]?\d*|[agc]\d*|at")
_LIKE_A_RIGHT_SIDE = re.compile(
    rf"([b-hw]|rhs)({_EQUAL}|{_UNEQUAL}|con[a-z]*)\d*|({_EQUAL}|{_UNEQUAL})[bhd]|[bhd]\d+|b[ei]|rhs"
)
# What solvers return, and the numbers of scripts, which are saved beside the data.
LIKE_AN_ANSWER = re.compile(
    r"[xyz]|[xyzuvw](\d+|opt.*|star|sol.*|ref|true|init|out|val|hat|qp|exact)"
    r"|(sol|lambda|dual|mult|result|resid|slack|start|info|output).*|ans|lam|res|out"
)
LIKE_A_COUNT = re.compile(
    r"[ijkmn]|n(x|u|z|v|c|eq|in|ineq|var|vars)|[fj](val|opt|star|min)|obj|objval|cost|dt|ts|seed"
    r"|.*(iter|time|flag|status).*|(tol|eps).*"
)


class SideName(NamedTuple):
    """A name for lower or upper limits."""

    is_upper: bool
    word: str
    subject: str
    """What is limited: "x" in `xmin`, "a" in `lbA`, nothing in `lb`."""

    @property
    def of_variables(self) -> bool:
        return bool(_VARIABLES.fullmatch(self.subject))

    @property
    def of_rows(self) -> bool:
        return bool(self.subject.strip("0123456789") and _ROWS.fullmatch(self.subject))

    @property
    def is_known(self) -> bool:
        return self.of_variables or self.of_rows or self.subject.strip("0123456789") in ("", "hat")

    @property
    def is_telling(self) -> bool:
        """Whether the word marks a limit by itself, as in `dumax` but not in `du` or `log`."""
        return bool(_TELLING_WORDS.fullmatch(self.word))

    @property
    def is_faint(self) -> bool:
        """Whether it is so short, like `u` or `hi`, that it may well mean something else."""
        if self.subject:
            return len(self.word) == 1 and self.subject in tuple("zuvw")
        return self.word in ("l", "u", "lo", "hi", "up", "low", "high", "min", "max")


class RowsName(NamedTuple):
    """A name for a matrix of constraints, or for its right-hand side."""

    stem: str
    kind: str
    """The relation that the name states: "=", "<=" or none."""
    number: str


def bare(name: str) -> str:
    return name.replace("_", "").lower()


@lru_cache(maxsize=4096)
def side_name(name: str) -> SideName | None:
    text = bare(name)
    if text in ("lhs", "rhs"):
        return SideName(text == "rhs", text, "row")
    splits = [
        SideName(word in _UPPER.split(), word, subject)
        for word in _SIDE_WORDS
        for subject in (text.removeprefix(word), text.removesuffix(word))
        if subject != text and (subject or word not in ("bl", "bu"))  # b_L is a side of b
    ]
    known = [split for split in splits if split.is_known]
    telling = [split for split in splits if split.is_telling]
    return next(iter(known + telling), None)


def is_side_of_b(name: str) -> bool:
    """Such as `blower` or `b_U`, which some solvers use for bounds and rows together."""
    side = side_name(name)
    return side is not None and side.subject == "b"


def matrix_name(name: str) -> RowsName | None:
    return None if name in ("c", "g") else _rows_name(_MATRIX, name)


def right_side_name(name: str) -> RowsName | None:
    return _rows_name(_RIGHT_SIDE, name)


def _rows_name(pattern: re.Pattern[str], name: str) -> RowsName | None:
    found = pattern.fullmatch(bare(name))
    if not found:
        return None
    kind = "=" if found["equal"] else "<=" if found["unequal"] else ""
    return RowsName(found["stem"], kind, found["number"])


def minimisers(names: Collection[str]) -> set[str]:
    """Beside `fmin`, and without `xmax`, `xmin` is an answer and no bound. Likewise `xmax`."""
    return {
        f"x{word}"
        for word, opposite in (("min", "max"), ("max", "min"))
        if f"f{word}" in names and f"x{opposite}" not in names
    }


def stated_relation(name: str) -> str:
    """The "=", "<=" or ">=" that the name of a matrix or of limits states, if any."""
    parsed, side = matrix_name(name) or right_side_name(name), side_name(name)
    if parsed and (parsed.kind or name == "rhs"):
        return parsed.kind
    return "" if not side else "<=" if side.is_upper else ">="


def is_like_a_matrix(name: str) -> bool:
    if len(name) == 1:
        return name in "AGC"
    return name[0] not in "bcdgh" and bool(
        matrix_name(name) or _LIKE_A_MATRIX.fullmatch(bare(name))
    )


def is_like_a_right_side(name: str) -> bool:
    return name in tuple("bhdg") or bool(_LIKE_A_RIGHT_SIDE.fullmatch(bare(name)))


def has_role(name: str) -> bool:
    """Whether a reading can make use of a variable of this name."""
    side = side_name(name)
    others = (*CONSTANTS, *ROW_SENSES, *COST_SENSES, "r", "z0", "x0", "opt")
    return bool(
        name in (*HESSIANS, *LINEAR_COSTS, *others)
        or (side and side.is_known)
        or matrix_name(name)
        or right_side_name(name)
    )
