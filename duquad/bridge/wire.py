"""The messages between duquad.m and Python: a list of values as one flat vector of doubles.

    request: count, the kinds, the row counts, the column counts, then each value by columns
    reply:   pieces, end to end: first the number of its own entries and the length of every
             piece, then the numbers of the pieces that are text, then the values

The reply is shaped for one call of mat2cell. Text travels as character codes. A sparse matrix
travels as three columns: a first row with its size, then one row (i, j, entry) for each nonzero,
counted from 1.
"""

from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from duquad.arrays import Vector

DENSE, TEXT, SPARSE = 0, 1, 2


def unpack(message: Vector) -> list[Any]:
    """The values of a request. An empty one is None, and a 1-by-1 one a float."""
    count = int(message[0])
    start = 1 + 3 * count
    values = []
    for kind, rows, columns in message[1:start].reshape(3, count).T.astype(int).tolist():
        end = start + rows * columns
        values.append(_value(kind, message[start:end], rows, columns))
        start = end
    return values


def _value(kind: int, entries: Vector, rows: int, columns: int) -> Any:
    if kind == TEXT:
        return entries.astype("<u4").tobytes().decode("utf-32-le", "replace")
    if entries.size <= 1:
        return entries.item() if entries.size else None
    if kind == DENSE:
        return entries if 1 in (rows, columns) else entries.reshape(columns, rows).T
    i, j, nonzeros = entries.reshape(columns, rows)
    where = i[1:].astype(np.int64) - 1, j[1:].astype(np.int64) - 1
    shape = int(i[0]), int(j[0])
    return sp.coo_array((nonzeros[1:], where), shape=shape) if min(shape) else None


def pack(values: Sequence[Any]) -> "array[float]":
    """A reply of texts, numbers and vectors, each as a column."""
    texts, lengths = [], [1] * len(values)
    entries = array("d")
    for i, value in enumerate(values):
        if isinstance(value, str):
            if value:
                texts.append(i + 3)
            value = np.frombuffer(value.encode("ascii", "replace"), np.uint8)
        if isinstance(value, np.ndarray):
            lengths[i] = value.size
            entries.frombytes(value.astype(np.float64, copy=False).tobytes())
        else:
            entries.append(value)
    head = len(values) + 3
    return array("d", [head, head, len(texts), *lengths, *texts]) + entries
