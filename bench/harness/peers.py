"""The peers, as their users would write them: from an edge list to a labels file.

Each imports only what it needs, since that is part of its time. Edge lists are tab-separated, with
integer ids and no header.
"""

import argparse
from collections.abc import Callable
from typing import Any

import numpy as np

from harness.modularity_peers import OPTIMIZERS, Edges

Options = argparse.Namespace


def read_with_pandas(files: list[str]) -> list[Any]:
    import pandas as pd

    rows = pd.concat(pd.read_csv(name, sep="\t", header=None, comment="#") for name in files)
    return [rows[column].to_numpy() for column in rows]


def read_with_pyarrow(files: list[str]) -> list[Any]:
    import pyarrow as pa
    from pyarrow import csv

    layout = {
        "read_options": csv.ReadOptions(autogenerate_column_names=True),
        "parse_options": csv.ParseOptions(delimiter="\t", invalid_row_handler=lambda _: "skip"),
        "convert_options": csv.ConvertOptions(column_types={"f0": pa.int32(), "f1": pa.int32()}),
    }
    rows = pa.concat_tables(csv.read_csv(name, **layout) for name in files)
    return [column.to_numpy() for column in rows.columns]


def number_nodes(columns: list[Any]) -> tuple[Any, Any, Any, Any]:
    """Gives the ids, and the edges' sources, targets and weights."""
    sources, targets = columns[:2]
    weights = columns[2] if len(columns) > 2 else np.ones(len(sources))
    present = np.zeros(max(sources.max(), targets.max()) + 1, bool)
    present[sources] = present[targets] = True
    if not present.all():
        places = np.cumsum(present, dtype=np.int32) - 1
        sources, targets = places[sources], places[targets]
    return np.flatnonzero(present), sources, targets, weights


def read_matrix(
    options: Options, reader: Callable[[list[str]], list[Any]], dtype: type
) -> tuple[Any, Any]:
    from scipy import sparse

    ids, sources, targets, weights = number_nodes(reader(options.files))
    half = sparse.csr_matrix((weights.astype(dtype), (sources, targets)), shape=(len(ids),) * 2)
    matrix = half + half.T
    if options.largest_component:
        components = sparse.csgraph.connected_components(matrix, directed=False)[1]
        kept = components == np.bincount(components).argmax()
        return ids[kept], matrix[kept][:, kept]
    return ids, matrix


def unit_rows(vectors: Any) -> Any:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1)


def eigsh_and_kmeans(matrix: Any, k: int, tolerance: float, seed: int = 0) -> Any:
    from scipy.sparse.linalg import eigsh
    from sklearn.cluster import KMeans

    vectors = eigsh(matrix, k, tol=tolerance)[1]
    return KMeans(k, n_init=10, random_state=seed).fit_predict(unit_rows(vectors))


def baseline(options: Options) -> tuple[Any, Any]:
    ids, matrix = read_matrix(options, read_with_pandas, np.float64)
    return ids, eigsh_and_kmeans(matrix, options.k, 0 if options.tiny_rows else 1e-4, options.seed)


def expert_vectors(matrix: Any, options: Options) -> Any:
    from scipy.sparse.linalg import eigsh, lobpcg
    from sklearn.utils.extmath import randomized_svd

    if options.solver == "lobpcg":
        start = np.random.default_rng(options.seed).standard_normal((matrix.shape[0], options.k))
        return lobpcg(matrix, start.astype(matrix.dtype), maxiter=12, tol=0.5)[1]
    if options.solver == "randomized":
        return randomized_svd(
            matrix, options.k, n_iter=6, n_oversamples=4, random_state=options.seed
        )[0]
    tolerance = 0 if options.tiny_rows else 1e-2
    if options.solver == "primme":
        import primme

        # It is much faster at one end of the spectrum than at both.
        return primme.eigsh(matrix, options.k, which="LA", tol=tolerance)[1]
    return eigsh(matrix, options.k, tol=tolerance)[1]


def kmeans_from_sample(rows: Any, k: int, seed: int) -> Any:
    from sklearn.cluster import KMeans

    sample = rows[:: 1 + len(rows) // 10_000]
    centres = KMeans(k, n_init=10, random_state=seed).fit(sample).cluster_centers_
    return KMeans(k, init=centres, n_init=1).fit_predict(rows)


def expert(options: Options) -> tuple[Any, Any]:
    """pyarrow, single precision, a loose solve, and k-means' starts compared on a sample."""
    dtype = np.float64 if options.tiny_rows else np.float32
    ids, matrix = read_matrix(options, read_with_pyarrow, dtype)
    rows = unit_rows(expert_vectors(matrix, options)).astype(np.float32)
    return ids, kmeans_from_sample(rows, options.k, options.seed)


def scikit_network(options: Options) -> tuple[Any, Any]:
    from sknetwork.clustering import Louvain

    ids, matrix = read_matrix(options, read_with_pyarrow, np.float32)
    return ids, Louvain(return_probs=False, return_aggregate=False).fit_predict(matrix)


def read_edges(options: Options) -> tuple[Any, Any, Any, Any]:
    reader = read_with_pandas if options.pandas else read_with_pyarrow
    if not options.largest_component:
        return number_nodes(reader(options.files))
    from scipy import sparse

    ids, matrix = read_matrix(options, reader, np.float64)
    edges = sparse.triu(matrix)
    return ids, edges.row, edges.col, edges.data


def by_modularity(options: Options) -> tuple[Any, Any]:
    ids, *columns = read_edges(options)
    return ids, np.array(OPTIMIZERS[options.peer](Edges(len(ids), *columns), options.seed).labels)


def spectral_clustering(options: Options) -> tuple[Any, Any]:
    from sklearn.cluster import SpectralClustering

    ids, matrix = read_matrix(options, read_with_pandas, np.float64)
    solver = "arpack" if len(ids) < 10_000 else "lobpcg"  # ARPACK's shift-invert fills in
    model = SpectralClustering(
        options.k, affinity="precomputed", eigen_solver=solver, random_state=options.seed
    )
    return ids, model.fit_predict(matrix)


def spectral_coclustering(options: Options) -> tuple[Any, Any]:
    """For a connected two-mode graph, whose sides are the even and odd distances from a node."""
    from scipy import sparse
    from sklearn.cluster import SpectralCoclustering

    ids, matrix = read_matrix(options, read_with_pandas, np.float64)
    is_row = sparse.csgraph.shortest_path(matrix, unweighted=True, indices=0) % 2 == 0
    model = SpectralCoclustering(options.k, random_state=options.seed)
    model.fit(matrix[is_row][:, ~is_row])
    return np.r_[ids[is_row], ids[~is_row]], np.r_[model.row_labels_, model.column_labels_]


def graspologic(options: Options) -> tuple[Any, Any]:
    """Its regularised Laplacian embedding, with unit rows, as for a degree-corrected model."""
    from graspologic.embed import LaplacianSpectralEmbed
    from scipy import sparse
    from sklearn.cluster import KMeans

    ids, matrix = read_matrix(options, read_with_pandas, np.float64)
    embedder = LaplacianSpectralEmbed(form="R-DAD", n_components=options.k, svd_seed=options.seed)
    rows = unit_rows(embedder.fit_transform(sparse.csr_array(matrix)))
    return ids, KMeans(options.k, n_init=10, random_state=options.seed).fit_predict(rows)


PEERS = {
    peer.__name__: peer
    for peer in [
        baseline,
        expert,
        scikit_network,
        spectral_clustering,
        spectral_coclustering,
        graspologic,
    ]
} | dict.fromkeys(OPTIMIZERS, by_modularity)


def write_labels(path: str, ids: Any, labels: Any) -> None:
    with open(path, "w") as file:  # noqa: PTH123
        file.writelines(map("{}\t{}\n".format, ids.tolist(), labels.tolist()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=PEERS)
    parser.add_argument("files", nargs="+")
    parser.add_argument("-k", type=int, required=True)
    parser.add_argument("-o", dest="output", required=True, help="{} in it stands for the seed")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument(
        "--solver", choices=["eigsh", "lobpcg", "randomized", "primme"], default="eigsh"
    )
    parser.add_argument("--largest-component", action="store_true")
    parser.add_argument("--tiny-rows", action="store_true")
    parser.add_argument("--pandas", action="store_true", help="PLM and Leiden read with it")
    options = parser.parse_args()
    for options.seed in range(options.seeds):  # noqa: B020 - the peers read it from there
        write_labels(options.output.replace("{}", str(options.seed)), *PEERS[options.peer](options))


if __name__ == "__main__":
    main()
