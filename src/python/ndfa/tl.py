"""Clustering the cells of an AnnData, with the arguments and results of scanpy.tl.leiden."""

import re
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ndfa._arguments import Communities, Objective, RandomState, choice
from ndfa._convert import as_graph
from ndfa._estimator import NDFA
from ndfa._graph import Graph
from ndfa._messages import muting
from ndfa._native import BadInputError

__all__ = ["communities", "leiden"]

_Resolutions: TypeAlias = float | Sequence[float] | None
_Restriction: TypeAlias = tuple[str, Sequence[str]] | None
_Flavor: TypeAlias = Literal["leidenalg", "igraph"]
_SETTLING_EFFORT = 2  # for a negative n_iterations, which asks to go on while that gains
_OBJECTIVES: dict[str, Objective] = {
    "modularity": "modularity",
    "cpm": "cpm",
    "rbconfigurationvertexpartition": "modularity",
    "cpmvertexpartition": "cpm",
}


class _Cells(NamedTuple):
    """The cells to cluster: all, or those that `restrict_to` names."""

    chosen: NDArray[np.bool_]
    names: NDArray[Any]  # the labels that the others keep
    prefix: str

    def column(self, labels: NDArray[Any]) -> Any:
        """A categorical of strings in natural order. An unplaced cell is a cluster by itself."""
        import pandas as pd

        labels = np.where(labels < 0, labels.max() + np.cumsum(labels < 0), labels)
        own = np.array([f"{self.prefix}{label}" for label in range(labels.max() + 1)], object)
        names = self.names.copy()
        names[self.chosen] = own[labels]
        return pd.Categorical(names, sorted(set(names), key=_natural_key))


def _natural_key(name: str) -> list[Any]:
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"(\d+)", name))]


def _choose_cells(adata: Any, restrict_to: _Restriction) -> _Cells:
    if restrict_to is None:
        return _Cells(np.ones(len(adata.obs), bool), np.empty(len(adata.obs), object), "")
    key, wanted = restrict_to
    column = adata.obs[key].astype("category")
    for category in wanted:
        if not isinstance(category, str) or category not in column.cat.categories:
            raise ValueError(f"restrict_to takes the strings in obs[{key!r}], not {category!r}")
    chosen = column.isin(list(wanted)).to_numpy()
    if not chosen.any():
        raise ValueError(f"restrict_to={restrict_to!r} leaves no cell")
    return _Cells(chosen, np.array(list(map(str, column)), object), "-".join(wanted) + ",")


def _choose_matrix(adata: Any, adjacency: Any, neighbors_key: str | None, obsp: str | None) -> Any:
    if sum(given is not None for given in (adjacency, neighbors_key, obsp)) > 1:
        raise ValueError("pass only one of adjacency, neighbors_key and obsp")
    if adjacency is not None:
        return adjacency
    if obsp is not None:
        return adata.obsp[obsp]
    is_usual = neighbors_key in (None, "neighbors")
    key = "connectivities" if is_usual else adata.uns[neighbors_key]["connectivities_key"]
    if key not in adata.obsp:
        raise BadInputError(f"there is no obsp[{key!r}]; run scanpy.pp.neighbors first")
    return adata.obsp[key]


def _graph_of(
    matrix: Any, cells: _Cells, directed: bool, use_weights: bool, objective: Objective
) -> Graph:
    """As in scanpy every entry is an edge, so without directions a pair's two entries add up."""
    rows = sparse.csr_array(matrix)
    if rows.shape != cells.chosen.shape * 2:
        raise BadInputError(f"there are {len(cells.chosen)} cells, but the graph is {rows.shape}")
    if not cells.chosen.all():
        rows = rows[cells.chosen][:, cells.chosen]
    if not use_weights:
        rows = (rows != 0).astype(float)
    # Then directions and doubling change no modularity, and the matrix needs only to be copied.
    if objective == "modularity" and not rows.diagonal().any() and (rows != rows.T).nnz == 0:
        return as_graph(rows, weight_transform="none")
    return as_graph(rows, duplicates="sum", directed=directed, weight_transform="none")


def _keys_of(key: str, resolution: _Resolutions) -> dict[str, Any]:
    if np.ndim(np.asarray(resolution)) == 0:
        return {key: resolution}
    keys = {f"{key}_{value}": value for value in np.asarray(resolution, object)}
    if not keys:
        raise ValueError("the list of resolutions is empty")
    return keys


def _columns_of(model: NDFA, graph: Graph, cells: _Cells, key: str) -> dict[str, Any]:
    if graph.n_edges == 0 and not (model.levels or model.confidence):
        return {key: cells.column(np.arange(graph.n_nodes))}
    with muting("unplaced"):
        model._fit(graph)
    columns = {key: cells.column(model.labels_)}
    for level, labels in enumerate([] if model.levels_ is None else model.levels_, 1):
        columns[f"{key}_level{level}"] = cells.column(labels)
    if model.confidence_ is not None:
        columns[f"{key}_confidence"] = np.full(len(cells.chosen), np.nan)
        columns[f"{key}_confidence"][cells.chosen] = model.confidence_
    return columns


def _annotate(
    adata: Any, graph: Graph, cells: _Cells, model: NDFA, keys: dict[str, Any], **params: object
) -> None:
    """Writes nothing until every resolution has run."""
    found = {
        key: _columns_of(model.set_params(resolution=resolution), graph, cells, key)
        for key, resolution in keys.items()
    }
    for key, columns in found.items():
        # An earlier run's levels and confidence would not describe the new labels.
        earlier = adata.uns.get(key)
        for name in earlier.get("columns", []) if isinstance(earlier, dict) else []:
            if name in adata.obs:
                del adata.obs[name]
        for name, column in columns.items():
            adata.obs[name] = column
        adata.uns[key] = {"params": {"resolution": keys[key], **params}}
        if len(columns) > 1:
            adata.uns[key]["columns"] = list(columns)[1:]


def _objective_of(partition_type: type | None, objective_function: str | None) -> Objective:
    if partition_type is not None and objective_function is not None:
        raise ValueError("pass only one of partition_type and objective_function")
    name = partition_type.__name__ if partition_type else objective_function or "modularity"
    if name.lower() not in _OBJECTIVES:
        raise ValueError(
            "partition_type must be RBConfigurationVertexPartition or CPMVertexPartition, and "
            f'objective_function "modularity" or "CPM"; ndfa does not have {name}'
        )
    return _OBJECTIVES[name.lower()]


def _effort_of(n_iterations: int) -> int:
    """The usual effort stands for two iterations, which is what igraph and leidenalg run."""
    if not isinstance(n_iterations, int | np.integer) or n_iterations == 0:
        raise ValueError(f"n_iterations must be a whole number other than 0, not {n_iterations!r}")
    return _SETTLING_EFFORT if n_iterations < 0 else (n_iterations + 1) // 2


def leiden(
    adata: Any,
    resolution: _Resolutions = 1,
    *,
    restrict_to: _Restriction = None,
    random_state: RandomState = 0,
    key_added: str = "leiden",
    adjacency: Any = None,
    directed: bool | None = None,
    use_weights: bool = True,
    n_iterations: int = -1,
    partition_type: type | None = None,
    neighbors_key: str | None = None,
    obsp: str | None = None,
    copy: bool = False,
    flavor: _Flavor = "leidenalg",
    objective_function: str | None = None,
    n_jobs: int | None = None,
) -> Any:
    """Writes the clusters to `obs[key_added]`, and the parameters to `uns[key_added]["params"]`.

    The arguments are those of scanpy.tl.leiden. It returns a copy under `copy`, and else None.

    resolution : a list gives a column for each, such as "leiden_0.5", from one graph.
    n_iterations : sets the effort of NDFA.
    flavor : decides only the default of `directed`, which is true under "leidenalg".
    partition_type, objective_function : may choose the constant Potts model.
    """
    choice("flavor", flavor, _Flavor)
    objective = _objective_of(partition_type, objective_function)
    model = NDFA(method="leiden", objective=objective, effort=_effort_of(n_iterations))
    model.set_params(random_state=random_state, n_jobs=n_jobs)
    is_renamed = restrict_to is not None and key_added == "leiden"
    keys = _keys_of("leiden_R" if is_renamed else key_added, resolution)
    cells = _choose_cells(adata, restrict_to)
    matrix = _choose_matrix(adata, adjacency, neighbors_key, obsp)
    directed = flavor == "leidenalg" if directed is None else directed
    graph = _graph_of(matrix, cells, directed, use_weights, objective)
    adata = adata.copy() if copy else adata
    _annotate(
        adata, graph, cells, model, keys, random_state=random_state, n_iterations=n_iterations
    )
    return adata if copy else None


def communities(
    adata: Any,
    resolution: _Resolutions = None,
    *,
    levels: bool = False,
    confidence: bool = False,
    n_clusters: Communities = "auto",
    effort: int = 1,
    min_size: int | None = None,
    max_size: int | None = None,
    restrict_to: _Restriction = None,
    random_state: RandomState = 0,
    key_added: str = "communities",
    adjacency: Any = None,
    directed: bool = False,
    use_weights: bool = True,
    neighbors_key: str | None = None,
    obsp: str | None = None,
    copy: bool = False,
    n_jobs: int | None = None,
) -> Any:
    """As `leiden`, but by the default method, which chooses the scale unless it is given.

    levels : adds the columns KEY_level1, KEY_level2, ..., from the coarsest to the finest.
    confidence : adds the column KEY_confidence.
    n_clusters, effort, min_size, max_size : as in NDFA.
    """
    params: dict[str, Any] = {"random_state": random_state, "effort": effort}
    params |= {"n_clusters": n_clusters, "min_size": min_size, "max_size": max_size}
    params = {name: value for name, value in params.items() if value is not None}
    model = NDFA(levels=levels, confidence=confidence, n_jobs=n_jobs, **params)
    model.set_params(random_state=random_state)
    is_renamed = restrict_to is not None and key_added == "communities"
    keys = _keys_of("communities_R" if is_renamed else key_added, resolution)
    cells = _choose_cells(adata, restrict_to)
    matrix = _choose_matrix(adata, adjacency, neighbors_key, obsp)
    graph = _graph_of(matrix, cells, directed, use_weights, "modularity")
    adata = adata.copy() if copy else adata
    _annotate(adata, graph, cells, model, keys, **params)
    return adata if copy else None
