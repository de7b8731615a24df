"""Calls that Octave's functions of the same name do not take."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from duquad.bridge.rewriting.editing import Nodes, changed
from duquad.bridge.source import BLANK, Node, Source, quoted, solid, split, unquoted

DRAWING = re.compile(
    r"figure|axes|gc[af]|groot|subplot|nexttile|set|findobj|legend|colorbar|annotation|text"
    r"|(sg|sub)?title|[xyz]label|[xy]line|(animated)?line|f?plot3?|semilog[xy]|loglog|stairs"
    r"|stem3?|scatter3?|barh?|area|fill3?|patch|rectangle|errorbar|histogram|quiver3?|imagesc"
    r"|contourf?|surfc?|mesh|hgtransform|ez\w+|gscatter|boxplot|pie|surface"
)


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
    Adapter("duquad_optimset", re.compile("optimset"), _says(r"(?i)Max\w+tions")),
    Adapter("duquad_null", re.compile("null"), _says("r|rational")),
    Adapter("duquad_reverse", re.compile("cum(sum|prod|min|max)"), _says("reverse")),
    Adapter("duquad_rgb2ind", re.compile("rgb2ind"), lambda given: len(split(given, ",")) > 1),
    Adapter("duquad_pie", re.compile("pie3?"), lambda given: len(split(given, ",")) > 1),
    Adapter("duquad_importdata", re.compile("importdata"), bool),
    Adapter("duquad_xlsread", re.compile("xlsread"), bool),
    Adapter("duquad_partition", re.compile("cvpartition"), bool),
    Adapter("duquad_delayed", re.compile("tf"), _says("(?i)(Input|Output|IO)Delay")),
)


def adapted(source: Source) -> Source:
    return source._replace(nodes=changed(source.nodes, _call))


def _call(name: Node) -> Node:
    if name.kind != "name" or not name.parts:
        return name
    name = name._replace(parts=tuple(map(_with_pairs, name.parts)))
    first, *others = solid(name.parts)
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
