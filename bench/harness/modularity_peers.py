"""The peers that maximise modularity. Each builds its own graph, and times only the clustering."""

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


def leiden(edges: Edges, seed: int) -> Partition:
    import igraph

    random.seed(seed)
    graph = igraph.Graph(edges.nodes, np.column_stack([edges.sources, edges.targets]))
    weights = None if edges.weights is None else edges.weights.tolist()
    found, seconds = timed(lambda: graph.community_leiden("modularity", weights, n_iterations=2))
    return Partition(found.membership, seconds)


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


OPTIMIZERS = {peer.__name__: peer for peer in [plm, leiden, signed_leiden]}
