"""Every kind of input keeps its directions under directed=True."""

import pickle
import subprocess

import igraph
import ndfa
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support import NDFA, dense

pytestmark = pytest.mark.filterwarnings("error::ndfa.NDFAWarning")

# A pair that cancels, a loop, a light arc beside a heavy one, and a node that only receives.
MATRIX = np.array([[0, 2, 0, 1e20], [-2, 5, 3, 0], [0, 0, 0, 0], [7, 0, 1, 0]])
ROWS, COLUMNS = MATRIX.nonzero()
TABLE = pd.DataFrame({"target": COLUMNS, "source": ROWS, "weight": MATRIX[ROWS, COLUMNS]})
DIGRAPH = nx.DiGraph(MATRIX)


@pytest.mark.parametrize(
    "given",
    [
        MATRIX,
        np.asfortranarray(MATRIX),
        sparse.csr_array(MATRIX),
        sparse.csc_array(MATRIX),
        sparse.coo_matrix(MATRIX),
        TABLE,
        pd.DataFrame(MATRIX, list("abcd"), list("abcd"))[list("cadb")],
        DIGRAPH,
        nx.MultiDiGraph(DIGRAPH),
        igraph.Graph.Weighted_Adjacency(MATRIX.tolist()),
    ],
)
def test_objects(given):
    graph = ndfa.as_graph(given, directed=True)
    assert graph.directed
    assert graph.to_scipy().nnz == len(TABLE)
    assert graph.to_scipy().toarray().tolist() == MATRIX.tolist()


WRITERS = {
    "g.npy": lambda path: np.save(path, MATRIX),
    "fortran.npy": lambda path: np.save(path, np.asfortranarray(MATRIX)),
    "edges.npy": lambda path: np.save(path, TABLE[["source", "target", "weight"]].to_numpy()),
    "csr.npz": lambda path: sparse.save_npz(path, sparse.csr_array(MATRIX)),
    "csc.npz": lambda path: sparse.save_npz(path, sparse.csc_array(MATRIX)),
    "coo.npz": lambda path: sparse.save_npz(path, sparse.coo_array(MATRIX)),
    "g.parquet": TABLE.to_parquet,
    "g.gml": lambda path: nx.write_gml(DIGRAPH, path),
    "g.graphml": lambda path: nx.write_graphml(DIGRAPH, path),
    "g.gexf": lambda path: nx.write_gexf(DIGRAPH, path),
    "g.net": lambda path: nx.write_pajek(DIGRAPH, path),
    "g.adjlist": lambda path: nx.write_multiline_adjlist(DIGRAPH, path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_files_of_other_programs(name, tmp_path):
    WRITERS[name](tmp_path / name)
    layout = "matrix" if name in ("g.npy", "fortran.npy") else None
    assert dense(tmp_path / name, directed=True, format=layout) == MATRIX.tolist()


def test_other_programs_read_the_arcs(tmp_path):
    TABLE.to_csv(tmp_path / "g.csv", index=False)
    for name in ["g.npz", "g.graphml", "g.gexf"]:
        command = [NDFA, "convert", "g.csv", "--directed", "-o", name]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert (sparse.load_npz(tmp_path / "g.npz").toarray() == MATRIX).all()
    for graph in nx.read_graphml(tmp_path / "g.graphml"), nx.read_gexf(tmp_path / "g.gexf"):
        assert (nx.to_numpy_array(graph) == MATRIX).all()


def test_parallel_arcs_add_up_and_opposite_ones_do_not():
    arcs = [(0, 1), (0, 1), (1, 0)]
    for given in nx.MultiDiGraph(arcs), igraph.Graph(arcs, directed=True):
        assert dense(given, directed=True) == [[0, 2], [1, 0]]


def test_an_undirected_graph_gives_both_arcs_with_a_warning():
    given = nx.Graph([(0, 1, {"weight": 2}), (1, 1, {"weight": 3})])
    with pytest.warns(ndfa.NDFAWarning, match="both ways"):
        assert dense(given, directed=True) == [[0, 2], [2, 3]]


def test_ignored_directions_are_mentioned():
    graph = ndfa.as_graph(nx.DiGraph([(0, 1)]))
    assert not graph.directed
    assert "directed=True" in graph.notes[-1]
    with pytest.raises(ValueError, match="directed=True"):
        ndfa.as_graph(np.triu(np.ones((4, 4))))


def test_pruning_and_pickling():
    given = nx.DiGraph(DIGRAPH)
    given.add_edge("x", "y")
    graph = ndfa.as_graph(given, directed=True, drop_loops=True, largest_component=True)
    copy = pickle.loads(pickle.dumps(graph))
    assert (copy.directed, copy.nodes, copy.notes) == (True, [0, 1, 2, 3], graph.notes)
    assert dense(copy, directed=True) == (MATRIX - np.diag(MATRIX.diagonal())).tolist()


@pytest.mark.parametrize("directed", [False, True])
def test_a_ready_graph_must_agree(directed):
    graph = ndfa.as_graph(TABLE, directed=directed)
    assert ndfa.as_graph(graph, directed=directed) is graph
    with pytest.raises(ValueError, match=f"was made with directed={directed}"):
        ndfa.as_graph(graph, directed=not directed)


def test_two_modes_are_refused():
    with pytest.raises(ValueError, match="bipartite=True"):
        ndfa.as_graph(TABLE, directed=True, bipartite=True)
    with pytest.raises(ValueError, match="must be square"):
        ndfa.as_graph(np.ones((4, 5)), directed=True)
