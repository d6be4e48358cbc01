"""Labels in the forms that callers have them, and in those that they get back."""

import os
import pathlib
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count, takewhile
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator

from ndfa import _native
from ndfa._arguments import Labels, run_with
from ndfa._graph import Graph
from ndfa._native import BadInputError

# An array in the order of the nodes, a Series, a dict, a list of sets of nodes, a fitted NDFA, or a
# file of labels, as a path or as a DataFrame.
LabelsLike: TypeAlias = Any


class Column(NamedTuple):
    """One partition. Its `ids` include those of communities whose nodes are not in the graph."""

    codes: Labels  # places in `ids`, or -1 for no label
    ids: list[Any]

    def dense(self) -> "Column":
        """With only the ids that some node has, in their sorted order if they have one."""
        used = np.flatnonzero(np.bincount(self.codes + 1, minlength=1)[1:]).tolist()
        with suppress(TypeError):
            used = sorted(used, key=self.ids.__getitem__)
        places = np.full(len(self.ids) + 1, -1, np.int32)
        places[used] = np.arange(len(used))
        return Column(places[self.codes], [self.ids[code] for code in used])


@dataclass(frozen=True)
class Labelling:
    own: Column
    levels: list[Column] = field(default_factory=list)
    nodes: Sequence[Hashable] | None = None  # None if the labels go by position
    index: Any = None  # of a Series, which may or may not hold nodes


def _is_whole(value: object) -> bool:
    return isinstance(value, int) and not isinstance(value, bool)


def _plain(label: Any) -> Any:
    """A gap turns a column of whole numbers into floats, and this turns them back."""
    if isinstance(label, np.number | np.str_ | np.bool_):
        label = label.item()
    return int(label) if isinstance(label, float) and label.is_integer() else label


def _is_unknown(labels: NDArray[Any]) -> NDArray[np.bool_]:
    """Marks the labels that mean "unknown": -1, None, NaN, NaT and pandas' NA.

    NaN and NaT differ from themselves. NA refuses to be compared, so it is replaced by None first.
    """
    if labels.dtype.kind == "O" and sys.modules.get("pandas"):
        labels = np.where(sys.modules["pandas"].isna(labels), np.array(None), labels)
    unknown = np.asarray(labels != labels)
    if labels.dtype.kind == "O":
        unknown |= np.equal(labels, np.array(None))
    return unknown | (labels == -1) if labels.dtype.kind in "ifO" else unknown


def _column(name: str, labels: Any) -> Column:
    given = np.asarray(labels)
    # Among strings, NumPy would spell NaN out as one more string. Among floats, it would round.
    if given.dtype.kind in "SUT" or (given.dtype.kind == "f" and (abs(given) >= 2**53).any()):
        given = np.asarray(labels.astype(object) if hasattr(labels, "astype") else labels, object)
    if given.ndim != 1:
        raise ValueError(f"{name} must have one label for each node, not the shape {given.shape}")
    codes, known = np.full(len(given), -1, np.int32), ~_is_unknown(given)
    ids: Any
    if given.dtype.kind == "O":
        values = given[known].tolist()
        ids = list(dict.fromkeys(values))
        codes[known] = list(map(dict(zip(ids, count())).__getitem__, values))
    else:
        ids, codes[known] = np.unique(given[known], return_inverse=True)
    return Column(codes, list(map(_plain, ids)))


def _from_sets(name: str, groups: Iterable[Iterable[Hashable]]) -> Labelling:
    """A set's id is its place in the list. A set that is listed again counts once."""
    sets = list(dict.fromkeys(map(frozenset, groups)))
    label_of: dict[Hashable, int] = {}
    for label, group in enumerate(sets):
        for node in group:
            if label_of.setdefault(node, label) != label:
                raise BadInputError(f"{name} has the node {node!r} in more than one set")
    codes = np.fromiter(label_of.values(), np.int32)
    return Labelling(Column(codes, list(range(len(sets)))), nodes=list(label_of))


def _from_frame(name: str, frame: Any) -> Labelling:
    if "community" not in frame.columns:
        raise ValueError(f"{name} is a table without a column 'community'; pass one of its columns")
    headings = takewhile(frame.columns.__contains__, (f"level{level}" for level in count(1)))
    own, *levels = (_column(name, frame[heading]) for heading in ["community", *headings])
    if "node" in frame.columns:
        return Labelling(own, levels, frame["node"].tolist())
    return Labelling(own, levels, frame.index.tolist(), frame.index)


def read_file(path: str | os.PathLike[str], graph: Graph) -> Labelling:
    def column(codes: bytearray, names: list[str]) -> Column:
        ids: list[Any] = names
        with suppress(ValueError):
            if all(str(int(name)) == name for name in names):
                ids = list(map(int, names))
        return Column(np.frombuffer(codes, np.int32), ids)

    if path != "-":
        pathlib.Path(path).stat()  # for Python's own FileNotFoundError
    found = _native.read_labels(run_with(), graph._capsule, os.fsencode(path))
    own, *levels = (column(*pair) for pair in found)
    return Labelling(own, levels)


def _from_model(name: str, model: Any) -> Labelling:
    if not hasattr(model, "labels_"):
        raise ValueError(f"{name} is an estimator that has not been fitted")
    levels = getattr(model, "levels_", None)
    columns = [] if levels is None else [_column(name, level) for level in levels]
    return Labelling(_column(name, model.labels_), columns, getattr(model, "nodes_", None))


def parse(name: str, labels: LabelsLike) -> Labelling:
    """`name` is the argument, for the messages."""
    pandas = sys.modules.get("pandas")
    if isinstance(labels, str | os.PathLike):
        raise ValueError(f"{name} cannot be a path here, since no graph says what its nodes are")
    if isinstance(labels, BaseEstimator):
        return _from_model(name, labels)
    if pandas and isinstance(labels, pandas.DataFrame):
        return _from_frame(name, labels)
    if pandas and isinstance(labels, pandas.Series):
        return Labelling(_column(name, labels), [], labels.index.tolist(), labels.index)
    if isinstance(labels, Mapping):
        if any(isinstance(label, set | list) for label in labels.values()):
            raise ValueError(f"{name} must map each node to one label, not to a set or a list")
        return Labelling(_column(name, np.fromiter(labels.values(), object)), nodes=list(labels))
    if isinstance(labels, Iterable) and not hasattr(labels, "__array__"):
        labels = list(labels)
        if labels and all(isinstance(group, Set | list) for group in labels):
            return _from_sets(name, labels)
    return Labelling(_column(name, labels))


def id_array(ids: Sequence[Any]) -> NDArray[Any]:
    """Whole numbers in 32 bits if they fit or else in 64, and anything else as objects."""
    if all(map(_is_whole, ids)):
        for dtype in np.int32, np.int64:
            if (
                np.iinfo(dtype).min
                <= min(ids, default=0)
                <= max(ids, default=0)
                <= np.iinfo(dtype).max
            ):
                return np.array(ids, dtype)
    return np.fromiter(ids, object)


def shown(column: Column) -> NDArray[Any]:
    """Each node's id, or -1."""
    ids: NDArray[Any] = id_array([*column.ids, -1])[column.codes]
    return ids
