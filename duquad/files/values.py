"""The plain Python values that every reader gives, and the limit on their size."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import scipy.sparse as sp

from duquad._input import arrays
from duquad.errors import DuquadError, DuquadWarning, FileError, SettingError

Variables = dict[str, Any]

# A dense H with 15,000 variables, or a sparse problem with 100 million entries.
DEFAULT_MEGABYTES = 2000.0
# Deeper than any real data, and far from Python's recursion limit and the end of the C stack.
MAX_DEPTH = 50
# A cell or a field becomes several Python objects on its way, however little it holds.
BYTES_PER_ITEM = 1000
# A row or column of a sparse matrix takes no room in a file, but an entry in a dozen vectors later.
BYTES_PER_SPARSE_LINE = 100
# Limits from 1e20 on mean none. Real files hold 1e20 less a rounding error, too.
INFINITE_FROM = 0.999999e20


class MemoryAllowance:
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


def decoded(name: str, decode: Callable[[], Any]) -> Any:
    """One variable. If a library cannot decode it, it is None, and the others are still of use."""
    try:
        return decode()
    except (DuquadError, Warning, MemoryError):
        raise
    except Exception as error:
        name, cause = (ascii(text)[1:-1][:80] for text in (name, str(error)))
        warnings.warn(f"{name} cannot be decoded ({cause})", DuquadWarning, stacklevel=2)
        return None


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


def plain_characters(codes: np.ndarray, name: str, allowance: MemoryAllowance) -> str | list[str]:
    if not codes.size:
        return ""
    allowance.spend(BYTES_PER_ITEM * len(codes), name)
    rows = codes.astype("<u4").reshape(len(codes), -1)
    return plain_text([_text(row) for row in rows])


def _text(codes: np.ndarray) -> str:
    """MATLAB holds a character beyond 16 bits, such as an emoji, as a pair of codes."""
    if codes.max() <= 0xFFFF:
        return codes.astype("<u2").tobytes().decode("utf-16-le", "replace")
    return codes.tobytes().decode("utf-32-le", "replace")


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


def count_rows(matrix: Any, n: int) -> int:
    """The number of rows of a value that `has_columns`."""
    shape = shape_of(matrix)
    return shape[0] if len(shape) == 2 or (n == 1 and shape) else 1


def as_limits(vector: Any) -> np.ndarray:
    """A real vector as doubles, with infinities in place of the numbers that stand for them."""
    limits = arrays.as_doubles(vector, "a vector").reshape(-1)
    return np.where(abs(limits) >= INFINITE_FROM, np.copysign(np.inf, limits), limits)


def are_equal(first: Any, second: Any) -> bool:
    """Whether two values are the same real numbers, or the same text."""
    if isinstance(first, str | list) and isinstance(second, str | list):
        return str(first) == str(second)
    if not (is_real(first) and is_real(second)) or shape_of(first) != shape_of(second):
        return False
    if sp.issparse(first) or sp.issparse(second):
        return not (sp.csr_array(first, dtype=float) != sp.csr_array(second, dtype=float)).nnz
    return np.array_equal(first, second)


def describe(value: Any) -> str:
    if isinstance(value, np.ndarray) or sp.issparse(value):
        kind = "complex " if value.dtype.kind == "c" else ""
        if value.ndim == 1:
            return f"{kind}vector of {len(value)}" if len(value) else "empty"
        return kind + size_text(value.shape)
    kinds = {dict: "struct", list: "cell or struct array", str: "text", complex: "complex number"}
    return "object" if value is None else kinds.get(type(value), "number")


def inventory(variables: Variables, most: int = 30, depth: int = 1) -> str:
    """The variables by name and size, with the fields of structs down to `depth`."""
    listed = [
        f"{name} (struct of {inventory(value, most, depth - 1)})"
        if isinstance(value, dict) and depth
        else f"{name} ({describe(value)})"
        for name, value in variables.items()
    ]
    return shortened(listed, most) or "no variables"


def shortened(items: list[str], most: int, separator: str = ", ") -> str:
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return separator.join(items[:most]) + more
