"""Communities in large weighted and signed networks."""

from ndfa import _openmp, tl  # noqa: F401 - _openmp must be the first to load the extension
from ndfa._communities import communities
from ndfa._convert import GraphLike, as_graph, read_graph
from ndfa._covers import compare_covers
from ndfa._estimator import NDFA
from ndfa._graph import Graph
from ndfa._hierarchy import HierarchicalCluster, HierarchicalClusters, hierarchical_leiden
from ndfa._labels import LabelsLike
from ndfa._messages import InputWarning, UnplacedWarning, WeakStructureWarning
from ndfa._model import Sample, fit_model, generate
from ndfa._native import BadInputError, NDFAWarning, NotConvergedError
from ndfa._native import version as __version__
from ndfa._scores import Agreement, Scores, barber_modularity, compare, score
from ndfa._stages import embed, kmeans, normalize_rows, spectrum
from ndfa._steering import Changes
from ndfa._summaries import community_table, graph_between

__all__ = [
    "NDFA",
    "Agreement",
    "BadInputError",
    "Changes",
    "Graph",
    "GraphLike",
    "HierarchicalCluster",
    "HierarchicalClusters",
    "InputWarning",
    "LabelsLike",
    "NDFAWarning",
    "NotConvergedError",
    "Sample",
    "Scores",
    "UnplacedWarning",
    "WeakStructureWarning",
    "__version__",
    "as_graph",
    "barber_modularity",
    "communities",
    "community_table",
    "compare",
    "compare_covers",
    "embed",
    "fit_model",
    "generate",
    "graph_between",
    "hierarchical_leiden",
    "kmeans",
    "normalize_rows",
    "read_graph",
    "score",
    "spectrum",
    "tl",
]
