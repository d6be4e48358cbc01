"""NDFA, the scikit-learn estimator."""

import json
import os
import time
from collections.abc import Callable, Hashable
from itertools import compress
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn import get_config
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import check_is_fitted

from ndfa import _native
from ndfa._arguments import (
    Communities,
    Method,
    Objective,
    RandomState,
    Solver,
    WeightTransform,
    method_options,
    objective_options,
    run_with,
    size_options,
)
from ndfa._convert import GraphLike
from ndfa._covers import find_memberships
from ndfa._direction import direction_of
from ndfa._graph import Graph
from ndfa._labels import LabelsLike, id_array, shown
from ndfa._notebook import framed, in_notebook
from ndfa._page import Page
from ndfa._points import graph_of
from ndfa._progress import progress_set_to
from ndfa._steering import Changes, Steering
from ndfa._summaries import import_pandas, make_between, make_table

_USUAL_STARTS = 10  # the library's default


class NDFA(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Community detection for weighted and signed graphs.

    Parameters
    ----------
    n_clusters : the number of communities, or "auto" to have it chosen.
    n_neighbors : with a number, such as 15, the rows of X are points, and each is joined to that
        many of its nearest, by Euclidean distance. By default X is a graph.
    method : "auto", which picks between the spectrum and Leiden or joins them; "leiden";
        "regularized"; or the paper's "ndfa" or "dfa".
    objective : "modularity", or "cpm" for the constant Potts model, which implies "leiden".
    resolution : of the objective; higher gives smaller communities. It implies "leiden". Under
        "cpm" it has the weights' unit, and may be 0.
    directed : whether edges keep their directions. By default only those of a directed Graph do.
    effort : search about this many times as long, under "auto" and "leiden".
    min_size, max_size : bounds on the nodes of a community. With `levels`, the second holds for the
        finest level.
    table : also describe each community, which needs pandas.
    between : also make the graph between the communities.
    confidence : also find how sure each label is.
    overlap : also find the further communities that each node belongs to.
    levels : also find coarser and finer partitions.
    bipartite : whether rows and columns, or sources and targets, are two kinds of node. By default
        they are if a matrix is not square.
    weight_transform : "log", "abs", "distance" or "evalue" makes strengths of the weights. "none"
        says that they are strengths already, even if they look otherwise.
    max_clusters : the most that may be chosen. By default there is no limit, except for 100
        under the spectral methods.
    solver : "auto", "arpack", "block" or "cholmod". The last is for roads and meshes, whose
        eigenvalues crowd. `tol` and `max_iter` override its defaults.
    n_init : the starts of k-means.
    assign_all : put unplaced nodes, such as those without an edge, in community 0, and not -1.
    random_state : a whole number gives the labels of the command with that seed.
    n_jobs : threads; by default or with -1, all that may be used, and with -2 all but one.
    progress : whether a run of more than a second shows its progress. By default it does only in a
        notebook. Elsewhere, True writes it to standard error.

    Attributes
    ----------
    labels_ : each node's community, numbered from 0 by falling size. With `initial` or `fixed`
        labels it holds their ids, and a new community gets a number above any of those.
    nodes_ : the nodes' names, in that order.
    community_ids_ : the communities' labels by falling size, which is the order of
        `community_stability_`, of the columns of `memberships_` and of the nodes of `between_`.
    changes_ : with `initial` labels, how the result differs from them.
    table_, between_ : with `table` and `between`, as community_table and graph_between give them.
    row_labels_, column_labels_, row_nodes_, column_nodes_ : the labels and the ids of each side of
        a two-mode graph, or None. In a table of edges, the rows are the sources.
    levels_ : with `levels`, an array of labels for each level, from the coarsest to the finest.
        One of them is `labels_`.
    confidence_ : with `confidence`, the share of perturbed runs in which each node stays with its
        community; NaN for an unplaced node.
    community_stability_ : with `confidence`, how well each community holds, from 0 to 1.
    memberships_ : with `overlap`, a sparse matrix of each node's shares in the communities. A row
        adds up to 1, unless its node is unplaced.
    reason_ : why "auto" chose the partition that it did.
    notes_ : what the run has to tell that is no cause for a warning.
    modularity_ : that of `labels_` at resolution 1, as `score` gives it.
    resolution_ : the one at which the communities were found, or NaN if none was used, as when
        they come from the spectrum.
    margins_ : how far each node is from belonging elsewhere, from 0 on a border to 1, as in the
        command's --details. NaN for an unplaced node.
    stability_ : how well a second run agrees with `labels_`, from 0 to 1. Only "auto" measures
        it, and it is otherwise NaN.
    embedding_ : each node's row of the eigenvectors, as k-means sees it.
    eigenvalues_ : those that were used, by falling magnitude. Under "auto" these two may be of an
        aggregated graph, and under "leiden" they are None. A directed graph has singular values,
        and two columns for each.
    n_clusters_, n_unplaced_ : counts.
    n_features_in_ : the columns of X, or its nodes if it has no columns.
    n_iter_ : the eigensolver's products of the matrix and a vector, or 1 if it needed none.
        `max_iter` counts rounds of many products, and running out of them is an error.
    """

    def __init__(
        self,
        n_clusters: Communities = "auto",
        *,
        n_neighbors: int | None = None,
        method: Method = "auto",
        objective: Objective = "modularity",
        resolution: float | None = None,
        directed: bool | None = None,
        effort: int = 1,
        min_size: int | None = None,
        max_size: int | None = None,
        table: bool = False,
        between: bool = False,
        confidence: bool = False,
        overlap: bool = False,
        levels: bool = False,
        bipartite: bool | None = None,
        weight_transform: WeightTransform | None = None,
        solver: Solver = "auto",
        max_clusters: int | None = None,
        tol: float | None = None,
        max_iter: int | None = None,
        n_init: int = _USUAL_STARTS,
        assign_all: bool = False,
        random_state: RandomState = 0,
        n_jobs: int | None = None,
        progress: bool | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.n_neighbors = n_neighbors
        self.method = method
        self.objective = objective
        self.resolution = resolution
        self.directed = directed
        self.effort = effort
        self.min_size = min_size
        self.max_size = max_size
        self.table = table
        self.between = between
        self.confidence = confidence
        self.overlap = overlap
        self.levels = levels
        self.bipartite = bipartite
        self.weight_transform = weight_transform
        self.solver = solver
        self.max_clusters = max_clusters
        self.tol = tol
        self.max_iter = max_iter
        self.n_init = n_init
        self.assign_all = assign_all
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.progress = progress

    def fit(
        self,
        X: GraphLike,
        y: object = None,
        *,
        initial: LabelsLike = None,
        fixed: LabelsLike = None,
        within: LabelsLike = None,
    ) -> Self:
        """X is a matrix, a table of edges, a NetworkX or igraph graph, a Graph or a path.

        With `n_neighbors` it is an array, a sparse matrix or a DataFrame with a row for each point.

        initial : earlier labels to start from, whose ids and scale are kept.
        fixed : the labels of nodes that must keep them.
        within : groups, each of which is clustered by itself. Other nodes get -1.

        Each is a Series, a dict, a list of sets of nodes, a fitted NDFA or the path of a file of
        labels, which are matched by node; or an array in the order of the nodes. NaN, None and -1
        leave a node out.
        """
        with progress_set_to(self.progress):
            graph = self._fit(X, initial, fixed, within, assesses=True)
            if in_notebook():
                self._page.prepare(graph)
        return self

    def _graph_of(self, X: GraphLike) -> Graph:
        return graph_of(
            X,
            self.n_neighbors,
            self.n_jobs,
            bipartite=self.bipartite,
            directed=direction_of(X, self.directed),
            weight_transform=self.weight_transform,
        )

    def _fit(
        self,
        X: GraphLike,
        initial: LabelsLike = None,
        fixed: LabelsLike = None,
        within: LabelsLike = None,
        *,
        assesses: bool = False,
    ) -> Graph:
        """Sets the fitted attributes, and gives the graph that was clustered.

        The modularity, the margins and the page take passes over the edges. A function that gives
        only labels is spared them unless it `assesses`.
        """
        options, sizes = self._options(), size_options(self.min_size, self.max_size)
        if self.table:
            import_pandas()
        run, began = run_with(self.random_state, self.n_jobs), time.perf_counter()
        graph = self._graph_of(X)
        read_seconds = time.perf_counter() - began
        steering = Steering(graph, initial, fixed, within, self.levels)
        found = _native.cluster(run, graph._capsule, options, steering.fields(sizes), assesses)
        labels, self.n_clusters_, self.n_unplaced_, self.stability_, self.reason_ = found[:5]
        embedding, levels, confidence, ids, changes, self.notes_ = found[5:11]
        own = steering.name(labels, self.n_clusters_, ids)
        columns = steering.name_levels(own, levels) if levels else []
        self.labels_, self.community_ids_, self.nodes_ = shown(own), id_array(own.ids), graph.nodes
        self.levels_ = np.stack([*map(shown, columns)]) if columns else None
        self.changes_ = Changes(*changes) if changes else None
        self.confidence_ = np.frombuffer(confidence[0]) if confidence else None
        self.community_stability_ = np.frombuffer(confidence[1]) if confidence else None
        self.memberships_ = (
            find_memberships(run, graph, own.codes, self.n_clusters_) if self.overlap else None
        )
        self.table_ = (
            make_table(run, graph, own, columns, self.community_stability_) if self.table else None
        )
        self.between_ = make_between(run, graph, own) if self.between else None
        self.embedding_ = (
            np.frombuffer(embedding[1]).reshape(graph.n_nodes, -1) if embedding else None
        )
        self.eigenvalues_ = np.frombuffer(embedding[2]) if embedding else None
        self.n_iter_ = max(embedding[3], 1) if embedding else 1
        self.n_features_in_ = self._count_features(X, graph)
        self.row_nodes_, self.row_labels_ = self._side(graph, 0)
        self.column_nodes_, self.column_labels_ = self._side(graph, 1)
        if assessment := found[11]:
            self.modularity_, self.resolution_, margins, report_text = assessment
            self.margins_ = np.frombuffer(margins)
            report = json.loads(report_text) | {"seed": run[0]}
            report["seconds"] |= {"read": read_seconds, "total": time.perf_counter() - began}
            self._page = Page(self, X, graph, options, [own, *columns], report)
        return graph

    def _count_features(self, X: GraphLike, graph: Graph) -> int:
        if hasattr(X, "shape") and len(X.shape) == 2:
            return int(X.shape[1])
        return graph.n_nodes if self.n_neighbors is None else len(X[0])

    def fit_predict(self, X: GraphLike, y: object = None, **kwargs: LabelsLike) -> NDArray[Any]:
        """The `labels_` of `fit`. Before version 1.4, scikit-learn's own passes on no keywords."""
        return self.fit(X, y, **kwargs).labels_

    def to_html(self, X: GraphLike = None) -> str:
        """The page of figures that the command's --html writes, which needs no other file.

        A model does not hold on to its graph, so X is what it was fitted to. A model that was
        fitted in a notebook needs no X.
        """
        check_is_fitted(self, "_page")
        if X is None and not self._page.is_prepared:
            raise ValueError("the page is drawn from the graph; pass the X that was given to fit")
        with progress_set_to(self.progress):
            return self._page.prepared() if X is None else self._page.draw(self._graph_of(X))

    def save_html(self, path: str | os.PathLike[str], X: GraphLike = None) -> None:
        """Writes the page of `to_html` to a file."""
        Path(path).write_text(self.to_html(X), encoding="utf-8")

    def _shows_page(self) -> bool:
        is_prepared = hasattr(self, "_page") and self._page.is_prepared
        return is_prepared and get_config()["display"] == "diagram"

    @property
    def _repr_html_(self) -> Callable[[], str]:
        """A property, as scikit-learn's is, so that it can be absent when text is asked for."""
        return (lambda: framed(self.to_html())) if self._shows_page() else super()._repr_html_

    def _repr_mimebundle_(self, **kwargs: Any) -> Any:
        """Notebooks ask for this first."""
        if self._shows_page():
            return {"text/plain": repr(self), "text/html": self._repr_html_()}
        return super()._repr_mimebundle_(**kwargs)

    def _side(self, graph: Graph, side: int) -> tuple[list[Hashable] | None, NDArray[Any] | None]:
        sides = graph.sides
        if sides is None:
            return None, None
        members = sides == side
        return list(compress(graph._ids or graph.nodes, members.tolist())), self.labels_[members]

    def _options(self) -> tuple[float, ...]:
        if not (isinstance(self.effort, int | np.integer) and 1 <= self.effort < 2**31):
            raise ValueError(f"effort must be a whole number from 1, not {self.effort!r}")
        return (
            *method_options(self.n_clusters, self.method, self.solver),
            self.max_clusters or 0,
            self.tol or 0,
            self.max_iter or 0,
            # The library warns of starts that it was given and has no use for.
            0 if self.n_init == _USUAL_STARTS else self.n_init,
            self.assign_all,
            self.levels,
            *objective_options(self.objective, self.resolution),
            self.effort,
            self.confidence,
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An estimator that an earlier release pickled lacks the parameters that came later."""
        super().__setstate__(vars(NDFA()) | state)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = not self.bipartite and self.n_neighbors is None
        return tags
