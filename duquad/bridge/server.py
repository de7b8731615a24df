"""The one entry point of duquad.m: a request in, a reply out."""

import contextlib
import functools
import importlib
import io
import re
import warnings
from array import array
from typing import Any

import numpy as np

from duquad.bridge import wire
from duquad.errors import NonConvexError, ProblemError, SettingError
from duquad.toolbox import duquad

IDENTIFIERS = (
    (NonConvexError, "duquad:nonConvex"),
    (ProblemError, "duquad:problem"),
    (SettingError, "duquad:setting"),
    (MemoryError, "duquad:memory"),
    (Exception, "duquad:internal"),
)


def answer(request: Any) -> "array[float]":
    """Solve the QP in any buffer of doubles.

    The request holds nine arrays, the names of opt's fields, and their values. The reply holds
    notes (what to print, warn of and raise), zopt, fopt, exitflag, lambda1, lambda2, the names
    of output's fields, and their values. The first names are padded to one width, as in a char
    matrix, and the second are joined by spaces.
    """
    message = np.asarray(request, dtype=np.float64).ravel()
    printed, failures, values = io.StringIO(), [], []
    recording = warnings.catch_warnings(record=True, action="always")
    with recording as caught, contextlib.redirect_stdout(printed):
        try:
            values = _solve(wire.unpack(message))
        except Exception as error:
            identifier = next(name for kind, name in IDENTIFIERS if isinstance(error, kind))
            failures.append(_note("error", identifier, str(error) or type(error).__name__))
    notes = [_note("warning", "duquad:input", str(each.message)) for each in caught]
    notes += [_note("print", "-", line) for line in printed.getvalue().splitlines() if line]
    return wire.pack(["\n".join(notes + failures), *values])


def _solve(values: list[Any]) -> list[Any]:
    opt = dict(zip(_unpadded(values[9], len(values) - 10), values[10:], strict=True))
    zopt, fopt, exitflag, output, lambda1, lambda2 = duquad(*values[:9], opt=opt)  # type: ignore[misc]
    return [zopt, fopt, exitflag, lambda1, lambda2, " ".join(output), *output.values()]


@functools.lru_cache(16)
def _unpadded(names: str, count: int) -> list[str]:
    width = len(names) // max(count, 1)
    return [names[i * width : (i + 1) * width].rstrip() for i in range(count)]


def _note(action: str, identifier: str, text: str) -> str:
    """One line, with Python's H[0, 1] reworded as MATLAB's H(1, 2)."""

    def from_one(match: re.Match[str]) -> str:
        return f"({', '.join(str(int(index) + 1) for index in match[1].split(','))})"

    text = re.sub(r"(?<=\w)\[(\d+(?:, \d+)?)\]", from_one, text)
    return f"{action} {identifier} {' '.join(text.split())}"


def import_everything() -> None:
    """Inside MATLAB, libraries load safely only during the first import, so none may wait."""
    for name in ("scipy.linalg", "scipy.sparse.linalg", "duquad._core.solver"):
        importlib.import_module(name)
