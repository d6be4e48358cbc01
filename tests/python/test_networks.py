"""NetworkX's and igraph's graphs, and communities in NetworkX's form."""

import random

import igraph
import ndfa
import networkx as nx
import numpy as np
import pytest
from support import dense

pytestmark = pytest.mark.filterwarnings("error::ndfa.NDFAWarning")


@pytest.mark.parametrize("method", ["auto", "leiden", "regularized"])
def test_communities_are_a_partition_of_the_graphs_own_nodes(method):
    graph = nx.relabel_nodes(nx.ring_of_cliques(4, 6), {0: ("a", 1), 1: "b", 2: object()})
    graph.add_nodes_from(["alone", frozenset([1])])
    groups = ndfa.communities(graph, method=method, n_clusters=4)
    assert nx.community.is_partition(graph, groups)
    assert list(map(len, groups)) == [6, 6, 6, 6, 1, 1]
    assert nx.community.modularity(graph, groups) == pytest.approx(15 / 16 - 1 / 4)


def test_graphs_without_edges_have_partitions_too():
    assert ndfa.communities(nx.Graph()) == ndfa.communities(igraph.Graph()) == []
    assert ndfa.communities(nx.empty_graph("ab")) == [{"a"}, {"b"}]
    assert ndfa.communities(nx.Graph([(1, 1), (2, 2)])) == [{1}, {2}]


def test_nodes_that_share_a_name_cannot_be_put_in_sets():
    with pytest.raises(ndfa.BadInputError, match="same name"):
        ndfa.communities(igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"name": list("aab")}))


def test_weight_names_the_attribute_or_ignores_it():
    ring = nx.Graph()
    for u, v in nx.cycle_graph(4).edges:
        across = {u, v} in ({0, 1}, {2, 3})
        ring.add_edge(u, v, weight=9 if across else 1, other=1 if across else 9)
    assert sorted(map(sorted, ndfa.communities(ring, resolution=1))) == [[0, 1], [2, 3]]
    assert sorted(map(sorted, ndfa.communities(ring, "other", 1))) == [[0, 3], [1, 2]]
    club = nx.karate_club_graph()
    assert ndfa.communities(club, None, 1) == ndfa.communities(
        nx.Graph(list(club.edges)), "weight", 1
    )
    with pytest.raises(ndfa.BadInputError, match="no edge has the attribute 'wieght'"):
        ndfa.communities(ring, weight="wieght")
    with pytest.raises(ndfa.BadInputError, match=r"\('a', 'b'\) has the weight nan"):
        ndfa.communities(nx.Graph([("a", "b", {"weight": np.nan})]))


def test_a_seed_of_any_kind_repeats():
    graph = nx.gnm_random_graph(300, 1200, seed=0)
    for make in [int, random.Random, np.random.RandomState, np.random.default_rng]:
        runs = [ndfa.communities(graph, resolution=1, seed=make(seed)) for seed in [1, 1, 2]]
        assert runs[0] == runs[1] != runs[2]


@pytest.mark.parametrize(
    "arcs",
    [
        [(0, 1), (1, 0), (1, 2), (2, 1)],
        [(0, 1), (1, 0), (1, 2)],
        [(0, 1, 2), (1, 0, 2), (1, 2, 3), (2, 1, 3), (2, 2, 4)],
        [(0, 1, 2), (1, 0, 5), (1, 2, 3)],
    ],
)
def test_a_directed_graph_equals_its_file(tmp_path, arcs):
    (tmp_path / "arcs").write_text("".join(" ".join(map(str, arc)) + "\n" for arc in arcs))
    graph = nx.read_edgelist(tmp_path / "arcs", create_using=nx.DiGraph, data=[("weight", float)])
    expected = dense(ndfa.read_graph(tmp_path / "arcs", format="edges"))
    assert dense(graph) == dense(igraph.Graph.from_networkx(graph)) == expected


def test_parallel_edges_add_up():
    pairs = [(0, 1), (1, 0), (1, 2), (2, 1)]
    expected = [[0, 2, 0], [2, 0, 2], [0, 2, 0]]
    assert dense(nx.MultiGraph(pairs)) == dense(igraph.Graph(pairs)) == expected


def test_the_sides_are_those_of_the_attribute():
    women = nx.davis_southern_women_graph()
    sides = [1 - side for _, side in women.nodes(data="bipartite")]
    nx.set_node_attributes(women, dict(zip(women, sides, strict=True)), "bipartite")
    assert ndfa.as_graph(women, bipartite=True).sides.tolist() == sides
    women.add_edge("E1", "E2")
    with pytest.raises(ndfa.BadInputError, match="stays within a side"):
        ndfa.as_graph(women, bipartite=True)
    with pytest.raises(ndfa.BadInputError, match="needs each node's side"):
        ndfa.as_graph(nx.cycle_graph(3), bipartite=True)


def test_pruning_keeps_the_callers_nodes():
    graph = nx.Graph([("x", "y"), ((1,), 2), (2, 2), (2, "c")])
    pruned = ndfa.as_graph(graph, largest_component=True, drop_loops=True)
    assert pruned.nodes == [(1,), 2, "c"]
    assert dense(pruned) == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    with pytest.raises(ValueError, match="weight_transform does not apply to an ndfa.Graph"):
        ndfa.NDFA(weight_transform="log").fit(pruned)
