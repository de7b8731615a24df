"""Checks the layout of a MAT v6 or v7 file before scipy.io sees it.

SciPy's compiled reader believes what a file declares: a wrong type code ends the process, and a
wrong size is allocated. This walks the same tags in the same order, and reads no numbers.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from duquad.files.values import BYTES_PER_ITEM, MemoryAllowance, check_depth, damaged

HEADER_BYTES, TAG_BYTES = 128, 8
UINT16, INT32, MATRIX, COMPRESSED, UTF8, UTF16 = 4, 5, 14, 15, 16, 17
DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
CELL, STRUCT, OBJECT, CHAR, SPARSE, FUNCTION, OPAQUE = 1, 2, 3, 4, 5, 16, 17
NUMERIC = range(6, 16)
LOGICAL_FLAG, COMPLEX_FLAG = 0x200, 0x800


class CheckedVariable(NamedTuple):
    name: str
    is_object: bool
    has_complex: bool
    file: bytes
    """A MAT file of this variable alone."""


def checked_variables(content: bytes, allowance: MemoryAllowance) -> Iterator[CheckedVariable]:
    """Each variable, found to be whole and within the memory allowance."""
    header, rest = content[:HEADER_BYTES], memoryview(content)[HEADER_BYTES:]
    order = "<" if header.endswith(b"IM") else ">"
    while rest:
        kind, size = struct.unpack_from(order + "2I", rest)
        end = TAG_BYTES + size
        if kind == COMPRESSED:
            if len(rest) < end:
                raise damaged("it ends inside a variable")
            yield _Walk(_inflate(rest[TAG_BYTES:end], order, allowance), order, allowance).run(
                header
            )
        else:
            variable = _Walk(rest, order, allowance).run(header)
            if end % TAG_BYTES:  # Octave 7 overstates the length of small char matrices
                end = len(variable.file) - HEADER_BYTES
            yield variable
        rest = rest[end:]


def _inflate(packed: memoryview, order: str, allowance: MemoryAllowance) -> memoryview:
    tag = zlib.decompressobj().decompress(packed, TAG_BYTES)
    size = TAG_BYTES + struct.unpack(order + "2I", tag)[1]
    allowance.spend(size, f"a variable of {size / 1e6:.0f} MB")
    stream = zlib.decompressobj()
    element = stream.decompress(packed, size + TAG_BYTES)  # room to reach the checksum
    # Some releases of MATLAB leave the stream without its end mark.
    if not stream.eof and len(element) != size:
        raise damaged("a compressed variable does not have its declared length")
    return memoryview(element)


class _Walk:
    """One pass over a variable's tags."""

    def __init__(self, element: memoryview, order: str, allowance: MemoryAllowance) -> None:
        self._element, self._order, self._budget = element, order, allowance
        self._position = 0
        self._mends: dict[int, int] = {}  # the right 32-bit word for each position with a wrong one
        self.name = ""
        self.has_complex = False

    def run(self, header: bytes) -> CheckedVariable:
        self._budget.spend(BYTES_PER_ITEM, "the number of variables")
        is_object = self._matrix(depth=0) in (OBJECT, FUNCTION, OPAQUE)
        pieces: list[bytes | memoryview] = [header]
        start = 0
        for position, word in sorted(({4: self._position - TAG_BYTES} | self._mends).items()):
            pieces += [self._element[start:position], struct.pack(self._order + "I", word)]
            start = position + 4
        file = b"".join([*pieces, self._element[start : self._position]])
        return CheckedVariable(self.name, is_object, self.has_complex, file)

    def _matrix(self, depth: int) -> int | None:
        """Walk one array with all that it holds, and return its class."""
        check_depth(depth, self.name)
        kind, size = self._integers(self._take(TAG_BYTES))
        if kind != MATRIX or (size == 0 and depth == 0):
            raise damaged(f"an array was expected in {self.name or 'a variable'}")
        if size == 0:
            return None
        flags_at = self._position + TAG_BYTES
        flags = self._integers(self._take(2 * TAG_BYTES))[2]
        array_class, is_complex = flags & 0xFF, bool(flags & COMPLEX_FLAG)
        self.has_complex |= is_complex
        shape_at = self._position + TAG_BYTES
        shape = () if array_class == OPAQUE else self._integers(self._data())
        name = self._data()
        if depth == 0:
            self.name = bytes(name).decode("latin-1")
        if flags & LOGICAL_FLAG and array_class in NUMERIC and self._next_type() == INT32:
            # Row indices: Octave 7 marks a sparse logical matrix as a full one.
            array_class = SPARSE
            self._mends[flags_at] = flags & ~0xFF | SPARSE
        if array_class == CHAR:
            self._mend_text(shape, shape_at)
        for _ in range(self._contents(array_class, shape, is_complex)):
            self._matrix(depth + 1)
        return array_class

    def _contents(self, array_class: int, shape: tuple[int, ...], is_complex: bool) -> int:
        """Walk an array's own data, and return how many arrays are nested in it."""
        if array_class != OPAQUE and len(shape) < 2:
            raise damaged(f"{self.name} has no size")
        if array_class in NUMERIC or array_class == CHAR:
            stored = self._skip(1 if array_class == CHAR else 1 + is_complex)
            # Stored bytes are within the limit already, but each may be widened to a double.
            self._budget.bytes_left += stored
            self._budget.spend_on_array(shape, self.name)
            if stored < math.prod(shape) and math.prod(shape) > 1:
                raise damaged(f"{self.name} holds fewer entries than it declares")
            return 0
        if array_class == SPARSE:
            self._skip(3 + is_complex)
            return 0
        if array_class in (FUNCTION, OPAQUE):
            self._skip(2 if array_class == OPAQUE else 0)
            return 1
        if array_class not in (CELL, STRUCT, OBJECT):
            raise damaged(f"{self.name} has the unknown class {array_class}")
        self._skip(1 if array_class == OBJECT else 0)
        fields = 1 if array_class == CELL else self._field_count()
        self._budget.spend(BYTES_PER_ITEM * fields, self.name)
        self._budget.spend_on_array(shape, self.name, BYTES_PER_ITEM * max(fields, 1))
        return fields * math.prod(shape)

    def _mend_text(self, shape: tuple[int, ...], shape_at: int) -> None:
        """MATLAB counts an emoji as two characters and SciPy as one, so that it finds too few."""
        start, kind = self._position, self._next_type()
        data, self._position = bytes(self._data()), start
        wide = "utf-16-le" if self._order == "<" else "utf-16-be"
        if kind == UINT16 and not data.isascii() and len(data) > 4:
            kind = self._mends[start] = UTF16  # SciPy would keep only the low byte of each
        if kind == UINT16:
            data = data[self._order == ">" :: 2]
        count = len(data.decode(wide if kind == UTF16 else "utf-8", "replace"))
        if kind in (UINT16, UTF8, UTF16) and 0 < count < math.prod(shape) <= len(data):
            for axis in range(len(shape)):
                self._mends[shape_at + 4 * axis] = count if axis == 1 else 1

    def _field_count(self) -> int:
        width, names = self._integers(self._data()), self._data()
        if len(width) != 1 or width[0] == 0:
            raise damaged(f"the field names of {self.name} have no length")
        return len(names) // width[0]

    def _next_type(self) -> int:
        return struct.unpack_from(self._order + "I", self._element, self._position)[0] & 0xFFFF

    def _skip(self, count: int) -> int:
        return sum(len(self._data()) for _ in range(count))

    def _data(self) -> memoryview:
        tag = self._take(TAG_BYTES)
        kind, size = self._integers(tag)
        small_size, kind = divmod(kind, 0x10000)  # up to four bytes fit in the tag itself
        if kind not in DATA_TYPES or small_size > 4:
            raise damaged(f"{self.name or 'a variable'} holds data of the unknown type {kind}")
        if small_size:
            return tag[4 : 4 + small_size]
        data = self._take(size)
        self._position += -size % TAG_BYTES
        return data

    def _take(self, size: int) -> memoryview:
        taken = self._element[self._position : self._position + size]
        if len(taken) < size:
            raise damaged(f"it ends inside {self.name or 'a variable'}")
        self._position += size
        return taken

    def _integers(self, data: memoryview) -> tuple[int, ...]:
        if len(data) > 4 * 32:  # SciPy's most dimensions
            raise damaged(f"{self.name or 'a variable'} has too many dimensions")
        return struct.unpack_from(f"{self._order}{len(data) // 4}I", data)
