"""read_graph and as_graph, which hand each kind of input to the module that converts it."""

import os
from collections.abc import Hashable, Sequence
from dataclasses import fields, replace
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from ndfa._arguments import Duplicates, WeightTransform
from ndfa._files import Path, Text, from_files
from ndfa._frames import from_edge_table, from_table
from ndfa._graph import Graph
from ndfa._matrices import from_annotated, from_matrix, is_annotated
from ndfa._networks import from_network, is_network
from ndfa._reading import Reading, prune
from ndfa._rows import RowTable, are_edges, as_rows
from ndfa._tables import as_table

# A Graph, a path, a matrix, a table, tuples, a NetworkX or igraph graph, or an AnnData.
GraphLike: TypeAlias = Any


def read_graph(
    *paths: Path,
    format: str | None = None,
    columns: str | Sequence[Hashable] | None = None,
    weight_column: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    comments: str | None = None,
    header: bool | None = None,
    duplicates: Duplicates = "auto",
    unweighted: bool = False,
    bipartite: bool | None = None,
    weight_transform: WeightTransform | None = None,
    directed: bool = False,
    names: bool = False,
    drop_loops: bool = False,
    largest_component: bool = False,
    n_jobs: int | None = None,
) -> Graph:
    """Reads files as the parts of one graph. Each keyword is the command's option of that name."""
    weights = (weight_column, duplicates, unweighted, weight_transform)
    reading = Reading(format, columns, *weights, bipartite, drop_loops, largest_component, directed)
    text = Text(delimiter, decimal, encoding, header, names, comments)
    return prune(from_files(paths, reading, text, n_jobs), reading, n_jobs)


def _unchanged(graph: Graph, reading: Reading) -> Graph:
    """Returns a Graph as it is, and refuses any option that would have to change it."""
    if graph.directed != reading.directed:
        raise ValueError(
            f"this ndfa.Graph was made with directed={graph.directed}; pass that here too, or make "
            f"it again from the original input with directed={reading.directed}"
        )
    reading = replace(reading, directed=False)
    if not reading.bipartite or graph.sides is not None:
        reading = replace(reading, bipartite=None)
    if reading.weight_transform == "none":
        reading = replace(reading, weight_transform=None)
    kind = "an ndfa.Graph, which is made already; pass it to as_graph with the original input"
    reading.refuse(kind, *(field.name for field in fields(reading)))
    return graph


def _is_array(given: object) -> bool:
    protocols = ("__array__", "__array_interface__")
    return isinstance(given, memoryview) or any(hasattr(given, name) for name in protocols)


def _convert(given: GraphLike, reading: Reading, n_jobs: int | None) -> Graph:
    if isinstance(given, str | os.PathLike):
        return from_files([given], reading, Text(), n_jobs)
    if is_network(given):
        return from_network(given, reading, n_jobs)
    if is_annotated(given):
        return from_annotated(given, reading, n_jobs)
    if table := as_table(given):
        return from_table(table, reading, n_jobs)
    if sparse.issparse(given) or (_is_array(given) and reading.format != "edges"):
        return from_matrix(given, reading, n_jobs)
    rows = as_rows(np.asarray(given).tolist() if _is_array(given) else given)
    if rows is None:
        raise TypeError(
            f"cannot make a graph of this {type(given).__name__}; pass a table of edges, (source, "
            "target) or (source, target, weight) tuples, a matrix, a NetworkX or igraph graph, an "
            "AnnData or a path"
        )
    if are_edges(rows, reading):
        return from_edge_table(RowTable(rows, reading.weight_column), reading, n_jobs)
    return from_matrix(rows, reading, n_jobs)


def as_graph(
    graph: GraphLike,
    *,
    format: str | None = None,
    columns: str | Sequence[Hashable] | None = None,
    weight_column: Hashable | None = None,
    duplicates: Duplicates = "auto",
    unweighted: bool = False,
    bipartite: bool | None = None,
    weight_transform: WeightTransform | None = None,
    directed: bool = False,
    drop_loops: bool = False,
    largest_component: bool = False,
    n_jobs: int | None = None,
) -> Graph:
    """Converts any graph. Each keyword is the command's option of that name.

    format : "edges" or "matrix", for a table, an array or a list of numbers that could be either.
    columns : a table's (source, target) or (source, target, weight).
    weight_column : a table's column, or the edge attribute of a NetworkX or igraph graph.
    duplicates : also joins the mirrored entries of a matrix that is not symmetric.
    bipartite : by default, true of a matrix that is not square.
    directed : keeps each edge's direction. Entry (i, j) of a matrix leads from i to j.
    """
    weights = (weight_column, duplicates, unweighted, weight_transform)
    reading = Reading(format, columns, *weights, bipartite, drop_loops, largest_component, directed)
    if isinstance(graph, Graph):
        return _unchanged(graph, reading)
    return prune(_convert(graph, reading, n_jobs), reading, n_jobs)
