"""The names of a QP's cost and of its rows, as a reading holds them."""

from dataclasses import dataclass
from enum import Enum
from itertools import count

from duquad.files.namings import Naming
from duquad.files.scopes import Scope
from duquad.files.values import count_rows, has_columns
from duquad.files.vocabulary import (
    matrix_name,
)


class Form(Enum):
    """How a matrix is limited."""

    UPPER = "A z <= b"
    NEGATED = "A z + b <= 0"
    OFFSET = "lower <= A z - b <= upper"
    RANGE = "lower <= A z <= upper"
    SENSED = "A z <=, = or >= b, row by row"
    UNDECIDED = "A z <= b or A z = b"
    EQUAL = "A z = b"


@dataclass(frozen=True)
class Rows:
    """The names of one matrix of constraints and its limits; "" for those that it lacks."""

    form: Form
    matrix: str
    right: str = ""
    lower: str = ""
    upper: str = ""
    sense: str = ""
    doubt: str = ""
    """What to warn of, if the names leave room for another meaning."""

    @property
    def names(self) -> list[str]:
        return [*filter(None, (self.matrix, self.right, self.lower, self.upper, self.sense))]


@dataclass(frozen=True)
class Cost:
    """The names of a cost that fits n variables, and the solvers that name theirs so."""

    hessian: str
    linear: str
    n: int
    namings: list[Naming]
    is_dictated: bool
    """Whether the user chose the naming."""

    def is_usual(self, *names: str) -> bool:
        return any(naming.has(*names) for naming in self.namings)

    def is_of(self, label: str) -> bool:
        return bool(self.hessian) and any(naming.label == label for naming in self.namings)


def row_senses(scope: Scope, name: str) -> str:
    """One of "<", "=", ">" or " " (no limit) for each letter of a variable; "" if it has others."""
    value = scope[name]
    if not isinstance(value, str | list) or not all(isinstance(item, str) for item in value):
        return ""
    spellings = {"<=": "<", "==": "=", ">=": ">"}  # in a cell, one for each row
    text = "".join(spellings.get(item.strip(), item.strip()) for item in value).upper()
    letters = "USLF" if name == "ctype" else "LEGN"  # GLPK's, or those of MPS files
    text = text.translate(str.maketrans(letters, "<=> "))
    return text if set(text) <= set("<=> ") else ""


def is_whole(scope: Scope, rows: Rows, n: int) -> bool:
    """Whether the matrix and its limits have sizes that fit."""
    if not has_columns(scope[rows.matrix], n):
        return False
    m = count_rows(scope[rows.matrix], n)
    lengths = [scope.length(name) for name in (rows.right, rows.lower, rows.upper)]
    return any(length and (length == 1 or length >= m) for length in lengths)


def flags_to_add(scope: Scope, relation: str, matrix: str, *limits: str) -> str:
    """The flags that read these variables as further rows. Two limits are the two sides."""
    kind = "eq" if relation == "=" else "ineq"
    taken = {parsed.number for name in scope.values if (parsed := matrix_name(name))}
    number = next(k for k in map(str, count(1)) if k not in taken)
    A = f"A{kind}{number}"
    roles = {">=": [f"lb{A}"], "": [f"lb{A}", f"ub{A}"]}.get(relation, [f"b{kind}{number}"])
    return scope.flags_to_read(**{A: matrix}, **dict(zip(roles, limits, strict=True)))
