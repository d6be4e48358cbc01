"""Graphs in the library's own storage, from files and from other packages' objects."""

import os
import sys
from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from ndfa import _native
from ndfa._arguments import Duplicates, choice, run_with

Path: TypeAlias = str | os.PathLike[str]

# A Graph, a path, a symmetric SciPy or NumPy matrix, or a NetworkX or igraph graph.
GraphLike: TypeAlias = Any


class Graph:
    """An undirected graph, converted once so that many calls can share it."""

    def __init__(self, handle: "_native.Handle", nodes: Sequence[Hashable] | None = None) -> None:
        self._capsule, self.n_nodes, self.n_edges, self.notes = handle
        self._nodes = nodes

    @property
    def nodes(self) -> Sequence[Hashable]:
        """The nodes' names, in the order of every result."""
        if self._nodes is None:
            self._nodes = _native.graph_names(self._capsule)
        return self._nodes

    def to_scipy(self) -> sparse.csr_array:
        offsets, columns, weights = _native.graph_to_csr(self._capsule)
        indices = np.frombuffer(columns, np.int32)
        data = np.frombuffer(weights) if weights else np.ones(len(indices))
        indptr = np.frombuffer(offsets, np.int64)
        if len(indices) < 2**31:
            indptr = indptr.astype(np.int32)
        return sparse.csr_array((data, indices, indptr), shape=(self.n_nodes, self.n_nodes))

    def __repr__(self) -> str:
        return f"<ndfa.Graph with {self.n_nodes} nodes and {self.n_edges} edges>"


def read_graph(
    *paths: Path,
    format: str | None = None,
    columns: str | None = None,
    weight_column: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    duplicates: Duplicates = "auto",
    unweighted: bool = False,
    names: bool = False,
    drop_loops: bool = False,
    largest_component: bool = False,
    n_jobs: int | None = None,
) -> Graph:
    """Reads files as the parts of one graph. Each keyword is the command's option of that name."""
    for path in paths:
        if path != "-":
            os.stat(path)  # noqa: PTH116 - for Python's own FileNotFoundError
    words = (format, columns, weight_column, delimiter, decimal, encoding)
    choices = ([None, True, False].index(header), choice("duplicates", duplicates, Duplicates))
    flags = (unweighted, names, drop_loops, largest_component)
    files = tuple(map(os.fsencode, paths))
    return Graph(_native.read_graph(run_with(n_jobs=n_jobs), files, *words, *choices, *flags))


def _from_matrix(matrix: Any, nodes: Sequence[Hashable] | None, n_jobs: int | None) -> Graph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind == "c":
        raise ValueError(
            f"an adjacency matrix is square and real, not {matrix.shape} {matrix.dtype}"
        )
    size = matrix.shape[0]
    if sparse.issparse(matrix):
        rows = matrix.tocsr()
        rows.check_format(full_check=False)
        offsets, columns, weights = rows.indptr, rows.indices, rows.data
    else:
        present = matrix != 0
        offsets = np.append(0, present.sum(axis=1).cumsum())
        columns = np.broadcast_to(np.arange(size, dtype=np.int32), matrix.shape)[present]
        weights = matrix[present]
    handle = _native.graph_from_csr(
        run_with(n_jobs=n_jobs),
        size,
        np.ascontiguousarray(offsets, np.int64),
        np.ascontiguousarray(columns, np.int32),
        np.ascontiguousarray(weights, np.float64),
    )
    return Graph(handle, range(size) if nodes is None else nodes)


def _from_edges(nodes: Sequence[Hashable], pairs: Any, weights: Any, n_jobs: int | None) -> Graph:
    """Parallel edges add up, and so do the two directions of a directed graph."""
    ends = np.array(pairs, np.int32).reshape(-1, 2).T
    half = sparse.coo_array(
        (np.array(weights, float), tuple(ends)), shape=(len(nodes),) * 2
    ).tocsr()
    return _from_matrix(half + half.T - sparse.diags(half.diagonal()), nodes, n_jobs)


def _is_from(package: str, graph: object) -> bool:
    return package in sys.modules and isinstance(graph, sys.modules[package].Graph)


def as_graph(graph: GraphLike, *, n_jobs: int | None = None) -> Graph:
    """Converts any graph. NetworkX's and igraph's have their weights in the attribute 'weight'."""
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, str | os.PathLike):
        return read_graph(graph, n_jobs=n_jobs)
    if _is_from("networkx", graph):
        place = {node: i for i, node in enumerate(graph)}
        edges = list(graph.edges(data="weight", default=1))
        pairs = [(place[u], place[v]) for u, v, _ in edges]
        return _from_edges(list(graph), pairs, [weight for _, _, weight in edges], n_jobs)
    if _is_from("igraph", graph):
        nodes = graph.vs["name"] if graph.is_named() else range(graph.vcount())
        weights = graph.es["weight"] if graph.is_weighted() else np.ones(graph.ecount())
        return _from_edges(nodes, graph.get_edgelist(), weights, n_jobs)
    return _from_matrix(graph if sparse.issparse(graph) else np.asarray(graph), None, n_jobs)
