"""The names that people give the parts of a QP, and how each set of names becomes a Problem.

A part's role has one name whatever the file calls it: the arguments of `Problem` and `duquad`,
with `Aeq` and `beq` for equalities that are stored apart.
"""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp

from duquad._core.problem import Problem
from duquad._input import arrays
from duquad.errors import DuquadWarning, FileError
from duquad.files.values import (
    Variables,
    describe,
    has_columns,
    is_empty,
    is_real,
    shape_of,
    vector_length,
)
from duquad.standard_form import standard_problem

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
    H = parts.value("H")
    n = (vector_length(parts.value("c")) or 0) if H is None else (*shape_of(H), 1)[0]
    if H is not None and shape_of(H) not in ((), (n, n)):
        raise FileError(f"{parts.described('H')} should be a square matrix")
    c = parts.vector("c", n, "variable")
    lb, ub = (parts.bounds(role, n, pad=label == "quadprog") for role in ("lb", "ub"))
    A = parts.matrix("A", n)
    b, lb_hat, ub_hat = (parts.limits(role, "A", A) for role in ROW_LIMITS["A"])

    if label == "toolbox":
        return Problem(H, c, A, *_finite_b(b, lb_hat, ub_hat), lb, ub, parts.value("constant"))
    if label == "osqp":
        return _osqp_problem(H, c, A, lb_hat, ub_hat, parts.value("constant"))
    if label == "chapter" and b is not None:  # Gu + g <= 0
        b = -b
    Aeq = parts.matrix("Aeq", n)
    equalities = Aeq, parts.limits("beq", "Aeq", Aeq)
    A_name, b_name, Aeq_name, beq_name = (names.get(r, r) for r in ("A", "b", "Aeq", "beq"))
    return standard_problem(H, c, (A, b), equalities, lb, ub, (A_name, b_name, Aeq_name, beq_name))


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


def _finite_b(b: Any, lb_hat: Any, ub_hat: Any) -> tuple[Any, Any, Any]:
    """A Problem's b is finite, so an infinite entry moves into the finite sides of its row."""
    if b is None or np.isfinite(b).all():
        return b, lb_hat, ub_hat
    if lb_hat is None and ub_hat is None:
        ub_hat = np.zeros(len(b))
    lb_hat, ub_hat = (
        None if side is None else np.where(np.isinf(b) & np.isfinite(side), b, side)
        for side in (lb_hat, ub_hat)
    )
    return np.where(np.isinf(b), 0, b), lb_hat, ub_hat


def _osqp_problem(P: Any, q: Any, A: Any, l: Any, u: Any, r: Any) -> Problem:
    """OSQP keeps only the upper triangle of P. It has no bounds: people make them the last rows."""
    m, n = A.shape
    if np.ndim(P) == 2:
        P, triangles = arrays.as_matrix(P, "P", n), sp if sp.issparse(P) else np
        if not abs(triangles.tril(P, -1)).sum():
            P = P + triangles.triu(P, 1).T
    l, u = np.full(m, -np.inf) if l is None else l, np.full(m, np.inf) if u is None else u
    if m >= n and not (sp.csr_array(A[-n:]) != sp.eye_array(n)).nnz:
        return Problem(P, q, A[:-n], None, l[:-n], u[:-n], l[-n:], u[-n:], r)
    return Problem(P, q, A, None, l, u, constant=r)
