"""Matrices, weights, limits and signals as people type them, checked."""

from typing import Any

import numpy as np

from duquad._input.arrays import Vector, as_doubles, refuse_entry, refuse_shape
from duquad.certified.vectors import checked_vector
from duquad.errors import ProblemError

# A negative eigenvalue within this share of the largest is the rounding of a product such as C'C.
WEIGHT_ROUNDING = 1e-10


def is_absent(value: Any, name: str) -> bool:
    """None, or the [] that stands for it in a MAT file."""
    return value is None or (not isinstance(value, str) and as_doubles(value, name).size == 0)


def read_finite(value: Any, name: str) -> Vector:
    array = as_doubles(value, name).copy()
    if array.ndim > 2 or array.size == 0 or not np.isfinite(array).all():
        raise ProblemError(f"{name} is empty, not finite or not a matrix; expected finite numbers")
    return array


def read_model(A: Any, B: Any, C: Any, E: Any) -> tuple[Vector, Vector, Vector, Vector]:
    """Read-only matrices. Without C the outputs are the states; without E there is no column."""
    A = np.atleast_2d(read_finite(A, "A"))
    nx = len(A)
    if A.shape != (nx, nx):
        refuse_shape("A", A.shape, "a square matrix")
    B = _read_columns(B, "B", nx)
    E = np.zeros((nx, 0)) if is_absent(E, "E") else _read_columns(E, "E", nx)
    C = np.eye(nx) if is_absent(C, "C") else read_finite(C, "C")
    if C.ndim < 2:
        C = C.reshape((-1, 1) if nx == 1 else (1, -1))
    if C.shape[1] != nx:
        refuse_shape("C", C.shape, f"{nx} columns, one for each state")
    for matrix in (A, B, C, E):
        matrix.flags.writeable = False
    return A, B, C, E


def _read_columns(value: Any, name: str, nx: int) -> Vector:
    matrix = read_finite(value, name)
    if matrix.ndim < 2:
        matrix = matrix.reshape((1, -1) if nx == 1 else (-1, 1))
    if len(matrix) != nx:
        refuse_shape(name, matrix.shape, f"{nx} rows, one for each state")
    return matrix


def read_weight(value: Any, name: str, size: int, per: str) -> Vector:
    weight = read_finite(value, name)
    if weight.size == 1 or weight.size == size == max(weight.shape):
        weight = np.eye(size) * weight.ravel()
    if weight.shape != (size, size):
        raise ProblemError(
            f"{name} has shape {weight.shape}; expected {size} by {size} (a row for each {per}), "
            "a diagonal or one number"
        )
    weight = (weight + weight.T) / 2
    least, largest = np.linalg.eigvalsh(weight)[[0, -1]]
    if least < -WEIGHT_ROUNDING * abs(largest):
        raise ProblemError(f"{name} has the eigenvalue {least:.3g}; expected none below zero")
    return weight


def read_limits(
    lower: Any, upper: Any, name: str, size: int, per: str, ends: tuple[str, str] = ("min", "max")
) -> Vector:
    """The two limits, as the rows of one array."""
    low, high = (f"{name}_{end}" for end in ends)
    lower = checked_vector(lower, low, size, per, absent=-np.inf)
    upper = checked_vector(upper, high, size, per, absent=np.inf)
    for i in np.flatnonzero(lower > upper):
        raise ProblemError(
            f"{low}[{i}] is {lower[i]:g} and {high}[{i}] is {upper[i]:g}; expected {low} <= {high}"
        )
    return np.array([lower, upper])


def read_signal(value: Any, name: str, size: int, per: str, steps: int | None) -> Vector:
    """One vector of `size` entries, or a matrix with one for each of `steps` (None: any) steps."""
    signal = as_doubles(value, name)
    if size == 0 and signal.size:
        raise ProblemError(f"{name} is given, but the model has no {per}; expected None")
    if signal.size == size and (size == 0 or size == max(signal.shape, default=1)):
        signal = signal.reshape(size)
    elif size == 1 and signal.size > 1 and signal.size == max(signal.shape):
        signal = signal.reshape(-1, 1)
    if signal.shape != (size,) and (
        signal.size == 0 or signal.shape[1:] != (size,) or steps not in (None, len(signal))
    ):
        rows = "a row" if steps is None else f"{steps} rows: one"
        raise ProblemError(
            f"{name} has shape {np.shape(value)}; expected a vector of length {size}, one entry "
            f"for each {per}, or {rows} like that for each step"
        )
    for index in np.argwhere(~np.isfinite(signal)):
        refuse_entry(name, tuple(index.tolist()), signal[tuple(index)])
    return np.ascontiguousarray(signal)
