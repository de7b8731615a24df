"""MATLAB's newer syntax and calling forms, put in terms that Octave has, line for line.

Each rule looks at one name or one expression. Where only the values can tell what was meant, it
calls a function of matlab/private/adapters, which does the ordinary thing for ordinary values.
"""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, pairwise
from pathlib import Path
from typing import NamedTuple

from duquad.bridge.program import assigned_names
from duquad.bridge.source import (
    BLANK,
    STATEMENT_ENDS,
    Node,
    Source,
    code,
    literals,
    quoted,
    solid,
    split,
    unquoted,
)

Nodes = Sequence[Node]

DRAWING = re.compile(
    r"figure|axes|gc[af]|groot|subplot|nexttile|set|findobj|legend|colorbar|annotation|text"
    r"|(sg|sub)?title|[xyz]label|[xy]line|(animated)?line|f?plot3?|semilog[xy]|loglog|stairs"
    r"|stem3?|scatter3?|barh?|area|fill3?|patch|rectangle|errorbar|histogram|quiver3?|imagesc"
    r"|contourf?|surfc?|mesh|hgtransform"
)
GRAPHICS_PROPERTY = re.compile(
    r"\.([XYZCUVW](Data|Lim|Tick|Label|Axis|Ruler|Grid|Scale|Dir|Minor|Color|End)\w*"
    r"|(Font|Line|Marker|Face|Edge|Grid|Tick|Paper|Window|Color|Label|Bar|Item)([A-Z]\w*)?"
    r"|([A-Z]\w*)?(Color|Position|Interpreter|Alignment|Alpha|Visibility|Name|Title|Spacing|Ratio)"
    r"|String|Visible|Location|Orientation|NumColumns|Box|Units|Rotation|Layer|Children|Parent"
    r"|Padding|AutoUpdate|Vertices|Faces|Matrix|SizeData|Values|BinEdges|Renderer|Annotation"
    r"|Legend|LegendInformation|IconDisplayStyle|Exponent|NextPlot|Number|Tag|UserData|View"
    r"|Limits|Scale|Direction|Toolbar)"
)
VALUES = ("name", "number", "text", "string", "result", "(", "[", "{")
# What binds less tightly than a sum.
AFTER_SUM = (*STATEMENT_ENDS, "keyword", "comment", "=", ":", "&", "|", "&&", "||")
AFTER_SUM += ("==", "~=", "<", "<=", ">", ">=")
COMPARISONS = {"==": "duquad_equal", "~=": "~duquad_equal"}
MAKING_TEXT = ("string", "strings", "duquad_plus", "duquad_texts")
OCTAVE_KEYWORDS = {"do", "until"}  # which are plain names in MATLAB
OWN_PATH = "matlab.desktop.editor.getActiveFilename"


class Adapter(NamedTuple):
    """A call f(...) of one of `functions` becomes name(@f, ...), if its arguments `need` that."""

    name: str
    functions: re.Pattern[str]
    need: Callable[[Nodes], bool]


def _says(pattern: str) -> Callable[[Nodes], bool]:
    def says(arguments: Nodes) -> bool:
        texts = (unquoted(node) for node in arguments if node.kind in ("text", "string"))
        return any(re.fullmatch(pattern, text) for text in texts)

    return says


ADAPTERS = (
    Adapter(
        "duquad_reduce",
        re.compile("sum|prod|min|max|any|all|mean|median|std|var"),
        _says("all|omitnan|includenan"),
    ),
    Adapter("duquad_draw", DRAWING, _says(r"[A-Za-z]{4,}|.*\$.*")),
    Adapter("duquad_round", re.compile("round"), lambda given: len(split(given, ",")) > 1),
    Adapter("duquad_cov", re.compile("cov"), lambda given: len(split(given, ",")) > 1),
    Adapter("duquad_lqr", re.compile("d?lqr"), lambda given: len(split(given, ",")) == 5),
    Adapter("duquad_pdist", re.compile("pdist2?"), _says("squaredeuclidean")),
)


def draws(names: Iterable[str]) -> bool:
    return any(DRAWING.fullmatch(name) for name in names)


def for_octave(
    source: Source, script_folder: Path, scripts: set[str], has_graphics: bool
) -> Source:
    """`scripts` are the helper scripts that lie in `script_folder`."""
    if source.for_octave:
        return source
    rewriter = _Rewriter(script_folder, scripts, has_graphics)
    reserved = OCTAVE_KEYWORDS & assigned_names(source.nodes)
    nodes = renamed(source.nodes, {name: f"{name}_" for name in reserved})
    return source._replace(nodes=rewriter.statements(nodes))


def renamed(nodes: Nodes, names: dict[str, str]) -> tuple[Node, ...]:
    def changed(node: Node) -> Node:
        text = names.get(node.text, node.text) if node.kind == "name" else node.text
        return node._replace(text=text, parts=renamed(node.parts, names))

    return tuple(map(changed, nodes) if names else nodes)


def as_copy(nodes: Nodes, original: Path) -> tuple[Node, ...]:
    """Code that still finds the original when it asks for its own file."""

    def changed(node: Node) -> Node:
        if node.kind == "name" and node.text == "mfilename":
            forms = {"fullpath": original.with_suffix(""), "fullpathext": original}
            form = next(literals(node.parts), "")
            return Node("result", f"({quoted(str(forms.get(form, original.stem)))})")
        if node.kind == "name" and str(node).removesuffix("()") == OWN_PATH:
            return Node("result", f"({quoted(str(original))})")
        return node._replace(parts=as_copy(node.parts, original)) if node.parts else node

    return tuple(map(changed, nodes))


class _Rewriter:
    """Remembers, from the top of a file down, which variables were given strings."""

    def __init__(self, folder: Path, scripts: set[str], has_graphics: bool):
        self.folder, self.scripts, self.has_graphics = folder, scripts, has_graphics
        self.text_variables: set[str] = set()

    def statements(self, nodes: Nodes) -> tuple[Node, ...]:
        done: list[Node] = []
        start = 0
        for k, node in enumerate([*nodes, Node("\n", "")]):
            if node.kind in (*STATEMENT_ENDS, "comment") or node.text == "end":
                done += [*self.statement(nodes[start:k]), node]
                start = k + 1
        return tuple(done)

    def statement(self, nodes: Nodes) -> Nodes:
        kinds, words = [node.kind for node in nodes], [node.text for node in solid(nodes)]
        if words[:1] == ["function"]:
            return nodes
        if "=" not in kinds:
            return self.expression(nodes)
        k = kinds.index("=")
        before = [j for j in range(k) if kinds[j] not in BLANK]
        if not before:
            return nodes
        j = before[-1]
        head, target = self.expression(nodes[:j]), nodes[j]
        value = self.expression(nodes[k + 1 :])
        if target.kind != "name":
            return [*head, *nodes[j : k + 1], *value]

        target = target._replace(parts=tuple(map(self.value, target.parts)))
        if self.is_text(value) and not any(part.kind == "{" for part in target.parts):
            self.text_variables.add(_variable(target))
            if words[0] == "for":
                value = [*value, Node("result", f", {target} = duquad_item({target});")]
        if any(map(self.is_property, target.parts)) and (subscripts := _subscripts(target)):
            value = [_call("duquad_set", quoted(target.text), subscripts, value)]
            target = target._replace(parts=())
        return [*head, target, *nodes[j + 1 : k + 1], *value]

    def expression(self, nodes: Nodes, opener: str = "") -> list[Node]:
        values = _with_signs_apart(list(map(self.value, nodes)))
        pieces = [self.sum(piece) for piece in _pieces(values, opener)]
        filled = [k for k, piece in enumerate(pieces) if solid(piece)]
        for left, sign, right in zip(filled, filled[1:], filled[2:], strict=False):
            sides = pieces[left], pieces[right]
            compare = COMPARISONS.get(code(pieces[sign]))
            if compare and all(sides) and any(map(self.is_text, sides)):
                comparison = _call(compare, *split(chain(*pieces[left : right + 1]), "==", "~="))
                pieces[left : right + 1] = [[]] * (right - left) + [[comparison]]
        return [node for piece in pieces for node in piece]

    def sum(self, nodes: list[Node]) -> list[Node]:
        terms = split(nodes, "+")
        if len(terms) > 1 and all(map(solid, terms)) and any(map(self.is_text, terms)):
            return [_call("duquad_plus", *terms)]
        return nodes

    def value(self, node: Node) -> Node:
        if node.kind in ("text", "string", "words"):
            return self.literal(node)
        if node.kind == "name":
            return self.name(node)
        if not node.parts:
            return node
        inside = node._replace(parts=tuple(self.expression(node.parts, node.kind)))
        elements = [[part] for part in inside.parts]
        if node.kind == "[" and node.closer and any(map(self.is_string, elements)):
            return _call("duquad_texts", [inside._replace(text="{", closer="}")])
        return inside

    def literal(self, node: Node) -> Node:
        """Backslashes stay as they are, but in the name of a file that is here."""
        if node.kind == "words":
            return node._replace(text=re.sub(r"\S+", lambda word: self.word(word[0]), node.text))
        said = unquoted(node)
        text = self.word(said)
        if text != said or (node.kind == "string" and "\\" in text):
            return node._replace(text="'" + text.replace("'", "''") + "'")
        return node

    def word(self, text: str) -> str:
        path = text.replace("\\", "/")
        if "\\" in text.strip("\\") and os.path.exists(self.folder / path.lstrip("/")):
            return path
        return "-v7" if text == "-v7.3" else text  # Octave cannot save in that format

    def name(self, node: Node) -> Node:
        if node.text == "run" and len(said := list(literals(node.parts))) == 1:
            script = said[0].removesuffix(".m")
            if script in self.scripts and "\n" not in str(node):
                return Node("name", script)  # by name it reaches the rewritten copy
        parts = [self.value(_with_pairs(part)) for part in node.parts]
        node = _adapted(node._replace(parts=tuple(parts)))
        if parts and parts[-1].kind == "(" and _variable(node) in self.text_variables:
            return _call("duquad_item", [node])
        if not any(map(self.is_property, node.parts)):
            return node
        owner = node._replace(parts=())
        for part in node.parts:
            if self.is_property(part):
                owner = _call("duquad_dots", [owner], quoted(part.text[1:]))
            owner = owner._replace(parts=(*owner.parts, part))
        return owner

    def is_property(self, part: Node) -> bool:
        return self.has_graphics and GRAPHICS_PROPERTY.fullmatch(part.text) is not None

    def is_string(self, nodes: Nodes) -> bool:
        """Surely a string. A variable that once held one may hold characters by now."""
        node, *others = solid(nodes) or [Node("", "")]
        if node.kind == "(":
            return not others and self.is_string(node.parts)
        made = node.kind == "name" and node.text in MAKING_TEXT and node.parts != ()
        return not others and (node.kind == "string" or made)

    def is_text(self, nodes: Nodes) -> bool:
        node, *others = [n for n in solid(nodes) if n.kind != "'"] or [Node("", "")]
        known = node.text == "duquad_item" or _variable(node) in self.text_variables
        if node.text == "sprintf" and node.parts:  # which gives what its format is
            known = self.is_string(split(node.parts[-1].parts, ",")[0])
        return not others and (self.is_string([node]) or (node.kind == "name" and known))


def _call(function: str, *arguments: Nodes | str) -> Node:
    inside: list[Node] = []
    for given in arguments:
        inside += [Node(",", ","), *([Node("result", given)] if isinstance(given, str) else given)]
    return Node("name", function, (Node("(", "(", tuple(inside[1:]), ")"),))


def _variable(name: Node) -> str:
    """Its name and fields, without its indices."""
    return name.text + code(part for part in name.parts if part.kind == "field")


def _pieces(nodes: Nodes, opener: str) -> list[list[Node]]:
    """The nodes in order: each sum as one piece, and whatever lies between sums singly."""
    pieces: list[list[Node]] = [[]]
    for k, node in enumerate(nodes):
        if node.kind == "space":
            parts_sums = not pieces[-1] or _separates(nodes[k - 1], nodes[k + 1 : k + 3], opener)
        else:
            parameters = node.kind == "(" and k > 0 and nodes[k - 1].kind == "@"
            parts_sums = node.kind in AFTER_SUM or parameters
        if parts_sums:
            pieces += [[node], []]
        else:
            pieces[-1].append(node)
    return pieces


def _separates(before: Node, after: Nodes, opener: str) -> bool:
    """Whether a space parts two values, as in [a b] and [a -b], but not [a - b]."""
    kinds = [node.kind for node in after]
    if not kinds or kinds[0] in AFTER_SUM:
        return True
    signed = opener in ("[", "{") and kinds[0] in ("+", "-") and kinds[1:] != ["space"]
    return before.kind in (*VALUES, "'", ".'") and (kinds[0] in (*VALUES, "@", "~") or signed)


def _with_signs_apart(nodes: list[Node]) -> list[Node]:
    """In a--b and a++b, Octave would see a step of one."""
    filled = [k for k, node in enumerate(nodes) if node.kind not in BLANK]
    for k, after in pairwise(filled[1:]):
        if nodes[k].kind in ("+", "-") and nodes[k].kind == nodes[after].kind and after == k + 1:
            nodes[k] = nodes[k]._replace(closer=" " * (after != filled[-1]))
    return nodes


def _with_pairs(part: Node) -> Node:
    """f(Name=value) as f('Name', value)."""
    if part.kind != "(" or not any(node.kind == "=" for node in part.parts):
        return part
    nodes = list(part.parts)
    filled = [k for k, node in enumerate(nodes) if node.kind not in BLANK]
    for name, sign in pairwise(filled):
        if nodes[sign].kind == "=" and nodes[name].kind == "name" and not nodes[name].parts:
            nodes[name], nodes[sign] = Node("text", quoted(nodes[name].text)), Node(",", ",")
    return part._replace(parts=tuple(nodes))


def _adapted(name: Node) -> Node:
    first, *others = solid(name.parts) or [Node("", "")]
    for adapter in ADAPTERS:
        if (
            first.kind == "("
            and adapter.functions.fullmatch(name.text)
            and adapter.need(first.parts)
        ):
            gap = name.parts[: name.parts.index(first)]
            given = first._replace(parts=(Node("result", f"@{name.text},"), *gap, *first.parts))
            return Node("name", adapter.name, (given, *others))
    return name


def _subscripts(target: Node) -> str:
    """What follows a variable's name, as subsasgn takes it; nothing if it spans lines."""
    pairs = []
    for part in target.parts:
        indices = split(part.parts, ",")
        if part.kind == "field":
            pairs.append(f"'.',{quoted(part.text[1:])}")
        elif part.kind == ".(":
            pairs.append(f"'.',{code(part.parts)}")
        elif part.kind in ("(", "{"):
            so_far = f"{quoted(target.text)},{{{','.join(pairs)}}}"
            given = [
                _index(index, f"duquad_end({so_far},{place},{len(indices)})")
                for place, index in enumerate(indices, 1)
            ]
            pairs.append(f"'{part.text}{part.closer}',{{{','.join(given)}}}")
    return "" if "\n" in str(target) else f"{{{','.join(pairs)}}}"


def _index(nodes: Nodes, end: str) -> str:
    if code(solid(nodes)) == ":":
        return "':'"

    def spelled(node: Node) -> str:
        if node.kind == "(":
            return f"({''.join(map(spelled, node.parts))})"
        return end if node.text == "end" else str(node)

    return f"({''.join(map(spelled, nodes))})"
