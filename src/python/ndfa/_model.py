"""Sampling the degree-corrected distribution-free model, and fitting it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ndfa import _native
from ndfa._arguments import (
    Distribution,
    Labels,
    RandomState,
    Reals,
    Theta,
    array_of,
    choice,
    run_with,
)
from ndfa._convert import GraphLike, as_graph
from ndfa._direction import direction_of
from ndfa._graph import Graph
from ndfa._labels import LabelsLike
from ndfa._matching import number_labels


class Sample(NamedTuple):
    graph: Graph
    labels: Labels
    theta: Reals
    blocks: Reals
    clipped: int


def generate(
    nodes: int,
    k: int,
    *,
    distribution: Distribution = "bernoulli",
    trials: int = 0,
    variance: float = 0,
    scale: float = 0,
    shape: float = 0,
    blocks: ArrayLike | None = None,
    within: float = 0,
    between: float = 0,
    mixing: float = 0,
    theta: Theta | ArrayLike = "constant",
    rho: float = 0,
    exponent: float = 0,
    labels: ArrayLike | None = None,
    sizes: ArrayLike | None = None,
    edges: int = 0,
    loops: bool = False,
    random_state: RandomState = 0,
    n_jobs: int | None = None,
) -> Sample:
    """Each keyword is the option of `ndfa generate` of that name, and 0 stands for its default."""
    law = (choice("distribution", distribution, Distribution), trials, variance, scale, shape)
    matrix = None if blocks is None else array_of("blocks", blocks, np.float64, (k, k))
    thetas = None if isinstance(theta, str) else array_of("theta", theta, np.float64, (nodes,))
    kind = choice("theta", theta, Theta) if thetas is None else 0
    handle, drawn_labels, drawn_thetas, scaled_blocks, clipped = _native.generate(
        run_with(random_state, n_jobs),
        nodes,
        k,
        law,
        (matrix, within, between, mixing),
        (thetas, kind, rho, exponent),
        None if labels is None else array_of("labels", labels, np.int32, (nodes,)),
        None if sizes is None else array_of("sizes", sizes, np.float64, (k,)),
        edges,
        loops,
    )
    return Sample(
        Graph(handle, range(nodes)),
        np.frombuffer(drawn_labels, np.int32),
        np.frombuffer(drawn_thetas),
        np.frombuffer(scaled_blocks).reshape(k, k),
        clipped,
    )


def fit_model(
    graph: GraphLike, labels: LabelsLike, *, directed: bool | None = None, n_jobs: int | None = None
) -> tuple[Reals, Reals]:
    """P, for the labels in their sorted order, and θ with a mean of 1 in each community."""
    held = as_graph(graph, directed=direction_of(graph, directed), n_jobs=n_jobs)
    numbers = number_labels(labels, held)
    k = int(numbers.max()) + 1
    blocks, theta = np.empty((k, k)), np.empty(held.n_nodes)
    _native.fit_model(run_with(n_jobs=n_jobs), held._capsule, numbers, k, blocks, theta)
    return blocks, theta
