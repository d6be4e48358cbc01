"""The peers that maximise an objective. Each builds its graph, and times only the clustering."""

import random
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Edges(NamedTuple):
    nodes: int
    sources: Any
    targets: Any
    weights: Any = None


class Partition(NamedTuple):
    labels: list[int]
    seconds: float


def timed(step: Callable[[], Any]) -> tuple[Any, float]:
    began = time.perf_counter()
    return step(), time.perf_counter() - began


def plm(edges: Edges, seed: int) -> Partition:
    import networkit

    networkit.setSeed(seed, False)
    weighted = edges.weights is not None
    graph = networkit.Graph(edges.nodes, weighted=weighted)
    ends = edges.sources.astype(np.uint64), edges.targets.astype(np.uint64)
    graph.addEdges((edges.weights.astype(float), ends) if weighted else ends)
    found, seconds = timed(lambda: networkit.community.PLM(graph).run())
    return Partition(found.getPartition().getVector(), seconds)


def leiden(
    edges: Edges, seed: int, iterations: int = 2, directed: bool = False, **objective: Any
) -> Partition:
    """`objective` has keywords of community_leiden, where modularity is not what is wanted."""
    import igraph

    random.seed(seed)
    graph = igraph.Graph(edges.nodes, np.column_stack([edges.sources, edges.targets]), directed)
    weights = None if edges.weights is None else edges.weights.tolist()
    call = {"objective_function": "modularity", "weights": weights, "n_iterations": iterations}
    if directed:
        # Left to itself, igraph 1.0.0 takes the outward strength for both ends of an arc, and so
        # maximises something other than its own directed modularity.
        call["node_weights"] = graph.strength(mode="out", weights=weights)
        call["node_in_weights"] = graph.strength(mode="in", weights=weights)
    found, seconds = timed(lambda: graph.community_leiden(**call | objective))
    return Partition(found.membership, seconds)


def hierarchical_leiden(edges: Edges, seed: int, max_cluster_size: int) -> Partition:
    """graspologic's final communities, for a graph without weights."""
    import graspologic_native

    ends = zip(edges.sources.tolist(), edges.targets.tolist(), strict=True)
    rows = [(str(source), str(target), 1.0) for source, target in ends]
    call = {"max_cluster_size": max_cluster_size, "seed": seed}
    found, seconds = timed(lambda: graspologic_native.hierarchical_leiden(rows, **call))
    final = {int(entry.node): entry.cluster for entry in found if entry.is_final_cluster}
    return Partition([final[node] for node in range(edges.nodes)], seconds)


def vieclus(edges: Edges, seed: int, limit: float = 10) -> Partition:
    """For a graph without weights or loops. It may take well over its limit of seconds."""
    from scipy import sparse
    from vieclus import cluster

    ones = np.ones(len(edges.sources), int)
    half = sparse.csr_array((ones, (edges.sources, edges.targets)), shape=(edges.nodes,) * 2)
    matrix = half + half.T
    rows = [part.tolist() for part in (matrix.indptr, matrix.data, matrix.indices)]
    found, seconds = timed(lambda: cluster([1] * edges.nodes, *rows, seed=seed, time_limit=limit))
    return Partition(found[1], seconds)


def signed_leiden(edges: Edges, seed: int) -> Partition:
    """leidenalg with a layer for each sign.

    This kind of layer leaves its modularity unscaled, so the positive one's less the negative
    one's is in proportion to the signed modularity of Gómez, Jensen and Arenas.
    """
    import igraph
    import leidenalg

    ends = np.column_stack([edges.sources, edges.targets])
    layers = [
        leidenalg.RBConfigurationVertexPartition(
            igraph.Graph(edges.nodes, ends[kept]),
            weights=np.abs(edges.weights[kept]).astype(float).tolist(),
        )
        for kept in [edges.weights > 0, edges.weights < 0]
    ]
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(seed)
    _, seconds = timed(lambda: optimiser.optimise_partition_multiplex(layers, [1, -1], 2))
    return Partition(layers[0].membership, seconds)


OPTIMIZERS: dict[str, Callable[..., Partition]] = {
    "plm": plm,
    "leiden": leiden,
    "hierarchical_leiden": hierarchical_leiden,
    "signed_leiden": signed_leiden,
    "vieclus": vieclus,
}
