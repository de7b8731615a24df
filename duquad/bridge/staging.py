"""The job folder: the runner, and whatever an engine needs to run a script as MATLAB users expect.

The script itself runs where it lies, so that `mfilename` and relative paths keep their meaning.
"""

import os
import re
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from duquad.bridge.source import Source, is_function_file, local_functions, read_source, renamed
from duquad.resources import matlab_folder

VALID_NAME = re.compile(r"[A-Za-z]\w{0,62}", re.ASCII)
COPY_NAME = "duquad_script_copy"
# The classes on which a call of duquad can dispatch. The toolbox took the first two.
TOOLBOX_CLASSES = ("double", "struct")
INTEGERS = tuple(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64))
ALL_CLASSES = (*TOOLBOX_CLASSES, "single", "logical", "char", "cell", *INTEGERS)


class Staged(NamedTuple):
    """The engine is to call `command(target)`, reading .m files in `encoding`."""

    command: str
    target: str
    encoding: str


def stage(script: Path, engine: str, folder: Path, headless: bool) -> Staged:
    private = matlab_folder() / "private"
    _copy_files(private / "runner", folder, "**/*.m")
    _outrank_old_copies(folder, ALL_CLASSES if old_copies(script) else TOOLBOX_CLASSES)
    source = read_source(script)
    source = source._replace(encoding=_folder_encoding(script, source))
    if engine == "octave":
        for name in _octave_functions_to_replace(headless):
            _copy_files(private / "for_octave", folder / "for_octave", f"{name}.m")
        return _stage_for_octave(script, source, folder / "for_octave")
    _copy_files(private / "supplied", folder / "supplied", "**/*.m")
    if is_function_file(source.text) or not VALID_NAME.fullmatch(script.stem):
        return _call_by_name(script, source, folder)
    return Staged("run", str(script), source.encoding)


def holds_users_code(file: Path, folder: Path) -> bool:
    """Whether a file of the job is a copy of the script or part of it, line for line."""
    if file.parent == folder / "for_octave":
        return not (matlab_folder() / "private" / "for_octave" / file.name).exists()
    return file == folder / f"{COPY_NAME}.m"


def old_copies(script: Path) -> list[Path]:
    """The old toolbox's files beside the script."""
    if script.parent == matlab_folder():
        return []
    found = script.parent.glob("duquad.*")
    return sorted(path for path in found if re.fullmatch(r"\.(m|p|oct|mex\w*)", path.suffix))


def _outrank_old_copies(folder: Path, classes: tuple[str, ...]) -> None:
    """Only a method outranks a duquad.m in the current folder, or one that the script adds."""
    for name in classes:
        _copy_files(matlab_folder(), folder / f"@{name}", "duquad.m")


def _octave_functions_to_replace(headless: bool) -> list[str]:
    """Each file of matlab/private/for_octave says why."""
    needed = {
        "clc": True,
        "restoredefaultpath": True,
        "pause": not has_terminal(),
        "keyboard": not has_terminal(),
        "waitforbuttonpress": headless,
        "print": sys.platform != "win32" and shutil.which("gs") is None,
    }
    return [name for name in needed if needed[name]]


def _stage_for_octave(script: Path, source: Source, folder: Path) -> Staged:
    if is_function_file(source.text):
        return _call_by_name(script, source, folder)

    # Octave knows a script's functions only once past them, and "clear all" forgets them. As
    # files on the path they would lose to namesakes beside the script, so those are renamed.
    names = local_functions(source.text)
    text = renamed(source.text, {name for name in names if script.with_stem(name).exists()})
    for name, function in local_functions(text).items():
        (folder / f"{name}.m").write_text(function, encoding=source.encoding)
    if text != source.text:
        script = folder / f"{COPY_NAME}.m"
        script.write_text(text, encoding=source.encoding)
    return Staged("source", str(script), source.encoding)


def _call_by_name(script: Path, source: Source, folder: Path) -> Staged:
    """A file such as "my test (2).m" has no name to call, so it runs as a copy."""
    if VALID_NAME.fullmatch(script.stem):
        return Staged("eval", f"{script.stem};", source.encoding)
    (folder / f"{COPY_NAME}.m").write_text(source.text, encoding=source.encoding)
    return Staged("eval", f"{COPY_NAME};", source.encoding)


def _folder_encoding(script: Path, source: Source) -> str:
    """Octave reads a folder in one encoding. A plain ASCII script leaves that to its helpers."""
    if source.encoding != "ascii":
        return source.encoding
    readable = [p for p in script.parent.glob("*.m") if p.is_file() and os.access(p, os.R_OK)]
    encodings = {read_source(path).encoding for path in readable} - {"ascii"}
    return encodings.pop() if len(encodings) == 1 else "utf-8"


def _copy_files(source: Path, target: Path, pattern: str) -> None:
    """Without their permissions: those of a read-only install would make the job so too."""
    for path in source.glob(pattern):
        copy = target / path.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)


def has_terminal() -> bool:
    return sys.stdin is not None and not sys.stdin.closed and sys.stdin.isatty()
