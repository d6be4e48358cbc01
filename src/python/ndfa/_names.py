"""The two sets of names of a graph: the caller's own ids, and the library's strings.

The library gets the names that the same graph would have in a file. With the same names in the same
order, it finds the same labels as the command.
"""

from collections.abc import Hashable, Sequence

from ndfa._graph import Graph
from ndfa._messages import warn

_SIDE_PREFIXES = "LR"


def spell(node: Hashable) -> str:
    """A node's name, which is the same for equal ids: 1.0 and 1, or sets in any order."""
    if isinstance(node, float) and node.is_integer():
        return str(int(node))
    return str(sorted(map(spell, node))) if isinstance(node, frozenset) else str(node)


def names_of(nodes: Sequence[Hashable]) -> list[str]:
    kinds = set(map(type, nodes))
    if kinds <= {int} or kinds == {str}:
        return list(map(str, nodes))
    names = list(map(spell, nodes))
    # An object that prints as its address has no name that another run would repeat.
    if any(" at 0x" in name for name in names):
        return list(map(str, range(len(nodes))))
    first_with: dict[str, Hashable] = {}
    for node, name in zip(nodes, names, strict=True):
        if first_with.setdefault(name, node) is not node:
            warn(
                f"{first_with[name]!r} and {node!r} are different nodes; if they should be one, "
                "give the ids one type",
                "similar_names",
            )
            return list(map(repr, nodes))
    return names


def name_sides(graph: Graph, sides: Sequence[Sequence[str]]) -> None:
    """Gives the library each side's names, with a prefix that tells the sides apart."""
    pairs = zip(_SIDE_PREFIXES, sides, strict=True)
    graph._rename([prefix + name for prefix, names in pairs for name in names])


def set_two_kinds(graph: Graph, left: Sequence[Hashable], right: Sequence[Hashable]) -> None:
    """Sets the nodes of a two-mode graph, as (side, id) pairs if the sides share an id."""
    graph._nodes = [*left, *right]
    if not set(left).isdisjoint(right):
        graph._ids = graph._nodes
        pairs = zip(_SIDE_PREFIXES, [left, right], strict=True)
        graph._nodes = [(prefix, node) for prefix, nodes in pairs for node in nodes]
        graph.notes.append('the two sides share ids, so each node is ("L", id) or ("R", id)')
