"""Two-mode matrices, distances and neighbour graphs."""

import ndfa
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse
from sklearn.datasets import make_blobs
from sklearn.metrics import pairwise_distances
from sklearn.neighbors import KNeighborsTransformer, kneighbors_graph
from sklearn.pipeline import make_pipeline
from support import dense, labels_of_command

pytestmark = pytest.mark.filterwarnings("error::ndfa.NDFAWarning")
POINTS, BLOBS = make_blobs(150, n_features=8, centers=3, random_state=0)


def blocks_of(rows, columns):
    chances = np.where(np.arange(rows)[:, None] % 3 == np.arange(columns) % 3, 0.7, 0.03)
    return (np.random.default_rng(0).random((rows, columns)) < chances).astype(int)


@pytest.mark.parametrize("convert", [np.array, sparse.csc_matrix, sparse.coo_array])
def test_a_rectangular_matrix_is_two_mode(convert):
    counts = blocks_of(60, 45)
    model = ndfa.NDFA().fit(convert(counts))
    assert ndfa.compare(model.labels_, np.arange(105) % 3).errors == 0
    assert np.array_equal(np.append(model.row_labels_, model.column_labels_), model.labels_)
    assert (model.row_nodes_, model.column_nodes_) == (list(range(60)), list(range(45)))
    assert set().union(*ndfa.communities(convert(counts))) == set(range(105))
    expected = np.outer(counts.sum(1), counts.sum(0)) / counts.sum()
    together = model.row_labels_[:, None] == model.column_labels_
    barber = ((counts - expected) * together).sum() / counts.sum()
    assert ndfa.barber_modularity(convert(counts), model.labels_) == pytest.approx(barber)


def test_a_square_matrix_is_two_mode_only_when_that_is_said():
    counts = blocks_of(30, 30)
    with pytest.raises(ndfa.BadInputError, match="not symmetric.*bipartite=True"):
        ndfa.as_graph(counts)
    assert ndfa.as_graph(counts, bipartite=True).sides.tolist() == [0] * 30 + [1] * 30
    triangle = 1 - np.eye(3)
    assert ndfa.NDFA(1, weight_transform="none").fit(triangle).row_labels_ is None
    assert np.isnan(ndfa.barber_modularity(triangle, [0, 0, 1]))


def test_a_two_mode_matrix_has_the_labels_of_its_file(tmp_path):
    noise = sparse.random(150, 120, 0.05, random_state=0)
    io.mmwrite(tmp_path / "noise.mtx", noise)
    expected = [label for _, label in labels_of_command(tmp_path / "noise.mtx", "-k4")]
    with pytest.warns(ndfa.NDFAWarning, match="the split into 4 is arbitrary"):
        assert ndfa.NDFA(4).fit_predict(noise).tolist() == expected


def test_edges_in_an_array_are_not_taken_for_a_matrix():
    edges = np.column_stack([np.arange(20), np.arange(20) + 1])
    for given in [edges, edges.T, [[0, 1], [1, 2], [2, 0]]]:
        with pytest.raises(ndfa.BadInputError, match="or a list of edges"):
            ndfa.as_graph(given)
    assert ndfa.as_graph(edges, bipartite=True).n_nodes == 22


@pytest.mark.parametrize("transform", ["distance", "evalue"])
def test_zero_is_the_strongest_edge(transform):
    values = np.array([[0, 0, 0.1], [0, 0, 0.01], [0.1, 0.01, 0]])
    edges = pd.DataFrame({"source": [0, 0, 1], "target": [1, 2, 2], "weight": [0, 0.1, 0.01]})
    stored = sparse.coo_array((values.ravel(), np.indices((3, 3)).reshape(2, -1)))
    expected = dense(edges, weight_transform=transform)
    assert expected[0][1] > expected[1][2] > expected[0][2] > 0
    for given in [values, stored, sparse.triu(stored), pd.DataFrame(values)]:
        assert dense(given, weight_transform=transform) == expected
    assert dense(sparse.csr_array(values), weight_transform=transform)[0][1] == 0
    assert np.argmax(dense(values[2:], weight_transform=transform)[0]) == 3


def test_a_full_matrix_of_distances_gets_a_warning_and_has_no_unit():
    distances = pairwise_distances(POINTS)
    for given in [distances, (distances + distances.T) / 2]:
        with pytest.warns(ndfa.NDFAWarning, match='weight_transform="distance"'):
            ndfa.as_graph(given)
    for unit in [1e-6, 1, 1e6]:
        labels = ndfa.NDFA(weight_transform="distance").fit_predict(distances * unit)
        assert ndfa.compare(labels, BLOBS).errors == 0


def test_neighbours_are_joined_if_either_lists_the_other():
    links = kneighbors_graph(POINTS, 10)
    before = links.indices.copy()
    assert dense(links) == links.maximum(links.T).toarray().tolist()
    assert np.array_equal(links.indices, before)
    assert dense(links, duplicates="sum") == (links + links.T).toarray().tolist()
    with pytest.warns(ndfa.NDFAWarning, match='weight_transform="distance"'):
        ndfa.as_graph(kneighbors_graph(POINTS, 10, mode="distance"))
    steps = KNeighborsTransformer(n_neighbors=15), ndfa.NDFA(weight_transform="distance")
    assert ndfa.compare(make_pipeline(*steps).fit_predict(POINTS), BLOBS).errors == 0


def test_mirrored_entries_may_differ_by_rounding_and_no_more():
    assert dense([[0, 1], [1 + 2**-22, 0]])[0][1] == 1 + 2**-23
    unequal = sparse.csr_array([[0, 1], [3, 0]])
    with pytest.raises(ndfa.BadInputError, match=r"\(0, 1\) is 1 and its mirror image is 3"):
        ndfa.as_graph(unequal)
    assert dense(unequal, duplicates="mean") == [[0, 2], [2, 0]]
    assert dense(sparse.csr_array(([1, 2, 3], [1, 1, 0], [0, 2, 3]))) == [[0, 3], [3, 0]]


def test_a_malformed_sparse_matrix_is_an_error():
    for field, values in [("indices", [1, 7]), ("indices", [-1, 0]), ("indptr", [0, 9, 2])]:
        matrix = sparse.csr_array([[0, 1], [1, 0]])
        getattr(matrix, field)[:] = values
        with pytest.raises(ndfa.BadInputError, match="malformed"):
            ndfa.as_graph(matrix)
