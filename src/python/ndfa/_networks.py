"""Graphs from NetworkX and igraph."""

import sys
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ndfa import _native
from ndfa._arguments import Reals, run_with
from ndfa._graph import Graph
from ndfa._messages import warn
from ndfa._names import names_of
from ndfa._reading import Edges, Reading, assemble


class _Network(NamedTuple):
    nodes: Sequence[Hashable]
    pairs: list[tuple[int, int]]
    # None where an edge, or a node, lacks the attribute.
    weights: list[Any]
    sides: list[Any]
    has_parallel_edges: bool


def _is_from(package: str, graph: object) -> bool:
    return package in sys.modules and isinstance(graph, sys.modules[package].Graph)


def is_network(graph: object) -> bool:
    return _is_from("networkx", graph) or _is_from("igraph", graph)


def _of_networkx(graph: Any, attribute: Hashable) -> _Network:
    place = {node: i for i, node in enumerate(graph)}
    pairs = [(place[u], place[v]) for u, v in graph.edges()]
    return _Network(
        list(graph),
        pairs,
        [attributes.get(attribute) for _, _, attributes in graph.edges(data=True)],
        [side for _, side in graph.nodes(data="bipartite")],
        graph.is_multigraph() and len(set(pairs)) < len(pairs),
    )


def _of_igraph(graph: Any, attribute: Hashable) -> _Network:
    return _Network(
        graph.vs["name"] if graph.is_named() else range(graph.vcount()),
        graph.get_edgelist(),
        graph.es[attribute] if attribute in graph.es.attributes() else [],
        graph.vs["type"] if "type" in graph.vs.attributes() else [None],
        graph.has_multiple(),
    )


def _weights_of(network: _Network, reading: Reading) -> Reals | None:
    """An edge without the attribute weighs 1, as in NetworkX, and parallel edges add up."""
    if reading.unweighted or all(weight is None for weight in network.weights):
        if reading.weight_column is not None and network.pairs and not reading.unweighted:
            raise _native.BadInputError(f"no edge has the attribute {reading.weight_column!r}")
        return np.ones(len(network.pairs)) if network.has_parallel_edges else None
    weights = np.array([1 if weight is None else weight for weight in network.weights], float)
    if not np.isfinite(weights).all():
        edge = int(np.isfinite(weights).argmin())
        ends = tuple(network.nodes[end] for end in network.pairs[edge])
        raise _native.BadInputError(f"the edge {ends!r} has the weight {weights[edge]}")
    return weights


def _declare_sides(graph: Graph, network: _Network, ends: NDArray[np.int32]) -> None:
    """Declares the sides in the nodes' attribute or, without one, those that the library found."""
    sides = np.array(network.sides, np.uint8) if set(network.sides) <= {0, 1} else graph.sides
    if sides is None:
        raise _native.BadInputError(
            "bipartite=True needs each node's side, as 0 or 1 in NetworkX's attribute "
            "'bipartite' or igraph's 'type'"
        )
    within = np.flatnonzero(sides[ends[0]] == sides[ends[1]])
    if len(within):
        edge = tuple(network.nodes[end] for end in network.pairs[within[0]])
        raise _native.BadInputError(f"bipartite=True, but the edge {edge!r} stays within a side")
    _native.declare_sides(run_with(), graph._capsule, sides)


def from_network(given: Any, reading: Reading, n_jobs: int | None) -> Graph:
    """Directions are kept or merged as they would be in the graph's file."""
    reading.refuse("a NetworkX or igraph graph", "format", "columns")
    attribute = "weight" if reading.weight_column is None else reading.weight_column
    network = (_of_networkx if _is_from("networkx", given) else _of_igraph)(given, attribute)
    ends = np.array(network.pairs, np.int32).reshape(-1, 2).T
    weights = _weights_of(network, reading)
    headings = (None, None, None if weights is None else str(attribute))
    if reading.directed and not given.is_directed():
        warn(
            "the graph is undirected, so under directed=True each edge gave an arc both ways",
            "directions",
        )
        is_link = ends[0] != ends[1]
        ends = np.hstack([ends, ends[::-1, is_link]])
        weights = None if weights is None else np.append(weights, weights[is_link])
    edges = Edges((len(network.nodes),), ends[0], ends[1], weights, headings, [network.nodes])
    graph = assemble(edges, replace(reading, unweighted=False), n_jobs)
    if given.is_directed() and not (reading.directed or reading.bipartite):
        graph.notes.append(
            "the graph has directions, which were ignored; to keep them, pass directed=True"
        )
    graph._nodes = network.nodes
    graph._rename(names_of(network.nodes))
    if reading.bipartite:
        _declare_sides(graph, network, ends)
    return graph
