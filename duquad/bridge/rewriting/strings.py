"""`+`, `==` and `[ ]` on text in double quotes, which in Octave is only characters."""

from itertools import chain
from pathlib import Path

from duquad.bridge.rewriting.editing import Nodes, assignment, call, is_header, statements
from duquad.bridge.source import STATEMENT_ENDS, Node, Source, code, solid, split

VALUES = ("name", "number", "text", "string", "result", "(", "[", "{")
# What binds less tightly than a sum.
AFTER_SUM = {*STATEMENT_ENDS, "keyword", "comment", "=", ":", "&", "|", "&&", "||"}
AFTER_SUM |= {"==", "~=", "<", "<=", ">", ">="}
COMPARISONS = {"==": "duquad_equal", "~=": "~duquad_equal"}
MAKING_TEXT = ("string", "strings", "duquad_plus", "duquad_texts")
PRINTING = ("fprintf", "sprintf")


def without_strings(sources: dict[Path, Source]) -> dict[Path, Source]:
    """All the files of a program: a string may be made in one and used in another."""
    rewriter = _Rewriter()
    while True:  # until a reading shows no more variables to hold strings
        known = len(rewriter.variables), len(rewriter.arguments)
        done = {path: rewriter.file(source) for path, source in sources.items()}
        if known == (len(rewriter.variables), len(rewriter.arguments)):
            return done


class _Rewriter:
    """Notes which variables are given strings, by assignment or as a function's arguments."""

    def __init__(self) -> None:
        self.scope = ""  # the function being read; all scripts share the empty name
        self.variables: set[tuple[str, str]] = set()  # each after its scope
        self.arguments: set[tuple[str, int]] = set()  # each place after its function

    def file(self, source: Source) -> Source:
        self.scope = ""
        done = (node for each in statements(source.nodes) for node in self.statement(each))
        return source._replace(nodes=tuple(done))

    def statement(self, nodes: Nodes) -> Nodes:
        if is_header(nodes):
            self.enter(solid(nodes)[-1])
            return nodes
        if (given := assignment(nodes)) is None:
            return self.expression(nodes)
        target, value = given.target, self.expression(given.value)
        if target.kind == "name":
            target = target._replace(parts=tuple(map(self.value, target.parts)))
            if self.is_text(value) and not any(part.kind == "{" for part in target.parts):
                self.variables.add((self.scope, _variable(target)))
                if code(solid(given.head)) == "for":
                    value.append(Node("result", f", {target} = duquad_item({target});"))
        return [*self.expression(given.head), target, *given.sign, *value]

    def enter(self, function: Node) -> None:
        self.scope = function.text
        for place, parameter in enumerate(_arguments(function)):
            if (self.scope, place) in self.arguments:
                self.variables.add((self.scope, code(solid(parameter))))

    def expression(self, nodes: Nodes, opener: str = "") -> list[Node]:
        values = list(map(self.value, nodes))
        pieces = [self.sum(piece) for piece in _pieces(values, opener)]
        filled = [k for k, piece in enumerate(pieces) if solid(piece)]
        for left, sign, right in zip(filled, filled[1:], filled[2:], strict=False):
            sides = pieces[left], pieces[right]
            compare = COMPARISONS.get(code(pieces[sign]))
            if compare and any(map(self.is_text, sides)):
                comparison = call(compare, *split(chain(*pieces[left : right + 1]), "==", "~="))
                pieces[left : right + 1] = [[]] * (right - left) + [[comparison]]
        return [node for piece in pieces for node in piece]

    def sum(self, nodes: list[Node]) -> list[Node]:
        terms = split(nodes, "+")
        if len(terms) > 1 and all(map(solid, terms)) and any(map(self.is_text, terms)):
            return [call("duquad_plus", *terms)]
        return nodes

    def value(self, node: Node) -> Node:
        if not node.parts:
            return node
        if node.kind == "name":
            return self.name(node._replace(parts=tuple(map(self.value, node.parts))))
        inside = node._replace(parts=tuple(self.expression(node.parts, node.kind)))
        if node.kind == "[" and node.closer and any(_is_string([part]) for part in inside.parts):
            return call("duquad_texts", [inside._replace(text="{", closer="}")])
        return inside

    def name(self, node: Node) -> Node:
        """A string array is a cell, so one of its strings must be taken out, or all spread out."""
        if node.parts[-1].kind == "(" and (self.scope, _variable(node)) in self.variables:
            return call("duquad_item", [node])
        given = _arguments(node)
        self.arguments |= {(node.text, k) for k, each in enumerate(given) if self.is_text(each)}
        if node.text in PRINTING and any(map(self.may_be_many, given[1:])):
            spread = (
                [call("duquad_items", each), Node("result", "{:}")]
                if self.may_be_many(each)
                else each
                for each in given[1:]
            )
            return call(node.text, given[0], *spread)
        return node

    def is_text(self, nodes: Nodes) -> bool:
        """A string, or something that was one when it was last seen."""
        node = _only([node for node in nodes if node.kind != "'"])
        if node.kind == "(":
            return self.is_text(node.parts)
        if node.text == "sprintf" and (given := _arguments(node)):  # it gives what its format is
            return self.is_text(given[0])
        known = node.text == "duquad_item" or (self.scope, _variable(node)) in self.variables
        return _is_string([node]) or (node.kind == "name" and known)

    def may_be_many(self, nodes: Nodes) -> bool:
        return self.is_text(nodes) and _only(nodes).kind == "name"


def _is_string(nodes: Nodes) -> bool:
    node = _only(nodes)
    made = node.kind == "name" and node.text in MAKING_TEXT and node.parts != ()
    return node.kind == "string" or made


def _only(nodes: Nodes) -> Node:
    filled = solid(nodes)
    return filled[0] if len(filled) == 1 else Node("", "")


def _arguments(name: Node) -> list[list[Node]]:
    brackets = _only(name.parts)
    return split(brackets.parts, ",") if brackets.kind == "(" and brackets.closer else []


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
