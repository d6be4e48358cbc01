"""Saves an edge list as SciPy's symmetric CSR matrix, or prints the seconds that load_npz takes.

python -m harness.npz write GRAPH UNCOMPRESSED COMPRESSED
python -m harness.npz load MATRIX
"""

import sys
import timeit

import numpy as np
import scipy.sparse as sparse


def write(graph: str, uncompressed: str, compressed: str) -> None:
    sources, targets, weights = np.loadtxt(graph, unpack=True)
    nodes = int(max(sources.max(), targets.max())) + 1
    ends = sources.astype(np.int32), targets.astype(np.int32)
    half = sparse.csr_array((weights, ends), shape=(nodes, nodes))
    matrix = half + half.T
    sparse.save_npz(uncompressed, matrix, compressed=False)
    sparse.save_npz(compressed, matrix)


if __name__ == "__main__":
    if sys.argv[1] == "write":
        write(*sys.argv[2:])
    else:
        print(timeit.timeit(lambda: sparse.load_npz(sys.argv[2]), number=1))
