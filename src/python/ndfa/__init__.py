"""Communities in large weighted and signed networks."""

from ndfa._estimator import NDFA
from ndfa._graph import Graph, GraphLike, as_graph, read_graph
from ndfa._model import Sample, fit_model, generate
from ndfa._native import BadInputError, NDFAWarning, NotConvergedError
from ndfa._native import version as __version__
from ndfa._scores import Agreement, Scores, compare, score
from ndfa._stages import embed, kmeans, normalize_rows, spectrum

__all__ = [
    "NDFA",
    "Agreement",
    "BadInputError",
    "Graph",
    "GraphLike",
    "NDFAWarning",
    "NotConvergedError",
    "Sample",
    "Scores",
    "__version__",
    "as_graph",
    "compare",
    "embed",
    "fit_model",
    "generate",
    "kmeans",
    "normalize_rows",
    "read_graph",
    "score",
    "spectrum",
]
