"""Times steps inside one Python process, without its imports, and prints the seconds.

python -m harness.in_memory read GRAPH
python -m harness.in_memory cluster GRAPH K REPEATS
"""

import argparse
import statistics
import sys
import timeit

import ndfa
import numpy as np
import pandas  # noqa: F401 - imported before the clock starts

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


if __name__ == "__main__":
    if sys.argv[1] == "read":
        time_reading(sys.argv[2])
    else:
        time_clustering(sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
