"""Dots on graphics handles, which in Octave are plain numbers."""

import re

from duquad.bridge.rewriting.editing import (
    Nodes,
    assignment,
    call,
    changed,
    is_header,
    statements,
)
from duquad.bridge.source import Node, Source, code, quoted, solid, split

# A struct may have such a field too. It then costs a call, and behaves as before.
GRAPHICS_PROPERTY = re.compile(
    r"\.([XYZCUVW](Data|Lim|Tick|Label|Axis|Ruler|Grid|Scale|Dir|Minor|Color|End)\w*"
    r"|(Font|Line|Marker|Face|Edge|Grid|Tick|Paper|Window|Color|Label|Bar|Item)([A-Z]\w*)?"
    r"|([A-Z]\w*)?(Color|Position|Interpreter|Alignment|Alpha|Visibility|Name|Title|Spacing|Ratio)"
    r"|String|Visible|Location|Orientation|NumColumns|Box|Units|Rotation|Layer|Children|Parent"
    r"|Padding|AutoUpdate|Vertices|Faces|Matrix|SizeData|Values|BinEdges|Renderer|Annotation"
    r"|Legend|LegendInformation|IconDisplayStyle|Exponent|NextPlot|Number|Tag|UserData|View"
    r"|Limits|Scale|Direction|Toolbar|Numerator|Denominator)"
)
NO_VARIABLES = ("java", "javax", "matlab", "py")


def without_dots(source: Source) -> Source:
    done = (node for statement in statements(source.nodes) for node in _statement(statement))
    return source._replace(nodes=tuple(done))


def _statement(nodes: Nodes) -> Nodes:
    if is_header(nodes):
        return nodes
    if (given := assignment(nodes)) is None:
        return changed(nodes, _reading)
    target, value = given.target, changed(given.value, _reading)
    if target.kind == "name":
        target = target._replace(parts=changed(target.parts, _reading))
        if any(map(_is_property, target.parts)) and "\n" not in str(target):
            value = (call("duquad_set", quoted(target.text), _subscripts(target), value),)
            target = target._replace(parts=())
    return [*changed(given.head, _reading), target, *given.sign, *value]


def _is_property(part: Node) -> bool:
    return GRAPHICS_PROPERTY.fullmatch(part.text) is not None


def _reading(name: Node) -> Node:
    """h.Color as duquad_dots(h, 'Color').Color."""
    if name.kind != "name" or name.text in NO_VARIABLES:
        return name
    owner = name._replace(parts=())
    for part in name.parts:
        if _is_property(part):
            owner = call("duquad_dots", [owner], quoted(part.text[1:]))
        owner = owner._replace(parts=(*owner.parts, part))
    return owner


def _subscripts(target: Node) -> str:
    """What follows a variable's name, as subsasgn takes it."""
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
    return f"{{{','.join(pairs)}}}"


def _index(nodes: Nodes, end: str) -> str:
    if code(solid(nodes)) == ":":
        return "':'"

    def spelled(node: Node) -> str:
        if node.kind == "(":
            return f"({''.join(map(spelled, node.parts))})"
        return end if node.text == "end" else str(node)

    return f"({''.join(map(spelled, nodes))})"
