"""Communities in the form that NetworkX gives them."""

from collections.abc import Hashable, Sequence
from typing import Any

from ndfa._arguments import Communities, Duplicates, Method, Objective, RandomState, WeightTransform
from ndfa._convert import GraphLike
from ndfa._covers import members_of
from ndfa._direction import direction_of
from ndfa._estimator import NDFA
from ndfa._labels import LabelsLike
from ndfa._messages import muting
from ndfa._native import BadInputError
from ndfa._networks import is_network
from ndfa._points import graph_of
from ndfa._progress import progress_set_to


def communities(
    graph: GraphLike,
    weight: Hashable | None = "weight",
    resolution: float | None = None,
    *,
    seed: RandomState = 0,
    n_clusters: Communities = "auto",
    n_neighbors: int | None = None,
    method: Method = "auto",
    objective: Objective = "modularity",
    directed: bool | None = None,
    effort: int = 1,
    initial: LabelsLike = None,
    fixed: LabelsLike = None,
    within: LabelsLike = None,
    min_size: int | None = None,
    max_size: int | None = None,
    overlap: bool = False,
    max_clusters: int | None = None,
    bipartite: bool | None = None,
    weight_transform: WeightTransform | None = None,
    columns: str | Sequence[Hashable] | None = None,
    duplicates: Duplicates = "auto",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> list[set[Hashable]]:
    """A partition of the graph's own nodes into sets, by falling size.

    With `overlap`, a node is in the set of every community that it belongs to. With
    `n_neighbors`, `graph` has a row for each point, and the nodes are the rows' numbers or index.

    `weight` names the attribute or column of the weights, and None ignores them. `seed` is the
    estimator's `random_state`. The other arguments are those of NDFA, of its `fit` and of
    as_graph. A node that the estimator would leave unplaced, such as one without an edge, is a set
    by itself, whatever `n_clusters` and `min_size` are.
    """
    if is_network(graph) and len(graph.vs if hasattr(graph, "vs") else graph) == 0:
        return []
    reading: dict[str, Any] = {
        "columns": columns,
        "weight_column": None if weight == "weight" else weight,
        "unweighted": weight is None,
        "duplicates": duplicates,
        "bipartite": bipartite,
        "directed": direction_of(graph, directed),
        "weight_transform": weight_transform,
    }
    with progress_set_to(progress):
        held = graph_of(graph, n_neighbors, n_jobs, **reading)
    if len(set(held.nodes)) < held.n_nodes:
        raise BadInputError("some nodes have the same name, so sets cannot tell them apart")
    if held.n_edges == 0 and fixed is None:
        return [{node} for node in held.nodes]
    model = NDFA(
        n_clusters,
        method=method,
        objective=objective,
        resolution=resolution,
        effort=effort,
        min_size=min_size,
        max_size=max_size,
        overlap=overlap,
        max_clusters=max_clusters,
        random_state=seed,
        n_jobs=n_jobs,
    )
    with muting("unplaced"), progress_set_to(progress):
        model._fit(held, initial, fixed, within)
    groups: list[set[Hashable]] = [set() for _ in range(model.n_clusters_)]
    group_of = dict(zip(model.community_ids_.tolist(), groups, strict=True))
    for node, label in zip(held.nodes, model.labels_.tolist(), strict=True):
        if label in group_of:
            group_of[label].add(node)
        else:
            groups.append({node})
    if model.memberships_ is None:
        return groups
    for group, members in zip(groups, members_of(model.memberships_), strict=False):
        group.update(held.nodes[member] for member in members)
    return sorted(groups, key=len, reverse=True)
