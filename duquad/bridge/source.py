"""Just enough reading of a .m file to find its encoding and where its functions begin and end."""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

TOKEN = re.compile(
    r"""
      (?P<comment> [%#].* | \.\.\..*\n? )
    | (?P<text> (?<![\w)\]}.'"]) '(?:[^'\n]|'')*' | "(?:[^"\\\n]|\\.|"")*" )
    | (?P<word> (?<![\w.]) [A-Za-z_]\w* )
    | (?P<open> [(\[{] ) | (?P<close> [)\]}] )
    """,
    re.VERBOSE,
)
BLOCK_COMMENT = re.compile(r"[ \t]*[%#]([{}])[ \t]*$")
OPENERS = {"function", "if", "for", "parfor", "while", "switch", "try", "unwind_protect", "spmd"}
CLOSERS = {"end", "end_try_catch", "end_unwind_protect"} | {f"end{word}" for word in OPENERS}
FUNCTION_NAME = re.compile(r"function\s*(?:(?:\[[^\]]*\]|\w+)\s*=)?\s*(\w+)")


class Source(NamedTuple):
    text: str
    encoding: str


def read_source(path: Path) -> Source:
    content = path.read_bytes()
    encoding = _encoding(content)
    text = content.decode(encoding).removeprefix("\ufeff")
    return Source(re.sub(r"\r\n?", "\n", text), encoding)


def _encoding(content: bytes) -> str:
    """What is not UTF-8 is Latin-1, in which older MATLABs saved, or Windows' extension of it.

    The plain one is preferred: it reads any byte, so no helper file can then fail to load.
    """
    extended = ["windows-1252"] if re.search(rb"[\x80-\x9f]", content) else []
    for encoding in ("ascii", "utf-8", *extended):
        with contextlib.suppress(UnicodeDecodeError):
            content.decode(encoding)
            return encoding
    return "iso-8859-1"


def is_function_file(text: str) -> bool:
    first = re.search(r"^[ \t]*([^\s%#]\w*)", _without_block_comments(text), re.MULTILINE)
    return first is not None and first[1] == "function"


def local_functions(text: str) -> dict[str, str]:
    """Each function of a script as a file of its own, in which every line keeps its number."""
    text = _without_block_comments(text)
    functions = {}
    for start, end in _function_spans(text):
        name = FUNCTION_NAME.match(re.sub(r"\.\.\..*\n", " ", text[start:end]))
        if name:
            functions[name[1]] = "\n" * text.count("\n", 0, start) + text[start:end] + "\n"
    return functions


def renamed(text: str, names: set[str]) -> str:
    """The script with these names changed in its code, but not in its texts or comments."""
    return TOKEN.sub(lambda token: token[0] + "_local" * (token["word"] in names), text)


def _without_block_comments(text: str) -> str:
    lines, depth = [], 0
    for line in text.split("\n"):
        mark = BLOCK_COMMENT.match(line)
        depth += bool(mark and mark[1] == "{")
        lines.append("%" if depth else line)
        depth -= bool(mark and mark[1] == "}" and depth)
    return "\n".join(lines)


def _function_spans(text: str) -> Iterator[tuple[int, int]]:
    start, depth = 0, 0
    for word in _words_outside_brackets(text):
        if depth == 0:
            start, depth = word.start(), int(word[0] == "function")
        elif word[0] in OPENERS or (word[0] == "arguments" and _stands_alone(word)):
            depth += 1
        elif word[0] in CLOSERS:
            depth -= 1
            if depth == 0:
                yield start, word.end()
    if depth:
        yield start, len(text)


def _words_outside_brackets(text: str) -> Iterator[re.Match[str]]:
    """Inside brackets, `end` is an index."""
    brackets = 0
    for token in TOKEN.finditer(text):
        if token.lastgroup == "word" and not brackets:
            yield token
        brackets = max(0, brackets + (token.lastgroup == "open") - (token.lastgroup == "close"))


def _stands_alone(word: re.Match[str]) -> bool:
    """`arguments` opens a block only on a line of its own; elsewhere it is a variable."""
    line = word.string[word.string.rfind("\n", 0, word.start()) + 1 :].partition("\n")[0]
    return re.fullmatch(r"\s*arguments\s*(\(\w+\))?\s*(%.*)?", line) is not None
