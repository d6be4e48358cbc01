"""Scores of a partition. An undefined score is NaN. A label of -1 or NaN means no community."""

from math import nan
from typing import NamedTuple

from ndfa import _native
from ndfa._arguments import Objective, objective_options, run_with
from ndfa._convert import GraphLike, as_graph
from ndfa._direction import direction_of
from ndfa._labels import LabelsLike
from ndfa._matching import number_both, number_labels


class _Scores(NamedTuple):
    general_modularity: float
    modularity: float
    embeddedness: float
    largest_share: float


class Scores(_Scores):
    """A named tuple. `objective` is only an attribute, so that the tuple keeps its length."""

    objective: float = nan


class _Agreement(NamedTuple):
    compared: int
    errors: int
    error_rate: float
    worst_community_error: float
    ari: float
    nmi: float
    ami: float


class Agreement(_Agreement):
    """A named tuple, with the best-match `f1` as a further attribute."""

    f1: float = nan


def score(
    graph: GraphLike,
    labels: LabelsLike,
    *,
    objective: Objective = "modularity",
    resolution: float | None = None,
    directed: bool | None = None,
    n_jobs: int | None = None,
) -> Scores:
    """`objective` and `resolution` decide the result's `objective`, and none of the others."""
    aim = objective_options(objective, resolution)
    held = as_graph(graph, directed=direction_of(graph, directed), n_jobs=n_jobs)
    run, numbers = run_with(n_jobs=n_jobs), number_labels(labels, held)
    scores = Scores(*_native.score(run, held._capsule, numbers)[0])
    scores.objective = _native.score_objective(run, held._capsule, numbers, *aim)
    return scores


def barber_modularity(graph: GraphLike, labels: LabelsLike, *, n_jobs: int | None = None) -> float:
    """The modularity of a two-mode graph, which expects no edge within a side. NaN for others."""
    held = as_graph(graph, directed=direction_of(graph, None), n_jobs=n_jobs)
    numbers = number_labels(labels, held)
    return _native.score(run_with(n_jobs=n_jobs), held._capsule, numbers)[1]


def compare(labels: LabelsLike, truth: LabelsLike) -> Agreement:
    """The two are matched by node if both carry their nodes, and otherwise by position."""
    found, known = number_both(labels, truth)
    if not (known >= 0).any():
        raise _native.BadInputError(
            "truth gives no node a label, so there is nothing to compare with; -1, NaN and None "
            "mean no label"
        )
    scores, f1 = _native.compare(run_with(), len(found), found, known)
    agreement = Agreement(*scores)
    agreement.f1 = f1
    return agreement
