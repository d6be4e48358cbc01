"""The default of the argument `directed`, for the functions that take any kind of graph."""

from ndfa._convert import GraphLike
from ndfa._graph import Graph


def direction_of(graph: GraphLike, directed: bool | None) -> bool:
    """By default a Graph stays as it was made, and any other input is read as undirected."""
    return isinstance(graph, Graph) and graph.directed if directed is None else directed
