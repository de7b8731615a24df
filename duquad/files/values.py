"""The plain Python values that every reader gives, and the limit on their size."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import scipy.sparse as sp

from duquad.errors import DuquadError, FileError, SettingError

Variables = dict[str, Any]

# A dense H with 15,000 variables, or a sparse problem with 100 million entries.
DEFAULT_MEGABYTES = 2000.0
# Deeper than any real data, and far from Python's recursion limit and the end of the C stack.
MAX_DEPTH = 50
# A cell or a field becomes several Python objects on its way, however little it holds.
BYTES_PER_ITEM = 1000
# A row or column of a sparse matrix takes no room in a file, but an entry in a dozen vectors later.
BYTES_PER_SPARSE_LINE = 100


class Budget:
    """The memory that one file may still claim. Readers pay before they allocate."""

    def __init__(self, megabytes: float) -> None:
        if not isinstance(megabytes, int | float | np.number) or not megabytes > 0:
            raise SettingError(f"max_megabytes must be a positive number, got {megabytes!r}")
        self.megabytes = float(megabytes)
        self.bytes_left = self.megabytes * 1e6

    def spend(self, size: float, what: str) -> None:
        if size > self.bytes_left:
            raise FileError(
                f"{what} takes the file's contents past the limit of {self.megabytes:g} MB; "
                "if it really is that large, raise --max-megabytes (max_megabytes= in Python)"
            )
        self.bytes_left -= size

    def spend_on_array(self, shape: tuple[int, ...], name: str, entry_bytes: int = 8) -> None:
        if any(not 0 <= length < 2**62 for length in shape):
            raise damaged(f"{name} has the size {size_text(shape)}")
        self.spend(math.prod(shape) * entry_bytes, f"{name} ({size_text(shape)})")

    def spend_on_sparse(self, shape: tuple[int, ...], name: str) -> None:
        self.spend(sum(shape) * BYTES_PER_SPARSE_LINE, f"{name} ({size_text(shape)})")


def damaged(cause: object) -> FileError:
    return FileError(f"the file is damaged or cut short: {cause}")


@contextmanager
def as_file_error() -> Iterator[None]:
    """Libraries meet a damaged file with exceptions of every class; users get one."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (DuquadError, Warning):
        raise
    except MemoryError:
        raise FileError("its contents do not fit in memory") from None
    except Exception as error:
        raise damaged(" ".join(str(error).split())[:200] or type(error).__name__) from error


def check_depth(depth: int, name: str) -> None:
    if depth > MAX_DEPTH:
        raise FileError(f"{name} nests structs or cells more than {MAX_DEPTH} deep")


def size_text(shape: tuple[int, ...]) -> str:
    return "x".join(map(str, shape))


def plain_numbers(array: np.ndarray) -> Any:
    """A scalar for a 1-by-1 array, a 1-D array for a row, a column or an empty one."""
    if array.size == 1:
        return array.item()
    if array.size == 0 or (array.ndim == 2 and 1 in array.shape):
        return array.reshape(-1)
    return array


def plain_text(rows: list[str]) -> str | list[str]:
    """A char array is one string, or a list of its rows."""
    return rows if len(rows) > 1 else "".join(rows)


def plain_characters(codes: np.ndarray, name: str, budget: Budget) -> str | list[str]:
    if not codes.size:
        return ""
    budget.spend(BYTES_PER_ITEM * len(codes), name)
    rows = codes.astype("<u4").reshape(len(codes), -1)
    return plain_text([row.tobytes().decode("utf-32-le", "replace") for row in rows])


def plain_structs(elements: list[Variables]) -> Variables | list[Variables]:
    return elements[0] if len(elements) == 1 else elements


def sparse_from_columns(
    values: np.ndarray, rows: np.ndarray, starts: np.ndarray, shape: tuple[int, int], name: str
) -> sp.csc_array:
    """Compressed columns, checked: SciPy's own routines follow the indices without looking."""
    starts = starts.astype(np.int64)
    counts = np.diff(starts)
    stored = min(len(rows), len(values))
    if len(counts) != shape[1] or starts[0] != 0 or starts[-1] > stored or (counts < 0).any():
        raise damaged(f"the sparse matrix {name} has column indices out of range")
    columns = np.repeat(np.arange(shape[1]), counts)
    return sparse_from_triplets(values[: starts[-1]], rows[: starts[-1]], columns, shape, name)


def sparse_from_triplets(
    values: np.ndarray, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int], name: str
) -> sp.csc_array:
    for indices, length in zip((rows, columns), shape, strict=True):
        if not ((indices >= 0) & (indices < length) & (indices == np.floor(indices))).all():
            raise damaged(f"the sparse matrix {name} ({size_text(shape)}) has indices out of range")
    values = values.astype(values.dtype.newbyteorder("="), copy=False)
    return sp.csc_array((values, (rows.astype(np.int64), columns.astype(np.int64))), shape=shape)


def is_real(value: Any) -> bool:
    """Whether a plain value is a real number, vector or matrix."""
    if isinstance(value, np.ndarray) or sp.issparse(value):
        return value.dtype.kind in "biuf" and value.ndim <= 2
    return isinstance(value, int | float)


def is_empty(value: Any) -> bool:
    """Whether a value is one of MATLAB's ways to leave an argument out."""
    return len(value) == 0 if isinstance(value, str | list) else 0 in shape_of(value)


def shape_of(value: Any) -> tuple[int, ...]:
    return getattr(value, "shape", ())


def vector_length(value: Any) -> int | None:
    """The length of a real number, row or column, full or sparse; None for anything else."""
    shape = shape_of(value)
    return math.prod(shape) if is_real(value) and (len(shape) < 2 or min(shape) <= 1) else None


def has_columns(value: Any, n: int) -> bool:
    """Whether a value can be a matrix with n columns. A vector is a row, or a column if n is 1."""
    shape = shape_of(value)
    return is_real(value) and (shape[-1:] == (n,) or (n == 1 and len(shape) < 2))


def describe(value: Any) -> str:
    if isinstance(value, np.ndarray) or sp.issparse(value):
        kind = "complex " if value.dtype.kind == "c" else ""
        if value.ndim == 1:
            return f"{kind}vector of {len(value)}" if len(value) else "empty"
        return kind + size_text(value.shape)
    kinds = {dict: "struct", list: "cell or struct array", str: "text", complex: "complex number"}
    return "object" if value is None else kinds.get(type(value), "number")


def inventory(variables: Variables, most: int = 12) -> str:
    """The variables by name and size, short enough for one line."""
    listed = [f"{name} ({describe(value)})" for name, value in variables.items()]
    return shortened(listed, most) or "no variables"


def shortened(items: list[str], most: int, separator: str = ", ") -> str:
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return separator.join(items[:most]) + more
