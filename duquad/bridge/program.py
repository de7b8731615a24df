"""A script with the helper files that it names, and the names that they leave to others."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from duquad.bridge.source import (
    STATEMENT_ENDS,
    Node,
    Source,
    literals,
    parse,
    read_text,
    solid,
    split,
    walk,
)

# genpath of a home folder must not hold up the start.
MOST_FOLDERS = 2000
FILE_NAME = re.compile(r"(?:.*[/\\])?@?([A-Za-z]\w*)(?:\.m)?", re.ASCII)


class File(NamedTuple):
    path: Path
    source: Source
    encoding: str


class Program(NamedTuple):
    script: File
    helpers: dict[str, File]  # the functions and scripts whose name can mean one file only
    outside_names: set[str]  # of the functions and data that must come from elsewhere


def read_file(path: Path) -> File:
    text, encoding = read_text(path)
    return File(path, parse(text), encoding)


def read_program(script: Path) -> Program:
    files = {script: read_file(script)}
    folders = {script.parent}
    while True:  # a helper may name more helpers, and put more folders on the path
        for file in files.values():
            folders.update(_folders_named(file, script.parent))
        index = _index(folders)
        named = set().union(*(_mentions(file.source.nodes) for file in files.values()))
        new = [path for name in named for path in index.get(name, ()) if path not in files]
        if not new:
            break
        files.update({path: read_file(path) for path in new})

    helpers = {
        name: files[paths[0]]
        for name in named - {script.stem}
        if len(paths := index.get(name, [])) == 1
        and paths[0].stem == name
        and paths[0].parent.name[:1] not in ("+", "@")
        and files[paths[0]].source.kind != "classdef"
    }
    outside = free_names(file.source for file in files.values()) - index.keys()
    data = {name for file in files.values() for name in _loaded(file.source.nodes)}
    outside |= {name for name in data if not (script.parent / f"{name}.mat").exists()}
    return Program(files[script], helpers, outside)


def free_names(sources: Iterable[Source]) -> set[str]:
    """The names that are used but never set. Scripts share their variables; functions do not."""
    scripts: list[Node] = []
    free = set()
    for source in sources:
        marked = (Node("scope", "") if n.text == "function" else n for n in source.nodes)
        top, *functions = split(marked, "scope")
        scripts += [*top, Node("\n", "\n")]
        for function in functions:
            header = _names(split(function, *STATEMENT_ENDS)[0])
            free |= _names(function) - assigned_names(function) - header
    return free | (_names(scripts) - assigned_names(scripts))


def _names(nodes: Iterable[Node]) -> set[str]:
    return {node.text for node in walk(nodes) if node.kind == "name"}


def assigned_names(nodes: Iterable[Node]) -> set[str]:
    assigned = set()
    for statement in map(solid, split(nodes, *STATEMENT_ENDS)):
        if statement and statement[0].text in ("global", "persistent"):
            assigned |= _names(statement)
        for target, sign in pairwise(statement):
            if sign.kind == "=":
                assigned |= {n.text for n in (target.parts if target.kind == "[" else [target])}
    return assigned


def _mentions(nodes: Iterable[Node]) -> set[str]:
    """A text may name a function too, as in ode45('plant', ...) or run('setup.m')."""
    in_texts = (FILE_NAME.fullmatch(text) for text in literals(nodes))
    return _names(nodes) | {name[1] for name in in_texts if name}


def _loaded(nodes: Iterable[Node]) -> Iterator[str]:
    """As in `load fisheriris`, which is in a package."""
    for call in walk(nodes):
        name = next(literals(call.parts), "").removesuffix(".mat") if call.text == "load" else ""
        if re.fullmatch(r"\w{1,63}", name, re.ASCII):
            yield name


def _folders_named(file: File, start: Path) -> Iterator[Path]:
    """Those that addpath, cd and run name in plain text, from `start` or beside the file."""
    bases = {start, file.path.parent}
    for call in walk(file.source.nodes):
        if call.kind != "name" or call.text not in ("addpath", "cd", "run"):
            continue
        texts = [text.replace("\\", "/") for text in literals(call.parts) if text != "fullpath"]
        relative = [text.lstrip("/") for text in (*texts, "/".join(texts))]
        places = {base / text for base in bases for text in relative}
        places |= {Path(text) for text in texts if os.path.isabs(text)}
        for place in places:
            folder = place.parent if call.text == "run" else place
            if os.path.isdir(folder):
                folder = folder.resolve()
                if call.text == "cd":
                    bases.add(folder)
                yield from _tree(folder) if "genpath" in _names(call.parts) else [folder]


def _tree(root: Path) -> Iterator[Path]:
    for _, (folder, inner, _files) in zip(range(MOST_FOLDERS), os.walk(root), strict=False):
        inner[:] = [name for name in inner if name[0] not in ".+@" and name != "private"]
        yield Path(folder)


def _index(folders: set[Path]) -> dict[str, list[Path]]:
    """The files that each name may stand for: many, if it is that of a class or a package."""
    index = defaultdict(list)
    for folder in sorted(folders):
        named = [(path.stem, path) for path in folder.glob("*.[mM]")]
        named += [(path.stem, path) for path in folder.glob("private/*.[mM]")]
        for inner in folder.glob("[+@]*"):
            named += [(inner.name[1:], path) for path in inner.rglob("*.m")]
        for name, path in named:
            if name != "duquad" and os.path.isfile(path) and os.access(path, os.R_OK):
                index[name].append(path)
    return dict(index)
