"""Tells whether constraints repeat others, as the pieces and copies in a saved workspace do."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from duquad._core.problem import Problem
from duquad._input import arrays
from duquad.files.values import as_limits


def row_marks(matrix: Any, n: int) -> np.ndarray:
    """A number for each row that tells it from other rows: its product with a fixed vector."""
    probe = np.random.default_rng(0).uniform(1, 2, n)
    with np.errstate(all="ignore"):  # in single precision, so that rounding makes no difference
        return (arrays.as_matrix(matrix, "a matrix", n) @ probe).astype(np.float32)


def rows_are_among(matrix: Any, other: Any, n: int) -> bool:
    """Whether each row of `matrix`, or its negative, is a row of `other`."""
    return bool(np.isin(abs(row_marks(matrix, n)), abs(row_marks(other, n))).all())


class HalfSpaces:
    """The inequalities a'z <= limit of a problem, from both sides of its rows and bounds."""

    def __init__(self, problem: Problem) -> None:
        self.n = problem.n
        self.identity = sp.eye_array(self.n, format="csc")
        rows = row_marks(problem.A, self.n) if problem.m else np.zeros(0)
        self._marks = np.r_[rows, row_marks(self.identity, self.n)]
        self._known = np.r_[
            _pairs(self._marks, np.r_[problem.row_upper, problem.ub]),
            _pairs(-self._marks, -np.r_[problem.row_lower, problem.lb]),
        ]

    def have_rows(self, matrix: Any) -> bool:
        return bool(np.isin(abs(row_marks(matrix, self.n)), abs(self._marks)).all())

    def include(self, matrix: Any, limits: Any, relation: str) -> bool:
        """Whether `matrix z relation limits` adds nothing. No relation stands for <= or >=."""
        marks, limits = row_marks(matrix, self.n), as_limits(limits)
        upper, lower = (
            (np.isin(_pairs(sign * marks, sign * limits), self._known) | np.isinf(limits)).all()
            for sign in (1, -1)
        )
        return bool({"<=": upper, ">=": lower, "=": upper and lower, "": upper or lower}[relation])


def _pairs(marks: np.ndarray, limits: np.ndarray) -> np.ndarray:
    pairs = np.empty(len(marks), np.complex64)
    with np.errstate(over="ignore"):
        pairs.real, pairs.imag = marks, limits
    return pairs
