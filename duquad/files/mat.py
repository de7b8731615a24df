"""MAT v4, v6 and v7, through scipy.io."""

import inspect
import io
import struct
from functools import partial
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse as sp
from scipy.io.matlab import MatlabFunction, MatlabObject, MatlabOpaque

from duquad.files.mat_layout import CheckedVariable, checked_variables
from duquad.files.values import (
    BYTES_PER_ITEM,
    MemoryAllowance,
    Variables,
    damaged,
    decoded,
    plain_characters,
    plain_numbers,
    plain_structs,
    sparse_from_columns,
    sparse_from_triplets,
)

# Otherwise SciPy 1.15 converts a sparse matrix, trusting its indices, before we can check them.
UNCONVERTED = (
    {"spmatrix": False} if "spmatrix" in inspect.signature(scipy.io.loadmat).parameters else {}
)
V4_HEADER_BYTES = 20
V4_ENTRY_BYTES = (8, 4, 4, 2, 2, 1)  # by the tens digit of a variable's type


def read_v6(content: bytes, allowance: MemoryAllowance) -> Variables:
    """Read v6, or v7, which is v6 with each variable compressed."""
    variables: Variables = {}
    for variable in checked_variables(content, allowance):
        if variable.is_object:
            variables[variable.name] = None
        elif variable.name:  # the nameless one is MATLAB's store for the insides of objects
            variables[variable.name] = decoded(variable.name, partial(_value, variable, allowance))
    return variables


def _value(variable: CheckedVariable, allowance: MemoryAllowance) -> Any:
    # mat_dtype widens doubles that were stored as integers, but drops imaginary parts.
    return _load(variable.file, allowance, mat_dtype=not variable.has_complex).get(variable.name)


def read_v4(content: bytes, allowance: MemoryAllowance) -> Variables:
    start = 0
    while start < len(content):
        size = v4_variable_bytes(content, start)
        if size is None or start + size > len(content):
            raise damaged(f"no whole variable starts at byte {start}")
        allowance.spend(BYTES_PER_ITEM, "the number of variables")
        start += size
    variables = _load(content, allowance, mat_dtype=False)
    for name, value in variables.items():
        if isinstance(value, np.ndarray):  # stored in full, but perhaps still to be widened
            allowance.spend_on_array(value.shape, name)
    return variables


def v4_variable_bytes(content: bytes, start: int = 0) -> int | None:
    """The length of the v4 variable at `start`, if there is one: v4 has no signature."""
    if len(content) < start + V4_HEADER_BYTES:
        return None
    for order, machine in (("<", 0), (">", 1000)):
        kind, rows, columns, imaginary, name = struct.unpack_from(order + "5i", content, start)
        storage, form = divmod(kind - machine, 10)
        known = 0 <= storage < len(V4_ENTRY_BYTES) and form <= 2 and imaginary in (0, 1)
        if known and min(rows, columns) >= 0 and 0 < name < 4096:
            parts = 1 if form == 2 else 1 + imaginary  # a sparse matrix has a column for that
            return V4_HEADER_BYTES + name + rows * columns * parts * V4_ENTRY_BYTES[storage]
    return None


def _load(content: bytes, allowance: MemoryAllowance, mat_dtype: bool) -> Variables:
    loaded = scipy.io.loadmat(
        io.BytesIO(content), mat_dtype=mat_dtype, chars_as_strings=False, **UNCONVERTED
    )
    return {
        name: _plain(value, name, allowance)
        for name, value in loaded.items()
        if name not in ("__header__", "__version__", "__globals__")
    }


def _plain(value: Any, name: str, allowance: MemoryAllowance) -> Any:
    if sp.issparse(value):
        allowance.spend_on_sparse(value.shape, name)
        if value.format == "coo":
            return sparse_from_triplets(value.data, value.row, value.col, value.shape, name)
        return sparse_from_columns(value.data, value.indices, value.indptr, value.shape, name)
    if value is None:  # how SciPy gives a struct without fields
        return {}
    if isinstance(value, MatlabFunction | MatlabObject | MatlabOpaque):
        return None
    if not isinstance(value, np.ndarray):  # SciPy leaves a message in place of what it cannot read
        raise damaged(f"{name}: {value}")
    if fields := value.dtype.names:
        return plain_structs(
            [
                {field: _plain(element[field], f"{name}.{field}", allowance) for field in fields}
                for element in value.ravel(order="F")
            ]
        )
    if value.dtype.kind == "O":
        items = [_plain(item, name, allowance) for item in value.ravel(order="F")]
        return {} if value.size == 1 and value.item() is None else items
    if value.dtype.kind == "U":
        return plain_characters(value.view(np.uint32), name, allowance)
    return plain_numbers(value.astype(value.dtype.newbyteorder("="), copy=False))
