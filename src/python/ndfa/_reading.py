"""The options for reading a graph, and the making of a Graph from numbered edges."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ndfa import _native
from ndfa._arguments import Duplicates, WeightTransform, choice, run_with
from ndfa._graph import Graph


@dataclass(frozen=True)
class Reading:
    """The arguments of as_graph."""

    format: str | None = None
    columns: str | Sequence[Hashable] | None = None
    weight_column: Hashable | None = None
    duplicates: Duplicates = "auto"
    unweighted: bool = False
    weight_transform: WeightTransform | None = None
    bipartite: bool | None = None
    drop_loops: bool = False
    largest_component: bool = False
    directed: bool = False

    def __post_init__(self) -> None:
        choice("duplicates", self.duplicates, Duplicates)
        if self.weight_transform is not None:
            choice("weight_transform", self.weight_transform, WeightTransform)
        if self.bipartite not in (None, True, False):
            raise ValueError(f"bipartite must be True, False or None, not {self.bipartite!r}")
        if self.directed not in (True, False):
            raise ValueError(f"directed must be True or False, not {self.directed!r}")
        if self.directed and self.bipartite:
            raise ValueError("directed=True has no meaning with bipartite=True")

    @property
    def zero_is_edge(self) -> bool:
        return self.weight_transform in ("distance", "evalue")

    def refuse(self, kind: str, *names: str) -> None:
        """Raises if any of the named options was given, since `kind` of input cannot follow it."""
        for name in names:
            if not np.array_equal(getattr(self, name), getattr(Reading, name)):
                raise ValueError(f"{name} does not apply to {kind}")


class Edges(NamedTuple):
    # The numbers of nodes: one count, or in a two-mode graph one for each end.
    counts: tuple[int, ...]
    sources: ArrayLike
    targets: ArrayLike
    weights: ArrayLike | None
    headings: tuple[str | None, ...] = (None, None, None)
    # For each entry of `counts`, the caller's ids of those nodes, for use in error messages.
    ids: Sequence[Sequence[Hashable]] = ()


def _hand_to_library(edges: Edges, reading: Reading, n_jobs: int | None) -> "_native.Handle":
    sources = np.ascontiguousarray(edges.sources, np.int32)
    is_weighted = edges.weights is not None and not reading.unweighted
    return _native.graph_from_table(
        run_with(n_jobs=n_jobs),
        (*edges.counts, 0)[:2],
        len(sources),
        sources,
        np.ascontiguousarray(edges.targets, np.int32),
        np.ascontiguousarray(edges.weights, np.float64) if is_weighted else None,
        choice("duplicates", reading.duplicates, Duplicates),
        reading.weight_transform,
        edges.headings,
        reading.directed,
    )


def assemble(edges: Edges, reading: Reading, n_jobs: int | None) -> Graph:
    """Makes a Graph whose nodes are numbers. A second side's numbers follow the first side's."""
    numbers = range(sum(edges.counts))
    if not numbers:
        raise _native.BadInputError("the graph has no nodes")
    try:
        return Graph(_hand_to_library(edges, reading, n_jobs), numbers)
    except _native.BadInputError as error:
        # The library knows the nodes only by their numbers, and quotes those.
        ids = [node for side in edges.ids for node in side] or numbers
        message = re.sub(r"'(\d+)'", lambda number: repr(ids[int(number[1])]), str(error))
        raise _native.BadInputError(message) from None


def prune(graph: Graph, reading: Reading, n_jobs: int | None) -> Graph:
    """Drops loops or the smaller components in place, so the graph must not be shared yet."""
    if not (reading.drop_loops or reading.largest_component):
        return graph
    kept = np.arange(graph.n_nodes, dtype=np.int32)
    _, graph.n_nodes, graph.n_edges, notes, _ = _native.prune(
        run_with(n_jobs=n_jobs), graph._capsule, reading.drop_loops, reading.largest_component, kept
    )
    graph.notes += notes
    if graph.n_nodes < len(kept):
        places = kept[: graph.n_nodes].tolist()
        graph._nodes, graph._ids = (
            None if values is None else [values[place] for place in places]
            for values in (graph._nodes, graph._ids)
        )
    return graph
