"""The messages between duquad.m and Python: a list of values as one flat vector of doubles.

    request: count, the kinds, the row counts, the column counts, then each value by columns
    reply:   pieces, end to end: first the number of its own entries and the length of every
             piece, then the numbers of the pieces that are text, then the values

The reply is shaped for one call of mat2cell. Text travels as character codes. A sparse matrix
travels as three columns: a first row with its size, then one row (i, j, entry) for each nonzero,
counted from 1.
"""

from array import array
from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import methodcaller
from typing import Any

import numpy as np
import scipy.sparse as sp

from duquad._input.arrays import Vector

DENSE, TEXT, SPARSE = 0, 1, 2


def unpack(message: Vector) -> list[Any]:
    """The values of a request. An empty one is None, and a 1-by-1 one a float."""
    head = message[: 1 + 3 * int(message.item(0))].tobytes()
    return [read(message[place]) for read, place in _layout(head)]


@lru_cache(16)  # a loop sends the same shapes again and again
def _layout(head: bytes) -> list[tuple[Callable[[Any], Any], slice | int]]:
    """For each value, how to read it and where it lies."""
    kinds, heights, widths = np.frombuffer(head)[1:].astype(int).reshape(3, -1).tolist()
    start = 1 + 3 * len(kinds)
    layout: list[tuple[Callable[[Any], Any], slice | int]] = []
    for kind, rows, columns in zip(kinds, heights, widths, strict=True):
        place = slice(start, start + rows * columns)
        if kind != DENSE:
            layout.append((_text if kind == TEXT else _sparse, place))
        elif rows * columns <= 1:
            layout.append((float, start) if rows * columns else (lambda _: None, place))
        else:
            shape = (-1,) if 1 in (rows, columns) else (rows, columns)
            layout.append((methodcaller("reshape", shape, order="F"), place))
        start = place.stop
    return layout


def _text(codes: Vector) -> str:
    return codes.astype("<u4").tobytes().decode("utf-32-le", "replace")


def _sparse(triplets: Vector) -> Any:
    i, j, nonzeros = triplets.reshape(3, -1)
    where = i[1:].astype(np.int64) - 1, j[1:].astype(np.int64) - 1
    shape = int(i[0]), int(j[0])
    return sp.coo_array((nonzeros[1:], where), shape=shape) if min(shape) else None


def pack(values: Sequence[Any]) -> "array[float]":
    """A reply of texts, numbers and vectors of doubles, each as a column."""
    texts, lengths = [], [1] * len(values)
    entries = array("d")
    for i, value in enumerate(values):
        if isinstance(value, (float, int)):
            entries.append(value)
            continue
        if isinstance(value, str):
            texts += [i + 3] if value else []
            value = _codes(value)
        lengths[i] = len(value)
        entries.frombytes(value.tobytes())
    head = len(values) + 3
    return array("d", [head, head, len(texts), *lengths, *texts]) + entries


@lru_cache(16)
def _codes(text: str) -> "array[float]":
    return array("d", list(text.encode("ascii", "replace")))
