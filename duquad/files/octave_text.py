"""Octave's text format, which is what a plain `save x.mat` writes there.

A variable is a `# name:` line, a `# type:` line, more such lines for its size, and its entries.
Structs and cells nest variables of the same form.
"""

import io
import math
import re
from typing import Any

import numpy as np
import scipy.sparse as sp

from duquad.errors import FileError
from duquad.files.values import (
    BYTES_PER_ITEM,
    MemoryAllowance,
    Variables,
    check_depth,
    damaged,
    plain_numbers,
    plain_structs,
    plain_text,
    size_text,
    sparse_from_triplets,
)

KEYS = rb"name|type|rows|columns|ndims|nnz|length|elements|size|orient"
KEY_LINE = re.compile(rb"^[ \t]*[#%][ \t]*(" + KEYS + rb"):([^\n]*)\n?", re.MULTILINE)
COMMENT_LINE = re.compile(rb"^[ \t]*[#%][^\n]*", re.MULTILINE)
ARRAY_TYPE = re.compile(r"(float |u?int\d+ )?(complex )?(scalar|matrix)|bool( matrix)?|null_matrix")
OBJECT_TYPES = ("function handle", "inline function", "class", "object", "onCleanup", "octave_java")
# Up to here eye(n) is read as the full matrix that a MAT file would hold; beyond, that is wasteful.
LARGEST_FULL_DIAGONAL = 2000


def is_octave_text(text: bytes) -> bool:
    first = KEY_LINE.search(text, 0, 65536)
    return text.startswith(b"# Created by Octave") or bool(first and first[1] == b"name")


def read_octave_text(text: bytes, allowance: MemoryAllowance) -> Variables:
    return _Parser(text, allowance).variables()


class _Parser:
    def __init__(self, text: bytes, allowance: MemoryAllowance) -> None:
        self.text, self.allowance = text, allowance
        first = KEY_LINE.search(text)
        self.position = first.start() if first else len(text)
        self.name = "the first variable"

    def variables(self) -> Variables:
        variables = {}
        while self.next_key():
            name, value = self.variable(depth=0)
            variables[name] = value
        self.expect_no_entries()
        return variables

    # Values

    def variable(self, depth: int) -> tuple[str, Any]:
        check_depth(depth, self.name)
        name = self.header("name")
        if name != "<cell-element>":
            self.name = name
        self.allowance.spend(BYTES_PER_ITEM, "the number of variables")
        return name, self.value(self.header("type").removeprefix("global "), depth + 1)

    def value(self, kind: str, depth: int) -> Any:
        if ARRAY_TYPE.fullmatch(kind):
            return plain_numbers(self.array(kind))
        if kind.endswith("string"):
            return self.string()
        if kind.startswith("sparse "):
            return self.sparse(kind)
        if kind.endswith(("diagonal matrix", "permutation matrix")):
            matrix = self.diagonal(kind) if "diagonal" in kind else self.permutation()
            small = max(matrix.shape) <= LARGEST_FULL_DIAGONAL
            if small:
                self.allowance.spend_on_array(matrix.shape, self.name)
            return plain_numbers(matrix.toarray()) if small else matrix
        if kind in ("range", "double_range"):
            return plain_numbers(self.range())
        if kind == "lazy_index":
            return self.variable(depth)[1]
        if kind == "cell":
            return self.cell(depth)
        if kind.endswith("struct"):
            return self.struct(kind, depth)
        if kind in OBJECT_TYPES:
            return self.skip_object(depth)
        raise self.error(f"{self.name} has the unknown type {kind[:40]!r}")

    def array(self, kind: str) -> np.ndarray:
        if not kind.endswith("matrix"):
            return self.entries(1, 1, kind)
        by_columns = self.next_key() == "ndims"
        shape = self.shape()
        self.allowance.spend_on_array(shape, self.name)
        if by_columns:
            return self.entries(math.prod(shape), 1, kind).reshape(shape, order="F")
        return self.entries(shape[0], shape[1], kind)

    def sparse(self, kind: str) -> sp.csc_array:
        count, shape = self.count("nnz"), (self.count("rows"), self.count("columns"))
        self.allowance.spend_on_sparse(shape, self.name)
        self.allowance.spend(24 * count, self.name)
        table = self.table(count, 4 if "complex" in kind else 3)
        values = _typed(table[:, 2:], kind).ravel()
        return sparse_from_triplets(values, table[:, 0] - 1, table[:, 1] - 1, shape, self.name)

    def diagonal(self, kind: str) -> sp.csc_array:
        shape = self.count("rows"), self.count("columns")
        self.allowance.spend_on_sparse(shape, self.name)
        values = self.entries(min(shape), 1, kind).ravel()
        places = np.arange(len(values))
        return sparse_from_triplets(values, places, places, shape, self.name)

    def permutation(self) -> sp.csc_array:
        size, by_columns = self.count("size"), self.header("orient") == "c"
        self.allowance.spend_on_sparse((size, size), self.name)
        moved, places = self.table(size, 1).ravel() - 1, np.arange(size)
        rows, columns = (moved, places) if by_columns else (places, moved)
        return sparse_from_triplets(np.ones(size), rows, columns, (size, size), self.name)

    def range(self) -> np.ndarray:
        base, limit, step = self.table(1, 3)[0].tolist()
        # With no step, Octave stores the length in place of the limit.
        steps = (limit - base) / step if step else limit - 1
        if not math.isfinite(steps):
            raise self.error(f"the range {self.name} has no end")
        # As in Octave, a limit that is missed only by rounding counts as reached.
        slack = 3 * np.finfo(float).eps * max(steps + 1, abs(limit / step) if step else 0)
        length = max(math.floor(steps + min(slack, 0.5)) + 1, 0)
        self.allowance.spend(8 * length, f"the range {self.name}")
        values = base + step * np.arange(length)
        return values.clip(min(base, limit), max(base, limit)) if step else values

    def string(self) -> str | list[str]:
        if self.next_key() == "ndims":
            lengths = self.line(self.count("ndims"))
            return self.characters(math.prod(lengths))
        rows = self.count("elements")
        self.allowance.spend(BYTES_PER_ITEM * rows, self.name)
        return plain_text([self.characters(self.count("length")) for _ in range(rows)])

    def cell(self, depth: int) -> list[Any]:
        return [self.variable(depth)[1] for _ in range(math.prod(self.shape()))]

    def struct(self, kind: str, depth: int) -> Variables | list[Variables]:
        shape = self.shape() if self.next_key() == "ndims" else (1, 1)
        self.allowance.spend_on_array(shape, self.name, BYTES_PER_ITEM)
        fields = dict(self.variable(depth) for _ in range(self.count("length")))
        if kind == "scalar struct":
            return fields
        size = math.prod(shape)
        if any(not isinstance(cell, list) or len(cell) != size for cell in fields.values()):
            raise self.error(f"the field {self.name} does not fit its struct array")
        return plain_structs([{key: fields[key][i] for key in fields} for i in range(size)])

    def skip_object(self, depth: int) -> None:
        """Pass over a handle or an object, so that what it captured is not taken for variables."""
        self.body()
        if self.next_key() == "length":
            for _ in range(self.count("length")):
                self.variable(depth)
        elif self.next_key() == "rows":
            self.cell(depth)

    # Lines

    def next_key(self) -> str | None:
        line = KEY_LINE.search(self.text, self.position)
        return line[1].decode() if line else None

    def header(self, key: str) -> str:
        self.expect_no_entries()
        line = KEY_LINE.match(self.text, self.position)
        if line is None or line[1].decode() != key:
            raise self.error(f"a '# {key}:' line was expected at {self.name}")
        self.position = line.end()
        return line[2].decode(errors="replace").strip()

    def count(self, key: str) -> int:
        value = self.header(key)
        if not re.fullmatch(r"[0-9]{1,18}", value):
            raise self.error(f"'{key}' of {self.name} must be a count, got {value[:40]!r}", -1)
        return int(value)

    def shape(self) -> tuple[int, ...]:
        if self.next_key() == "ndims":
            return self.line(self.count("ndims"))
        return self.count("rows"), self.count("columns")

    def line(self, count: int) -> tuple[int, ...]:
        """One line of `count` sizes."""
        sizes = re.compile(rb"\s*((?:[0-9]{1,18}[ \t]+){1,31}[0-9]{1,18})[ \t]*\n")
        line = sizes.match(self.text, self.position)
        if line is None or len(line[1].split()) != count:
            raise self.error(f"{count} sizes were expected for {self.name}")
        self.position = line.end()
        return tuple(map(int, line[1].split()))

    def characters(self, length: int) -> str:
        """Text is counted in bytes, and may hold anything, even lines that look like headers."""
        start, self.position = self.position, self.position + length
        if self.position > len(self.text):
            self.position = start
            raise self.error(f"it ends inside {self.name}")
        characters = self.text[start : self.position]
        # An editor that changes the encoding lengthens the line but not its count.
        if not characters.endswith(b"\n"):
            line_end = self.text.find(b"\n", self.position)
            self.position = line_end if line_end >= 0 else len(self.text)
        return characters.decode(errors="replace")

    def body(self) -> bytes:
        """All up to the next header line, without comments."""
        line = KEY_LINE.search(self.text, self.position)
        start, self.position = self.position, line.start() if line else len(self.text)
        return COMMENT_LINE.sub(b"", self.text[start : self.position]).strip()

    def expect_no_entries(self) -> None:
        start = self.position
        if stray := self.body():
            self.position = self.text.find(stray.partition(b"\n")[0], start)
            raise self.error(f"{stray[:20].decode(errors='replace')!r} follows {self.name}")

    def entries(self, rows: int, columns: int, kind: str) -> np.ndarray:
        return _typed(self.table(rows, columns * (2 if "complex" in kind else 1)), kind)

    def table(self, rows: int, columns: int) -> np.ndarray:
        start = self.position
        body = self.body().replace(b"NA", b"NaN").replace(b"NaNN", b"NaN")
        if b"(" in body:
            body = re.sub(rb"\(([^(),]*),([^(),]*)\)", rb" \1 \2 ", body)
        if not body and rows * columns == 0:
            return np.zeros((0, min(columns, 4)))
        try:
            table = np.loadtxt(io.BytesIO(body), ndmin=2, comments=None) if body else np.zeros(0)
        except ValueError as error:
            found = str(error).partition(";")[0].rstrip(".")
        else:
            if table.shape == (rows, columns):
                return table
            found = f"found {size_text(table.shape)}"
        self.position = start
        raise self.error(f"{self.name} should have {rows}x{columns} numbers ({found})")

    def error(self, cause: str, lines_on: int = 0) -> FileError:
        number = self.text.count(b"\n", 0, self.position) + 1 + lines_on
        return damaged(f"line {number}: {cause}")


def _typed(table: np.ndarray, kind: str) -> np.ndarray:
    if "complex" in kind:
        return np.ascontiguousarray(table).view(complex)
    if "bool" in kind:
        return table != 0
    # A single is printed with just the digits that tell it from other singles.
    return table.astype(np.float32) if "float" in kind else table
