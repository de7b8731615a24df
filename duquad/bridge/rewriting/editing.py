"""The few ways in which the rules take code apart and put it together."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from duquad.bridge.source import BLANK, STATEMENT_ENDS, Node

Nodes = Sequence[Node]


class Assignment(NamedTuple):
    head: Nodes  # such as "for " or "if done "
    target: Node
    sign: Nodes
    value: Nodes


def changed(nodes: Nodes, change: Callable[[Node], Node]) -> tuple[Node, ...]:
    """With the change made to every node, innermost first."""
    return tuple(
        change(node._replace(parts=changed(node.parts, change)) if node.parts else node)
        for node in nodes
    )


def renamed(nodes: Nodes, names: dict[str, str]) -> tuple[Node, ...]:
    def rename(node: Node) -> Node:
        is_one = node.kind == "name" and node.text in names
        return node._replace(text=names[node.text]) if is_one else node

    return changed(nodes, rename) if names else tuple(nodes)


def statements(nodes: Nodes) -> Iterator[Nodes]:
    """Each statement, and by itself whatever ends it."""
    start = 0
    for k, node in enumerate(nodes):
        if node.kind in (*STATEMENT_ENDS, "comment") or node.text == "end":
            yield from (nodes[start:k], [node])
            start = k + 1
    yield nodes[start:]


def assignment(statement: Nodes) -> Assignment | None:
    kinds = [node.kind for node in statement]
    sign = kinds.index("=") if "=" in kinds else 0
    if not (before := [k for k in range(sign) if kinds[k] not in BLANK]):
        return None
    k = before[-1]
    return Assignment(
        statement[:k], statement[k], statement[k + 1 : sign + 1], statement[sign + 1 :]
    )


def is_header(statement: Nodes) -> bool:
    return any(node.text == "function" for node in statement[:2])


def call(function: str, *arguments: Nodes | str) -> Node:
    inside: list[Node] = []
    for given in arguments:
        inside += [Node(",", ","), *([Node("result", given)] if isinstance(given, str) else given)]
    return Node("name", function, (Node("(", "(", tuple(inside[1:]), ")"),))
