"""Run by tools/check-adapters: the adapters beside scanpy and graspologic themselves."""

import inspect

import graspologic.partition
import leidenalg
import matplotlib
import ndfa
import networkx as nx
import pytest
import scanpy as sc
from hierarchies import check_alike, nested_groups

matplotlib.use("Agg")


@pytest.fixture
def cells():
    adata = sc.datasets.pbmc68k_reduced()
    sc.pp.neighbors(adata)
    return adata


@pytest.mark.parametrize("step", [ndfa.tl.leiden, ndfa.tl.communities])
def test_scanpys_pipeline_with_one_line_changed(cells, step, tmp_path):
    step(cells, key_added="leiden")
    sc.tl.rank_genes_groups(cells, "leiden")
    sc.pl.umap(cells, color="leiden", show=False).figure.savefig(tmp_path / "umap.png")
    sc.pl.rank_genes_groups(cells, show=False)
    clusters = tuple(cells.obs["leiden"].cat.categories)
    assert cells.uns["rank_genes_groups"]["names"].dtype.names == clusters
    assert len(cells.uns["leiden_colors"]) == len(clusters) > 3
    assert ndfa.compare(cells.obs["leiden"], cells.obs["bulk_labels"]).ami > 0.55
    cells.write_h5ad(tmp_path / "cells.h5ad")
    assert sc.read_h5ad(tmp_path / "cells.h5ad").obs["leiden"].equals(cells.obs["leiden"])


def test_levels_and_confidence_survive_a_file(cells, tmp_path):
    before = list(cells.obs)
    ndfa.tl.communities(cells, levels=True, confidence=True)
    cells.write_h5ad(tmp_path / "cells.h5ad")
    cells = sc.read_h5ad(tmp_path / "cells.h5ad")
    assert {"communities_level1", "communities_confidence"} < set(cells.obs)
    ndfa.tl.communities(cells)
    assert list(cells.obs) == [*before, "communities"]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"flavor": "igraph", "n_iterations": 2, "resolution": 0.5, "random_state": 3},
        {"use_weights": False, "key_added": "plain"},
        {"obsp": "distances"},
        {"restrict_to": ("bulk_labels", ["Dendritic", "CD19+ B"])},
        {"partition_type": leidenalg.CPMVertexPartition, "resolution": 0.02},
        {"flavor": "igraph", "objective_function": "CPM", "resolution": 0.02},
    ],
    ids=str,
)
def test_leiden_writes_what_scanpy_writes(cells, options):
    ours, theirs = (step(cells, copy=True, **options) for step in (ndfa.tl.leiden, sc.tl.leiden))
    (key,) = set(theirs.obs) - set(cells.obs)
    assert list(ours.obs) == list(theirs.obs) and ours.uns[key] == theirs.uns[key]
    names = [list(adata.obs[key].cat.categories) for adata in (ours, theirs)]
    assert abs(len(names[0]) - len(names[1])) <= 1 + len(names[1]) // 10
    shared = [[name for name in names[i] if name in names[1 - i]] for i in (0, 1)]
    assert shared[0] == shared[1] and len(shared[0]) == min(map(len, names))
    assert ndfa.compare(ours.obs[key], theirs.obs[key]).ami > 0.85


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (ndfa.tl.leiden, sc.tl.leiden),
        (ndfa.hierarchical_leiden, graspologic.partition.hierarchical_leiden),
    ],
)
def test_the_arguments_and_their_defaults_are_theirs(ours, theirs):
    def arguments(function):
        _, *rest = inspect.signature(function).parameters.values()
        return [(one.name, one.default) for one in rest if one.kind != one.VAR_KEYWORD]

    assert arguments(ours)[: len(arguments(theirs))] == arguments(theirs)


@pytest.mark.parametrize(
    "form", [lambda graph: graph, lambda graph: list(graph.edges(data="weight")), nx.to_numpy_array]
)
def test_graspologic_and_ours_alike(form):
    graph = nx.convert_node_labels_to_integers(nested_groups())
    ours, theirs = (
        function(form(graph), max_cluster_size=10, random_seed=7)
        for function in (ndfa.hierarchical_leiden, graspologic.partition.hierarchical_leiden)
    )
    check_alike(ours, theirs, graph, 10)
    assert ours[0]._fields == theirs[0]._fields
    for view in ["first_level_hierarchical_clustering", "final_level_hierarchical_clustering"]:
        assert getattr(ours, view)().keys() == getattr(theirs, view)().keys()
