"""The stages of a method, one at a time."""

import numpy as np
from numpy.typing import ArrayLike

from ndfa import _native
from ndfa._arguments import (
    Communities,
    Labels,
    Method,
    RandomState,
    Reals,
    Solver,
    method_options,
    run_with,
)
from ndfa._convert import GraphLike, as_graph
from ndfa._direction import direction_of


def spectrum(
    graph: GraphLike,
    count: int = 40,
    *,
    method: Method = "regularized",
    directed: bool | None = None,
    solver: Solver = "auto",
    random_state: RandomState = 0,
    n_jobs: int | None = None,
) -> Reals:
    """The eigenvalues that are largest in magnitude, of the matrix that `embed` solves.

    That is the matrix for n_clusters="auto", whatever `count` is. Those of a directed graph are
    singular values.
    """
    held = as_graph(graph, directed=direction_of(graph, directed), n_jobs=n_jobs)
    values = np.empty(min(count, held.n_nodes))
    options = method_options("auto", method, solver)
    _native.spectrum(run_with(random_state, n_jobs), held._capsule, options, len(values), values)
    return values


def embed(
    graph: GraphLike,
    n_clusters: Communities = "auto",
    *,
    method: Method = "regularized",
    directed: bool | None = None,
    solver: Solver = "auto",
    random_state: RandomState = 0,
    n_jobs: int | None = None,
) -> Reals:
    """The rows that k-means would see. For "dfa" their columns are the eigenvectors.

    A directed graph has two columns for each singular value, from its left and right vectors.
    """
    held = as_graph(graph, directed=direction_of(graph, directed), n_jobs=n_jobs)
    options = method_options(n_clusters, method, solver)
    _, rows, *_ = _native.embed(run_with(random_state, n_jobs), held._capsule, options)
    return np.frombuffer(rows).reshape(held.n_nodes, -1)


def _copy_rows(rows: ArrayLike) -> Reals:
    copy = np.array(rows, np.float64, order="C")
    if copy.ndim != 2:
        raise ValueError(f"rows must have two dimensions, not {copy.ndim}")
    return copy


def normalize_rows(rows: ArrayLike, *, n_jobs: int | None = None) -> Reals:
    """Scales each row to unit length, however tiny it is. Zero rows stay zero."""
    unit = _copy_rows(rows)
    _native.normalize_rows(run_with(n_jobs=n_jobs), unit, unit.shape)
    return unit


def kmeans(
    rows: ArrayLike,
    n_clusters: int,
    *,
    n_init: int = 10,
    random_state: RandomState = 0,
    n_jobs: int | None = None,
) -> Labels:
    """Labels numbered from 0 by falling size."""
    points = _copy_rows(rows)
    labels = np.empty(len(points), np.int32)
    _native.kmeans(run_with(random_state, n_jobs), points, points.shape, n_clusters, n_init, labels)
    return labels
