"""Reading a .m file: its encoding, and its words and brackets as a tree that loses no character.

This is no parser. It knows texts from code, and which brackets belong to which name.
"""

import codecs
import contextlib
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

TOKEN = r"""
      (?P<comment> [%#].* )
    | (?P<space> (?: [ \t] | \.\.\..*\n? )+ )
    | (?P<text> (?<![\w)\]}.'"]) '(?:[^'\n]|'')*' )
    | (?P<string> STRING )
    | (?P<number> (?: \d+(?:\.(?![.*/\\^'])\d*)? | \.\d+ ) (?:[eEdD][+-]?\d+)? \w*
                | \[ [\s.]* -? \d [\d\s.,;eE+-]* \] )
    | (?P<name> [A-Za-z_]\w* )
    | (?P<field> \.[A-Za-z_]\w* )
    | (?P<open> [(\[{] | \.\( ) | (?P<close> [)\]}] )
    | (?P<sign> [=~!<>]= | && | \|\| | \.' | [\s\S] )
"""
# A backslash escapes the next character in Octave's double quotes, and not in MATLAB's.
MATLAB_TOKEN = re.compile(TOKEN.replace("STRING", r'"(?:[^"\n]|"")*"'), re.VERBOSE)
OCTAVE_TOKEN = re.compile(TOKEN.replace("STRING", r'"(?:[^"\\\n]|\\.|"")*"'), re.VERBOSE)
ONLY_IN_OCTAVE = re.compile(r'#.*|"|!=|printf|puts|pkg|end(if|for|while|function|switch|_\w+)')
# What follows the name in "hold on", "print -dpng a" or "cd ../data".
COMMAND_WORDS = re.compile(r"[ \t]+(?:-?[A-Za-z]|\d|\.{1,2}[/\\])(?:'[^'\n]*'|[^,;%\n])*")
BLOCK_COMMENT_MARK = re.compile(r"^[ \t]*[%#]([{}])[ \t]*$", re.MULTILINE)
# Lines such as "A(1, 2) = 0.5;". Exported data has thousands, which count as one comment.
DATA_LINES = re.compile(r"(\w+)(?=\()(?:\([\d,: ]+\) *= *-?\d[\d.eE+-]*;\s*\1(?=\()){10,}")
# Far more than code has, and far less than Python's recursion allows.
DEEPEST_BRACKETS = 60

OPENERS = {"function", "if", "for", "parfor", "while", "switch", "try", "unwind_protect", "spmd"}
CLOSERS = {"end", "end_try_catch", "end_unwind_protect"} | {f"end{word}" for word in OPENERS}
KEYWORDS = OPENERS | CLOSERS
KEYWORDS |= {"else", "elseif", "case", "otherwise", "catch", "global", "persistent", "classdef"}
BLANK = ("space", "comment")
STATEMENT_ENDS = ("\n", ";", ",")
FUNCTION_NAME = re.compile(r"function\s*(?:(?:\[[^\]]*\]|\w+)\s*=)?\s*(\w+)")


class Node(NamedTuple):
    """A token, a pair of brackets with what they hold, or a name with its indices and fields.

    `kind` is a group of TOKEN, "keyword" or "words"; for a sign or bracket it is that itself.
    """

    kind: str
    text: str
    parts: tuple["Node", ...] = ()
    closer: str = ""

    def __str__(self) -> str:
        return self.text + code(self.parts) + self.closer


class Source(NamedTuple):
    nodes: tuple[Node, ...]
    for_octave: bool  # written in Octave's own dialect

    @property
    def kind(self) -> str:
        """ "function", "classdef" or "script"."""
        first = next((node.text for node in self.nodes if node.kind not in (*BLANK, "\n")), "")
        return first if first in ("function", "classdef") else "script"


def read_text(path: Path) -> tuple[str, str]:
    """The text, with plain line ends, and the encoding that it was saved in."""
    content = path.read_bytes()
    encoding = _encoding(content)
    text = content.decode(encoding, "replace").removeprefix("\ufeff")
    return re.sub(r"\r\n?", "\n", text), encoding


def _encoding(content: bytes) -> str:
    """Before R2020a, MATLAB saved in the code page of the computer, and left no mark of it."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = content[::2].count(0), content[1::2].count(0)
    if even + odd > len(content) / 8:  # half of each ASCII character is zero
        return "utf-16-le" if odd > even else "utf-16-be"
    with contextlib.suppress(UnicodeDecodeError):
        content.decode("utf-8")
        return "utf-8"
    # In GBK, punctuation and the common characters begin with these bytes; accents seldom do.
    wide = re.findall(rb"[\x80-\xff].?", content, re.DOTALL)
    common = sum(bool(re.fullmatch(rb"[\xa1-\xa6\xb0-\xd7][\xa1-\xfe]", pair)) for pair in wide)
    return "gb18030" if common > len(wide) / 2 else "windows-1252"


def parse(text: str) -> Source:
    nodes = _tree(text, MATLAB_TOKEN)
    in_code = (node for node in walk(nodes) if node.kind not in ("words", "text"))
    if any(ONLY_IN_OCTAVE.fullmatch(node.text) for node in in_code):
        return Source(_tree(text, OCTAVE_TOKEN), for_octave=True)
    return Source(nodes, for_octave=False)


def code(nodes: Iterable[Node]) -> str:
    return "".join(map(str, nodes))


def walk(nodes: Iterable[Node]) -> Iterator[Node]:
    for node in nodes:
        yield node
        if node.parts:
            yield from walk(node.parts)


def split(nodes: Iterable[Node], *separators: str) -> list[list[Node]]:
    pieces: list[list[Node]] = [[]]
    for node in nodes:
        if node.kind in separators:
            pieces.append([])
        else:
            pieces[-1].append(node)
    return pieces


def solid(nodes: Iterable[Node]) -> list[Node]:
    return [node for node in nodes if node.kind not in BLANK]


def literals(nodes: Iterable[Node]) -> Iterator[str]:
    """What the quoted texts say, and the words of a command."""
    for node in walk(nodes):
        if node.kind == "words":
            yield from (word.strip("'") for word in node.text.split())
        elif node.kind in ("text", "string"):
            yield unquoted(node)


def unquoted(node: Node) -> str:
    quote = node.text[0]
    return node.text[1:-1].replace(2 * quote, quote)


def quoted(text: str) -> str:
    if not text.replace("\t", "").isprintable():
        return f"char({list(text.encode(errors='surrogateescape'))})"
    return "'" + text.replace("'", "''") + "'"


def local_functions(source: Source) -> dict[str, str]:
    """Each function of a script as a file of its own, in which every line keeps its number."""
    functions = {}
    for start, end in _function_spans(source.nodes):
        text = code(source.nodes[start:end])
        if name := FUNCTION_NAME.match(re.sub(r"\.\.\..*\n", " ", text)):
            functions[name[1]] = "\n" * code(source.nodes[:start]).count("\n") + text + "\n"
    return functions


def _function_spans(nodes: tuple[Node, ...]) -> Iterator[tuple[int, int]]:
    start, depth = 0, 0
    for k, node in enumerate(nodes):
        if node.kind != "keyword":
            continue
        if depth == 0:
            start, depth = k, int(node.text == "function")
        elif node.text in OPENERS or node.text == "arguments":
            depth += 1
        elif node.text in CLOSERS:
            depth -= 1
            if depth == 0:
                yield start, k + 1
    if depth:
        yield start, len(nodes)


def _tree(text: str, pattern: re.Pattern[str]) -> tuple[Node, ...]:
    levels: list[tuple[str, list[Node]]] = [("", [])]

    def close(closer: str) -> None:
        opener, inside = levels.pop()
        _append(*levels[-1], Node(opener, opener, tuple(inside), closer))

    position, begins_statement = 0, True
    while token := pattern.match(text, position):
        kind, word, position = token.lastgroup or "", token[0], token.end()
        parts: tuple[Node, ...] = ()
        if kind == "comment" and word.rstrip() in ("%{", "#{"):
            position = _end_of_block_comment(text, token)
            word = text[token.start() : position]
        elif kind == "name" and len(levels) == 1:
            if word in KEYWORDS or (begins_statement and _opens_arguments(text, token)):
                kind = "keyword"
            elif begins_statement and (data := DATA_LINES.match(text, token.start())):
                position = data.end() - len(word)  # the last such line is read as usual
                kind, word = "comment", text[token.start() : position]
            elif begins_statement and (words := COMMAND_WORDS.match(text, position)):
                parts, position = (Node("words", words[0]),), words.end()

        if kind == "open" and len(levels) < DEEPEST_BRACKETS:
            levels.append((word, []))
        elif kind == "close" and len(levels) > 1:
            close(word)
        else:
            _append(*levels[-1], Node(word if kind == "sign" else kind, word, parts))
        if kind != "space":
            begins_statement = word in STATEMENT_ENDS
    while len(levels) > 1:
        close("")
    return tuple(levels[0][1])


def _append(opener: str, nodes: list[Node], node: Node) -> None:
    """An index or a field joins its name. In a matrix or a cell, a space keeps them apart."""
    spaced = node.kind == "(" and opener not in ("[", "{") and nodes and nodes[-1].kind == "space"
    k = len(nodes) - 1 - bool(spaced)
    if node.kind in ("(", "{", ".(", "field") and k >= 0 and nodes[k].kind == "name":
        nodes[k:] = [nodes[k]._replace(parts=(*nodes[k].parts, *nodes[k + 1 :], node))]
    else:
        nodes.append(node)


def _end_of_block_comment(text: str, token: re.Match[str]) -> int:
    """The marks count only on lines of their own, and they nest."""
    line_start = text.rfind("\n", 0, token.start()) + 1
    if not BLOCK_COMMENT_MARK.match(text, line_start):
        return token.end()
    depth = 0
    for mark in BLOCK_COMMENT_MARK.finditer(text, line_start):
        depth += 1 if mark[1] == "{" else -1
        if depth == 0:
            return mark.end()
    return len(text)


def _opens_arguments(text: str, token: re.Match[str]) -> bool:
    """`arguments` opens a block only on a line of its own; elsewhere it is a variable."""
    block = re.compile(r"arguments[ \t]*(\(\w+\))?[ \t]*(%.*)?\n")
    return block.match(text, token.start()) is not None
