"""The NetworkX backend. Only NetworkX imports it, through an entry point.

NetworkX takes any name here that matches one of its algorithms for an implementation of it. A
NotImplementedError declines a call, which NetworkX then gives to its next backend or runs itself.
"""

import inspect
import random
from collections.abc import Collection, Hashable, Iterable, Iterator
from itertools import chain, compress
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ndfa._convert import as_graph
from ndfa._estimator import NDFA
from ndfa._graph import Graph
from ndfa._messages import muting
from ndfa._scores import score

Partition: TypeAlias = list[set[Hashable]]
Seed: TypeAlias = random.Random | None

_USUAL_THRESHOLD = 1e-7  # NetworkX's default, which means to go on while anything is gained


def convert_from_nx(graph: Any, *_: object, **__: object) -> Any:
    """Each call converts for itself, since a cached copy would miss a weight that was edited."""
    return graph


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result


def can_run(name: str, args: object, kwargs: object) -> bool | str:
    """NetworkX passes arguments by position, so a release with other ones would be misread."""
    theirs = inspect.signature(getattr(nx.community, name)).parameters
    ours = inspect.signature(globals()[name]).parameters
    matches = [word for word in theirs if not word.startswith("backend")] == list(ours)
    return matches or f"ndfa knows {name} with the arguments {', '.join(ours)}"


def on_start_tests(items: Iterable[Any]) -> None:
    """Marks those of NetworkX's tests that expect the outcome of its own random numbers."""
    import pytest

    pinned = ["test_karate_club_partition", "test_undirected_selfloops", "test_none_weight_param"]
    reasons = dict.fromkeys(pinned, "ndfa finds a better partition than the one that it expects")
    reasons["test_multigraph"] = "its two graphs differ in a weight, and ndfa's partitions follow"
    for item in items:
        if item.path.name == "test_louvain.py" and item.name in reasons:
            item.add_marker(pytest.mark.xfail(reason=reasons[item.name], raises=AssertionError))


def _places_of(ends: Iterable[Any], count: int, nodes: list[Any]) -> NDArray[Any]:
    """Small whole numbers are looked up in an array, which misses the cache less than a dict."""
    if set(map(type, nodes)) == {int} and 0 <= min(nodes) <= max(nodes) <= count + len(nodes):
        table = np.empty(max(nodes) + 1, np.int32)
        table[nodes] = np.arange(len(nodes))
        return table[np.fromiter(ends, np.int64, count)]
    place = {node: number for number, node in enumerate(nodes)}
    return np.fromiter(map(place.__getitem__, ends), np.int32, count)


def _weights_of(edges: Iterable[Any], weight: Hashable, is_multigraph: bool) -> NDArray[Any]:
    """An edge without the attribute weighs 1, and parallel edges add up."""
    if not is_multigraph:
        values = [edge.get(weight, 1) for edge in edges]
    else:
        values = [sum(edge.get(weight, 1) for edge in bundle.values()) for bundle in edges]
    weights = np.array(values)
    if weights.dtype.kind not in "biuf" or not (np.isfinite(weights) & (weights >= 0)).all():
        # With negative weights ndfa's modularity is the signed one, and NetworkX's is not.
        raise NotImplementedError("the weights must be finite numbers, and none negative")
    return weights.astype(float)


def _convert(G: Any, weight: Hashable, resolution: float) -> Graph | None:
    """The graph with its nodes numbered in order, or None if it has no weight at all."""
    # The cache holds only G itself, and NetworkX would warn at the next call that it may be stale.
    (getattr(G, "__networkx_cache__", None) or {}).get("backends", {}).pop("ndfa", None)
    if callable(weight):
        raise NotImplementedError("weight must name an attribute")
    if not 0 < resolution < np.inf:
        raise NotImplementedError("resolution must be above 0")
    # Reading whole rows keeps the loops in C, which is several times as fast as G.edges.
    row_of = dict(G.adjacency())
    rows = [row_of[node] for node in G]
    sources = np.repeat(np.arange(len(rows), dtype=np.int32), list(map(len, rows)))
    targets = _places_of(chain.from_iterable(rows), len(sources), list(G))
    kept = (sources <= targets) | G.is_directed()
    edges = compress(chain.from_iterable(row.values() for row in rows), kept.tolist())
    weights = _weights_of(edges, weight, G.is_multigraph())
    if not weights.any():
        return None
    matrix = sparse.coo_array((weights, (sources[kept], targets[kept])), shape=(len(rows),) * 2)
    return as_graph(matrix, duplicates="sum", directed=G.is_directed(), weight_transform="none")


def _sets_of(G: Any, labels: list[int]) -> Partition:
    """In the order of their last nodes. An unplaced node is a set by itself."""
    groups: dict[int, set[Hashable]] = {}
    for place, (node, label) in reversed(list(enumerate(zip(G, labels, strict=True)))):
        groups.setdefault(label if label >= 0 else ~place, set()).add(node)
    return list(groups.values())[::-1]


def _rising_levels(graph: Graph, model: NDFA, threshold: float) -> list[list[int]]:
    """From the finest level up to the result, or to the first that is within `threshold` of it."""
    assert model.levels_ is not None
    levels, values = list[list[int]](), list[float]()
    for labels in model.levels_[model.levels_.max(axis=1) >= model.labels_.max()]:
        value = score(graph, labels, resolution=model.resolution).objective
        if not values or value < values[-1]:
            levels.append(labels.tolist())
            values.append(value)
    slack = threshold if threshold > _USUAL_THRESHOLD else 0
    last = sum(value >= values[0] - slack for value in values) - 1
    return levels[last:][::-1]


def _search(
    G: Any, weight: Hashable, resolution: float, threshold: float, seed: Seed, levels: bool
) -> list[list[int]]:
    graph = _convert(G, weight, resolution)
    if graph is None or graph.n_edges == 0:
        return [[-1] * len(G)]
    # NetworkX's wrappers of NumPy's generators have few of the methods of random.Random.
    number = int((seed or random).random() * 2**31)
    model = NDFA(method="leiden", resolution=resolution, levels=levels, random_state=number)
    with muting("unplaced"):
        model._fit(graph)
    return _rising_levels(graph, model, threshold) if levels else [model.labels_.tolist()]


def louvain_partitions(
    G: Any,
    weight: Hashable = "weight",
    resolution: float = 1,
    threshold: float = _USUAL_THRESHOLD,
    seed: Seed = None,
) -> Iterator[Partition]:
    levels = _search(G, weight, resolution, threshold, seed, levels=True)
    nodes = list(G)
    return (_sets_of(nodes, labels) for labels in levels)


def louvain_communities(
    G: Any,
    weight: Hashable = "weight",
    resolution: float = 1,
    threshold: float = _USUAL_THRESHOLD,
    max_level: int | None = None,
    seed: Seed = None,
) -> Partition:
    if max_level is not None and max_level <= 0:
        raise ValueError(f"max_level argument must be a positive integer or None, not {max_level}")
    stops_early = max_level is not None or threshold > _USUAL_THRESHOLD
    levels = _search(G, weight, resolution, threshold, seed, levels=stops_early)
    return _sets_of(G, levels[:max_level][-1])


def leiden_partitions(
    G: Any, weight: Hashable = "weight", resolution: float = 1, seed: Seed = None
) -> Iterator[Partition]:
    return louvain_partitions(G, weight, resolution, seed=seed)


def leiden_communities(
    G: Any,
    weight: Hashable = "weight",
    resolution: float = 1,
    max_level: int | None = None,
    seed: Seed = None,
) -> Partition:
    return louvain_communities(G, weight, resolution, max_level=max_level, seed=seed)


def modularity(
    G: Any,
    communities: Iterable[Collection[Hashable]],
    weight: Hashable = "weight",
    resolution: float = 1,
) -> float:
    # This may decline, so it comes before `communities` is used up.
    graph = _convert(G, weight, resolution)
    if graph is None:
        raise NotImplementedError("a graph without weight has no modularity")
    groups = list(communities)
    members = [(node, label) for label, group in enumerate(groups) for node in group if node in G]
    label_of = dict(members)
    if not len(members) == len(label_of) == len(G):
        raise nx.community.quality.NotAPartition(G, groups)
    labels = np.array([label_of[node] for node in G])
    return score(graph, labels, resolution=resolution).objective
