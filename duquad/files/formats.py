"""Tells a file's format from its content, and reads its variables."""

import codecs
import gzip
import io
import os
import re
import stat
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from duquad.errors import DuquadWarning, FileError
from duquad.files import child, mat, npz, octave_text
from duquad.files.values import DEFAULT_MEGABYTES, MemoryAllowance, Variables, as_file_error

FilePath = str | os.PathLike[str]

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
MPS_SECTION = re.compile(rb"^[ \t]*ROWS[ \t]*(\$.*)?$", re.MULTILINE | re.IGNORECASE)
# CPLEX's LP format opens with the sense of the cost, after any comments.
LP_START = re.compile(rb"(\s|\\[^\n]*\n)*(min|max)(imi[sz]e|imum)?(?=\s)(?![ \t]*:)", re.IGNORECASE)
WIDE_ENCODINGS = {  # UTF-32 first: its mark begins like that of UTF-16
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


def read_variables(path: FilePath, max_megabytes: float = DEFAULT_MEGABYTES) -> Variables:
    """All variables of a file in any format that `load` reads, as plain Python values.

    A 1-by-1 array is a number, a row or column a 1-D array, a sparse matrix a `csc_array`, text a
    `str`, a struct a `dict`, and a cell or struct array a `list` in column order. A function
    handle or an object is None, and so, with a warning, is a variable that cannot be decoded.

    Examples
    --------
    >>> import os, tempfile, scipy.io
    >>> from duquad.files import read_variables
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = os.path.join(folder, "run.mat")
    ...     scipy.io.savemat(path, {"note": "first", "opt": {"rho": 2.0}})
    ...     read_variables(path)
    {'note': 'first', 'opt': {'rho': 2.0}}
    """
    for_bytes, for_values = MemoryAllowance(max_megabytes), MemoryAllowance(max_megabytes)
    with about_file(path):
        content = _content(Path(path), for_bytes)
        with as_file_error():
            if content.startswith(b"\x1f\x8b"):
                content = _gunzip(content, for_bytes)
            return _read(content, for_values)


@contextmanager
def about_file(path: FilePath) -> Iterator[None]:
    """Put the file's name before whatever goes wrong with it."""
    if not isinstance(path, str | os.PathLike):
        raise FileError(f"path must be a file's name, got {type(path).__name__}")
    try:
        yield
    except FileError as error:
        # Names from a damaged file may hold line breaks, or codes that a terminal obeys.
        cause = "".join(char if char.isprintable() else "?" for char in str(error))
        raise FileError(f"{os.fspath(path)}: {cause}") from error.__cause__
    except OSError as error:
        raise FileError(f"{os.fspath(path)}: {error.strerror or error}") from error


def _content(path: Path, allowance: MemoryAllowance) -> bytes:
    if not path.exists() and Path(f"{path}.mat").is_file():
        raise FileError(f"there is no such file; did you mean {path}.mat?")
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):  # a pipe or a device may never end
        raise FileError("this is a folder" if path.is_dir() else "this is not a regular file")
    allowance.spend(status.st_size, f"its size of {status.st_size / 1e6:.3g} MB")
    return path.read_bytes()


def _gunzip(content: bytes, allowance: MemoryAllowance) -> bytes:
    unpacked = io.BytesIO()
    with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
        while block := stream.read(1 << 20):
            allowance.spend(len(block), "unpacking it")
            unpacked.write(block)
    return unpacked.getvalue()


def _read(content: bytes, allowance: MemoryAllowance) -> Variables:
    if content[512:520] == HDF5_SIGNATURE:
        return child.read_with_library("hdf5", "h5py", content, allowance)
    if content.startswith((b"Octave-1-", HDF5_SIGNATURE)):
        return child.read_through_octave(content, allowance)
    if content.startswith(b"PK"):
        return npz.read_npz(content, allowance)
    if content[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        return mat.read_v6(content, allowance)
    if mat.v4_variable_bytes(content):
        return mat.read_v4(content, allowance)
    text = _unix_text(content)
    if octave_text.is_octave_text(text):
        variables = octave_text.read_octave_text(text, allowance)
        if text[-1:].isdigit():
            message = "the last line has no end, so its last number may be cut short"
            warnings.warn(message, DuquadWarning, stacklevel=3)
        return variables
    if LP_START.match(text) or MPS_SECTION.search(text):
        return child.read_with_library("highs", "highspy", text, allowance)
    raise FileError(_why_unknown(content))


def _unix_text(content: bytes) -> bytes:
    """Undo what editors and mail do to a text file: marks, wide encodings and line ends."""
    for encoding, marks in WIDE_ENCODINGS.items():
        if content.startswith(marks):
            content = content.decode(encoding).encode()
    content = content.removeprefix(codecs.BOM_UTF8)
    # Only where the first line shows them: elsewhere a carriage return may belong to a string.
    line_end = re.search(rb"\r*\n|\r", content[:65536])
    return content.replace(line_end[0], b"\n") if line_end else content


def _why_unknown(content: bytes) -> str:
    if not content:
        return "the file is empty"
    if content.startswith(b"MATLAB"):
        return "the file is damaged or cut short: it has only the beginning of a MAT header"
    if content.startswith(b"version https://git-lfs"):
        return "this is a Git LFS pointer; run `git lfs pull` to fetch the file"
    return (
        "this is not a MAT, Octave, .npz, QPS, MPS or CPLEX LP file; "
        "in MATLAB or Octave, write one with: save -v7 NEW.mat"
    )
