"""Random graphs go from other programs' writers to ndfa, and from ndfa to their readers."""

import json
import random
import subprocess
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from support import NDFA

NODES = 14
SEEDS = 1  # for each format and kind; raise it to search further
KINDS = ["unweighted", "weighted", "signed"]

# Each format is given the most awkward names that its writer can spell.
NUMBERS = [str(number) for number in range(1, NODES + 1)]
ASCII = ["007", "7", "-3", "1e5", "18446744073709551616", "a.b", "it's", "R&D", "<b>", "x:y", "NA"]
WORDS = [*ASCII, "Zoë", "李伟", "😀"]
PHRASES = [*WORDS, "Li Wei", "a, b", "a;b", "%1", "#tag"]
ANY = [*PHRASES, 'say "hi"', "back\\slash", "{'a': 1}", "[0]", "&amp;", "tab\there"]


def random_graph(kind, names, seed, isolated=True):
    draw = random.Random(f"{kind} {seed}")
    fillers = [f"n{number}" for number in range(NODES - len(names))]
    nodes = names if names is NUMBERS else draw.sample([*names, *fillers], len(names + fillers))
    graph = nx.Graph()
    graph.add_nodes_from(nodes)
    joined = draw.sample(nodes, len(nodes) - 2 * isolated)
    pairs = [(node, draw.choice(joined[:place])) for place, node in enumerate(joined) if place]
    for u, v in pairs + [draw.sample(joined, 2) for _ in nodes]:
        # igraph writes only 15 digits.
        weight = float(f"{draw.uniform(0.1, 1) * 10 ** draw.randint(-6, 6):.9g}")
        sign = draw.choice([-1, 1]) if kind == "signed" else 1
        graph.add_edge(u, v, **({} if kind == "unweighted" else {"weight": sign * weight}))
    return graph


def contents(graph):
    edges = [(sorted([u, v]), w) for u, v, w in graph.edges(data="weight", default=1)]
    return sorted(graph.nodes), sorted(edges)


def convert(*words):
    done = subprocess.run([NDFA, "convert", *words], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def as_igraph(graph):
    copy = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    copy.vs["id"] = copy.vs["name"]  # which is where Pajek's writer looks
    return copy


def weight_key(graph):
    return "weight" if nx.is_weighted(graph) else None


def igraph_gml(graph, path):
    copy = as_igraph(graph)
    del copy.vs["id"]
    copy.write_gml(path)


def dump(data, path):
    Path(path).write_text(json.dumps(data))


def edge_array(graph):
    rows = graph.edges(data="weight") if nx.is_weighted(graph) else graph.edges
    return np.array(list(rows), dtype=float)


def market(matrix, path, **options):
    with Path(path).open("wb") as file:
        scipy.io.mmwrite(file, matrix, **options)


def edge_formats(graph):
    return ["%d", "%d", "%.18e"][: 2 + nx.is_weighted(graph)]


# The writer, the names, and the options that ndfa needs.
WRITERS = {
    "networkx gexf": (nx.write_gexf, ANY),
    "networkx gexf 1.1": (lambda g, p: nx.write_gexf(g, p, version="1.1draft"), ANY),
    "networkx gexf 1.3": (lambda g, p: nx.write_gexf(g, p, version="1.3"), ANY),
    "networkx graphml": (nx.write_graphml, ANY),
    "networkx gml": (nx.write_gml, ANY, "--names"),
    "networkx pajek": (nx.write_pajek, PHRASES, "--names"),
    "networkx links": (lambda g, p: dump(nx.node_link_data(g, edges="links"), p), ANY),
    "networkx edges": (lambda g, p: dump(nx.node_link_data(g, edges="edges"), p), ANY),
    "networkx cytoscape": (lambda g, p: dump(nx.cytoscape_data(g), p), ANY),
    "networkx adjlist": (nx.write_adjlist, [*WORDS, "#tag", "%1", '"q']),
    "networkx adjlist, tabs": (lambda g, p: nx.write_adjlist(g, p, delimiter="\t"), PHRASES),
    "networkx multiline": (nx.write_multiline_adjlist, ANY),
    "networkx edge list": (nx.write_edgelist, WORDS),
    "networkx weighted edge list": (nx.write_weighted_edgelist, WORDS),
    "igraph graphml": (lambda g, p: as_igraph(g).write_graphml(p), ANY, "--names"),
    "igraph gml": (igraph_gml, ANY, "--names"),
    "igraph pajek": (lambda g, p: as_igraph(g).write_pajek(p), ANY, "--names"),
    "igraph lgl": (lambda g, p: as_igraph(g).write_lgl(p, weights=weight_key(g)), ASCII),
    "igraph ncol edge list": (
        lambda g, p: as_igraph(g).write_ncol(p, weights=weight_key(g)),
        ASCII,
    ),
    "igraph matrix": (
        lambda g, p: as_igraph(g).write_adjacency(p, attribute=weight_key(g)),
        NUMBERS,
    ),
    "igraph dimacs": (
        lambda g, p: as_igraph(g).write_dimacs(p, 0, 1, [w for *_, w in g.edges.data("weight", 1)]),
        NUMBERS,
    ),
    "scipy sparse": (lambda g, p: market(nx.to_scipy_sparse_array(g), p), NUMBERS),
    "scipy general": (
        lambda g, p: market(nx.to_scipy_sparse_array(g), p, symmetry="general"),
        NUMBERS,
    ),
    "scipy dense": (lambda g, p: market(nx.to_numpy_array(g), p), NUMBERS),
    "numpy matrix": (lambda g, p: np.savetxt(p, nx.to_numpy_array(g)), NUMBERS),
    "numpy edge list": (lambda g, p: np.savetxt(p, edge_array(g), fmt=edge_formats(g)), NUMBERS),
    "numpy transposed edge list": (lambda g, p: np.savetxt(p, edge_array(g).T, "%.9g"), NUMBERS),
    "pandas matrix": (lambda g, p: nx.to_pandas_adjacency(g).to_csv(p), ANY),
    "pandas edge list": (lambda g, p: nx.to_pandas_edgelist(g).to_csv(p), ANY),
    "pandas edge list, tabs": (
        lambda g, p: nx.to_pandas_edgelist(g).to_csv(p, sep="\t", index=False),
        ANY,
    ),
}
CASES = [(w, k) for w in WRITERS for k in KINDS if k == "unweighted" or " adjlist" not in w]


@pytest.mark.parametrize(("writer", "kind"), CASES)
def test_what_others_write_comes_back(writer, kind, tmp_path):
    write, names, *options = WRITERS[writer]
    path = str(tmp_path / "graph")  # with no ending, so that the content must tell the format
    for seed in range(SEEDS):
        graph = random_graph(kind, names, f"{writer} {seed}", isolated="edge list" not in writer)
        write(graph, path)
        copy = nx.parse_graphml(convert(path, "--to", "graphml", *options))
        assert contents(copy) == contents(graph)


def from_table(path, separator):
    names = {"source": str, "target": str}
    table = pd.read_csv(path, sep=separator, dtype=names, keep_default_na=False, engine="python")
    graph = nx.from_pandas_edgelist(table, edge_attr=True)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))  # which stand for isolated nodes
    return graph


def from_market(path):
    graph = nx.from_scipy_sparse_array(scipy.io.mmread(path))
    return nx.relabel_nodes(graph, lambda node: str(node + 1))


def from_igraph(path):
    return igraph.Graph.Read_GraphML(path).to_networkx(vertex_attr_hashable="id")


READERS = {
    "networkx gexf": ("gexf", nx.read_gexf, ANY),
    "networkx graphml": ("graphml", nx.read_graphml, ANY),
    # igraph leaves an ampersand in an id escaped.
    "igraph graphml": ("graphml", from_igraph, [name for name in ANY if "&" not in name]),
    "scipy": ("mtx", from_market, NUMBERS),
    "pandas csv": ("csv", lambda path: from_table(path, ","), ANY),
    "pandas tsv": ("tsv", lambda path: from_table(path, "\t"), ANY),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("reader", READERS)
def test_others_read_what_we_write(reader, kind, tmp_path):
    ending, read, names = READERS[reader]
    source, path = tmp_path / "source", str(tmp_path / f"graph.{ending}")
    for seed in range(SEEDS):
        graph = random_graph(kind, names, f"{reader} {seed}")
        nx.write_graphml(graph, source)
        convert(source, "-o", path)
        assert contents(read(path)) == contents(graph)


def test_networkx_reads_the_communities_in_gexf(tmp_path):
    edges, labels, path = (tmp_path / name for name in ("edges", "labels", "graph.gexf"))
    edges.write_text("a b\nb c\n")
    labels.write_text("a 7\nb 3\nc 7\n")
    convert(edges, "--labels", labels, "-o", path)
    assert dict(nx.read_gexf(path).nodes(data="community")) == {"a": 7, "b": 3, "c": 7}
    labels.write_text("a R&D\nb sales\nc R&D\n")
    convert(edges, "--labels", labels, "-o", path)
    assert nx.read_gexf(path).nodes["c"] == {"label": "c", "community": 0, "community_name": "R&D"}
