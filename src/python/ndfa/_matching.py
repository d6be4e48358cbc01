"""Matches labels to nodes, by name wherever the labels carry their nodes."""

import os
import sys
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator

from ndfa._arguments import Labels
from ndfa._graph import Graph
from ndfa._labels import Column, Labelling, LabelsLike, parse, read_file
from ndfa._messages import warn
from ndfa._names import spell
from ndfa._native import BadInputError


def _places(name: str, keys: Sequence[Hashable], nodes: Sequence[Hashable]) -> NDArray[np.intp]:
    """The node that each key stands for, or -1. A file's node "7" also answers to the number 7."""

    def look_up(keys: Iterable[Hashable], nodes: Iterable[Hashable]) -> NDArray[np.intp]:
        place_of = dict(zip(nodes, count()))
        return np.array([place_of.get(key, -1) for key in keys], np.intp)

    if len(keys) == len(nodes) and list(keys) == list(nodes):
        return np.arange(len(nodes))
    if len(set(nodes)) < len(nodes):
        raise BadInputError(f"some nodes have the same name, so {name} cannot tell them apart")
    places = look_up(keys, nodes)
    if (places < 0).any() and set(map(type, keys)) != set(map(type, nodes)):
        places = np.where(places < 0, look_up(map(spell, keys), map(spell, nodes)), places)
    return places


def _is_made_up(index: Any) -> bool:
    is_range = isinstance(index, sys.modules["pandas"].RangeIndex)
    return is_range and (index.name, index.start, index.step) == (None, 0, 1)


def _goes_by_position(
    name: str, index: Any, nodes: Sequence[Hashable], places: NDArray[np.intp], must_match: bool
) -> bool:
    """Judges a Series that is as long as the nodes are many, and warns where it is in doubt.

    Its index holds no nodes if pandas made it up, or if the graph is a matrix, whose nodes are only
    the numbers of its rows.
    """
    matched = int((places >= 0).sum())
    advice = "set the nodes as its index, or pass an array"
    if _is_made_up(index):
        if 2 * matched > len(nodes):
            # pandas also makes such an index of a dict whose keys are 0, 1, 2 and so on.
            warn(
                f"{name} has pandas' default index, so it is taken in the nodes' order; if those "
                "numbers are the nodes, pass its to_dict(), and if not, pass an array"
            )
        return True
    if isinstance(nodes, range):
        if matched == len(nodes) and index.name is None:
            warn(
                f"{name} goes by its index, which has the rows' numbers in another order; if it is "
                "in the rows' order already, pass an array"
            )
        return matched < len(nodes)
    if matched == 0 and not must_match:
        warn(f"the index of {name} has none of the nodes, so it is taken in their order; {advice}")
        return True
    return False


def _check_matches(
    name: str, keys: Sequence[Hashable], nodes: Sequence[Hashable], places: NDArray[np.intp]
) -> None:
    matched = int((places >= 0).sum())
    if matched == len(keys):
        return
    example = f"it has {keys[int(places.argmin())]!r}, and the nodes are such as {nodes[0]!r}"
    if matched == 0:
        raise BadInputError(f"{name} names none of the nodes: {example}")
    if 2 * matched < len(keys) and matched < len(nodes):
        warn(
            f"only {matched} of the {len(keys)} entries of {name} match a node: {example}",
            "unknown_nodes",
        )


def _moved(name: str, column: Column, nodes: Sequence[Hashable], places: NDArray[Any]) -> Column:
    targets, given = places[places >= 0], column.codes[places >= 0]
    codes = np.full(len(nodes), -1, np.int32)
    codes[targets] = given
    if len(clashes := targets[codes[targets] != given]):
        raise BadInputError(f"{name} gives the node {nodes[int(clashes[0])]!r} more than one label")
    return Column(codes, column.ids)


def align(name: str, given: Labelling, nodes: Sequence[Hashable], partial: bool) -> Labelling:
    """Puts the labels in the order of `nodes`. Unless `partial`, a node left out gets a warning."""
    is_as_long = len(given.own.codes) == len(nodes)
    if given.nodes is None:
        if not is_as_long:
            raise ValueError(
                f"{name} must have the shape {(len(nodes),)}, not {given.own.codes.shape}; a "
                "Series or a dict is matched by node, and may leave nodes out"
            )
        return given
    places = _places(name, given.nodes, nodes)
    if is_as_long and (
        np.array_equal(places, np.arange(len(nodes)))
        or (
            given.index is not None and _goes_by_position(name, given.index, nodes, places, partial)
        )
    ):
        return replace(given, nodes=None, index=None)
    _check_matches(name, given.nodes, nodes, places)
    is_elsewhere = (places >= 0) & (places != np.arange(len(places)))
    if given.index is not None and _is_made_up(given.index) and is_elsewhere.any():
        warn(f"{name} has pandas' default index, and those numbers are taken for its nodes")
    missing = np.setdiff1d(np.arange(len(nodes)), places)
    if len(missing) and not partial:
        example = nodes[int(missing[0])]
        warn(
            f"{name} leaves out {len(missing)} of the {len(nodes)} nodes, such as {example!r}",
            "missing_labels",
        )
    own, *levels = (_moved(name, column, nodes, places) for column in [given.own, *given.levels])
    return Labelling(own, levels)


def labels_for(name: str, labels: LabelsLike, graph: Graph, partial: bool = False) -> Labelling:
    if not isinstance(labels, str | os.PathLike):
        given = parse(name, labels)
        # Labels by position have no use for the names, which a graph may not have listed yet.
        nodes = range(graph.n_nodes) if given.nodes is None else graph.nodes
        return align(name, given, nodes, partial)
    read = read_file(labels, graph)
    if not partial and (missing := int((read.own.codes < 0).sum())):
        warn(
            f"{os.fspath(labels)} gives no label to {missing} of the {graph.n_nodes} nodes",
            "missing_labels",
        )
    return read


def number_labels(labels: LabelsLike, graph: Graph) -> Labels:
    """Numbers labels of any kind from 0 in their sorted order, with -1 for none."""
    return labels_for("labels", labels, graph).own.dense().codes


def number_both(labels: LabelsLike, truth: LabelsLike) -> tuple[Labels, Labels]:
    """Like number_labels, for two labellings without a graph. The first one's nodes count."""
    found, known = parse("labels", labels), parse("truth", truth)
    nodes: Sequence[Hashable] = range(len(found.own.codes))
    if found.nodes is not None and known.nodes is not None:
        if found.index is None or not _is_made_up(found.index):
            nodes = found.nodes
    # Beside an array, a Series or a model is taken in its own order, and a dict's keys are places.
    elif known.index is not None or isinstance(truth, BaseEstimator):
        known = replace(known, nodes=None)
    elif found.nodes is not None and found.index is None and not isinstance(labels, BaseEstimator):
        nodes = range(len(known.own.codes))
        found = align("labels", found, nodes, partial=False)
    known = align("truth", known, nodes, partial=False)
    return found.own.dense().codes, known.own.dense().codes
