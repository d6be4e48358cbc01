"""Files written by the real NumPy and SciPy come back equal, and they read back what we write."""

import csv
import io
import subprocess

import numpy as np
import pytest
import scipy.sparse as sparse
from support import NDFA

NODES = 12
REAL_TYPES = ["?", "i1", "u1", "<i2", ">u2", ">i4", "<u4", "<i8", ">u8"]
REAL_TYPES += ["<f2", ">f2", "<f4", ">f4", "<f8", ">f8", "g"]


def run(*arguments):
    return subprocess.run([NDFA, *map(str, arguments)], capture_output=True, text=True)


def read(path, *options):
    """The edges by their ends. A node without any is a loop of weight 0."""
    done = run("convert", path, *options)
    assert done.returncode == 0, done.stderr
    rows = csv.DictReader(io.StringIO(done.stdout), delimiter="\t")
    return {frozenset([r["source"], r["target"]]): float(r.get("weight", 1)) for r in rows}


def edges_of(matrix, row_names=None, column_names=None):
    row_names = row_names or [str(row) for row in range(len(matrix))]
    column_names = column_names or row_names
    pairs = zip(*np.nonzero(matrix), strict=True)
    edges = {frozenset([row_names[i], column_names[j]]): float(matrix[i, j]) for i, j in pairs}
    alone = {*row_names, *column_names}.difference(*edges)
    return edges | {frozenset([name]): 0.0 for name in alone}


def random_matrix(seed, dtype="f8"):
    random = np.random.default_rng(seed)
    kind = np.dtype(dtype).kind
    cells = random.uniform(-100 if kind in "if" else 1, 100, (NODES, NODES))
    upper = np.triu(cells * (random.random(cells.shape) < 0.3))
    upper[:, -1] = 0
    return (upper + np.triu(upper, 1).T).astype(dtype)


def random_names(seed):
    letters = np.random.default_rng(seed).choice(list("abëß李😀"), (NODES, 3))
    return [f"{''.join(row[: 1 + i % 3])} {i}" for i, row in enumerate(letters)]


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize("flavour", ["matrix", "array"])
def test_scipy_files(tmp_path, layout, flavour):
    path, kind = tmp_path / "graph.npz", getattr(sparse, f"{layout}_{flavour}")
    for seed, compressed in enumerate([False, True]):
        matrix = random_matrix(seed)
        for stored in [matrix, np.triu(matrix), matrix + np.triu(matrix, 1) * 1e-9]:
            sparse.save_npz(path, kind(stored), compressed=compressed)
            assert read(path) == pytest.approx(edges_of(matrix), rel=1e-8)
        sparse.save_npz(path, kind(matrix[:5]), compressed=compressed)
        sides = [f"L{i}" for i in range(5)], [f"R{j}" for j in range(NODES)]
        assert read(path) == edges_of(matrix[:5], *sides)


@pytest.mark.parametrize(("seed", "dtype"), list(enumerate(REAL_TYPES)))
def test_every_real_type(tmp_path, seed, dtype):
    matrix, path = random_matrix(seed, dtype), tmp_path / "graph"
    order, version = "CF"[seed % 2], (1 + seed % 3, 0)
    with path.open("wb") as file:
        np.lib.format.write_array(file, np.asarray(matrix, order=order), version)
    assert read(path) == edges_of(matrix)
    rows, columns = np.random.default_rng(seed).permutation(np.argwhere(matrix)).T
    coords = np.array([rows, columns], ["<i4", ">i4", "<i8", ">i8"][seed % 4], order=order)
    with path.open("wb") as file:
        np.savez(file, format=b"coo", shape=matrix.shape, data=matrix[rows, columns], coords=coords)
    assert read(path) == edges_of(matrix)


@pytest.mark.parametrize("dtype", ["i1", ">u2", "<i4", ">i8", "<u8", "f2", "f4", ">f8", "U", "S"])
@pytest.mark.parametrize("order", ["C", "F"])
def test_edge_arrays(tmp_path, dtype, order):
    pairs = np.argwhere(np.triu(random_matrix(1)))
    weights = np.random.default_rng(2).integers(1, 100, len(pairs))
    ids = np.array([3 * node for node in range(NODES)])
    if dtype in "US":
        ids = np.array([name if dtype == "U" else name.encode() for name in random_names(3)])
    elif dtype == "<u8":
        ids = ids.astype(dtype) + np.uint64(2**63)
    names = [name.decode() if dtype == "S" else str(name) for name in ids]
    ends = [frozenset([names[i], names[j]]) for i, j in pairs]
    table = np.column_stack([ids[pairs].astype(dtype), weights.astype(dtype)]).astype(dtype)
    for array in [table, table[:, :2], table[:, :2].T]:
        expected = dict(zip(ends, weights if array is table else [1] * len(ends), strict=True))
        np.save(tmp_path / "graph.npy", np.asarray(array, order=order))
        assert read(tmp_path / "graph.npy") == expected
    np.savez_compressed(tmp_path / "graph.npz", edge_index=table[:, :2].T)
    assert read(tmp_path / "graph.npz") == dict.fromkeys(ends, 1)


@pytest.mark.parametrize("named", [False, True])
def test_scipy_reads_what_we_write(tmp_path, named):
    names = random_names(4) if named else [str(node) for node in range(NODES)]
    edges = edges_of(random_matrix(5), names)
    text, path = tmp_path / "graph.tsv", tmp_path / "graph.npz"
    text.write_text("".join(f"{min(e)}\t{max(e)}\t{w!r}\n" for e, w in edges.items()))
    assert run("convert", text, "-o", path).returncode == 0
    matrix = sparse.load_npz(path)
    assert matrix.has_canonical_format and (matrix != matrix.T).nnz == 0
    with np.load(path) as members:
        assert edges_of(matrix.toarray(), members["names"].tolist() if named else None) == edges
    assert read(path) == edges


def test_refusals(tmp_path):
    matrix, path = sparse.csr_array(random_matrix(6)), tmp_path / "graph.npz"
    writers = {
        "pickled": lambda: np.savez(path, matrix),
        "'dia'": lambda: sparse.save_npz(path, matrix.todia()),
        "'bsr'": lambda: sparse.save_npz(path, matrix.tobsr(blocksize=(2, 2))),
        "array.real": lambda: sparse.save_npz(path, matrix * 1j),
        "several arrays": lambda: np.savez(path, x=np.eye(4), y=np.arange(4)),
        "records": lambda: np.savez(path, np.rec.fromarrays([[1], [2]])),
        "ids as integers": lambda: np.savez(path, np.array([[0, 2**24 + 1]], "f4")),
    }
    for message, write in writers.items():
        write()
        done = run("info", path)
        assert done.returncode == 3 and message in done.stderr, done.stderr
