"""The graphs on which a release and today's code are compared."""

import random
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

NAMES = ["karate", "planted", "ring", "named"]


class Graph(NamedTuple):
    path: Path
    truth: Path
    k: int


def _write(path, edges, labels):
    graph = Graph(path, path.with_suffix(".truth"), len(set(labels.values())))
    for file, rows in ((graph.path, edges), (graph.truth, labels.items())):
        file.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows), "utf-8")
    return graph


def _planted(path):
    """The communities differ in size, so that their numbering is not left to a tie."""
    draw = random.Random(1).random
    labels = dict(enumerate([0] * 140 + [1] * 100 + [2] * 60))
    edges = [
        (u, v)
        for u, v in combinations(labels, 2)
        if draw() < (0.3 if labels[u] == labels[v] else 0.01)
    ]
    return _write(path, edges, labels)


def _ring(path, cliques=40, size=5):
    """Many small communities, where a method may well take another road than on the others."""
    labels = {node: node // size for node in range(cliques * size)}
    edges = [(u, v) for u, v in combinations(labels, 2) if labels[u] == labels[v]]
    edges += [(first, (first + size + 1) % len(labels)) for first in range(0, len(labels), size)]
    return _write(path, edges, labels)


def _named(path):
    """Text ids, weights of both signs, a loop, a second component and a node without an edge."""
    labels = {f"Zoë {i}": int(i >= 12) for i in range(20)}
    edges = [(u, v, 1.25 if labels[u] == labels[v] else -0.1) for u, v in combinations(labels, 2)]
    edges += [("Zoë 0", "Zoë 0", 2), ("007", "7", 0.5), ("7", "alone", 0)]
    return _write(path, edges, labels | {"007": 1, "7": 1, "alone": 1})


def write_graphs(release, folder):
    samples = release.source / "datasets"
    return {
        "karate": Graph(samples / "karate.tsv", samples / "karate.labels.tsv", 2),
        "planted": _planted(folder / "planted.tsv"),
        "ring": _ring(folder / "ring.tsv"),
        "named": _named(folder / "named.tsv"),
    }
