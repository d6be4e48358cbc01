"""Labels that callers give: how they find their nodes, steer a run, and come back."""

import pickle
import subprocess
import sys

import ndfa
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import KARATE, NDFA

pytestmark = pytest.mark.filterwarnings("error")
SIZES = {"red": 12, "green": 10, "blue": 8}


def cliques(sizes=SIZES):
    """A chain of cliques, whose nodes are red0, red1 and so on."""
    groups = [[f"{name}{i}" for i in range(size)] for name, size in sizes.items()]
    graph = nx.compose_all(map(nx.complete_graph, groups))
    nx.add_path(graph, [group[0] for group in groups])
    return graph


def colours(graph):
    return {node: node.rstrip("0123456789") for node in graph}


def by_node(model):
    return dict(zip(model.nodes_, model.labels_.tolist(), strict=True))


def as_file(labels, folder):
    rows = "".join(f"{node}\t{label}\n" for node, label in labels.items())
    (folder / "labels.tsv").write_text("node\tcommunity\n" + rows)
    return folder / "labels.tsv"


FORMS = {
    "dict": lambda labels, _: labels,
    "series": lambda labels, _: pd.Series(labels),
    "categories": lambda labels, _: pd.Series(labels, dtype="category"),
    "frame": lambda labels, _: pd.DataFrame(labels.items(), columns=["node", "community"]),
    "file": as_file,
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_labels_find_their_nodes_in_any_order(form, tmp_path):
    graph = cliques()
    labels = form(dict(sorted(colours(graph).items())), tmp_path)
    in_order = list(colours(graph).values())
    assert ndfa.score(graph, labels) == ndfa.score(graph, in_order)
    assert np.array_equal(ndfa.fit_model(graph, labels)[0], ndfa.fit_model(graph, in_order)[0])
    model = ndfa.NDFA().fit(graph, initial=labels)
    assert model.labels_.dtype == object
    assert by_node(model) == colours(graph)
    assert model.community_ids_.tolist() == list(SIZES)
    assert model.changes_ == (0,) * 6


def test_sets_and_models_carry_their_nodes():
    graph = cliques()
    groups = ndfa.communities(graph)[::-1]
    assert ndfa.score(graph, groups).modularity == pytest.approx(
        nx.community.modularity(graph, groups)
    )
    model = ndfa.NDFA().fit(graph, initial=groups)
    assert model.community_ids_.tolist() == [2, 1, 0]
    turned = nx.Graph(list(graph.edges)[::-1])
    assert by_node(ndfa.NDFA().fit(turned, initial=pickle.loads(pickle.dumps(model)))) == by_node(
        model
    )
    assert ndfa.communities(turned, initial=model) == groups[::-1]


def test_compare_goes_by_node_only_if_both_have_nodes():
    truth = pd.Series(colours(cliques()))
    mixed = truth.sample(frac=1, random_state=0)
    for found in [mixed, mixed.to_dict(), ndfa.communities(cliques()), ndfa.NDFA().fit(cliques())]:
        assert ndfa.compare(found, truth)[:2] == ndfa.compare(truth, found)[:2] == (30, 0)
    assert ndfa.compare(mixed.to_numpy(), mixed).errors == 0
    assert ndfa.compare(mixed, truth.to_numpy()).errors > 0
    numbered = {3: "b", 0: "a", 2: "b", 1: "a"}
    assert (
        ndfa.compare(numbered, [5, 5, 6, 6]).errors
        == ndfa.compare([5, 5, 6, 6], numbered).errors
        == 0
    )
    with pytest.warns(ndfa.NDFAWarning, match="truth leaves out 10 of the 30 nodes"):
        assert ndfa.compare(truth, mixed[:20]).compared == 20


def test_a_series_without_nodes_is_taken_in_order():
    graph = cliques()
    labels = list(colours(graph).values())
    right = ndfa.score(graph, labels)
    matrix = nx.to_scipy_sparse_array(graph)
    assert ndfa.score(graph, pd.Series(labels)) == right
    for index in [list(graph), [2 * row for row in range(30)]]:
        assert ndfa.score(matrix, pd.Series(labels, index)) == right
    with pytest.warns(ndfa.NDFAWarning, match="has none of the nodes"):
        assert ndfa.score(graph, pd.Series(labels, range(100, 130))) == right
    with pytest.warns(ndfa.NDFAWarning, match="default index"):
        assert ndfa.score(nx.convert_node_labels_to_integers(graph, 1), pd.Series(labels)) == right
    with pytest.warns(ndfa.NDFAWarning, match="goes by its index"):
        assert ndfa.score(matrix, pd.Series(labels).sort_values()) == right


def test_numbers_find_the_nodes_of_a_file():
    labels = ndfa.NDFA().fit_predict(KARATE)
    turned = dict(reversed(list(enumerate(labels))))
    assert ndfa.score(KARATE, turned) == ndfa.score(KARATE, labels)


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ({"x": 1}, "names none of the nodes: it has 'x'"),
        (pd.Series(1, range(100, 130)), "names none of the nodes"),
        ({"red0": None, "red1": -1, "red2": np.nan}, "gives none of the nodes a label"),
        (pd.Series([1, 2], ["red0", "red0"]), "'red0' more than one label"),
        ([{"red0", "red1"}, {"red1"}], "'red1' in more than one set"),
        ({"a": {"red0"}}, "must map each node to one label"),
        ([0, 1], r"must have the shape \(30,\)"),
        (pd.DataFrame({"a": [1]}), "without a column 'community'"),
        (ndfa.NDFA(), "has not been fitted"),
    ],
)
@pytest.mark.parametrize("name", ["initial", "fixed", "within"])
def test_labels_that_cannot_be_meant_are_refused(name, labels, message):
    with pytest.raises(ValueError, match=f"^{name} .*{message}"):
        ndfa.NDFA().fit(cliques(), **{name: labels})


def test_labels_that_match_few_nodes_get_a_warning():
    with pytest.warns(ndfa.NDFAWarning, match="only 1 of the 3 entries of fixed") as caught:
        ndfa.NDFA().fit(cliques(), fixed={"red0": 1, "Red1": 1, "Red2": 1})
    assert {warning.filename for warning in caught} == {__file__}


@pytest.mark.parametrize(
    ("ids", "dtype", "new"),
    [
        ([40, 7, 90], np.int32, 91),
        ([40.0, 7.0, 90.0], np.int32, 91),
        ([2**60 + 1, -5, 3], np.int64, 2**60 + 2),
        ([2**70, 1, 3], object, 2**70 + 1),
        (["4", "T cells", "11"], object, "12"),
        (["a", "b", "c"], object, "0"),
        ([("a", 1), 6, "c"], object, 7),
    ],
)
def test_ids_come_back_and_new_ones_are_above_them(ids, dtype, new):
    """The last id is that of a community whose nodes have all left."""
    id_of = dict(zip(SIZES, ids, strict=True))
    old = {node: id_of[colour] for node, colour in colours(cliques()).items()}
    graph = cliques({"red": 12, "green": 10, "pink": 9})
    graph.add_node("alone")
    with pytest.warns(ndfa.NDFAWarning, match="-1"):
        model = ndfa.NDFA(overlap=True, table=True, between=True).fit(
            graph, initial=old | {"pink1": np.nan}
        )
    assert model.labels_.dtype == dtype
    assert model.labels_.tolist() == [ids[0]] * 12 + [ids[1]] * 10 + [new] * 9 + [-1]
    assert model.changes_ == ndfa.Changes(0, new_nodes=9, born=1, merged=0, split=0, vanished=1)
    columns = model.memberships_.toarray().argmax(axis=1)
    assert model.community_ids_[columns].tolist()[:-1] == model.labels_.tolist()[:-1]
    assert model.table_["community"].tolist() == model.between_.nodes == [*ids[:2], new]


def test_pins_groups_and_sizes():
    graph = cliques()
    pinned = ndfa.NDFA(2).fit_predict(graph, fixed={"red3": "left", "blue3": "right"})
    assert set(pinned) == {"left", "right"}
    assert set(pinned[:12]) == {"left"} and set(pinned[-8:]) == {"right"}
    halves = {node: int(node[-1]) % 2 for node in graph}
    for group in ndfa.communities(graph, within=halves):
        assert len({halves[node] for node in group}) == 1
    assert max(map(len, ndfa.communities(graph, max_size=7))) <= 7
    assert min(map(len, ndfa.communities(graph, min_size=9))) >= 9
    with pytest.raises(ValueError, match="max_size") as caught:
        ndfa.NDFA(max_size=5).fit(graph, fixed=colours(graph))
    assert "--" not in str(caught.value)
    with pytest.raises(ValueError, match="min_size must be"):
        ndfa.NDFA(min_size=2.5).fit(graph)


def test_an_update_with_levels_is_that_of_the_command(tmp_path):
    edges, old, new, table = (tmp_path / name for name in ["g.tsv", "a.tsv", "b.tsv", "t.csv"])
    graph = nx.relaxed_caveman_graph(40, 8, 0.15, seed=1)
    nx.write_edgelist(graph.subgraph(range(16, 320)), edges, data=False)
    earlier = ndfa.NDFA(levels=True).fit(edges)
    subprocess.run([NDFA, "cluster", edges, "--levels", "-q", "-o", old], check=True)
    nx.write_edgelist(graph.subgraph(range(304)), edges, data=False)
    options = ["--levels", "--initial", old, "--table", table, "-q", "-o", new]
    subprocess.run([NDFA, "cluster", edges, *options], check=True)
    written, rows = pd.read_csv(new, sep="\t"), pd.read_csv(table, dtype={"parent": "Int64"})
    for initial in [earlier, old, pd.read_csv(old, sep="\t")]:
        model = ndfa.NDFA(levels=True, table=True).fit(edges, initial=initial)
        assert len(model.levels_) > 1
        assert model.labels_.tolist() == written["community"].tolist()
        assert model.levels_.T.tolist() == written.filter(like="level").to_numpy().tolist()
        own = model.table_.assign(members=model.table_["members"].map(", ".join))
        pd.testing.assert_frame_equal(own, rows, check_dtype=False, atol=1e-4)


@pytest.mark.parametrize("directed", [False, True])
def test_the_table_and_the_graph_between_agree_with_networkx(directed):
    graph = nx.gnm_random_graph(40, 200, seed=1, directed=directed)
    nx.set_edge_attributes(graph, {(u, v): 1 + u * v % 5 for u, v in graph.edges}, "weight")
    labels = {node: "abc"[node * node % 7 % 3] for node in graph}
    table = ndfa.community_table(graph, labels, directed=directed)
    assert list(table) == ["community", "size", "inside", "outside", "conductance", "members"]
    assert len(table) == 3
    both_ways = nx.MultiGraph()
    both_ways.add_edges_from(graph.edges(data=True))
    for row in table.itertuples():
        group = {node for node in graph if labels[node] == row.community}
        assert (row.size, row.inside) == (len(group), graph.subgraph(group).size("weight"))
        assert row.outside == nx.cut_size(both_ways, group, weight="weight")
        assert row.conductance == pytest.approx(nx.conductance(both_ways, group, weight="weight"))
        assert row.members == sorted(group, key=lambda n: (-graph.degree(n, "weight"), n))[:5]
    between = ndfa.graph_between(graph, labels, directed=directed)
    assert (between.nodes, between.directed) == (["a", "b", "c"], directed)
    modularity = ndfa.score(graph, labels, directed=directed).modularity
    assert ndfa.score(between, range(3)).modularity == pytest.approx(modularity)


def test_the_table_has_the_stability():
    model = ndfa.NDFA(confidence=True, table=True).fit(KARATE)
    assert model.table_["stability"].tolist() == model.community_stability_.tolist()


def test_only_the_table_needs_pandas():
    script = f"""
import sys
sys.modules["pandas"] = None
import ndfa
ndfa.NDFA(between=True).fit({str(KARATE)!r}, fixed={{0: "a", 33: "b"}})
print("fitted")
ndfa.NDFA(table=True).fit({str(KARATE)!r})
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "fitted\n"
    assert "pip install pandas" in result.stderr
