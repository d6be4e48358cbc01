"""How good a partition is. An undefined score is NaN, and the label -1 means none."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ndfa import _native
from ndfa._arguments import number_labels, run_with
from ndfa._graph import GraphLike, as_graph


class Scores(NamedTuple):
    general_modularity: float
    modularity: float
    embeddedness: float
    largest_share: float


class Agreement(NamedTuple):
    compared: int
    errors: int
    error_rate: float
    worst_community_error: float
    ari: float
    nmi: float
    ami: float


def score(graph: GraphLike, labels: ArrayLike, *, n_jobs: int | None = None) -> Scores:
    held = as_graph(graph, n_jobs=n_jobs)
    numbers = number_labels(labels, held.n_nodes)
    return Scores(*_native.score(run_with(n_jobs=n_jobs), held._capsule, numbers))


def compare(labels: ArrayLike, truth: ArrayLike) -> Agreement:
    nodes = np.size(labels)
    both = number_labels(labels, nodes), number_labels(truth, nodes)
    return Agreement(*_native.compare(run_with(), nodes, *both))
