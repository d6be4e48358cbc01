"""What people hand over from other libraries, and the processes that they do it in."""

import itertools
import multiprocessing
import os
import subprocess
import sys
from collections import Counter

import duckdb
import ndfa
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import sparse
from sklearn.datasets import load_digits, load_iris, make_blobs
from sklearn.neighbors import kneighbors_graph
from support import dense

pytestmark = pytest.mark.filterwarnings("error::ndfa.NDFAWarning")
POINTS, BLOBS = make_blobs(90, n_features=8, centers=3, random_state=0)
ROWS = [("a", "b", 2), ("b", "c", 5), ("c", "d", 1), ("a", "c", 3)]
EDGES = pd.DataFrame(ROWS, columns=["source", "target", "weight"])


def edges_of(given, **options):
    """The weight of each pair of nodes, which no order of nodes affects."""
    graph = ndfa.as_graph(given, **options)
    matrix = graph.to_scipy().tocoo()
    entries = zip(matrix.row, matrix.col, matrix.data, strict=True)
    return {frozenset([graph.nodes[i], graph.nodes[j]]): weight for i, j, weight in entries}


def as_edges(rows):
    return {frozenset(row[:2]): row[2] if len(row) > 2 else 1 for row in rows}


@pytest.mark.parametrize("spell", [int, lambda node: 7 * node + 3, "n{}".format])
def test_labels_that_carry_their_nodes_are_aligned(spell):
    order = np.random.default_rng(0).permutation(48).tolist()
    graph = nx.relabel_nodes(nx.ring_of_cliques(8, 6), dict(enumerate(map(spell, order))))
    model = ndfa.NDFA().fit(graph)
    labels = pd.Series(model.labels_, index=model.nodes_)
    sets = [set(members) for members in labels.groupby(labels).groups.values()]
    expected = nx.community.modularity(graph, sets)
    assert expected > 0.8
    by_node = labels.sort_index()
    mixed = labels.sample(frac=1, random_state=0)
    for given in [by_node, mixed, by_node.astype("category"), by_node.to_dict(), sets, model]:
        assert ndfa.score(graph, given).modularity == pytest.approx(expected)
        assert ndfa.compare(given, labels)[:2] == ndfa.compare(mixed, given)[:2] == (48, 0)


def test_an_index_that_may_be_nodes_or_places_gets_a_warning():
    graph = nx.Graph([(2, 0), (1, 3)])
    labels = pd.Series(list("abab"))
    with pytest.warns(ndfa.NDFAWarning, match=r"default index.*to_dict\(\)"):
        assert ndfa.score(graph, labels).modularity == -0.5
    assert ndfa.score(graph, labels.to_dict()).modularity == 0.5


def indexed_frames():
    random = np.random.default_rng(0)
    log = pd.DataFrame({"user": random.integers(9, size=60), "item": random.integers(20, 27, 60)})
    counts = log.groupby(["user", "item"]).size().to_frame("n")
    square = pd.DataFrame([[0, 2, 0], [2, 0, 5], [0, 5, 0]], list("xyz"), list("xyz"))
    return {
        "grouped": counts,
        "grouped by unknown words": counts.rename_axis(["p", "q"]),
        "one end": EDGES.set_index("source"),
        "one end as a range": pd.DataFrame({"target": [5, 5, 6]}).rename_axis("source"),
        "stacked": square.stack().to_frame("weight"),
        "row numbers": EDGES.set_axis([9, 4, 7, 1]),
        "named row numbers": EDGES.set_axis([9, 4, 7, 1]).rename_axis("row"),
        "square": square[list("zxy")],
        "crossed": pd.crosstab(log["user"], "i" + log["item"].astype(str)),
    }


@pytest.mark.parametrize("frame", indexed_frames().values(), ids=indexed_frames())
def test_parquet_and_arrow_give_the_frames_own_graph(frame, tmp_path):
    frame.to_parquet(tmp_path / "frame.parquet")
    expected = edges_of(frame)
    assert edges_of(tmp_path / "frame.parquet") == edges_of(pa.table(frame)) == expected
    if frame.index.nlevels == 2:
        rows = [(*pair, weight) for pair, weight in frame.iloc[:, 0].items() if weight]
        assert expected == as_edges(rows)


def test_a_parquet_folder_is_edges(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/_SUCCESS").touch()
    (tmp_path / "parts/.part-0.crc").write_text("crc")
    EDGES[:2].to_parquet(tmp_path / "parts/part-0")
    EDGES[2:].to_parquet(tmp_path / "parts/part-1")
    EDGES.assign(day=[1, 1, 2, 2]).to_parquet(tmp_path / "by_day", partition_cols=["day"])
    EDGES.to_parquet(tmp_path / "by_source", partition_cols=["source"])
    for name in ["parts", "by_day", "by_source"]:
        assert edges_of(tmp_path / name) == as_edges(ROWS)


class Stream:
    """Has nothing but Arrow's protocol."""

    def __init__(self, source):
        self.__arrow_c_stream__ = source.__arrow_c_stream__


def test_whatever_speaks_arrows_stream_is_a_table():
    table = pa.table(EDGES)
    with duckdb.connect() as database:
        relation = database.from_arrow(table).filter("weight > 0")
        assert edges_of(relation) == as_edges(ROWS)
        assert ndfa.NDFA(1).fit(relation).nodes_ == list("abcd")
    for given in [Stream(table), table.to_reader(max_chunksize=3), table.to_batches()[0]]:
        assert edges_of(given) == as_edges(ROWS)
    with pytest.raises(TypeError, match="Stream is not a table"):
        ndfa.as_graph(Stream(table["weight"]))


def test_tuples_are_edges():
    network = nx.Graph()
    network.add_weighted_edges_from(ROWS)
    counter = Counter({row[:2]: row[2] for row in ROWS})
    for given in [
        ROWS,
        tuple(ROWS),
        set(ROWS),
        iter(ROWS),
        list(map(list, ROWS)),
        counter,
        EDGES.itertuples(),
        network.edges,
        network.edges(data=True),
        network.edges(data="weight"),
    ]:
        assert edges_of(given) == as_edges(ROWS)
    assert dense(ROWS) == dense(EDGES)
    assert dense(ROWS, directed=True) == dense(EDGES, directed=True)
    assert edges_of(EDGES.to_numpy(), format="edges") == as_edges(ROWS)
    assert ndfa.communities(iter(nx.barbell_graph(5, 0).edges)) == [{*range(5)}, {*range(5, 10)}]


@pytest.mark.parametrize(
    "rows",
    [
        [(0, 1)],
        [(0, 1), (1, 2)],
        [(0, 1, 2.5), (1, 2, 1), (2, 0, 4)],
        [(0, 1), (1, 2, 3)],
        [((0, 0), (0, 1)), ((0, 1), "x")],
    ],
)
def test_a_few_tuples_are_no_matrix(rows):
    assert edges_of(rows) == as_edges(rows)


def test_tuples_of_numbers_are_a_two_mode_matrix_on_request():
    rows = [(1, 0), (0, 1), (1, 1)]
    with pytest.warns(ndfa.NDFAWarning, match='format="edges"'):
        assert ndfa.as_graph(rows, bipartite=True).n_nodes == 5
    assert ndfa.as_graph(rows, bipartite=True, format="edges").n_nodes == 4


def test_rows_of_a_matrix_stay_one():
    path = [[0, 2, 0], [2, 0, 5], [0, 5, 0]]
    assert dense(path) == dense(list(map(tuple, path))) == dense([*np.array(path)]) == path
    assert ndfa.as_graph([(1, 0), (0, 1), (1, 1)], format="matrix").n_nodes == 5
    with pytest.raises(ndfa.BadInputError, match='format="edges"'):
        ndfa.as_graph([[0, 1], [1, 2], [2, 3]])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "no rows"),
        ([("a", "b"), ("c",)], r"item 1 .* is \('c',\)"),
        ([("a", "b"), "cd"], "item 1"),
        ([("a", "b", 1, 2)], "item 0"),
        ([("a", None)], "'target' has no id"),
        ([("a", "b", "knows")], "does not hold numbers"),
        ([("a", "b", np.nan)], "NaN"),
        (nx.MultiGraph([(0, 1)]).edges, "item 0"),
    ],
)
def test_a_faulty_tuple_is_an_error_that_names_it(rows, message):
    with pytest.raises(ndfa.BadInputError, match=message):
        ndfa.as_graph(rows)


class Indexable:
    """NumPy would take it for a sequence, and fetch every item."""

    def __len__(self):
        return 10**6

    def __getitem__(self, place):
        raise AssertionError("it was taken apart")


class Annotated(Indexable):
    """What ndfa uses of an AnnData."""

    shape = POINTS.shape

    def __init__(self, **obsp):
        self.obsp, self.obs_names = obsp, pd.Index([f"cell{row}" for row in range(len(POINTS))])


def test_an_anndata_gives_its_neighbour_graph():
    distances = kneighbors_graph(POINTS, 10, mode="distance")
    links = distances.maximum(distances.T).power(-1)
    cells = Annotated(connectivities=links, distances=distances)
    model = ndfa.NDFA().fit(cells)
    assert model.nodes_ == cells.obs_names.tolist()
    assert ndfa.compare(model, pd.Series(BLOBS, cells.obs_names).sort_index()).errors == 0
    assert dense(cells) == links.toarray().tolist()
    options = {"weight_transform": "distance"}
    assert dense(cells, **options) == dense(distances, **options)
    with pytest.raises(ndfa.BadInputError, match=r"pp\.neighbors"):
        ndfa.NDFA().fit(Annotated())


@pytest.mark.parametrize(
    "given", [Indexable(), object(), None, 7, b"a b", {"a": ["b"]}, ["a b"], itertools.count()]
)
def test_an_unknown_object_is_a_type_error(given):
    with pytest.raises(TypeError, match=f"graph of this {type(given).__name__}"):
        ndfa.NDFA().fit(given)


def test_points_get_a_warning_that_names_n_neighbors():
    components = np.random.default_rng(0).normal(size=(700, 50))
    others = [components.T, pd.DataFrame(components), load_iris().data, load_digits().data]
    for points in [components, *others]:
        with pytest.warns(ndfa.InputWarning, match="n_neighbors"):
            ndfa.as_graph(points)
    for narrow in [pd.DataFrame(components[:, :2]), components[:, :2].tolist()]:
        with pytest.raises(ndfa.BadInputError, match="n_neighbors"):
            ndfa.as_graph(narrow)


def test_two_mode_matrices_are_not_taken_for_points():
    random = np.random.default_rng(0)
    counts = random.poisson(30, (40, 20))
    pivoted = pd.DataFrame(counts).rename_axis(index="user", columns="item")
    for matrix in [counts % 6, counts * (random.random(counts.shape) < 0.2), pivoted]:
        assert ndfa.as_graph(matrix).n_nodes == 60
    assert ndfa.as_graph(counts, bipartite=True).n_nodes == 60


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
@pytest.mark.parametrize(
    ("keywords", "transform"),
    [
        ({}, None),
        ({"include_self": True}, None),
        ({"mode": "distance"}, "none"),
        ({"mode": "distance"}, "log"),
        ({"mode": "distance"}, "distance"),
    ],
)
def test_a_neighbour_matrix_is_one_graph_as_an_object_and_a_file(
    layout, keywords, transform, tmp_path
):
    links = kneighbors_graph(POINTS, 10, **keywords).asformat(layout)
    sparse.save_npz(tmp_path / "links.npz", links)
    stored = np.array(dense(tmp_path / "links.npz", weight_transform=transform))
    assert stored == pytest.approx(np.array(dense(links, weight_transform=transform)))
    if transform in (None, "none"):
        assert stored == pytest.approx(links.maximum(links.T).toarray())


def labels_on_threads(graph, n_jobs):
    return ndfa.NDFA(4, n_jobs=n_jobs).fit_predict(graph).tolist()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_pool_gets_results():
    graph = ndfa.generate(5000, 4, edges=100_000).graph
    expected = labels_on_threads(graph, 2)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        pending = pool.starmap_async(labels_on_threads, [(graph, 1), (graph, 2)])
        assert pending.get(timeout=120) == [expected, expected]
    assert labels_on_threads(graph, 2) == expected


def test_the_thread_limit_in_force_at_each_call_counts():
    """OpenMP keeps the workers of the last team, so the process's threads show its size."""
    program = """
import os, ndfa
from threadpoolctl import threadpool_limits
def workers():
    ndfa.generate(5000, 4, edges=100_000)
    return len(os.listdir("/proc/self/task")) - idle
idle = len(os.listdir("/proc/self/task"))
with threadpool_limits(1, "openmp"):
    print(workers())
with threadpool_limits(2, "openmp"):
    print(workers())
print(workers())
with threadpool_limits(1):
    print(*(ndfa._arguments.run_with(n_jobs=n_jobs)[1] for n_jobs in [None, -1, 3]))
"""
    settings = os.environ | {"OMP_NUM_THREADS": "3"}
    output = subprocess.check_output([sys.executable, "-c", program], env=settings, text=True)
    assert output.split() == ["0", "1", "2", "1", "1", "3"]
