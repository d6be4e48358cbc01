"""The stand-ins for NetworkX, scanpy and graspologic. tests/hosts has the last two themselves."""

import copy
import os
import re
import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import graspologic_native
import igraph
import ndfa
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hierarchies import check_alike, check_rows, nested_groups
from ndfa import _backend
from scipy import sparse

pytestmark = pytest.mark.filterwarnings("error")
FUNCTIONS = {
    "leiden_communities",
    "leiden_partitions",
    "louvain_communities",
    "louvain_partitions",
    "modularity",
}
KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_neither_side_imports_the_other():
    listing = "import sys, {}; print(*sys.modules)"
    hosts = {"networkx", "scanpy", "anndata", "graspologic", "graspologic_native"}
    assert hosts.isdisjoint(python("-c", listing.format("ndfa")).split())
    loaded = python("-c", listing.format("networkx")).split()
    assert "_ndfa_backend_info" in loaded and "ndfa" not in loaded and "sklearn" not in loaded


def test_networkx_finds_just_these_functions():
    algorithms = nx.utils.backends._registered_algorithms
    assert {name for name in algorithms if hasattr(_backend, name)} == FUNCTIONS
    assert {name for name in algorithms if "ndfa" in algorithms[name].backends} == FUNCTIONS


def test_networkx_passes_its_own_tests(tmp_path):
    folder = Path(nx.community.__file__).with_name("tests")
    files = [folder / f"test_{name}.py" for name in ["louvain", "leiden", "quality"]]
    options = ["-q", "-rxs", "-p", "no:cacheprovider", "--log-file=log", "--log-file-level=DEBUG"]
    # The fallback serves the functions that make the tests' graphs.
    selected = os.environ | {"NETWORKX_TEST_BACKEND": "ndfa", "NETWORKX_FALLBACK_TO_NX": "True"}
    output = python("-m", "pytest", *files, *options, cwd=tmp_path, env=selected)
    assert re.search(r"\d\d passed, 4 xfailed\b", output) and "skipped" not in output, output
    log = (tmp_path / "log").read_text()
    assert set(re.findall(r"Using backend 'ndfa' for call to '(\w+)'", log)) == FUNCTIONS
    assert FUNCTIONS.isdisjoint(
        re.findall(r"'(\w+)'", str(re.findall("(?i).*falling back.*", log)))
    )


def test_the_partition_that_three_of_those_expect_is_worse():
    club = nx.karate_club_graph()
    theirs = nx.community.louvain_communities(club, weight=None, seed=2)
    ours = nx.community.louvain_communities(club, weight=None, seed=2, backend="ndfa")
    assert nx.community.modularity(club, ours, None) > nx.community.modularity(club, theirs, None)


def test_the_fourth_has_two_graphs_that_each_prefer_their_own_partition():
    simple, multiple = nx.karate_club_graph(), nx.MultiGraph(nx.karate_club_graph())
    simple.add_edges_from([(0, 1, {"weight": 10}), (0, 9)])
    multiple.add_edges_from([(0, 1, {"weight": 9}), (0, 9)])  # with the 4 that it had, 13
    graphs = [simple, multiple]
    found = [nx.community.louvain_communities(g, seed=1234, backend="ndfa") for g in graphs]
    for graph, own, other in zip(graphs, found, reversed(found), strict=True):
        assert nx.community.modularity(graph, own) >= nx.community.modularity(graph, other)


def untidy(kind, seed):
    """With loops, repeated and mirrored edges, missing weights, zeros and a node by itself."""
    random = np.random.default_rng(seed)
    graph = kind()
    graph.add_node("alone")
    for u, step, weight in random.integers(0, [40, 6, 5], (300, 3)).tolist():
        ends = [(u, "x"), ((u + step) % 40, "x")][:: random.choice([-1, 1])]
        graph.add_edge(*ends, **({} if weight == 4 else {"cost": weight / 2}))
    return graph


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weight", ["cost", "weight", None])
def test_the_backend_has_networkxs_modularity(kind, weight):
    graph = untidy(kind, 1)
    options = {"weight": weight, "resolution": 0.7}
    ours = nx.community.louvain_communities(graph, **options, seed=1, backend="ndfa")
    theirs = nx.community.louvain_communities(graph, **options, seed=1)
    assert {"alone"} in ours
    values = [nx.community.modularity(graph, found, **options) for found in (ours, theirs)]
    assert values[0] > values[1] - 0.01
    for found, value in zip((ours, theirs), values, strict=True):
        again = nx.community.modularity(graph, iter(found), **options, backend="ndfa")
        assert again == pytest.approx(value, abs=1e-12)
    view = graph.subgraph(list(graph)[:30])
    halves = [list(view)[:15], list(view)[15:]]
    value = nx.community.modularity(view, halves, **options, backend="ndfa")
    assert value == pytest.approx(nx.community.modularity(view, halves, **options), abs=1e-12)


@pytest.mark.parametrize("seed", [3, np.random.RandomState(3), np.random.default_rng(3)])
def test_levels_nest_and_rise_to_the_result(seed):
    graph = nx.grid_2d_graph(30, 30)

    def found(name, **options):
        return getattr(nx.community, name)(
            graph, seed=copy.deepcopy(seed), backend="ndfa", **options
        )

    levels = list(found("leiden_partitions"))
    values = [nx.community.modularity(graph, level) for level in levels]
    assert len(levels) > 2 and values == sorted(set(values))
    for fine, coarse in pairwise(levels):
        assert all(any(part <= whole for whole in coarse) for part in fine)
    assert found("leiden_communities") == levels[-1]
    assert found("louvain_communities", max_level=2) == levels[1]
    assert found("louvain_communities", threshold=values[-1] - values[1] + 1e-9) == levels[1]


def test_whole_numbers_out_of_order_are_nodes_like_any_other():
    numbers = nx.relabel_nodes(nx.karate_club_graph(), lambda node: node * 7 % 41)
    found, named = (
        nx.community.louvain_communities(graph, seed=1, backend="ndfa")
        for graph in (numbers, nx.relabel_nodes(numbers, str))
    )
    assert [set(map(str, group)) for group in found] == named


def test_an_edited_weight_is_seen():
    ring = nx.cycle_graph(4)
    for heavy in [(0, 1), (1, 2)]:
        for u, v, edge in ring.edges(data=True):
            edge["weight"] = 9 if (u in heavy) == (v in heavy) else 1
        assert set(heavy) in nx.community.louvain_communities(ring, backend="ndfa")


@pytest.mark.parametrize(("weight", "resolution"), [(-1, 1), (np.nan, 1), (1, 0)])
def test_what_is_declined_falls_to_networkx(weight, resolution):
    graph, halves = nx.barbell_graph(4, 0), [set(range(4)), set(range(4, 8))]
    graph.edges[3, 4]["weight"] = weight
    with pytest.raises(NotImplementedError):
        nx.community.louvain_partitions(graph, resolution=resolution, backend="ndfa")
    value = nx.community.modularity(graph, halves, resolution=resolution)
    with nx.config.backend_priority(algos=["ndfa"]):
        again = nx.community.modularity(graph, iter(halves), resolution=resolution)
    assert again == pytest.approx(value, nan_ok=True)


def test_another_releases_arguments_are_declined(monkeypatch):
    monkeypatch.setattr(nx.community, "modularity", lambda G, communities, resolution: None)
    assert "communities, weight, resolution" in _backend.can_run("modularity", (), {})


@pytest.mark.parametrize("groups", [[{0, 1}], [{0, 1}, {1, 2}], [{0, 1}, {3}]])
def test_modularity_needs_a_partition(groups):
    with pytest.raises(nx.community.quality.NotAPartition):
        nx.community.modularity(nx.path_graph(3), groups, backend="ndfa")


def cells_of(matrix):
    """As much of an AnnData as the adapter reads."""
    obs = pd.DataFrame(index=[f"cell{i}" for i in range(matrix.shape[0])])
    adata = SimpleNamespace(obs=obs, obsp={"connectivities": sparse.csr_matrix(matrix)}, uns={})
    adata.copy = lambda: copy.deepcopy(adata)
    return adata


def twelve_types():
    """And a cell without neighbours."""
    graph = nx.ring_of_cliques(12, 10)
    graph.add_node(120)
    return cells_of(nx.to_scipy_sparse_array(graph, dtype=np.float32))


def test_leiden_writes_what_scanpy_writes():
    adata = twelve_types()
    other = ndfa.tl.leiden(adata, copy=True)
    assert adata.obs.columns.empty and not adata.uns
    assert ndfa.tl.leiden(adata) is None
    assert adata.obs.equals(other.obs)
    assert adata.obs["leiden"].cat.categories.tolist() == list(map(str, range(13)))
    assert adata.obs["leiden"].value_counts(sort=False).tolist() == [10] * 12 + [1]
    assert adata.uns == {
        "leiden": {"params": {"resolution": 1, "random_state": 0, "n_iterations": -1}}
    }


def test_restriction_keeps_the_other_cells_labels():
    adata = twelve_types()
    adata.obs["coarse"] = pd.Categorical(["b"] * 20 + ["a"] * 10 + ["c"] * 91)
    ndfa.tl.leiden(adata, restrict_to=("coarse", ["b", "a"]))
    counts = adata.obs["leiden_R"].value_counts(sort=False)
    assert list(counts.items()) == [("b-a,0", 10), ("b-a,1", 10), ("b-a,2", 10), ("c", 91)]
    assert adata.obs["leiden_R"].iloc[30:].eq("c").all()


def test_a_list_of_resolutions_converts_once(monkeypatch):
    adata, calls = twelve_types(), []
    monkeypatch.setattr(
        ndfa.tl, "as_graph", lambda *a, **k: calls.append(1) or ndfa.as_graph(*a, **k)
    )
    ndfa.tl.leiden(adata, [0.02, 1])
    assert len(calls) == 1 and adata.uns["leiden_0.02"]["params"]["resolution"] == 0.02
    assert adata.obs["leiden_0.02"].nunique() < adata.obs["leiden_1"].nunique() == 13


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("use_weights", [False, True])
@pytest.mark.parametrize("is_symmetric", [False, True])
def test_every_entry_is_an_edge_as_in_scanpy(directed, use_weights, is_symmetric):
    random = np.random.default_rng(0)
    matrix = random.random((8, 8)) * (random.random((8, 8)) < 0.35)
    matrix = matrix + matrix.T if is_symmetric else matrix
    adata = cells_of(np.eye(8))
    ndfa.tl.leiden(
        adata, adjacency=matrix, directed=directed, use_weights=use_weights, n_iterations=64
    )
    graph = igraph.Graph(8, np.argwhere(matrix).tolist(), directed=directed)
    weights = matrix[matrix > 0].tolist() if use_weights else None
    found = graph.modularity(adata.obs["leiden"].cat.codes.tolist(), weights)
    partitions = [[0]]
    for _ in range(7):
        partitions = [[*labels, new] for labels in partitions for new in range(max(labels) + 2)]
    assert found == pytest.approx(max(graph.modularity(labels, weights) for labels in partitions))


def test_the_graph_is_found_by_its_keys():
    adata = twelve_types()
    adata.obsp["other"] = adata.obsp.pop("connectivities")
    adata.uns["mine"] = {"connectivities_key": "other"}
    ndfa.tl.leiden(adata, neighbors_key="mine", key_added="first")
    ndfa.tl.leiden(adata, 0.5, obsp="other", key_added="second", objective_function="CPM")
    assert adata.obs["first"].nunique() == 13 and adata.obs["first"].equals(adata.obs["second"])
    with pytest.raises(ndfa.BadInputError, match="pp.neighbors"):
        ndfa.tl.leiden(adata)


@pytest.mark.parametrize(
    "options",
    [
        {"flavor": "other"},
        {"n_iterations": 0},
        {"partition_type": dict},
        {"resolution": []},
        {"resolution": [1, -1]},
        {"obsp": "connectivities", "neighbors_key": "neighbors"},
        {"restrict_to": ("kind", ["absent"])},
        {"adjacency": np.ones((3, 3))},
        {"beta": 0.1},
    ],
    ids=str,
)
def test_a_wrong_call_writes_nothing(options):
    adata = twelve_types()
    adata.obs["kind"] = "one"
    with pytest.raises((ValueError, TypeError)):
        ndfa.tl.leiden(adata, **options)
    assert list(adata.obs) == ["kind"] and not adata.uns


def test_communities_adds_levels_and_confidence():
    adata = twelve_types()
    ndfa.tl.communities(adata, levels=True, confidence=True)
    own, levels = adata.obs["communities"], adata.obs.filter(like="_level")
    assert own.nunique() == 13 and levels.nunique().is_monotonic_increasing
    assert levels.shape[1] > 1 and any(own.equals(levels[name]) for name in levels)
    sure = adata.obs["communities_confidence"]
    assert sure.iloc[:120].min() > 0.9 and np.isnan(sure.iloc[120])
    ndfa.tl.communities(adata, n_clusters=3)
    assert list(adata.obs) == ["communities"] and adata.obs["communities"].nunique() == 3 + 1


@pytest.mark.parametrize("limit", [6, 10, 25])
def test_hierarchical_leiden_as_graphrag_calls_it(limit):
    graph = nested_groups()
    call = {
        "edges": list(graph.edges(data="weight")),
        "max_cluster_size": limit,
        "seed": 0xDEADBEEF,
    }
    call |= {"starting_communities": None, "resolution": 1.0, "randomness": 0.001}
    call |= {"use_modularity": True, "iterations": 1}
    ours = ndfa.hierarchical_leiden(**call)
    check_alike(ours, graspologic_native.hierarchical_leiden(**call), graph, limit)
    assert ours == ndfa.hierarchical_leiden(**call, n_jobs=1)


def test_hierarchical_leiden_takes_each_form_of_a_graph():
    graph = nx.convert_node_labels_to_integers(nested_groups())
    rows = ndfa.hierarchical_leiden(graph, 10, random_seed=1)
    matrix = nx.to_scipy_sparse_array(graph)
    for form in [matrix, matrix.toarray()]:
        assert ndfa.hierarchical_leiden(form, 10, random_seed=1) == rows
    assert rows == ndfa.hierarchical_leiden(sparse.triu(matrix), 10, seed=1, check_directed=False)
    first = rows.first_level_hierarchical_clustering()
    assert first.keys() == rows.final_level_hierarchical_clustering().keys() == set(graph)
    again = ndfa.hierarchical_leiden(graph, 10, first, random_seed=2)
    check_rows(again, graph, 10)
    assert ndfa.compare(again.first_level_hierarchical_clustering(), first).ari > 0.98
    graph.add_node("alone")
    with pytest.warns(ndfa.NDFAWarning, match="1 of the nodes"):
        assert "alone" not in ndfa.hierarchical_leiden(graph).first_level_hierarchical_clustering()


@pytest.mark.parametrize(("first", "second"), [(1.5, 3.0), (3.0, 0.1)])
def test_a_repeated_pair_keeps_its_first_weight(first, second):
    edges = [("a", "b", first), ("b", "c", 2.0), ("c", "d", first), ("d", "a", 2.0)]
    edges += [("b", "a", second), ("d", "c", second)]
    for package in [ndfa, graspologic_native]:
        found = {row.node: row.cluster for row in package.hierarchical_leiden(edges, seed=1)}
        assert (found["a"] == found["b"]) == (first > 2)


def test_hierarchical_leiden_ignores_no_argument():
    ring = nx.ring_of_cliques(40, 4)

    def count(graph=ring, **options):
        return len({row.cluster for row in ndfa.hierarchical_leiden(graph, seed=1, **options)})

    assert count() < count(resolution=5) == count(use_modularity=False, resolution=0.5) == 40
    assert count(use_modularity=False, resolution=0.5, weight_default=100) < 40
    with pytest.warns(ndfa.NDFAWarning, match="randomness"):
        count(randomness=0.1)
    for wrong in [{"is_weighted": True}, {"max_cluster_size": 0}, {"extra_forced_iterations": -1}]:
        with pytest.raises(ValueError):
            count(**wrong)
    for wrong in [nx.DiGraph(ring), np.triu(np.ones((4, 4))), []]:
        with pytest.raises(ndfa.BadInputError):
            count(wrong)
    with pytest.raises(TypeError, match="only one"):
        count(random_seed=2)
