"""The messages between the .m files and Python: a list of values as one flat vector of doubles.

    request: count, the kinds, the row counts, the column counts, then each value by columns
    reply:   pieces, end to end: first the number of its own entries and the length of every
             piece, then the texts of all values, parted by code 31, then the numbers of each

Text travels as character codes. A sparse matrix travels as three columns: a first row with its
size, then one row (i, j, entry) for each nonzero, counted from 1. A struct travels as the names of
its fields, one in each column, and their values join the end of the list. Anything else travels
as a description. The reply is shaped for one call of mat2cell, and its texts, which in a loop stay
the same, need be parted only once.
"""

from array import array
from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import methodcaller
from typing import Any, NamedTuple

import numpy as np

from duquad._input.arrays import Vector

DENSE, TEXT, SPARSE, STRUCT, FOREIGN = range(5)


class Foreign(str):
    """Stands for a value that cannot cross, such as "a 1 by 2 cell"."""


class Layout(NamedTuple):
    """How to read each value and where it lies; which are structs, and of how many fields."""

    readers: list[tuple[Callable[[Any], Any], slice | int]]
    structs: list[tuple[int, int]]


def unpack(message: Vector) -> list[Any]:
    """The values of a request. An empty one is None, a 1-by-1 one a float and a struct a dict."""
    layout = _layout(message[: 1 + 3 * int(message.item(0))].tobytes())
    values = [read(message[place]) for read, place in layout.readers]
    for position, count in reversed(layout.structs):
        first = len(values) - count
        values[position] = dict(zip(_names(values[position], count), values[first:], strict=True))
        del values[first:]
    return values


@lru_cache(16)  # a loop sends the same shapes again and again
def _layout(head: bytes) -> Layout:
    kinds, heights, widths = np.frombuffer(head)[1:].astype(int).reshape(3, -1).tolist()
    start = 1 + 3 * len(kinds)
    readers: list[tuple[Callable[[Any], Any], slice | int]] = []
    for kind, rows, columns in zip(kinds, heights, widths, strict=True):
        place = slice(start, start + rows * columns)
        if kind != STRUCT and not rows * columns:
            readers.append((lambda _: None, 0))
        elif kind != DENSE:
            readers.append(({SPARSE: _sparse, FOREIGN: _foreign}.get(kind, _text), place))
        elif rows * columns == 1:
            readers.append((float, start))
        else:
            shape = (-1,) if 1 in (rows, columns) else (rows, columns)
            readers.append((methodcaller("reshape", shape, order="F"), place))
        start = place.stop
    return Layout(readers, [(i, widths[i]) for i, kind in enumerate(kinds) if kind == STRUCT])


def _text(codes: Vector) -> str:
    return codes.astype("<u4").tobytes().decode("utf-32-le", "replace")


def _foreign(codes: Vector) -> Foreign:
    return Foreign(_text(codes))


@lru_cache(16)
def _names(padded: str, count: int) -> list[str]:
    width = len(padded) // max(count, 1)
    return [padded[i * width : (i + 1) * width].rstrip() for i in range(count)]


def _sparse(triplets: Vector) -> Any:
    import scipy.sparse as sp

    i, j, nonzeros = triplets.reshape(3, -1)
    where = i[1:].astype(np.intc) - 1, j[1:].astype(np.intc) - 1
    shape = int(i[0]), int(j[0])
    return sp.csc_array((nonzeros[1:], where), shape=shape) if min(shape) else None


def pack(values: Sequence[Any]) -> "array[float]":
    """A reply of texts, numbers and vectors of doubles."""
    texts, lengths = [""] * len(values), [0] * len(values)
    entries = array("d")
    for i, value in enumerate(values):
        if isinstance(value, str):
            texts[i] = value
        elif isinstance(value, (float, int)):
            lengths[i] = 1
            entries.append(value)
        else:
            lengths[i] = len(value)
            entries.frombytes(value.tobytes())
    codes, head = _codes(tuple(texts)), len(values) + 3
    return array("d", [head, head, len(codes), *lengths]) + codes + entries


@lru_cache(16)
def _codes(texts: tuple[str, ...]) -> "array[float]":
    joined = "\x1f".join(text.replace("\x1f", "?") for text in texts)
    return array("d", list(joined.encode("ascii", "replace")))
