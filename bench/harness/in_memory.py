"""Times steps inside one Python process, without its imports, and prints the seconds.

python -m harness.in_memory read GRAPH
python -m harness.in_memory cluster GRAPH K REPEATS
python -m harness.in_memory frame GRAPH LABELS
"""

import argparse
import statistics
import sys
import timeit

import ndfa
import numpy as np
import pandas as pd

from harness.peers import eigsh_and_kmeans, read_matrix, read_with_pandas


def time_reading(path: str) -> None:
    options = argparse.Namespace(files=[path], largest_component=False)
    print(timeit.timeit(lambda: read_matrix(options, read_with_pandas, np.float64), number=1))


def time_clustering(path: str, k: int, repeats: int) -> None:
    matrix = ndfa.read_graph(path).to_scipy()
    sides = [
        lambda: eigsh_and_kmeans(matrix, k, 1e-4),
        lambda: ndfa.NDFA(k, method="ndfa").fit(matrix),
    ]
    rounds = [[timeit.timeit(side, number=1) for side in sides] for _ in range(repeats)]
    print(*map(statistics.median, zip(*rounds, strict=True)))


def time_frame(path: str, labels: str) -> None:
    """`labels` are the command's, and the time counts only if the package finds the same."""
    edges = pd.read_csv(path, sep="\t", names=["source", "target", "weight"])
    model = ndfa.NDFA()
    print(timeit.timeit(lambda: model.fit(edges), number=1))
    expected = pd.read_csv(labels, sep="\t")
    if model.nodes_ != expected["node"].tolist() or any(model.labels_ != expected["community"]):
        raise SystemExit("the labels differ from the command's")


if __name__ == "__main__":
    if sys.argv[1] == "read":
        time_reading(sys.argv[2])
    elif sys.argv[1] == "frame":
        time_frame(sys.argv[2], sys.argv[3])
    else:
        time_clustering(sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
