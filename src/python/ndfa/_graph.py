"""Graphs in the library's own storage."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ndfa import _native
from ndfa._arguments import run_with


def _from_arcs(
    nodes: int, offsets: bytearray, columns: bytearray, weights: bytearray
) -> "_native.Handle | None":
    """Makes a directed graph again from what graph_to_csr gave, or gives None if that is amiss."""
    lengths = np.diff(np.frombuffer(offsets, np.int64)).astype(np.int64)
    targets, outgoing = np.frombuffer(columns, np.int32), np.frombuffer(weights)
    if len(lengths) != nodes or not lengths.sum() == len(targets) == len(outgoing):
        return None
    sources = np.repeat(np.arange(nodes, dtype=np.int32), lengths)
    arcs = (len(sources), sources, targets, outgoing)
    return _native.graph_from_table(run_with(), (nodes, 0), *arcs, 0, "none", (None,) * 3, True)


class Graph:
    """A graph, converted once so that many calls can share it."""

    directed: bool = False  # what a pickle without this attribute stands for

    def __init__(self, handle: "_native.Handle", nodes: Sequence[Hashable] | None = None) -> None:
        self._capsule, self.n_nodes, self.n_edges, self.notes, self.directed = handle
        self._nodes = nodes
        # The caller's own ids, if the two sides share ids and `nodes` must tell them apart.
        self._ids: Sequence[Hashable] | None = None

    @property
    def nodes(self) -> Sequence[Hashable]:
        """The nodes' names, in the order of every result."""
        if self._nodes is None:
            self._nodes = _native.graph_names(self._capsule)
        return self._nodes

    @property
    def sides(self) -> NDArray[np.uint8] | None:
        """0 or 1 for each node of a two-mode graph, whether declared or found; else None."""
        sides = _native.graph_sides(self._capsule)
        return np.frombuffer(sides, np.uint8) if sides else None

    def to_scipy(self) -> sparse.csr_array:
        """The adjacency matrix. In a directed graph's, entry (i, j) leads from i to j."""
        offsets, columns, weights = _native.graph_to_csr(self._capsule)
        indices = np.frombuffer(columns, np.int32)
        data = np.frombuffer(weights) if weights else np.ones(len(indices))
        indptr = np.frombuffer(offsets, np.int64)
        if len(indices) < 2**31:
            indptr = indptr.astype(np.int32)
        matrix = sparse.csr_array((data, indices, indptr), shape=(self.n_nodes, self.n_nodes))
        if self.directed:
            matrix.eliminate_zeros()
        return matrix

    def _rename(self, names: Sequence[str]) -> None:
        """Sets the library's names for the nodes, in whose order the default method works."""
        text = "\0".join(names)
        if text.count("\0") >= len(names):
            text = "\0".join(name.replace("\0", "\\0") for name in names)
        _native.rename_nodes(run_with(), self._capsule, text.encode(errors="backslashreplace"))

    def __getstate__(self) -> dict[str, Any]:
        sides = self.sides if _native.has_declared_sides(self._capsule) else None
        stored = _native.graph_to_csr(self._capsule), _native.graph_names(self._capsule), sides
        return vars(self) | {"_capsule": stored}

    def __setstate__(self, state: dict[str, Any]) -> None:
        (offsets, columns, weights), names, sides = state["_capsule"]
        handle: _native.Handle | None
        if state.get("directed"):
            handle = _from_arcs(state["n_nodes"], offsets, columns, weights)
        else:
            handle = _native.graph_from_csr(
                run_with(), state["n_nodes"], offsets, columns, weights or None, False
            )
        if handle is None:
            raise _native.BadInputError("the pickled graph is damaged")
        vars(self).update(state, _capsule=handle[0])
        self._rename(names)
        if sides is not None:
            _native.declare_sides(run_with(), self._capsule, sides)

    def __repr__(self) -> str:
        kind = "directed " * self.directed
        return f"<{kind}ndfa.Graph with {self.n_nodes} nodes and {self.n_edges} edges>"
