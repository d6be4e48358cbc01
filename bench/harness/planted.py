"""Writes a planted graph with NumPy and pandas: weighted, with ids in random order.

It owes nothing to ndfa's generator, so it is also that generator's peer.

    python -m harness.planted NODES EDGES K GRAPH [TRUTH]
"""

import sys

import numpy as np
import pandas as pd

MIXING = 0.2


def main(nodes: int, edges: int, k: int, graph: str, truth: str | None = None) -> None:
    random = np.random.default_rng(1)
    labels = random.integers(k, size=nodes)
    members = np.argsort(labels, kind="stable")
    starts = np.searchsorted(labels[members], np.arange(k + 1))
    sources = random.integers(nodes, size=edges)
    leaves = random.random(edges) < MIXING
    blocks = (labels[sources] + leaves * random.integers(1, k, size=edges)) % k
    targets = members[random.integers(starts[blocks], starts[blocks + 1])]
    weights = random.uniform(0.5, 1.5, edges).round(3)
    rows = pd.DataFrame({"source": sources, "target": targets, "weight": weights})
    rows.to_csv(graph, sep="\t", header=False, index=False)
    if truth:
        pd.Series(labels).to_csv(truth, sep="\t", header=False)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), *sys.argv[4:])
