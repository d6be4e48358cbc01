"""One trial of DFA and nDFA, and what many of them add up to."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import ndfa
from numpy.typing import NDArray


class Trial(NamedTuple):
    errors: tuple[float, ...]  # the rates of DFA and nDFA
    modularities: tuple[float, ...]


def partitions(graph: ndfa.Graph, k: int, seed: int = 0) -> list[NDArray[Any]]:
    """By DFA and by nDFA, which share their eigenvectors."""
    vectors = ndfa.embed(graph, k, method="dfa", random_state=seed)
    return [
        ndfa.kmeans(rows, k, random_state=seed) for rows in [vectors, ndfa.normalize_rows(vectors)]
    ]


def run_trial(graph: ndfa.Graph, truth: NDArray[Any], k: int, seed: int) -> Trial:
    found = partitions(graph, k, seed)
    return Trial(
        tuple(ndfa.compare(labels, truth).error_rate for labels in found),
        tuple(ndfa.score(graph, labels).general_modularity for labels in found),
    )


def mean_errors(trials: Sequence[Trial]) -> list[float]:
    return [sum(trial.errors[method] for trial in trials) / len(trials) for method in range(2)]


def effectiveness(trials: Sequence[Trial]) -> float:
    """R: where the methods' errors differ, how often the one with fewer has the larger Q."""
    agreements = [
        (errors[0] < errors[1]) == (modularities[0] > modularities[1])
        for errors, modularities in trials
        if errors[0] != errors[1]
    ]
    return sum(agreements) / len(agreements) if agreements else float("nan")
