"""Writes a mesh of ROWS × COLUMNS nodes: unweighted, with ids and edges in random order.

python -m harness.meshes grid|triangular|delaunay ROWS COLUMNS GRAPH
"""

import sys
from typing import Any

import numpy as np


def pairs(sources: Any, targets: Any) -> Any:
    return np.column_stack([sources.ravel(), targets.ravel()])


def grid(nodes: Any) -> Any:
    return np.vstack([pairs(nodes[:-1], nodes[1:]), pairs(nodes[:, :-1], nodes[:, 1:])])


def triangular(nodes: Any) -> Any:
    """One diagonal in each square of the grid gives every inner node six neighbours."""
    return np.vstack([grid(nodes), pairs(nodes[:-1, :-1], nodes[1:, 1:])])


def delaunay(nodes: Any) -> Any:
    """The triangulation of random points in a rectangle."""
    from scipy.spatial import Delaunay

    points = np.random.default_rng(2).random((nodes.size, 2)) * nodes.shape
    corners = nodes.ravel()[Delaunay(points).simplices]
    return np.unique(np.sort(pairs(corners, np.roll(corners, 1, axis=1))), axis=0)


SHAPES = {shape.__name__: shape for shape in [grid, triangular, delaunay]}


def main(shape: str, rows: int, columns: int, graph: str) -> None:
    random = np.random.default_rng(1)
    edges = SHAPES[shape](random.permutation(rows * columns).reshape(rows, columns))
    np.savetxt(graph, random.permutation(edges), fmt="%d", delimiter="\t")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4])
