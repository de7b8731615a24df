"""Calls from Octave, which it sends as its `save -binary` writes them.

Packing a request keeps Octave's interpreter busy for as long as all the rest of a small call, and
its fwrite is slow on a large one. One `save` costs next to nothing. Only the usual values are read
here; for any other, Octave is asked for the ordinary request of `wire`.
"""

import re
import struct
from typing import Any

import numpy as np
import scipy.sparse as sp

MAGIC = b"Octave-1-L\0"  # little-endian IEEE numbers
# A variable is a name, an empty note, a type and the type's body; integers have four bytes.
# A size begins with -2 for two dimensions, and the byte 7 announces doubles.
VARIABLE = re.compile(
    rb"""(?sx) .\0{3} ([\w<>-]+) \0{5}\xff .\0{3}
    (?: (?:null_)? (matrix|sq_string|string|cell|sparse\ matrix) \xfe\xff{3}
      | (scalar\x07|scalar\ struct|diagonal\ matrix|bool(?!\ )) )"""
)
INTEGER, SIZE, DOUBLE = struct.Struct("<i"), struct.Struct("<2i"), struct.Struct("<d")
# By the byte that announces them. Octave saves long arrays of whole numbers in a narrower type.
NUMBER_TYPES = [np.dtype(f"<{code}") for code in ("u1", "u2", "u4", "i1", "i2", "i4", "f4", "f8")]
# A transposing copy stays in the cache if it takes this many columns at a time.
STRIP = 64


class UnusualValueError(Exception):
    """The message holds something that is not read here, or was cut short."""


def read_saved(message: Any) -> list[Any]:
    """The entries of the one cell in the message, as `wire.unpack` gives them. All are copies."""
    _, values, end = _variable(message, len(MAGIC))
    if message[: len(MAGIC)] != MAGIC or end != len(message):
        raise UnusualValueError
    return list(values)


def _variable(message: Any, at: int) -> tuple[bytes, Any, int]:
    """Its name, its value, and where it ends."""
    if not (head := VARIABLE.match(message, at)):
        raise UnusualValueError
    name, sized, other = head.groups()
    if sized == b"cell" and at != len(MAGIC):
        raise UnusualValueError
    return name, *READERS[sized or other](message, head.end())


def _numbers(message: Any, at: int, count: int) -> tuple[Any, int]:
    numbers = np.frombuffer(message, NUMBER_TYPES[message[at]], count, at + 1)
    return numbers, at + 1 + numbers.nbytes


def _matrix(message: Any, at: int) -> tuple[Any, int]:
    rows, columns = SIZE.unpack_from(message, at)
    if not rows * columns:
        return None, at + SIZE.size + 1
    numbers, end = _numbers(message, at + SIZE.size, rows * columns)
    if rows == 1 or columns == 1:
        return numbers.astype(np.float64), end
    given, matrix = numbers.reshape(columns, rows).T, np.empty((rows, columns))
    for first in range(0, columns, STRIP):
        matrix[:, first : first + STRIP] = given[:, first : first + STRIP]
    return matrix, end


def _diagonal(message: Any, at: int) -> tuple[Any, int]:
    rows, columns = SIZE.unpack_from(message, at)
    numbers, end = _numbers(message, at + SIZE.size, min(rows, columns))
    matrix = np.zeros((rows, columns))
    np.fill_diagonal(matrix, numbers)
    return matrix if matrix.size else None, end


def _sparse(message: Any, at: int) -> tuple[Any, int]:
    rows, columns, count = struct.unpack_from("<3i", message, at)
    indices = np.frombuffer(message, "<i4", columns + 1 + count, at + 3 * INTEGER.size).copy()
    entries, end = _numbers(message, at + 3 * INTEGER.size + indices.nbytes, count)
    parts = entries.astype(np.float64), indices[columns + 1 :], indices[: columns + 1]
    return sp.csc_array(parts, shape=(rows, columns)) if rows * columns else None, end


def _text(message: Any, at: int) -> tuple[Any, int]:
    rows, columns = SIZE.unpack_from(message, at)
    end = at + SIZE.size + rows * columns
    return message[at + SIZE.size : end].decode("latin-1") or None, end


def _members(message: Any, at: int, count: int) -> tuple[list[tuple[bytes, Any]], int]:
    members = []
    for _ in range(count):
        name, value, at = _variable(message, at)
        members.append((name, value))
    return members, at


def _cell(message: Any, at: int) -> tuple[Any, int]:
    rows, columns = SIZE.unpack_from(message, at)
    members, end = _members(message, at + SIZE.size, rows * columns)
    return [value for _, value in members], end


def _struct(message: Any, at: int) -> tuple[Any, int]:
    members, end = _members(message, at + INTEGER.size, *INTEGER.unpack_from(message, at))
    return {name.decode(): value for name, value in members}, end


READERS = {
    b"scalar\x07": lambda message, at: (DOUBLE.unpack_from(message, at)[0], at + DOUBLE.size),
    b"bool": lambda message, at: (float(message[at]), at + 1),
    b"matrix": _matrix,
    b"diagonal matrix": _diagonal,
    b"sparse matrix": _sparse,
    b"string": _text,
    b"sq_string": _text,
    b"cell": _cell,
    b"scalar struct": _struct,
}
