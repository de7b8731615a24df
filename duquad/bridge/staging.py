"""The job folder: the runner, and whatever an engine needs to run a script as MATLAB users expect.

The script runs in its own folder, so that relative paths keep their meaning. A file that the engine
cannot take as it is runs as a copy, line for line.
"""

import re
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from duquad._engines import Engine
from duquad.bridge.program import File, Program, free_names, read_file, read_program
from duquad.bridge.rewriting import for_octave
from duquad.bridge.rewriting.editing import renamed
from duquad.bridge.rewriting.spelling import as_copy
from duquad.bridge.source import code, local_functions
from duquad.resources import matlab_folder

VALID_NAME = re.compile(r"[A-Za-z]\w{0,62}", re.ASCII)
COPY_NAME = "duquad_script_copy"
SOLVERS = {"duquad", "quadprog", "linprog", "lsqlin"}
# The classes on which a call of duquad can dispatch. The toolbox took the first two.
TOOLBOX_CLASSES = ("double", "struct")
INTEGERS = tuple(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64))
ALL_CLASSES = (*TOOLBOX_CLASSES, "single", "logical", "char", "cell", *INTEGERS)


class Staged(NamedTuple):
    """The engine is to call `command(target)`."""

    command: str
    target: str
    originals: dict[Path, Path]  # of each copy
    needs_python: bool


def stage(script: Path, engine: Engine, folder: Path, headless: bool) -> Staged:
    private = matlab_folder() / "private"
    _copy_files(private / "runner", folder, "**/*.m")
    _outrank_old_copies(folder, ALL_CLASSES if old_copies(script) else TOOLBOX_CLASSES)
    for name in ("private/*", *_functions_to_replace(engine, headless)):
        _copy_files(private / "replacements", folder / "replacements", f"{name}.m")

    program = read_program(script)
    if engine.name == "octave":
        (folder / "names.txt").write_text(" ".join(sorted(_names_for_octave(program))))
        copies = _copies_for_octave(program)
    else:
        _copy_files(private / "supplied", folder / "supplied", "**/*.m")
        copies = _copies_for_matlab(program.script)
    originals = {folder / "copies" / name: original for name, (original, _) in copies.items()}
    for path, (_, text) in zip(originals, copies.values(), strict=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")

    if copies or program.script.source.kind == "function":
        command, target = "eval", f"{COPY_NAME if copies else script.stem};"
    else:
        command, target = "source" if engine.name == "octave" else "run", str(script)
    return Staged(command, target, originals, bool(SOLVERS & program.outside_names))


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


def _functions_to_replace(engine: Engine, headless: bool) -> list[str]:
    """Each file of matlab/private/replacements says why."""
    octave = engine.name == "octave"
    unattended = not (octave and has_terminal())
    needed = {
        "cd": octave,
        "clc": octave,
        "drawnow": octave,
        "exit": not octave,
        "getframe": octave and headless,
        "input": not octave,
        "keyboard": unattended,
        "legend": octave,
        "pause": unattended,
        "print": octave,
        "quit": not octave,
        "restoredefaultpath": True,
        "verLessThan": octave,
        "waitbar": octave and headless,
        "waitforbuttonpress": headless,
    }
    return [name for name in needed if needed[name]]


def _names_for_octave(program: Program) -> set[str]:
    """Those that a package may have to provide, to the script or to a function that we supply."""
    missing = (matlab_folder() / "private" / "missing").glob("*/*.m")
    used = (read_file(path).source for path in missing if path.stem in program.outside_names)
    return program.outside_names | free_names(used)


def _copies_for_matlab(script: File) -> dict[str, tuple[Path, str]]:
    if _has_plain_name(script.path) and not script.encoding.startswith("utf-16"):
        return {}
    return {f"{COPY_NAME}.m": (script.path, code(as_copy(script.source.nodes, script.path)))}


def _copies_for_octave(program: Program) -> dict[str, tuple[Path, str]]:
    """By file name, each with its original: of the script and all its helpers, or of none.

    The helpers go in a private folder, since only that outranks the originals in the current one.
    So do a script's own functions: Octave knows them only once past them, until "clear all".
    """
    files = {COPY_NAME: program.script} | {
        f"private/{name}": file for name, file in program.helpers.items()
    }
    rewritten = for_octave(program)
    copies: dict[str, tuple[Path, str]] = {}
    needed = not _has_plain_name(program.script.path)
    for name, file in files.items():
        source = rewritten[file.path]
        own = local_functions(source) if source.kind == "script" else {}
        needed |= bool(own) or file.encoding != "utf-8" or file.path.suffix != ".m"
        needed |= code(source.nodes) != code(file.source.nodes)
        taken = (each for each in own if f"private/{each}" in files.keys() | copies.keys())
        nodes = renamed(source.nodes, {each: f"{each}_{len(copies)}_local" for each in taken})
        source = source._replace(nodes=as_copy(nodes, file.path))
        copies[name] = file.path, code(source.nodes)
        for function, text in local_functions(source).items() if own else ():
            copies[f"private/{function}"] = file.path, text
    return {f"{name}.m": copy for name, copy in copies.items()} if needed else {}


def _has_plain_name(script: Path) -> bool:
    """A file such as "my test (2).m" or "TEST.M" has no name by which to call it."""
    return script.suffix == ".m" and VALID_NAME.fullmatch(script.stem) is not None


def _copy_files(source: Path, target: Path, pattern: str) -> None:
    """Without their permissions: those of a read-only install would make the job so too."""
    for path in source.glob(pattern):
        copy = target / path.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)


def has_terminal() -> bool:
    return sys.stdin is not None and not sys.stdin.closed and sys.stdin.isatty()
