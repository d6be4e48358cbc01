"""What scikit-learn and its users expect of an estimator."""

import copy
import pickle

import ndfa
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.utils.estimator_checks import check_estimator
from support import KARATE, dense

NOT_PRECOMPUTED = {
    "check_clustering": "It passes points, and not a matrix of their similarities.",
}
TWO_MODE = {"check_nonsquare_error": "A matrix that is not square is a two-mode graph."}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("bipartite", "exempt"), [(None, NOT_PRECOMPUTED | TWO_MODE), (False, NOT_PRECOMPUTED)]
)
def test_scikit_learns_own_checks(bipartite, exempt):
    results = check_estimator(ndfa.NDFA(bipartite=bipartite), on_fail=None)
    failed = {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"}
    assert failed.keys() == exempt.keys(), failed
    assert sum(result["status"] == "passed" for result in results) > 35


def test_the_counts_of_features_and_iterations():
    model = ndfa.NDFA(method="leiden").fit(KARATE)
    assert (model.n_features_in_, model.n_iter_) == (34, 1)
    graph = ndfa.generate(2000, 2, edges=20_000).graph
    loose, tight = (ndfa.NDFA(2, method="ndfa", tol=tol).fit(graph) for tol in [1e-2, 1e-12])
    assert 1 < loose.n_iter_ < tight.n_iter_


def test_negative_jobs_count_back_from_all_threads():
    most = ndfa._native.default_threads()
    counts = [ndfa._arguments.run_with(n_jobs=n)[1] for n in [-1, -2, -999, 3]]
    assert counts == [most, max(most - 1, 1), 1, 3]


@pytest.mark.filterwarnings("ignore::ndfa.NDFAWarning")
@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_graphs_and_fitted_estimators_pickle(duplicate):
    named = nx.relabel_nodes(
        nx.gnm_random_graph(200, 800, seed=0), lambda node: f"n{node * 7 % 200}"
    )
    ratings = pd.DataFrame({"user": [1, 1, 2, 3], "item": [1, 2, 1, 3], "rating": [5, 3, 4, 1]})
    graphs = [KARATE, named, np.eye(4, 3), ndfa.as_graph(ratings, bipartite=True)]
    for graph in map(ndfa.as_graph, graphs):
        twin = duplicate(graph)
        assert (twin.nodes, twin.notes, dense(twin)) == (graph.nodes, graph.notes, dense(graph))
        assert np.array_equal(twin.sides, graph.sides)
        model, other = duplicate(ndfa.NDFA(3).fit(graph)), ndfa.NDFA(3).fit(twin)
        assert np.array_equal(model.labels_, other.labels_)
        assert model.column_nodes_ == other.column_nodes_


@pytest.mark.parametrize(
    "truth",
    [
        [1, 1, 2, np.nan, np.nan],
        ["a", "a", "b", np.nan, np.nan],
        ["a", "a", "b", None, -1],
        pd.Series(["a", "a", "b", None, None], dtype="string"),
        pd.Series([1, 1, 2, None, None], dtype="Int64"),
        pd.Categorical(["a", "a", "b", None, None]),
        pd.to_datetime([1, 1, 2, None, None]),
    ],
)
def test_a_missing_label_is_no_class(truth):
    assert ndfa.compare([0, 0, 1, 0, 1], truth)[:2] == (3, 0)
    path = nx.path_graph(5)
    assert ndfa.score(path, truth) == ndfa.score(path, [0, 0, 1, -1, -1])
