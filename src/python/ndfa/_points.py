"""The graph of points' nearest neighbours, which scikit-learn finds.

Two points are joined if either lists the other, which leaves no outlier alone, and all edges weigh
the same. Weights from distances need a scale. Those that favour mutual or shared neighbours make
chance clumps look like groups, so that a long shape such as a crescent falls into pieces.
"""

from collections.abc import Generator, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.utils import check_array

from ndfa._arguments import run_with
from ndfa._convert import GraphLike, as_graph
from ndfa._graph import Graph
from ndfa._messages import warn
from ndfa._native import BadInputError, default_threads
from ndfa._progress import Bar
from ndfa._reading import Edges, Reading, assemble

# Between two searches of this many rows, progress is shown and Ctrl-C is answered.
_ROWS_AT_A_TIME = 512


def _checked(given: Any) -> Any:
    if not (
        sparse.issparse(given) or hasattr(given, "__array__") or isinstance(given, list | tuple)
    ):
        raise TypeError(
            "n_neighbors is for points, as the rows of an array, a sparse matrix or a DataFrame, "
            f"and not for {type(given).__name__}; leave it out if this is a graph"
        )
    for heading, dtype in zip(
        getattr(given, "columns", ()), getattr(given, "dtypes", ()), strict=False
    ):
        if getattr(dtype, "kind", "f") not in "biuf":
            raise BadInputError(
                f"the column {heading!r} has the type {dtype}, but with n_neighbors every column "
                "is a coordinate; drop it, make it the index, or convert it to numbers"
            )
    try:
        points = check_array(
            given, accept_sparse="csr", dtype=[np.float64, np.float32], input_name="X"
        )
    except ValueError as error:
        raise BadInputError(str(error)) from None
    if sparse.issparse(points):
        points = points.copy()
        points.sum_duplicates()
        points.eliminate_zeros()
    return points


def _search(points: Any, count: int, threads: int) -> Generator[NDArray[np.intp], None, None]:
    """The `count` nearest to each point, for some rows at a time.

    scikit-learn's own threads break ties between distances in a way that depends on their number,
    so each of ours searches for its rows alone.
    """
    # Imported here, since they take a while to load and most programs have a graph already.
    from sklearn.neighbors import NearestNeighbors
    from threadpoolctl import ThreadpoolController

    search, pools = NearestNeighbors(n_neighbors=count).fit(points), ThreadpoolController()

    def search_from(start: int) -> Any:
        return search.kneighbors(points[start : start + _ROWS_AT_A_TIME], return_distance=False)

    # OpenMP has a limit for each thread, and BLAS one for the process.
    alone = partial(pools.select(user_api="openmp").limit, limits=1)
    with pools.limit(limits=1), ThreadPoolExecutor(threads, initializer=alone) as workers:
        yield from workers.map(search_from, range(0, points.shape[0], _ROWS_AT_A_TIME))


def _nearest(points: Any, count: int, n_jobs: int | None) -> NDArray[np.intp]:
    """For each point, the `count` nearest of the others."""
    rows, threads = points.shape[0], run_with(n_jobs=n_jobs)[1] or default_threads()
    nearest, done = np.empty((rows, count + 1), np.intp), 0
    with closing(Bar()) as bar, closing(_search(points, count + 1, threads)) as parts:
        for part in parts:
            nearest[done : done + len(part)] = part
            done += len(part)
            bar.advance(b"finding neighbours", done / rows)
    is_spare = nearest == np.arange(rows)[:, None]
    is_spare[:, -1] |= ~is_spare.any(axis=1)  # a point's copies may have crowded it out
    return np.reshape(nearest[~is_spare], (rows, count))


def _fingerprints(points: Any) -> list[int]:
    if not sparse.issparse(points):
        return [hash((row + 0).tobytes()) for row in points]  # adding 0 turns -0.0 into 0.0
    rows = map(slice, points.indptr[:-1], points.indptr[1:])
    return [hash((points.indices[row].tobytes(), points.data[row].tobytes())) for row in rows]


def _stand_ins(points: Any, count: int) -> NDArray[np.intp]:
    """For each point itself, or the first of its copies if they fill its list of neighbours.

    Which of many copies are listed is arbitrary, and could divide them. Gathered on the first, the
    lists make a star, which stays whole.
    """
    _, first, kind, copies = np.unique(
        _fingerprints(points), return_index=True, return_inverse=True, return_counts=True
    )
    is_crowded = copies[kind] > count
    if is_crowded.any():
        warn(
            f"{is_crowded.sum()} rows have {count} or more exact copies, which are then their only "
            "neighbours; drop the repeated rows, or raise n_neighbors",
            "points",
        )
    return np.where(is_crowded, first[kind], np.arange(len(kind)))


def _nodes_of(given: object, rows: int) -> Sequence[Hashable]:
    """A DataFrame's index if it tells the rows apart, and otherwise their numbers."""
    index: Any = getattr(given, "index", None)
    return list(index.tolist()) if getattr(index, "is_unique", False) else range(rows)


def _neighbour_graph(given: object, count: int, n_jobs: int | None) -> Graph:
    if isinstance(count, bool) or not (isinstance(count, int | np.integer) and count >= 1):
        raise ValueError(f"n_neighbors must be None or a whole number from 1, not {count!r}")
    points = _checked(given)
    rows = points.shape[0]
    if rows <= count + 1:
        raise ValueError(
            f"n_neighbors={count} would join every pair of points, since n_samples={rows}; "
            "it should be below the size of the smallest group"
        )
    targets = _stand_ins(points, count)[_nearest(points, count, n_jobs)].ravel()
    sources = np.repeat(np.arange(rows), count)
    others = sources != targets
    edges = Edges((rows,), sources[others], targets[others], None)
    graph = assemble(edges, Reading(), n_jobs)
    graph.notes = [f"each point is joined to its {count} nearest neighbours"]
    graph._nodes = _nodes_of(given, rows)
    return graph


def graph_of(
    given: GraphLike, n_neighbors: int | None, n_jobs: int | None, **options: Any
) -> Graph:
    """The graph that is given, or with `n_neighbors` that of the points. Options are as_graph's."""
    if n_neighbors is None:
        return as_graph(given, n_jobs=n_jobs, **options)
    reading = Reading(**options)
    reading = replace(reading, bipartite=reading.bipartite or None)
    reading.refuse("points, which n_neighbors joins", *(field.name for field in fields(reading)))
    return _neighbour_graph(given, n_neighbors, n_jobs)
