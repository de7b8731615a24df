"""MAT v7.3, which is HDF5, through h5py."""

import io
from functools import partial
from typing import Any

import h5py
import numpy as np

from duquad.errors import FileError
from duquad.files.values import (
    BYTES_PER_ITEM,
    MemoryAllowance,
    Variables,
    check_depth,
    damaged,
    decoded,
    plain_characters,
    plain_numbers,
    plain_structs,
    sparse_from_columns,
)

INTEGER_CLASSES = {f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)}
NUMERIC_CLASSES = {"double", "single", "logical", "canonical empty", *INTEGER_CLASSES}


def read(content: bytes, allowance: MemoryAllowance) -> Variables:
    with h5py.File(io.BytesIO(content), "r") as file:
        return {
            name: decoded(name, partial(_value, member, name, allowance, depth=0))
            for name, member in _members(file).items()
            if not name.startswith("#")
        }


def _value(node: Any, name: str, allowance: MemoryAllowance, depth: int) -> Any:
    check_depth(depth, name)
    allowance.spend(BYTES_PER_ITEM, name)
    matlab_class = node.attrs.get("MATLAB_class", b"")
    matlab_class = matlab_class.decode() if isinstance(matlab_class, bytes) else matlab_class
    if matlab_class not in {"struct", "cell", "char", *NUMERIC_CLASSES}:
        return None
    if node.attrs.get("MATLAB_empty"):  # its data are its sizes
        return {"struct": [], "cell": [], "char": ""}.get(matlab_class, np.zeros(0))
    if matlab_class == "struct":
        return _struct(_members(node), name, allowance, depth + 1)
    if matlab_class == "cell":
        return _referenced(node, name, allowance, depth + 1)
    if "MATLAB_sparse" in node.attrs:
        return _sparse(node, name, allowance)
    array = _array(node, name, allowance).T  # MATLAB stores by columns
    if matlab_class == "char":
        return plain_characters(array, name, allowance)
    return plain_numbers(array != 0 if matlab_class == "logical" else array)


def _struct(fields: dict[str, Any], name: str, allowance: MemoryAllowance, depth: int) -> Any:
    """In a struct array each field is a classless list of references, one for each element."""
    if not fields or any("MATLAB_class" in field.attrs for field in fields.values()):
        return {
            key: _value(field, f"{name}.{key}", allowance, depth) for key, field in fields.items()
        }
    columns = [
        _referenced(field, f"{name}.{key}", allowance, depth) for key, field in fields.items()
    ]
    return plain_structs(
        [dict(zip(fields, row, strict=True)) for row in zip(*columns, strict=True)]
    )


def _referenced(dataset: Any, name: str, allowance: MemoryAllowance, depth: int) -> list[Any]:
    allowance.spend_on_array(dataset.shape[::-1], name, BYTES_PER_ITEM)
    references = _array(dataset, name, allowance).ravel()
    return [_value(dataset.file[reference], name, allowance, depth) for reference in references]


def _sparse(group: Any, name: str, allowance: MemoryAllowance) -> Any:
    parts = {key: _array(part, name, allowance).ravel() for key, part in _members(group).items()}
    shape = int(group.attrs["MATLAB_sparse"]), len(parts["jc"]) - 1
    allowance.spend_on_sparse(shape, name)
    values, rows = (parts.get(key, np.zeros(0)) for key in ("data", "ir"))  # absent if all is zero
    return sparse_from_columns(values, rows, parts["jc"], shape, name)


def _array(dataset: Any, name: str, allowance: MemoryAllowance) -> np.ndarray:
    if dataset.external or dataset.is_virtual:
        raise FileError(f"{name} is stored in another file, which is not followed")
    allowance.spend_on_array(dataset.shape[::-1], name, max(dataset.dtype.itemsize, 8))
    if dataset.size and not dataset.id.get_storage_size():  # HDF5 would make up zeros
        raise damaged(f"{name} declares a size but holds no data")
    array = dataset[()]
    return array["real"] + 1j * array["imag"] if array.dtype.names else array


def _members(group: Any) -> dict[str, Any]:
    for name in group:
        if not isinstance(group.get(name, getlink=True), h5py.HardLink):
            raise FileError(f"{name} is a link to elsewhere, which is not followed")
    return {name: group[name] for name in group}
