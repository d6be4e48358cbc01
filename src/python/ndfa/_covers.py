"""Covers: communities that may overlap."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ndfa import _native
from ndfa._arguments import Labels, run_with
from ndfa._graph import Graph

Cover: TypeAlias = Iterable[Collection[Hashable]] | sparse.sparray | sparse.spmatrix


def find_memberships(run: "_native.Run", graph: Graph, labels: Labels, k: int) -> sparse.csr_array:
    offsets, communities, shares = _native.overlap(run, graph._capsule, labels)
    indices = np.frombuffer(communities, np.int32)
    indptr: NDArray[Any] = np.frombuffer(offsets, np.int64)
    if len(indices) < 2**31:
        indptr = indptr.astype(np.int32)
    matrix = sparse.csr_array((np.frombuffer(shares), indices, indptr), shape=(graph.n_nodes, k))
    matrix.sort_indices()
    return matrix


def members_of(memberships: Any) -> list[list[int]]:
    """The rows of each column's entries, other than zeros."""
    by_column = sparse.csc_array(memberships != 0)
    rows, starts = by_column.indices.tolist(), by_column.indptr.tolist()
    return [rows[begin:end] for begin, end in zip(starts, starts[1:], strict=False)]


def _number_members(name: str, cover: Cover, numbers: dict[Hashable, int]) -> list[set[int]]:
    """Replaces the nodes by their numbers, and gives a new one to a node that has none."""
    groups: list[Any] = [*(members_of(cover) if sparse.issparse(cover) else cover)]
    if isinstance(cover, np.ndarray | Mapping) or not all(
        isinstance(group, Collection) and not isinstance(group, str | bytes) for group in groups
    ):
        raise ValueError(
            f"{name} must be a list of sets of nodes, or a sparse matrix of nodes by communities; "
            "for a label at each node, use compare"
        )
    return [{numbers.setdefault(node, len(numbers)) for node in group} for group in groups]


def _by_node(groups: list[set[int]], nodes: int) -> "_native.Cover":
    members = np.fromiter((node for group in groups for node in group), np.int64)
    communities = np.repeat(np.arange(len(groups), dtype=np.int32), [*map(len, groups)])
    offsets = np.zeros(nodes + 1, np.int64)
    np.cumsum(np.bincount(members, minlength=nodes), out=offsets[1:])
    return nodes, len(groups), offsets, communities[np.argsort(members, kind="stable")]


def compare_covers(found: Cover, truth: Cover) -> float:
    """The best-match F1 of two lists of sets of nodes, which may overlap.

    Either may also be a sparse matrix such as `NDFA.memberships_`, whose nodes are the numbers of
    its rows. Nodes that are in no true set are left out.
    """
    numbers: dict[Hashable, int] = {}
    true_groups = _number_members("truth", truth, numbers)
    known = len(numbers)
    found_groups = _number_members("found", found, numbers)
    if not any(node < known for group in found_groups for node in group):
        raise _native.BadInputError("no node is in both covers, so there is nothing to compare")
    both = _by_node(found_groups, len(numbers)), _by_node(true_groups, len(numbers))
    return _native.compare_covers(run_with(), *both)
