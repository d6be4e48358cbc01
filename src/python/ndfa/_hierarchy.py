"""hierarchical_leiden, with the arguments and rows of graspologic's and graspologic-native's."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ndfa._convert import as_graph
from ndfa._estimator import NDFA
from ndfa._graph import Graph
from ndfa._messages import muting, warn
from ndfa._native import BadInputError

_USUAL_RANDOMNESS = 0.001


class HierarchicalCluster(NamedTuple):
    """A node's cluster at one level. No two levels share the id of a cluster."""

    node: Any
    cluster: int
    parent_cluster: int | None
    level: int
    is_final_cluster: bool


class HierarchicalClusters(list[HierarchicalCluster]):
    """The rows of all levels, from level 0 on."""

    def first_level_hierarchical_clustering(self) -> dict[Any, int]:
        return {row.node: row.cluster for row in self if row.level == 0}

    def final_level_hierarchical_clustering(self) -> dict[Any, int]:
        return {row.node: row.cluster for row in self if row.is_final_cluster}


def _from_rows(rows: Sequence[Any], known: Sequence[Hashable] = ()) -> tuple[list[Hashable], Any]:
    """The nodes, and a matrix with each pair once. As in graspologic, its first row counts."""
    place = {node: number for number, node in enumerate(known)}
    ends = [place.setdefault(end, len(place)) for u, v, _ in rows for end in (u, v)]
    weights = np.array([weight for _, _, weight in rows], float)
    low, high = np.sort(np.array(ends, np.int64).reshape(-1, 2)).T
    _, firsts = np.unique(low * len(place) + high, return_index=True)
    entries = (weights[firsts], (low[firsts], high[firsts]))
    return list(place), sparse.coo_array(entries, shape=(max(len(place), 1),) * 2)


def _from_matrix(matrix: Any, unit: float | None, check_directed: bool) -> tuple[list[Any], Any]:
    """The upper triangle, in which an entry of 1 weighs `unit`, if that is given."""
    rows = sparse.csr_array(matrix, dtype=float)
    if rows.shape[0] != rows.shape[1]:
        raise BadInputError(f"an adjacency matrix must be square, not {rows.shape}")
    if check_directed and rows.nnz and abs(rows - rows.T).max() > 1e-6 * abs(rows).max():
        raise BadInputError("the matrix is not symmetric, and the graph must be undirected")
    upper = sparse.triu(rows, format="coo").copy()
    if unit is not None:
        upper.data[upper.data == 1] = unit
    return list(range(rows.shape[0])), upper


def _read(
    graph: Any, attribute: str, is_weighted: bool | None, default: float, check_directed: bool
) -> tuple[list[Hashable], Any]:
    if hasattr(graph, "is_multigraph"):
        if graph.is_directed() or graph.is_multigraph():
            raise BadInputError("the graph must be undirected, and no multigraph")
        rows = list(graph.edges(data=attribute, default=None if is_weighted else default))
        if any(weight is None for _, _, weight in rows):
            raise BadInputError(f"some edges have no value for the attribute {attribute!r}")
        return _from_rows(rows, list(graph))
    if attribute != "weight":
        raise ValueError("weight_attribute applies only to a NetworkX graph")
    if isinstance(graph, list):
        if is_weighted is False or default != 1:
            raise ValueError("is_weighted and weight_default do not apply to a list of edges")
        return _from_rows(graph)
    if not (sparse.issparse(graph) or isinstance(graph, np.ndarray)):
        raise TypeError(
            "hierarchical_leiden takes a list of (source, target, weight), a NetworkX graph or a "
            f"matrix, not {type(graph).__name__}"
        )
    if is_weighted is None:
        is_weighted = not np.isin(sparse.csr_array(graph).data, [0, 1]).all()
    return _from_matrix(graph, None if is_weighted else default, check_directed)


def _divide(model: NDFA, graph: Graph, parents: NDArray[Any], limit: int) -> NDArray[Any]:
    """Numbers the parts of each cluster that reaches `limit` and comes apart. Others get -1."""
    is_large = (parents >= 0) & (np.bincount(parents + 1)[parents + 1] >= limit)
    parts = np.full(len(parents), -1)
    if not is_large.any():
        return parts
    model._fit(graph, within=np.where(is_large, parents, -1))
    labels = model.labels_
    labels = np.where(labels < 0, labels.max() + np.cumsum(labels < 0), labels)
    _, firsts = np.unique(labels[is_large], return_index=True)
    counts = np.bincount(parents[is_large][firsts] + 1, minlength=parents.max() + 2)
    is_divided = counts[parents + 1] > 1
    _, parts[is_divided] = np.unique(labels[is_divided], return_inverse=True)
    return parts


def _rows_of(nodes: Sequence[Hashable], levels: list[NDArray[Any]]) -> HierarchicalClusters:
    """The last of `levels` holds no node."""
    rows, first_id = HierarchicalClusters(), 0
    parents: list[int | None] = [None] * len(nodes)
    for level, labels in enumerate(levels[:-1]):
        ids, is_final = (labels + first_id).tolist(), (levels[level + 1] < 0).tolist()
        rows += (
            HierarchicalCluster(nodes[i], ids[i], parents[i], level, is_final[i])
            for i in np.flatnonzero(labels >= 0).tolist()
        )
        parents, first_id = ids, first_id + int(labels.max()) + 1
    return rows


def _either(name: str, value: Any, alias: str, other: Any) -> Any:
    if value is not None and other is not None:
        raise TypeError(f"{name} and {alias} are one argument; pass only one of them")
    return other if value is None else value


def hierarchical_leiden(
    graph: Any = None,
    max_cluster_size: int = 1000,
    starting_communities: Mapping[Any, int] | None = None,
    extra_forced_iterations: int = 0,
    resolution: float = 1.0,
    randomness: float = _USUAL_RANDOMNESS,
    use_modularity: bool = True,
    random_seed: int | None = None,
    weight_attribute: str = "weight",
    is_weighted: bool | None = None,
    weight_default: float = 1.0,
    check_directed: bool = True,
    *,
    edges: Any = None,
    seed: int | None = None,
    iterations: int | None = None,
    n_jobs: int | None = None,
) -> HierarchicalClusters:
    """Runs Leiden, and again inside each cluster of `max_cluster_size` nodes or more, and so on.

    There is a row for each node at each level that it reaches. A cluster that Leiden leaves whole
    is final whatever its size. Nodes without an edge have no row.

    graph : a list of (source, target, weight), an undirected NetworkX graph or a symmetric matrix.
    starting_communities : the `initial` labels of level 0.
    extra_forced_iterations : adds to the effort of NDFA, which is otherwise 1.
    randomness : has no counterpart here, so any value but the default gets a warning.
    use_modularity : if false, the objective is the constant Potts model.
    edges, seed, iterations : graspologic-native's names for `graph`, `random_seed` and the effort.
    """
    forced = extra_forced_iterations + 1 if extra_forced_iterations else None
    effort = _either("extra_forced_iterations", forced, "iterations", iterations)
    if max_cluster_size < 1 or (effort is not None and effort < 1):
        raise ValueError(
            "max_cluster_size and iterations start at 1, and extra_forced_iterations at 0"
        )
    if randomness != _USUAL_RANDOMNESS:
        warn("randomness has no effect; for a wider search, raise extra_forced_iterations")
    model = NDFA(
        method="leiden",
        objective="modularity" if use_modularity else "cpm",
        resolution=resolution,
        effort=effort or 1,
        random_state=_either("random_seed", random_seed, "seed", seed),
        n_jobs=n_jobs,
    )
    given = _either("graph", graph, "edges", edges)
    nodes, matrix = _read(given, weight_attribute, is_weighted, weight_default, check_directed)
    if not matrix.count_nonzero():
        raise BadInputError("the graph has no edges")
    held = as_graph(matrix, duplicates="sum", weight_transform="none", n_jobs=n_jobs)
    initial = (
        [starting_communities.get(node, -1) for node in nodes] if starting_communities else None
    )
    with muting("unplaced"):
        model._fit(held, initial=initial)
        levels = [model.labels_]
        if unplaced := model.n_unplaced_:
            warn(f"{unplaced} of the nodes have no edge, and so no row")
        while (levels[-1] >= 0).any():
            levels.append(_divide(model, held, levels[-1], max_cluster_size))
    return _rows_of(nodes, levels)
