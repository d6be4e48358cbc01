"""Graphs from SciPy's and NumPy's matrices, and from the one that an AnnData holds."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.utils import check_array

from ndfa import _native
from ndfa._arguments import Reals, run_with
from ndfa._graph import Graph
from ndfa._messages import warn
from ndfa._names import name_sides
from ndfa._reading import Edges, Reading, assemble

# Entries (i, j) and (j, i) count as equal if they differ only by rounding: that of single precision
# relative to their own size, or that of double precision relative to the largest entry.
_ENTRY_ROUNDING = 1e-6
_MATRIX_ROUNDING = 1e-14
# Ratings and counts take a few values, such as 0 to 10, and the ids in a list of edges take more.
_FEW_VALUES = 11
# With no more values or cells than these, ratings may well have no equal pair by chance.
_CHANCE_VALUES, _CHANCE_CELLS = 3, 8

_AS_EDGES = 'use as_graph(format="edges"), with an edge in each row'
FOR_POINTS = "if the rows are points, cluster them with NDFA(n_neighbors=15)"


def _checked(matrix: Any) -> Any:
    if matrix.dtype.kind in "SU":
        raise _native.BadInputError(f"a matrix holds numbers; for a list of edges, {_AS_EDGES}")
    try:
        checked = check_array(matrix, accept_sparse="csr", input_name="matrix")
        if sparse.issparse(checked):
            checked.check_format(full_check=False)
    except ValueError as error:
        raise _native.BadInputError(str(error)) from None
    if sparse.issparse(checked) and (np.diff(checked.indptr) < 0).any():
        raise _native.BadInputError("the sparse matrix is malformed: its offsets do not rise")
    return checked


def _rows_of(matrix: Any, reading: Reading) -> sparse.csr_array:
    """The matrix as CSR. If 0 is an edge, as for distances, a dense matrix keeps its zeros."""
    if sparse.issparse(matrix):
        return sparse.csr_array(matrix)
    present = np.ones(matrix.shape, bool) if reading.zero_is_edge else matrix != 0
    offsets = np.append(0, present.sum(axis=1).cumsum())
    columns = np.broadcast_to(np.arange(matrix.shape[1], dtype=np.int32), matrix.shape)[present]
    return sparse.csr_array((matrix[present].astype(float), columns, offsets), shape=matrix.shape)


def _entries_of(rows: sparse.csr_array, reading: Reading) -> sparse.coo_array:
    """Each entry once, by row and then by column. The caller's matrix stays as it is."""
    copy = rows.astype(np.float64, copy=True)
    try:
        copy.check_format(full_check=True)
    except ValueError as error:
        raise _native.BadInputError(f"the sparse matrix is malformed: {error}") from None
    copy.sum_duplicates()
    if not reading.zero_is_edge:
        copy.eliminate_zeros()
    return copy.tocoo()


def _mirror_images(entries: sparse.coo_array) -> tuple[NDArray[np.bool_], Reals]:
    """Whether each entry's mirror image is stored, and its value or else 0."""
    if entries.nnz == 0:
        return np.zeros(0, bool), entries.data
    size = np.int64(entries.shape[0])
    mirrors = entries.T.tocsr().tocoo()
    keys = entries.row.astype(np.int64) * size + entries.col
    mirror_keys = mirrors.row.astype(np.int64) * size + mirrors.col
    places = np.minimum(np.searchsorted(mirror_keys, keys), entries.nnz - 1)
    is_stored = mirror_keys[places] == keys
    return is_stored, np.where(is_stored, mirrors.data[places], 0)


def _lists_neighbours(rows: sparse.csr_array) -> bool:
    """Whether all rows have equally many entries, as in a graph of nearest neighbours."""
    lengths = np.diff(rows.indptr)
    return bool((lengths == lengths[0]).all())


def _pairs_of(entries: sparse.coo_array, may_be_one_way: bool) -> tuple[Edges, bool]:
    """Each pair once, and whether some were stored one way only."""
    row, column, weights = entries.row, entries.col, entries.data
    has_mirror, mirrors = _mirror_images(entries)
    means = weights + (mirrors - weights) / 2
    slack = _ENTRY_ROUNDING * abs(means) + _MATRIX_ROUNDING * abs(weights).max(initial=0)
    differs = abs(weights - mirrors) > slack
    faults = np.flatnonzero(differs & has_mirror if may_be_one_way else differs)
    if len(faults):
        first = faults[0]
        raise _native.BadInputError(
            f"the matrix is not symmetric: entry ({row[first]}, {column[first]}) is "
            f"{weights[first]:g} and its mirror image is {mirrors[first]:g}; join the two with "
            'as_graph(duplicates="max"), "mean" or "sum", pass directed=True if each row leads to '
            "its columns, or pass bipartite=True if rows and columns are two kinds of node"
        )
    kept = (row <= column) | ~has_mirror
    merged = np.where(has_mirror, means, weights)
    return Edges(entries.shape[:1], row[kept], column[kept], merged[kept]), bool(differs.any())


def _copy_if_sound(rows: sparse.csr_array, reading: Reading, n_jobs: int | None) -> Graph | None:
    """The fast path: copies a matrix that is sorted and exactly symmetric, or else gives None."""
    keeps_weights = reading.weight_transform in (None, "none") and not reading.unweighted
    if not keeps_weights or reading.duplicates != "auto" or reading.directed:
        return None
    handle = _native.graph_from_csr(
        run_with(n_jobs=n_jobs),
        rows.shape[0],
        np.ascontiguousarray(rows.indptr, np.int64),
        np.ascontiguousarray(rows.indices, np.int32),
        np.ascontiguousarray(rows.data, np.float64),
        reading.weight_transform is None,
    )
    return Graph(handle, range(rows.shape[0])) if handle else None


def _doubt_neighbours(entries: sparse.coo_array, reading: Reading) -> Reading:
    """Distances in many dimensions cannot be told from strengths by their values alone."""
    if reading.weight_transform is not None or reading.unweighted or np.ptp(entries.data) == 0:
        return reading
    warn(
        "the weights of a neighbour graph are often distances; if these are, pass "
        'weight_transform="distance", and if not, weight_transform="none"',
        "doubtful_weights",
    )
    return replace(reading, weight_transform="none")


def _from_square(matrix: Any, reading: Reading, n_jobs: int | None) -> Graph:
    rows = _rows_of(matrix, reading)
    if graph := _copy_if_sound(rows, reading, n_jobs):
        return graph
    entries = _entries_of(rows, reading)
    is_partial = 0 < entries.nnz < rows.shape[0] * (rows.shape[0] - 1)
    if reading.directed and is_partial and sparse.issparse(matrix) and _lists_neighbours(rows):
        reading = _doubt_neighbours(entries, reading)
    if reading.duplicates != "auto" or reading.directed:
        edges = Edges(rows.shape[:1], entries.row, entries.col, entries.data)
        return assemble(edges, reading, n_jobs)
    may_be_one_way = sparse.issparse(matrix) and (reading.zero_is_edge or _lists_neighbours(rows))
    edges, is_one_way = _pairs_of(entries, may_be_one_way)
    if not is_one_way:
        return assemble(edges, reading, n_jobs)
    graph = assemble(edges, _doubt_neighbours(entries, reading), n_jobs)
    graph.notes.append("rows list neighbours; two nodes are joined if either lists the other")
    return graph


def _may_list_edges(matrix: Any) -> bool:
    """Whether a dense array of 2 or 3 columns, or rows, looks like a list of edges."""
    if sparse.issparse(matrix) or min(matrix.shape) not in (2, 3):
        return False
    ends = matrix[:, :2] if matrix.shape[1] <= 3 else matrix[:2]
    values = len(np.unique(ends))
    # Two ratings in a row are often equal, but the two ends of an edge rarely are.
    has_no_loop = (np.diff(ends, axis=int(matrix.shape[1] <= 3)) != 0).all()
    is_beyond_chance = values > _CHANCE_VALUES and ends.size > _CHANCE_CELLS
    are_like_ids = values > _FEW_VALUES or (has_no_loop and is_beyond_chance)
    return bool((ends % 1 == 0).all() and are_like_ids)


def _may_be_points(entries: sparse.coo_array) -> bool:
    """Measurements fill their table with many values. Links are few, and ratings have few."""
    rows, columns = entries.shape
    return bool(2 * entries.nnz > rows * columns and len(np.unique(entries.data)) > _FEW_VALUES)


def _from_two_kinds(matrix: Any, reading: Reading, n_jobs: int | None) -> Graph:
    if reading.bipartite is None and reading.format is None and _may_list_edges(matrix):
        raise _native.BadInputError(
            f"an array of the shape {matrix.shape} may be a two-mode matrix or a list of edges; "
            f"pass bipartite=True for the first, and for the second {_AS_EDGES}; {FOR_POINTS}"
        )
    entries = _entries_of(_rows_of(matrix, reading), reading)
    if reading.bipartite is None and not reading.zero_is_edge and _may_be_points(entries):
        warn(
            f"the matrix of the shape {matrix.shape} was read as a two-mode graph, with a node for "
            f"each row and each column; {FOR_POINTS}, and if not, pass bipartite=True",
            "points",
        )
    graph = assemble(Edges(matrix.shape, entries.row, entries.col, entries.data), reading, n_jobs)
    name_sides(graph, [list(map(str, range(1, count + 1))) for count in matrix.shape])
    graph._ids = [number for count in matrix.shape for number in range(count)]
    return graph


def is_two_mode(shape: tuple[int, ...], reading: Reading) -> bool:
    return bool(reading.bipartite) or shape[0] != shape[1]


def from_matrix(given: Any, reading: Reading, n_jobs: int | None) -> Graph:
    reading.refuse("a matrix", "columns", "weight_column")
    if reading.format not in (None, "matrix"):
        raise ValueError(f"a matrix cannot be read as {reading.format!r}")
    matrix = _checked(given if sparse.issparse(given) else np.asarray(given))
    if not is_two_mode(matrix.shape, reading):
        return _from_square(matrix, reading, n_jobs)
    if reading.directed:
        raise ValueError(
            f"with directed=True the matrix must be square, not {matrix.shape}; if this is a list "
            f"of edges, {_AS_EDGES}"
        )
    if reading.bipartite is not None and not reading.bipartite:
        raise ValueError(f"with bipartite=False the matrix must be square, not {matrix.shape}")
    is_unsaid = reading.bipartite is None and reading.format is None
    if isinstance(given, list) and matrix.shape[1] <= 3 and is_unsaid:
        raise _native.BadInputError(
            "a list of short rows may be a two-mode matrix or a list of edges; pass "
            f"bipartite=True for the first, and for the second {_AS_EDGES}; {FOR_POINTS}"
        )
    return _from_two_kinds(matrix, reading, n_jobs)


def is_annotated(given: object) -> bool:
    """Whether this is an AnnData, or a container like one."""
    return hasattr(given, "obsp") and hasattr(given, "obs_names")


def from_annotated(given: Any, reading: Reading, n_jobs: int | None) -> Graph:
    """The neighbour graph of the observations. If a name repeats, they are numbered instead."""
    if reading.bipartite:
        raise ValueError("bipartite does not apply to the neighbour graph of an AnnData")
    key = "distances" if reading.weight_transform == "distance" else "connectivities"
    if key not in given.obsp:
        raise _native.BadInputError(
            f"this {type(given).__name__} has no neighbour graph in obsp[{key!r}]; run "
            "scanpy.pp.neighbors first, or pass one of its matrices"
        )
    reading = replace(reading, weight_transform=reading.weight_transform or "none")
    graph = from_matrix(given.obsp[key], reading, n_jobs)
    names = list(given.obs_names)
    if len(set(names)) == len(names):
        graph._nodes = names
    return graph
