"""Writes a directed graph whose groups show only in the directions of its arcs.

The pairs are drawn with no regard to the groups, so the undirected graph says nothing of them. The
groups stand in a ring. An arc between neighbours in the ring nearly always points onward, and any
other arc points either way.

    python -m harness.flows NODES DEGREE K HEAVY_TAILED GRAPH TRUTH
"""

import sys

import numpy as np
import pandas as pd

BACKWARD = 0.05
DEGREE_EXPONENT = 2.5


def main(nodes: int, degree: int, k: int, heavy_tailed: int, graph: str, truth: str) -> None:
    random = np.random.default_rng(1)
    appeal = 1 + heavy_tailed * random.pareto(DEGREE_EXPONENT - 1, nodes)
    drawn = random.choice(nodes, (nodes * degree // 2, 2), p=appeal / appeal.sum())
    first, second = np.unique(np.sort(drawn[drawn[:, 0] != drawn[:, 1]]), axis=0).T
    labels = random.integers(k, size=nodes)
    step = (labels[second] - labels[first]) % k
    chance = np.select([step == 1, step == k - 1], [1 - BACKWARD, BACKWARD], 0.5)
    arcs = np.where(random.random(len(step)) < chance, [first, second], [second, first])
    pd.DataFrame(arcs.T).to_csv(graph, sep="\t", header=["source", "target"], index=False)
    pd.Series(labels).to_csv(truth, sep="\t", header=False)


if __name__ == "__main__":
    nodes, degree, k, heavy_tailed = map(int, sys.argv[1:5])
    main(nodes, degree, k, heavy_tailed, *sys.argv[5:])
