"""Names, signs and texts that Octave or this system would read otherwise."""

import os
import re
from itertools import pairwise
from pathlib import Path

from duquad.bridge.program import Program, assigned_names
from duquad.bridge.rewriting.editing import Nodes, call, changed, renamed, statements
from duquad.bridge.source import BLANK, Node, Source, code, literals, quoted, unquoted

OCTAVE_KEYWORDS = {"do", "until"}  # which are plain names in MATLAB
OWN_PATH = "matlab.desktop.editor.getActiveFilename"


def for_octave(source: Source, program: Program) -> Source:
    home = program.script.path.parent

    def respelled(node: Node) -> Node:
        if node.kind in ("text", "string", "words"):
            return _literal(node, home)
        if node.text == "save":
            return _with_suffix(node)
        if node.text in ("run", "subplot") and "\n" not in str(node):
            return _command(node, program)
        return node._replace(parts=tuple(_with_signs_apart(node.parts))) if node.parts else node

    reserved = OCTAVE_KEYWORDS & assigned_names(source.nodes)
    nodes = renamed(source.nodes, {name: f"{name}_" for name in reserved})
    apart = [node for statement in statements(nodes) for node in _with_signs_apart(statement)]
    return source._replace(nodes=changed(apart, respelled))


def as_copy(nodes: Nodes, original: Path) -> tuple[Node, ...]:
    """Code that still finds the original when it asks for its own file."""
    forms = {"fullpath": original.with_suffix(""), "fullpathext": original}

    def answered(node: Node) -> Node:
        if node.kind == "name" and node.text == "mfilename":
            path = forms.get(next(literals(node.parts), ""), original.stem)
        elif node.text == "matlab" and str(node).removesuffix("()") == OWN_PATH:
            path = original
        else:
            return node
        return Node("result", f"({quoted(str(path))})")

    return changed(nodes, answered)


def _literal(node: Node, home: Path) -> Node:
    """Backslashes stay as they are, but in the name of a file that is here."""

    def word(text: str) -> str:
        path = text.replace("\\", "/")
        if "\\" in text.strip("\\") and os.path.exists(home / path.lstrip("/")):
            return path
        return "-v7" if text == "-v7.3" else text  # Octave cannot save in that format

    if node.kind == "words":
        return node._replace(text=re.sub(r"\S+", lambda found: word(found[0]), node.text))
    text = word(said := unquoted(node))
    if text != said or (node.kind == "string" and "\\" in text):
        return node._replace(text="'" + text.replace("'", "''") + "'")
    return node


def _command(node: Node, program: Program) -> Node:
    said = " ".join(literals(node.parts))
    if node.text == "subplot":
        return call("subplot", said) if re.fullmatch(r"\d{3}", said) else node
    script = program.helpers.get(said.removesuffix(".m"))
    if script and script.path.parent == program.script.path.parent:
        return Node("name", script.path.stem)  # by name, it reaches the rewritten copy
    return node


def _with_suffix(save: Node) -> Node:
    """MATLAB adds .mat to a file's name."""
    if "-ascii" in literals(save.parts):
        return save
    bare_name = r"""^(\s+|\s*\(\s*['"])(\w+)(?=\s|$|['"]\s*[,)])"""
    written = re.sub(bare_name, r"\1\2.mat", code(save.parts))
    return save if written == code(save.parts) else save._replace(parts=(Node("result", written),))


def _with_signs_apart(nodes: Nodes) -> list[Node]:
    """In a--b and a++b, Octave would see a step of one."""
    apart = list(nodes)
    filled = [k for k, node in enumerate(nodes) if node.kind not in BLANK]
    for k, after in pairwise(filled[1:-1]):
        if after == k + 1 and nodes[k].kind == nodes[after].kind and nodes[k].kind in ("+", "-"):
            apart[k] = nodes[k]._replace(closer=" ")
    return apart
