"""Numbers from users and their functions, checked where no Problem does it."""

import math
from numbers import Real
from typing import Any

import numpy as np
import scipy.linalg

from duquad._input.arrays import Vector, as_vector, refuse_entry
from duquad.errors import ProblemError, SettingError

# The rates multiply several constants together, which must neither overflow nor underflow.
LARGEST_SIZE = 1e50


def checked_vector(value: Any, name: str, length: int, per: str, absent: float = 0) -> Vector:
    """A finite vector with one entry `per` something.

    For a limit, `absent` is the infinity that stands for none. It may then also be None, or one
    number for all entries.
    """
    vector = None if value is None else as_vector(value, name, length, per, bool(absent))
    if vector is None:
        if length and not absent:
            raise ProblemError(f"{name} is empty; expected one entry for each {per}")
        return np.full(length, float(absent))
    if not np.isfinite(vector).all():
        for i in np.flatnonzero(~np.isfinite(vector) & (vector != absent)):
            refuse_entry(name, (int(i),), vector[i], absent)
    return vector


def positive(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise SettingError(f"{name} is {value!r}; expected a finite number above 0")
    return float(value)


def require_moderate(size: float, name: str) -> None:
    if size and not 1 / LARGEST_SIZE <= size <= LARGEST_SIZE:
        raise ProblemError(
            f"{name} is {size:.3g} in size; IDGM and IDFGM expect {1 / LARGEST_SIZE:g} to "
            f"{LARGEST_SIZE:g}. Change the problem's units"
        )


def norm(vector: Vector) -> float:
    """The Euclidean norm, which BLAS finds without overflow or underflow."""
    size = float(scipy.linalg.blas.dnrm2(vector)) if len(vector) else 0.0
    return math.inf if math.isnan(size) else size
