"""`arguments` blocks. Their defaults and named options are kept, and their checks are not."""

import re

from duquad.bridge.rewriting.editing import renamed
from duquad.bridge.source import Node, Source, code, parse, split

DECLARATION = re.compile(r"\s*([\w.]+)(?:\([^)]*\)|\{[^}]*\}|[^=({])*(?:=(.*))?", re.DOTALL)


def without_blocks(source: Source) -> Source:
    nodes = list(source.nodes)
    starts = [k for k, node in enumerate(nodes) if node[:2] == ("keyword", "arguments")]
    for start in reversed(starts):
        end = next((k for k in range(start, len(nodes)) if nodes[k].text == "end"), start)
        headers = [k for k in range(start) if nodes[k].text == "function"]
        opening, *lines = split(nodes[start:end], "\n")
        if not headers or not lines or "repeating" in code(opening).lower():
            continue
        text, options = _defaults(lines)
        nodes[start : end + 1] = [Node("result", text)]
        if options:
            _take_varargin(nodes, headers[-1], options)
    return parse(code(nodes)) if starts else source


def _defaults(lines: list[list[Node]]) -> tuple[str, str]:
    """The code for a block's lines, and the name of the struct for its named options."""
    done, options = [], ""
    for line in lines:
        written = code(node for node in line if node.kind != "comment")
        name, default = found.groups() if (found := DECLARATION.match(written)) else ("", None)
        options = name.partition(".")[0] if "." in name else options
        statement = "" if default is None else f"{name} = {default};"
        if statement and "." not in name:
            statement = f"if ~exist('{name}', 'var'), {statement} end"
        done.append(statement + "\n" * (written.count("\n") - statement.count("\n")))
    if not options:
        return "\n".join(["", *done]), ""
    done[-1] += f"{options} = duquad_options({options}, varargin);"
    return "\n".join([f"{options} = struct();", *done]), options


def _take_varargin(nodes: list[Node], header: int, options: str) -> None:
    for k in range(header, len(nodes)):
        if nodes[k].kind == "name" and nodes[k].parts:  # the function's name and parameters
            nodes[k : k + 1] = renamed(nodes[k : k + 1], {options: "varargin"})
            return
