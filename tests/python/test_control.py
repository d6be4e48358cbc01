"""The objective, effort, direction, confidence and overlap."""

import pickle
import subprocess

import igraph
import ndfa
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.base import clone
from support import KARATE, NDFA, labels_of, labels_of_command

NODES = 40
GRAPHS = pytest.mark.parametrize(
    ("seed", "directed"), [(seed, directed) for seed in range(6) for directed in (False, True)]
)


def random_network(seed, directed):
    """Odd seeds have weights, and two seeds in three have loops. Also gives random labels."""
    random = np.random.default_rng(seed)
    network = nx.gnp_random_graph(NODES, 0.15, seed, directed)
    if seed % 3:
        network.add_edges_from((node, node) for node in range(0, NODES, 7))
    for *_, attributes in network.edges(data=True):
        attributes["weight"] = random.uniform(0.1, 3) if seed % 2 else 1.0
    return network, random.integers(4, size=NODES)


@GRAPHS
@pytest.mark.parametrize("resolution", [0.3, 1, 2.5])
def test_modularity_is_that_of_networkx_and_igraph(seed, directed, resolution):
    network, labels = random_network(seed, directed)
    groups = [set(np.flatnonzero(labels == label)) for label in range(4)]
    scores = ndfa.score(network, labels, resolution=resolution, directed=directed)
    peer = igraph.Graph.from_networkx(network)
    assert scores.objective == pytest.approx(
        nx.community.modularity(network, groups, resolution=resolution), abs=1e-12
    )
    assert scores.objective == pytest.approx(
        peer.modularity(labels, "weight", resolution), abs=1e-12
    )
    assert scores.modularity == pytest.approx(peer.modularity(labels, "weight"), abs=1e-12)


@GRAPHS
@pytest.mark.parametrize("resolution", [0, 0.1, 0.6])
def test_cpm_is_igraphs_quality(seed, directed, resolution):
    peer = igraph.Graph.from_networkx(random_network(seed, directed)[0])
    found = peer.community_leiden("CPM", "weight", resolution)
    scores = ndfa.score(
        peer, found.membership, objective="cpm", resolution=resolution, directed=directed
    )
    assert scores.objective == pytest.approx(found.quality, abs=1e-12)


def test_the_scores_keep_their_lengths_and_their_further_attributes():
    labels = np.arange(34) // 17
    scores, agreement = ndfa.score(KARATE, labels), ndfa.compare(labels, np.arange(34) // 34)
    assert (len(scores), len(agreement)) == (4, 7)
    assert pickle.loads(pickle.dumps(scores)).objective == pytest.approx(scores.modularity)
    assert agreement.f1 == pytest.approx(2 / 3)


@pytest.mark.parametrize("truth", [[-1, -1], [None, np.nan]])
def test_truth_must_label_a_node(truth):
    with pytest.raises(ndfa.BadInputError, match="no node a label"):
        ndfa.compare([0, 1], truth)


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"objective": "cpm", "resolution": 0}, "--objective cpm --resolution 0"),
        ({"objective": "cpm"}, "--objective cpm"),
        ({"resolution": 3, "effort": 4}, "--resolution 3 --effort 4"),
        ({"directed": True, "method": "leiden"}, "--directed --method leiden"),
    ],
)
@pytest.mark.filterwarnings("error", "ignore:the largest community")
def test_the_labels_are_the_commands(options, flags):
    model = clone(ndfa.NDFA(**options)).fit(KARATE)
    assert labels_of(model) == labels_of_command(KARATE, *flags.split())
    groups = ndfa.communities(KARATE, **options)
    assert all(node in groups[label] for node, label in labels_of(model))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"resolution": 0}, "above 0"),
        ({"objective": "cpm", "resolution": -1}, "0 or more"),
        ({"objective": "map"}, "modularity, cpm"),
        ({"objective": "cpm", "method": "dfa"}, "objective"),
        ({"effort": 0}, "effort must"),
        ({"effort": 2, "method": "dfa"}, "takes no effort.*n_init"),
    ],
)
def test_wrong_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        ndfa.NDFA(**options).fit(KARATE)


def test_starts_that_leiden_cannot_use_bring_a_warning():
    with pytest.warns(ndfa.NDFAWarning, match="n_init.*effort"):
        ndfa.NDFA(resolution=1, n_init=3).fit(KARATE)


def test_a_directed_graph_has_singular_values_and_two_columns_for_each():
    network, labels = random_network(3, True)
    values = ndfa.spectrum(network, 3, method="dfa", directed=True)
    assert values == pytest.approx(np.linalg.svd(nx.to_numpy_array(network))[1][:3])
    graph = ndfa.as_graph(network, directed=True)
    assert ndfa.embed(graph, 3, method="dfa").shape == (NODES, 6)
    model = ndfa.NDFA(3, method="dfa").fit(graph)
    assert (model.embedding_.shape, len(model.eigenvalues_)) == ((NODES, 6), 3)
    assert ndfa.score(graph, labels) == ndfa.score(network, labels, directed=True)
    assert ndfa.fit_model(network, labels, directed=True)[0].shape == (4, 4)
    with pytest.raises(ValueError, match="directed=True"):
        ndfa.score(graph, labels, directed=False)


def test_confidence_is_the_commands(tmp_path):
    flags = ["--method", "leiden", "--confidence", "-o", tmp_path / "labels.csv"]
    subprocess.run([NDFA, "cluster", KARATE, "--quiet", *flags], check=True)
    model = ndfa.NDFA(method="leiden", confidence=True).fit(KARATE)
    column = pd.read_csv(tmp_path / "labels.csv").confidence.to_numpy()
    assert model.confidence_ == pytest.approx(column, abs=1e-4)
    assert model.community_stability_.shape == (model.n_clusters_,)
    model.set_params(confidence=False).fit(KARATE)
    assert model.confidence_ is model.community_stability_ is model.memberships_ is None


def test_a_node_that_knows_two_groups_is_in_both():
    first, second = ({f"{group}{i}" for i in range(size)} for group, size in [("a", 12), ("b", 14)])
    network = nx.union(nx.complete_graph(sorted(first)), nx.complete_graph(sorted(second)))
    network.add_edges_from(("both", node) for node in sorted(first | second))
    network.add_node("alone")
    truth = [second | {"both"}, first | {"both"}]
    groups = ndfa.communities(network, overlap=True)
    assert groups == [*truth, {"alone"}]
    assert ndfa.compare_covers(groups, truth) == 1
    with pytest.warns(ndfa.NDFAWarning, match="the label is -1"):
        shares = ndfa.NDFA(overlap=True).fit(network).memberships_.toarray()
    assert shares.sum(axis=1) == pytest.approx([1] * 27 + [0])
    assert sorted(shares[26]) == pytest.approx([12 / 26, 14 / 26])


def test_covers_are_compared_as_sets_or_as_matrices():
    truth = [{0, 1, 2}, {2, 3}]
    matrix = sparse.csr_array([[1, 0], [1, 0], [0, 1], [0, 1], [0, 1]])
    assert ndfa.compare_covers(matrix, truth) == pytest.approx((0.8 + 1) / 2)
    assert ndfa.compare_covers([[0, 1, 1], (2, 3, 4), []], truth) == pytest.approx((0.8 + 1) / 2)
    for labels in [[0, 0, 1, 1], ["ab", "ab"], matrix.toarray(), {0: {1}}]:
        with pytest.raises(ValueError, match="list of sets"):
            ndfa.compare_covers(labels, truth)
    with pytest.raises(ndfa.BadInputError, match="no node is in both"):
        ndfa.compare_covers(matrix, [{"a", "b"}])


def test_an_estimator_pickled_without_the_later_parameters_still_fits():
    model = ndfa.NDFA(2)
    del model.objective, model.effort, model.overlap
    assert pickle.loads(pickle.dumps(model)).fit(KARATE).n_clusters_ == 2
