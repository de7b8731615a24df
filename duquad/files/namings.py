"""The names that people give the parts of a QP, and how each set of names becomes a Problem.

A part's role has one name whatever the file calls it: the arguments of `Problem` and `duquad`,
with `Aeq` and `beq` for equalities that are stored apart.
"""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp

from duquad import arrays
from duquad._core.problem import Problem
from duquad.errors import DuquadWarning, FileError
from duquad.files.values import Variables, describe, has_columns, is_empty, is_real, vector_length

# Limits from 1e20 on mean none. Real files hold 1e20 less a rounding error, too.
INFINITE_FROM = 0.999999e20

# Each matrix of constraints, with the roles that limit its rows.
ROW_LIMITS = {"A": ("b", "lb_hat", "ub_hat"), "Aeq": ("beq",)}
CONSTRAINT_ROLES = ("A", "b", "lb_hat", "ub_hat", "Aeq", "beq", "lb", "ub")


@dataclass(frozen=True)
class Naming:
    label: str
    names: dict[str, str]
    """The variable's name for each role."""


def _naming(label: str, same: str, **renamed: str) -> Naming:
    return Naming(label, renamed | {role: role for role in same.split()})


NAMINGS = (
    *(
        _naming("toolbox", "H c lb_hat ub_hat lb ub constant z0 opt", A=A, b=b)
        for A, b in (("A", "b"), ("G", "g"))
    ),
    _naming("chapter", "lb ub", H="Q", c="q", A="G", b="g"),
    *(
        _naming("quadprog", "H Aeq beq lb ub", c="f", A=A, b=b, z0="x0")
        for A in ("A", "Aineq")
        for b in ("b", "bineq")
    ),
    _naming("osqp", "A", H="P", c="q", constant="r", lb_hat="l", ub_hat="u"),
    _naming("qpsolvers", "lb ub", H="P", c="q", A="G", b="h", Aeq="A", beq="b"),
)


def build_problem(label: str, names: dict[str, str], scope: Variables, exact: bool) -> Problem:
    """The Problem whose roles have these `names` in `scope`. If `exact`, 1e20 is just a number."""
    parts = _Parts(names, scope, np.inf if exact else INFINITE_FROM)
    H, c = parts.value("H"), parts.value("c")
    n = np.shape(H)[0] if np.ndim(H) else 1 if H is not None else vector_length(c) or 0
    if H is not None and not has_columns(H, n):
        raise FileError(f"{parts.described('H')} should be a square matrix")
    c = parts.vector("c", n, "variable")
    lb, ub = (parts.bounds(role, n, pad=label == "quadprog") for role in ("lb", "ub"))

    A = parts.matrix("A", n)
    b, lb_hat, ub_hat = (parts.limits(role, "A", A) for role in ROW_LIMITS["A"])
    if label == "chapter" and b is not None:  # Gu + g <= 0
        b = -b
    if label == "osqp":
        H = _from_upper_triangle(H)
        lb_hat, ub_hat = _or(lb_hat, -np.inf, A), _or(ub_hat, np.inf, A)
    elif lb_hat is None and ub_hat is None:
        if label != "toolbox" and b is None and A.shape[0]:
            raise FileError(f"{parts.described('A')} has no right-hand side")
        ub_hat = _or(None, 0, A)
    rows = _Rows(A, _or(b, 0, A), _or(lb_hat, -np.inf, A), _or(ub_hat, np.inf, A))

    if label == "osqp" and _ends_in_identity(A):
        lb, ub = rows.lb_hat[-n:], rows.ub_hat[-n:]
        rows = _Rows(A[:-n], rows.b[:-n], rows.lb_hat[:-n], rows.ub_hat[:-n])
    Aeq = parts.matrix("Aeq", n)
    beq = parts.limits("beq", "Aeq", Aeq)
    if Aeq.shape[0]:
        if beq is None or not np.isfinite(beq).all():
            raise FileError(f"{parts.described('Aeq')} has no finite right-hand side")
        rows = rows.with_equalities(Aeq, beq)
    return Problem(H, c, lb=lb, ub=ub, constant=parts.value("constant"), **rows.arguments())


@dataclass(frozen=True)
class _Parts:
    """Converts each part, with complaints in the file's own names."""

    names: dict[str, str]
    scope: Variables
    infinite_from: float

    def described(self, role: str) -> str:
        return f"{self.names[role]} ({describe(self.scope[self.names[role]])})"

    def value(self, role: str) -> Any:
        value = self.scope[self.names[role]] if role in self.names else []
        if is_empty(value):
            return None
        if not is_real(value):
            hint = "; pickled objects in an .npz are never read" if value is None else ""
            raise FileError(f"{self.described(role)} should be real numbers{hint}")
        return value

    def matrix(self, role: str, n: int) -> Any:
        value = self.value(role)
        if value is None:
            return np.zeros((0, n))
        if not has_columns(value, n):
            raise FileError(
                f"{self.described(role)} should have {n} columns, one for each variable; "
                f"if it is no part of the QP, leave it out with --map {self.names[role]}="
            )
        return arrays.as_matrix(value, self.names[role], n)

    def vector(self, role: str, length: int, per: str) -> np.ndarray | None:
        value = self.value(role)
        if value is None:
            return None
        if vector_length(value) is None:
            raise FileError(f"{self.described(role)} should be a vector, one entry for each {per}")
        vector = arrays.as_vector(value, self.names[role], length, per, broadcast=role != "c")
        if role == "c" or vector is None:
            return vector
        return np.where(abs(vector) >= self.infinite_from, np.copysign(np.inf, vector), vector)

    def limits(self, role: str, matrix_role: str, matrix: Any) -> np.ndarray | None:
        if not matrix.shape[0] and self.value(role) is not None:
            raise FileError(f"{self.described(role)} limits the rows of a matrix that is missing")
        return self.vector(role, matrix.shape[0], f"row of {self.names.get(matrix_role)}")

    def bounds(self, role: str, n: int, pad: bool) -> np.ndarray | None:
        """With `pad`, a short vector bounds only the first variables, as in quadprog."""
        length = vector_length(self.value(role)) or n
        if not pad or length >= n:
            return self.vector(role, n, "variable")
        message = f"{self.described(role)} bounds only the first {length} of {n} variables"
        warnings.warn(f"{message}, as in quadprog", DuquadWarning, stacklevel=2)
        rest = np.full(n - length, -np.inf if role == "lb" else np.inf)
        return np.r_[self.vector(role, length, "variable"), rest]


@dataclass(frozen=True)
class _Rows:
    A: Any
    b: np.ndarray
    lb_hat: np.ndarray
    ub_hat: np.ndarray

    def with_equalities(self, Aeq: Any, beq: np.ndarray) -> "_Rows":
        sparse = sp.issparse(self.A) or sp.issparse(Aeq)
        A = sp.vstack([sp.csr_array(self.A), Aeq]) if sparse else np.vstack([self.A, Aeq])
        zeros = np.zeros(len(beq))
        return _Rows(A, np.r_[self.b, beq], np.r_[self.lb_hat, zeros], np.r_[self.ub_hat, zeros])

    def arguments(self) -> dict[str, Any]:
        """For Problem, whose b is finite: an infinite one moves into the row's finite sides."""
        if not len(self.b):
            return {}
        infinite = np.isinf(self.b)
        lb_hat, ub_hat = (
            np.where(infinite & np.isfinite(side), self.b, side)
            for side in (self.lb_hat, self.ub_hat)
        )
        return {"A": self.A, "b": np.where(infinite, 0, self.b), "lb_hat": lb_hat, "ub_hat": ub_hat}


def _or(vector: np.ndarray | None, fill: float, A: Any) -> np.ndarray:
    return np.full(A.shape[0], fill, float) if vector is None else vector


def _from_upper_triangle(P: Any) -> Any:
    if np.ndim(P) < 2:
        return P
    P, triangles = arrays.as_matrix(P, "P", 0), sp if sp.issparse(P) else np
    return P if abs(triangles.tril(P, -1)).sum() else P + triangles.triu(P, 1).T


def _ends_in_identity(A: Any) -> bool:
    """OSQP has no bounds, so people write them as the last n rows."""
    m, n = A.shape
    return m >= n and not (sp.csr_array(A[-n:]) != sp.eye_array(n)).nnz
