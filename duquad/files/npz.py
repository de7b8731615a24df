"""NumPy's .npz archives. Nothing in them is ever unpickled."""

import io
import pickletools
import zipfile
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from duquad.files.values import (
    BYTES_PER_ITEM,
    MemoryAllowance,
    Variables,
    plain_numbers,
    plain_text,
)

PICKLED_NONE_BYTES = 1000  # np.savez(A=None) takes about 150


def read_npz(content: bytes, allowance: MemoryAllowance) -> Variables:
    variables = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.infolist():
            if member.filename.endswith(".npy"):
                name = member.filename.removesuffix(".npy")
                allowance.spend(BYTES_PER_ITEM, "the number of variables")
                with archive.open(member) as stream:
                    variables[name] = _read_array(stream, name, allowance)
    return variables


def _read_array(stream: IO[bytes], name: str, allowance: MemoryAllowance) -> Any:
    is_first_version = npy.read_magic(stream) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        return np.zeros(0) if shape == () and _is_pickled_none(stream) else None
    if dtype.kind not in "biufcU":
        return None
    entry_bytes = dtype.itemsize + BYTES_PER_ITEM if dtype.kind == "U" else max(dtype.itemsize, 8)
    allowance.spend_on_array(shape, name, entry_bytes)
    stream.seek(0)
    array = npy.read_array(stream, allow_pickle=False)
    return plain_text(array.ravel().tolist()) if dtype.kind == "U" else plain_numbers(array)


def _is_pickled_none(stream: IO[bytes]) -> bool:
    """Tell an absent part from a pickled matrix by listing the pickle's steps, running none."""
    pickled = stream.read(PICKLED_NONE_BYTES)
    try:
        steps = [step.name for step, _, _ in pickletools.genops(pickled)]
    except ValueError:
        return False
    steps = [step for step in steps if step not in ("BINPUT", "MEMOIZE")]
    return steps[-6:] == ["EMPTY_LIST", "NONE", "APPEND", "TUPLE", "BUILD", "STOP"]
