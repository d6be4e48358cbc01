from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin

from ndfa import _native
from ndfa._arguments import Communities, Method, RandomState, Solver, method_options, run_with
from ndfa._graph import GraphLike, as_graph


class NDFA(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Spectral community detection for weighted and signed graphs.

    Parameters
    ----------
    n_clusters : the number of communities, or "auto" to have it chosen, up to `max_clusters`.
    method : "regularized", or the paper's "ndfa" or "dfa".
    solver : "auto", "arpack" or "block". `tol` and `max_iter` override its defaults.
    n_init : the starts of k-means.
    assign_all : put nodes that the spectrum says nothing about in community 0, and not -1.
    random_state : a whole number gives the labels of the command with that --seed.
    n_jobs : threads; by default, all that may be used.

    Attributes
    ----------
    labels_ : each node's community, numbered from 0 by falling size.
    nodes_ : the nodes' names, in that order.
    embedding_ : the rows that k-means saw.
    eigenvalues_ : those of the method's matrix that were used, by falling magnitude.
    n_clusters_, n_unplaced_ : counts.
    """

    def __init__(
        self,
        n_clusters: Communities = "auto",
        *,
        method: Method = "regularized",
        solver: Solver = "auto",
        max_clusters: int = 100,
        tol: float | None = None,
        max_iter: int | None = None,
        n_init: int = 10,
        assign_all: bool = False,
        random_state: RandomState = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.method = method
        self.solver = solver
        self.max_clusters = max_clusters
        self.tol = tol
        self.max_iter = max_iter
        self.n_init = n_init
        self.assign_all = assign_all
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(self, X: GraphLike, y: object = None) -> Self:
        """X is a symmetric adjacency matrix, a NetworkX or igraph graph, a Graph or a path."""
        options = method_options(self.n_clusters, self.method, self.solver)
        more = (self.max_clusters, self.tol or 0, self.max_iter or 0, self.n_init, self.assign_all)
        run = run_with(self.random_state, self.n_jobs)
        graph = as_graph(X, n_jobs=self.n_jobs)
        labels, self.n_unplaced_, embedding = _native.cluster(run, graph._capsule, options + more)
        self.n_clusters_, rows, eigenvalues = embedding
        self.labels_ = np.frombuffer(labels, np.int32)
        self.nodes_ = graph.nodes
        self.embedding_ = np.frombuffer(rows).reshape(graph.n_nodes, -1)
        self.eigenvalues_ = np.frombuffer(eigenvalues)
        return self

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.sparse = True
        return tags
