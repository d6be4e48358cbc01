"""The tables of pandas and pyarrow, and Parquet files."""

import subprocess
import sys
import uuid

import ndfa
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from support import KARATE, dense, labels_of, labels_of_command

PATH = [[0, 2, 0], [2, 0, 5], [0, 5, 0]]


def path_of(ids, dtype=None):
    column = pd.Series(ids, dtype=dtype)
    ends = {"source": column[:2].array, "target": column[1:].array}
    return pd.DataFrame(ends | {"weight": [2, 5]})


def faint_edges(spell=int):
    """Its communities are so faint that any change in the order of the work shows."""
    random = np.random.default_rng(1)
    ids = np.array([spell(id) for id in random.permutation(5000)[:400] - 50], object)
    sources, targets = ids[random.integers(400, size=(2, 1600))]
    weights = random.integers(1, 5, 1600)
    return pd.DataFrame({"from": sources, "to": targets, "count": weights}).infer_objects()


@pytest.mark.parametrize(
    ("ids", "dtype"),
    [
        ([-7, 3, 2**62], "int64"),
        ([1, 2**63 + 1, 2**63 + 2], "uint64"),
        ([5, 10**30, 10**30 + 1], object),
        ([-100, 4, 100], "Int8"),
        ([1, 4, 2**60 + 1], "int64[pyarrow]"),
        (["007", "7", "10"], object),
        (["z", "é", "a\0b"], "string[pyarrow]"),
        (["z", "NA", "a"], "string[python]"),
        (["z", "y", "a"], pd.CategoricalDtype(["a", "unused", "y", "z"])),
        ([(1, "b"), (0, "a"), (0, ("a", 2))], object),
        ([9, "a", (1, 2)], object),
        ([uuid.UUID(int=3), pd.Timestamp(0), frozenset("ab")], object),
    ],
)
def test_ids_of_any_kind_come_back_as_they_were_given(ids, dtype):
    graph = ndfa.as_graph(path_of(ids, dtype))
    assert graph.nodes == ids
    assert list(map(type, graph.nodes)) == list(map(type, ids))
    assert dense(graph) == PATH


def test_columns_of_different_types_share_their_ids():
    big = 2**63 - 1
    edges = pd.DataFrame({"source": np.array([big, 1]), "target": np.array([1, big + 1], "uint64")})
    assert ndfa.as_graph(edges).nodes == [1, big, big + 1]
    assert ndfa.as_graph(pd.DataFrame({"source": [3.0, 1], "target": [1, 2]})).nodes == [1, 2, 3]
    viewed = pa.array(["a", "b"], pa.string_view()).dictionary_encode()
    assert ndfa.as_graph(pa.table({"source": viewed, "target": ["b", "c"]})).nodes == list("abc")
    with pytest.warns(ndfa.NDFAWarning, match="'2' and 2 are different nodes"):
        assert ndfa.as_graph(pd.DataFrame({"source": [1, 2], "target": ["2", "3"]})).n_nodes == 4


def test_arrow_chunks_may_have_dictionaries_of_their_own():
    def chunks(*words):
        return pa.chunked_array([pa.array([word]).dictionary_encode() for word in words])

    table = pa.table({"source": chunks("z", "y"), "target": ["y", "a"], "weight": [2, 5]})
    for given in [table, table.combine_chunks().to_batches()[0]]:
        assert ndfa.as_graph(given).nodes == ["z", "y", "a"]
        assert dense(given) == PATH


@pytest.mark.filterwarnings("ignore::ndfa.NDFAWarning")
@pytest.mark.parametrize("spell", [int, abs, str, "é{}".format])
@pytest.mark.parametrize("options", [{}, {"method": "regularized"}, {"weight_transform": "log"}])
def test_labels_are_those_of_the_command(tmp_path, spell, options):
    edges = faint_edges(spell)
    edges.to_csv(tmp_path / "edges.csv", index=False)
    edges.to_parquet(tmp_path / "edges.parquet")
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    expected = labels_of_command(tmp_path / "edges.csv", "-k5", *flags)
    for given in [edges, pa.Table.from_pandas(edges), tmp_path / "edges.parquet"]:
        assert labels_of(ndfa.NDFA(5, **options).fit(given)) == expected


@pytest.mark.filterwarnings("ignore::ndfa.NDFAWarning")
def test_two_mode_communities_are_those_of_the_command(tmp_path):
    edges = faint_edges()
    edges.to_csv(tmp_path / "edges.csv", index=False)
    expected = dict(labels_of_command(tmp_path / "edges.csv", "-k5", "--bipartite"))
    model = ndfa.NDFA(5, bipartite=True).fit(edges)
    labels = [expected[f"{side}{id}"] for side, id in model.nodes_]
    assert ndfa.compare(model.labels_, labels).errors == 0
    assert model.row_nodes_ == sorted(set(edges["from"]))
    assert model.column_nodes_ == sorted(set(edges["to"]))


@pytest.mark.parametrize("dtype", [int, "category", "str", "string[python]", object])
def test_many_rows_are_numbered_as_a_files_are(tmp_path, dtype):
    """There are enough for several waves of the numbering, on several threads."""
    ids = np.random.default_rng(0).integers(40_000, size=(150_000, 2)) * 10**9
    edges = pd.DataFrame(ids, columns=["source", "target"])
    edges = (edges if dtype is int else "n" + edges.astype(str)).astype(dtype)[7:]
    edges.to_csv(tmp_path / "edges.csv", index=False)
    ours, theirs = ndfa.as_graph(edges, n_jobs=2), ndfa.read_graph(tmp_path / "edges.csv")
    assert list(map(str, ours.nodes)) == theirs.nodes
    assert (ours.to_scipy() != theirs.to_scipy()).nnz == 0


@pytest.mark.parametrize(
    "spell", [int, "n{}".format, lambda id: str(id) + "x" if id % 2 else int(id)]
)
def test_communities_do_not_depend_on_the_order_of_the_rows(spell):
    edges = faint_edges(spell)
    first, second = (
        set(map(frozenset, ndfa.communities(edges.sample(frac=1, random_state=seed), resolution=1)))
        for seed in [1, 2]
    )
    assert first == second
    assert len(first) > 3


@pytest.mark.parametrize(
    "headings",
    [
        "Source Target Weight",
        "weight dst src",
        "gene1 gene2 score",
        "a b minutes",
        "a b timestamp",
        "id a b",
        "source target year rating",
        "a b x y",
    ],
)
def test_columns_are_found_as_the_command_finds_them(tmp_path, headings):
    names = headings.split()
    rows = np.random.default_rng(0).integers(1, 9, (30, len(names))).astype(str)
    edges = pd.DataFrame(rows, columns=names).astype(dict.fromkeys(names[2:], int))
    edges.to_csv(tmp_path / "edges.csv", index=False)
    edges = edges.astype(int)
    assert dense(edges, format="edges") == dense(tmp_path / "edges.csv")


def test_the_ends_may_be_in_the_index():
    edges = path_of(list("abc"))
    grouped = edges.groupby(["source", "target"]).sum()
    unknown = grouped.rename_axis(["p", "q"])
    for given in [
        grouped,
        grouped["weight"],
        unknown,
        edges.set_index("source"),
        edges.rename_axis("n"),
    ]:
        assert dense(given) == PATH
    assert dense(unknown.assign(other=1), columns=("p", "q", "weight")) == PATH


def test_the_librarys_errors_name_the_callers_ids():
    edges = path_of(["a", 7, ("c",)]).assign(weight=[1, -1])
    with pytest.raises(ndfa.BadInputError, match=r"from 7 to \('c',\) has the weight -1"):
        ndfa.as_graph(edges, weight_transform="distance")


def test_columns_can_be_named():
    edges = path_of(list("abc")).assign(other=[1, 1])[["other", "weight", "target", "source"]]
    edges.columns = ["w", 7, ("x", 1), "y"]
    assert dense(edges, columns=("y", ("x", 1), 7)) == PATH
    assert dense(edges, columns="4,3", weight_column=7) == PATH
    assert dense(edges, columns="y,3") == np.sign(PATH).tolist()
    with pytest.raises(ndfa.BadInputError, match="no column 'z' among 'w', 7"):
        ndfa.as_graph(edges, columns=("y", "z"))
    with pytest.raises(ValueError, match="different columns"):
        ndfa.as_graph(edges, columns=("y", "y"))
    with pytest.raises(ndfa.BadInputError, match="cannot tell which"):
        ndfa.as_graph(pd.DataFrame({"name": ["a", "b"], "a": [0, 0.5], "b": [0.5, 0]}))


@pytest.mark.parametrize("convert", [pd.DataFrame, pd.DataFrame.convert_dtypes, pa.table])
@pytest.mark.parametrize(
    ("column", "values", "message"),
    [
        ("source", ["a", None], "'source' has no id in 1 of its rows, first in row 1"),
        ("source", [None, None], "'source' has no id in 2 of its rows"),
        ("target", [1, np.nan], "'target' has no id"),
        ("target", ["b", ""], "'target' has no id"),
        ("target", pd.Categorical(["b", None]), "'target' has no id"),
        ("target", [[1], [2]], "'target' cannot hold ids"),
        ("weight", [1, np.nan], "'weight' is missing, NaN or infinite in 1 of its rows"),
        ("weight", [np.inf, 1], "first in row 0"),
        ("weight", ["1", "heavy"], "'weight' does not hold numbers"),
        ("weight", pd.to_datetime([1, 2]), "'weight' does not hold numbers"),
    ],
)
def test_a_faulty_cell_is_an_error_that_names_it(convert, column, values, message):
    with pytest.raises(ndfa.BadInputError, match=message):
        ndfa.as_graph(convert(path_of(list("abc")).assign(**{column: values})))


def test_a_square_table_of_numbers_is_an_adjacency_matrix():
    names = ["node1", "node2", "node3"]
    labelled = pd.DataFrame(PATH, names, names)
    for given in [
        pd.DataFrame(PATH),
        pd.DataFrame(PATH, columns=names),
        pd.DataFrame(PATH, dtype=object),
        labelled.convert_dtypes(),
        labelled[names[::-1]],
        pa.table(labelled.reset_index(drop=True)),
    ]:
        assert dense(given) == PATH
    assert ndfa.as_graph(labelled).nodes == names
    assert dense(pd.DataFrame({"source": [1, 2], "target": [2, 3]})) == np.sign(PATH).tolist()


def test_a_labelled_rectangle_is_a_two_mode_matrix():
    counts = pd.DataFrame(np.eye(2, 5, dtype=int) + 1, ["x", "y"], list("abcde"))
    assert ndfa.as_graph(counts).nodes == list("xyabcde")
    assert np.array_equal(np.array(dense(counts))[:2, 2:], counts)
    crossed = pd.crosstab(pd.Series([1, 1, 2], name="user"), pd.Series([7, 8, 9], name="item"))
    assert ndfa.as_graph(crossed).sides.tolist() == [0, 0, 1, 1, 1]


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame(np.arange(24).reshape(4, 6)),
        pd.DataFrame([(1, 2, 1), (2, 3, 1), (3, 4, 1)]),
        pd.DataFrame(np.arange(12).reshape(4, 3), list("wxyz"), list("abc")),
        pd.DataFrame(np.ones((2, 5), int), ["x", "y"], ["from", "to", "a", "b", "c"]),
        pd.DataFrame(np.ones((2, 20), int), columns=["from", "to", *"abcdefghijklmnopqr"]),
    ],
)
def test_two_plausible_readings_are_left_to_the_caller(table):
    with pytest.raises(ndfa.BadInputError, match='format="edges"'):
        ndfa.as_graph(table)
    assert ndfa.as_graph(table, format="matrix", bipartite=True).n_nodes == sum(table.shape)
    assert ndfa.as_graph(table, columns="1,2").n_nodes == table.iloc[:, :2].stack().nunique()


def test_parquet_is_known_by_its_content_and_may_come_in_parts(tmp_path):
    edges = path_of(list("abc")).set_axis([5, 9])
    edges[:1].to_parquet(tmp_path / "first")
    edges[1:].to_parquet(tmp_path / "second")
    assert dense(ndfa.read_graph(tmp_path / "first", tmp_path / "second")) == PATH
    with pytest.raises(ValueError, match="delimiter does not apply"):
        ndfa.read_graph(tmp_path / "first", delimiter="tab")
    (tmp_path / "cut").write_bytes((tmp_path / "first").read_bytes()[:50])
    with pytest.raises(ndfa.BadInputError, match="Parquet"):
        ndfa.as_graph(tmp_path / "cut")


def test_pandas_and_pyarrow_are_optional(tmp_path):
    path_of(list("abc")).to_parquet(tmp_path / "edges.parquet")
    program = f"""
import sys
class Absent:
    def find_spec(name, *_):
        if name in ("pandas", "pyarrow"):
            raise ModuleNotFoundError(name)
sys.meta_path.insert(0, Absent)
import ndfa
print(len(ndfa.communities("{KARATE}")), ndfa.compare(["a", None], [1, 1]).errors)
ndfa.as_graph("edges.parquet")
"""
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, cwd=tmp_path
    )
    assert done.stdout == "2 1\n"
    assert done.stderr.endswith("edges.parquet is Parquet, which needs: pip install pyarrow\n")


def test_the_data_overrule_the_columns_order_as_in_a_file():
    callers = np.arange(400) % 40
    callees = (callers + 1 + np.arange(400) // 40) % 40
    times = pd.date_range("2020-01-01", periods=400, freq="min")
    calls = pd.DataFrame({"wann": times, "wer": callers, "wen": callees})
    for table in [calls, pa.Table.from_pandas(calls)]:
        graph = ndfa.as_graph(table)
        assert (graph.n_nodes, graph.n_edges) == (40, 400)
    with pytest.raises(ndfa.BadInputError, match="table of nodes"):
        ndfa.as_graph(pd.DataFrame({"Id": [1, 2, 3], "Label": ["Ant", "Bee", "Cat"]}))
    with pytest.raises(ndfa.BadInputError, match="list of edges"):
        ndfa.as_graph(np.array([(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (2, 3)]))
