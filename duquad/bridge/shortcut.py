"""Small calls from Octave, which it sends as its `save -binary` writes them.

Packing a request costs Octave's interpreter a third of a small call; one `save` costs next to
nothing. Only the plainest arguments are read here: full doubles, and an opt of numbers. For
anything else, errors included, Octave is asked for an ordinary request.
"""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duquad._input.arrays import Vector
from duquad.bridge import wire

MAGIC = b"Octave-1-"
# A variable is a name, an empty note, a type and the type's body; integers have four bytes.
# A size begins with -2 for two dimensions, and the byte 7 announces doubles.
CELL = re.compile(rb"Octave-1-L\0.\0{3}\w+\0{5}\xff.\0{3}cell\xfe\xff{3}\x01\0{3}(.)\0{3}", re.S)
ITEM = re.compile(
    rb"""(?sx) .\0{3} (?P<name> <cell-element> | \w+ ) \0{5}\xff .\0{3}
    (?: scalar\x07
      | (?:null_)?matrix \xfe\xff{3} (?P<rows> .{4}) (?P<columns> .{4}) \x07
      | scalar\ struct (?P<fields> .)\0{3} )"""
)


class Layout(NamedTuple):
    """All of a message but its numbers, and the request in which they take their places."""

    is_number: NDArray[np.bool_]
    rest: bytes
    request: Vector
    places: NDArray[np.intp]


class Shortcut:
    """Turns messages into requests. A loop repeats one layout, so the last is remembered."""

    def __init__(self) -> None:
        self.layout: Layout | None = None

    def to_request(self, message: bytes) -> Vector | None:
        content, layout = np.frombuffer(message, np.uint8), self.layout
        if not (
            layout
            and len(layout.is_number) == len(message)
            and content[~layout.is_number].tobytes() == layout.rest
        ):
            layout = self.layout = _read_layout(message)
        if layout is None:
            return None
        layout.request[layout.places] = content[layout.is_number].view(np.float64)
        return layout.request


def _read_layout(message: bytes) -> Layout | None:
    if not (cell := CELL.match(message)) or not 2 <= (count := ord(cell[1])) <= 10:
        return None
    is_number, position = np.zeros(len(message), bool), cell.end()
    shapes: list[tuple[int, int]] = []
    names: list[bytes] = []
    while position < len(message):
        if not (item := ITEM.match(message, position)):
            return None
        position = item.end()
        is_opt = len(shapes) == 9 and item["name"] == b"<cell-element>"
        if item["fields"] is not None:
            if not is_opt:
                return None
            shapes.append((0, 0))
            continue
        rows, columns = (
            int.from_bytes(item[key] or b"\1", "little") for key in ("rows", "columns")
        )
        if is_opt and rows * columns:
            return None
        if len(shapes) > 9:
            names.append(item["name"])
        shapes.append((rows, columns))
        is_number[position : position + 8 * rows * columns] = True
        position += 8 * rows * columns
    if position != len(message) or len(shapes) - len(names) != count:
        return None
    rest = np.frombuffer(message, np.uint8)[~is_number].tobytes()
    return Layout(is_number, rest, *_blank_request(shapes + [(0, 0)] * (10 - count), names))


def _blank_request(shapes: list[tuple[int, int]], names: list[bytes]) -> tuple[Vector, NDArray]:
    """The request with the names of opt's fields in tenth place, and NaN for every number."""
    width = max(map(len, names), default=0)
    shapes[9] = width, len(names)
    kinds = [wire.TEXT if i == 9 else wire.DENSE for i in range(len(shapes))]
    values = [np.full(rows * columns, np.nan) for rows, columns in shapes]
    values[9][:] = list(b"".join(name.ljust(width) for name in names))
    request = np.concatenate([[len(shapes)], kinds, *zip(*shapes, strict=True), *values])
    return request, np.flatnonzero(np.isnan(request))
