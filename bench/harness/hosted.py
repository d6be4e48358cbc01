"""Times one call inside scanpy or NetworkX, or its stand-in, and prints the figures as JSON.

python -m harness.hosted cells CELLS ndfa|peer REPEATS N_ITERATIONS
python -m harness.hosted network GRAPH ndfa|peer REPEATS
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from harness.measure import WORK

TYPES, DIMENSIONS, NEIGHBOURS = 30, 10, 15


def neighbour_graph(cells: int) -> Any:
    """scanpy's connectivities of cell types that differ in size and overlap."""
    from scanpy.neighbors._connectivity import umap
    from scipy.spatial import KDTree

    path = WORK / f"cells-{cells}.npz"
    if not path.exists():
        random = np.random.default_rng(0)
        types = random.choice(TYPES, cells, p=random.dirichlet(np.full(TYPES, 2)))
        # As principal components do, the later dimensions vary less.
        points = random.normal(0, 2, (TYPES, DIMENSIONS))[types]
        points = (points + random.normal(size=points.shape)) / np.arange(1, DIMENSIONS + 1) ** 0.5
        distances, indices = KDTree(points).query(points, NEIGHBOURS, workers=-1)
        sparse.save_npz(path, umap(indices, distances, n_obs=cells, n_neighbors=NEIGHBOURS), False)
    return sparse.load_npz(path)


def timed(call: Callable[[int], Any], judge: Callable[[Any], float], repeats: int) -> None:
    """Each run has its own seed, and the figures are medians."""
    seconds, values = [], []
    for seed in range(repeats):
        began = time.perf_counter()
        found = call(seed)
        seconds.append(time.perf_counter() - began)
        values.append(judge(found))
    medians = {"seconds": statistics.median(seconds), "modularity": statistics.median(values)}
    print(json.dumps(medians))


def time_cells(cells: int, is_ours: bool, repeats: int, n_iterations: int) -> None:
    import igraph  # noqa: F401 - scanpy would import it on the clock
    import ndfa
    import scanpy as sc

    matrix = neighbour_graph(cells)
    adata = sc.AnnData(shape=(cells, 1), obsp={"connectivities": matrix}, uns={"neighbors": {}})
    step = ndfa.tl.leiden if is_ours else sc.tl.leiden
    timed(
        lambda seed: step(adata, flavor="igraph", n_iterations=n_iterations, random_state=seed),
        lambda _: ndfa.score(matrix, adata.obs["leiden"].cat.codes.to_numpy()).modularity,
        repeats,
    )


def time_network(path: str, is_ours: bool, repeats: int) -> None:
    import ndfa  # noqa: F401 - NetworkX would import it on the clock

    graph = nx.read_edgelist(path, nodetype=int)
    backend = "ndfa" if is_ours else "networkx"
    timed(
        lambda seed: nx.community.louvain_communities(graph, seed=seed, backend=backend),
        lambda found: nx.community.modularity(graph, found, backend="networkx"),
        repeats,
    )


if __name__ == "__main__":
    kind, given, side, runs, *rest = sys.argv[1:]
    if kind == "cells":
        time_cells(int(given), side == "ndfa", int(runs), int(*rest))
    else:
        time_network(given, side == "ndfa", int(runs))
