"""Input as people type it, turned into doubles; and the wording of every complaint about it.

The compiled core takes arrays that are already doubles as they are and sends all else here.
"""

import sys
import warnings
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from duquad.errors import DuquadWarning, ProblemError

Vector = NDArray[np.float64]

# The arguments of Problem, and those of them that are vectors.
PARTS = ("H", "c", "A", "b", "lb_hat", "ub_hat", "lb", "ub", "constant")
VECTORS = ("c", "b", "lb_hat", "ub_hat", "lb", "ub")

# The core counts rows, columns and sparse entries in C ints, and adds a few such counts together.
LARGEST_COUNT = 2**29


def _describe(shape: tuple[int, ...]) -> str:
    if len(shape) < 2:
        return f"a vector of length {shape[0]}" if shape else "a scalar"
    return " by ".join(map(str, shape))


def _require_real(dtype: np.dtype[Any], name: str) -> None:
    if dtype.kind not in "biuf":
        found = {"c": "complex numbers", "U": "text", "S": "text"}.get(dtype.kind, f"{dtype} data")
        raise ProblemError(f"{name} holds {found}; expected real numbers")


def is_sparse(value: Any) -> bool:
    """Importing SciPy is slow, and nothing can be sparse unless someone has."""
    if "scipy.sparse" not in sys.modules:
        return False
    from scipy.sparse import issparse

    return bool(issparse(value))


def as_doubles(value: Any, name: str) -> Vector:
    """A plain, aligned float64 array of the same shape."""
    if is_sparse(value):
        value = value.toarray()
    if "numpy.ma" in sys.modules and np.ma.is_masked(value):
        raise ProblemError(f"{name} has masked entries; expected real numbers throughout")
    try:
        array = np.asarray(value)
        if array.dtype == object:  # fractions, decimals and huge integers; float() refuses None
            if any(isinstance(entry, str | bytes) for entry in array.flat):
                raise TypeError("it holds text")
            array = np.array([float(entry) for entry in array.flat]).reshape(array.shape)
    except (TypeError, ValueError, OverflowError) as error:
        raise ProblemError(
            f"{name} is of type {type(value).__name__} and cannot be read as numbers ({error}); "
            "expected a rectangular array of real numbers"
        ) from None
    _require_real(array.dtype, name)
    return np.require(array, np.float64, "A")


def as_vector(value: Any, name: str, length: int, per: str, broadcast: bool) -> Vector | None:
    """A contiguous vector with one entry `per` something, or None for an empty one."""
    array = as_doubles(value, name)
    if array.size == 0:
        return None
    if array.size == 1 and broadcast:
        return np.full(length, array.item())
    if array.size != length or array.size != max(array.shape, default=1):
        raise ProblemError(
            f"{name} is {_describe(array.shape)}; expected a vector of length {length}, "
            f"one entry for each {per}"
        )
    return np.ascontiguousarray(array.reshape(length))


def as_matrix(value: Any, name: str, columns: int) -> Any:
    """A 2-D float64 array, a CSC matrix with int32 indices, or None for an empty one.

    A vector is one row, unless the problem has a single variable.
    """
    sparse = is_sparse(value)
    matrix: Any = value if sparse else as_doubles(value, name)
    if matrix.ndim > 2:
        raise ProblemError(f"{name} is {_describe(matrix.shape)}; expected a matrix")
    if matrix.shape in ((0,), (0, 0), (1, 0)) or (matrix.shape == (0, 1) and columns != 1):
        return None
    if matrix.ndim < 2:
        matrix = matrix.reshape((-1, 1) if columns == 1 else (1, -1))
    if max(*matrix.shape, matrix.nnz if sparse else 0) > LARGEST_COUNT:
        raise ProblemError(
            f"{name} is {_describe(matrix.shape)}; expected at most {LARGEST_COUNT} rows, "
            "columns and sparse entries"
        )
    return _as_csc(matrix, name) if sparse else matrix


def _as_csc(matrix: Any, name: str) -> Any:
    from scipy.sparse import csc_array

    _require_real(matrix.dtype, name)
    try:
        matrix = matrix.copy()  # the format check may tidy it
        if hasattr(matrix, "check_format"):  # SciPy's conversions trust the indices
            matrix.check_format(full_check=True)
    except ValueError:
        refuse_indices(name)
    if matrix.format in ("coo", "csr", "csc", "bsr"):  # duplicates must not add up in a narrow type
        matrix.data = matrix.data.astype(np.float64)
    matrix = csc_array(matrix, dtype=np.float64)
    matrix.data = np.ascontiguousarray(matrix.data)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.intc), matrix.indptr.astype(np.intc)
    return matrix


def count_variables(c: Any, A: Any) -> int:
    """The number of variables of a problem that has no H."""
    if c is not None and (size := as_doubles(c, "c").size):
        return size
    if A is not None and (matrix := as_matrix(A, "A", 0)) is not None and matrix.shape[1]:
        return int(matrix.shape[1])
    raise ProblemError("H, c and A are all empty; expected a problem with at least one variable")


def as_constant(value: Any) -> float:
    array = as_doubles(0 if value is None else value, "constant")
    if array.size > 1 or not np.isfinite(array).all():
        raise ProblemError(f"constant is {value!r}; expected one finite number")
    return float(array.sum())


def refuse_limits_without_rows(**limits: Any) -> None:
    for name, value in limits.items():
        if value is not None and as_doubles(value, name).size:
            raise ProblemError(
                f"{name} is given but A is not; expected A too, or lb and ub for limits on z itself"
            )


def refuse_shape(name: str, shape: tuple[int, int], expected: str) -> NoReturn:
    raise ProblemError(f"{name} is {_describe(shape)}; expected {expected}")


def refuse_entry(name: str, index: tuple[int, ...], value: float, also: float = 0) -> NoReturn:
    """`also` is the infinity that the argument may hold, if any."""
    where = ", ".join(map(str, index))
    expected = f"a finite number, or {also} for no limit" if also else "a finite number"
    found = "NaN" if value != value else value
    raise ProblemError(f"{name}[{where}] is {found}; expected {expected}")


def refuse_unreachable_row(row: int, b: float) -> NoReturn:
    raise ProblemError(
        f"b[{row}] is {b}, so the row asks for Az {'>=' if b > 0 else '<='} {b}; expected a "
        f"finite number, or {-b} to switch off a row that has no other limit"
    )


def refuse_indices(name: str) -> NoReturn:
    raise ProblemError(f"{name} is a damaged sparse matrix; expected indices within its shape")


def note_asymmetry(difference: float, largest: float) -> None:
    """Warn, unless H differs from its transpose only as products such as B'QB do, by rounding."""
    if difference > 1e-10 * largest:
        warnings.warn(
            f"H is not symmetric (it differs from its transpose by up to {difference:.3g}); "
            "using (H + H')/2, which gives the same cost",
            DuquadWarning,
            stacklevel=2,
        )


def symmetric_part(H: Any) -> Any:
    """(H + H')/2 of a sparse H."""
    note_asymmetry(abs(H - H.T).max(), abs(H).max())
    return H / 2 + H.T / 2
