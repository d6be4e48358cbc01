"""Hands a caller's labels to the library as small numbers, and names the result after them."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ndfa import _native
from ndfa._arguments import Labels
from ndfa._graph import Graph
from ndfa._labels import Column, Labelling, LabelsLike
from ndfa._matching import labels_for
from ndfa._names import spell

_WHOLE_PART = re.compile(r"\+?([0-9]+)(?:\.[0-9]*)?")


class Changes(NamedTuple):
    """How an update differs from the labels that it started from.

    moved : nodes that had a label, and now have another.
    new_nodes : nodes that had none, and now have one.
    born : new communities, most of whose nodes are from no one earlier community.
    merged : earlier communities, most of whose nodes have joined one other.
    split : earlier communities that a new one has most of its nodes from.
    vanished : earlier communities that have ended in any other way.
    """

    moved: int
    new_nodes: int
    born: int
    merged: int
    split: int
    vanished: int


class _Ids:
    """The ids of some columns, numbered as the command numbers those of its files.

    Ids that are written alike, such as 7 and "7", are one id, as they would be in those files.
    """

    def __init__(self, *columns: Column | None) -> None:
        first: dict[str, Any] = {}
        for column in filter(None, columns):
            for label in column.ids:
                first.setdefault(spell(label), label)
        self._names = sorted(first, key=lambda name: (len(name.encode(errors="replace")), name))
        self._known = [first[name] for name in self._names]

    def __len__(self) -> int:
        return len(self._known)

    def number(self, column: Column) -> Labels:
        place_of = {name: place for place, name in enumerate(self._names)}
        places = np.array([*(place_of[spell(label)] for label in column.ids), -1], np.int32)
        return places[column.codes]

    def name(self, numbers: Iterable[int]) -> list[Any]:
        """Among ids that are all strings a new number is a string too, so that they still sort."""
        matches = filter(None, map(_WHOLE_PART.fullmatch, self._names))
        shift = max((int(match[1]) for match in matches), default=-1) + 1 - len(self)
        kind = str if set(map(type, self._known)) == {str} else int
        return [self._known[n] if n < len(self) else kind(n + shift) for n in numbers]


def _read(name: str, labels: LabelsLike, graph: Graph) -> Labelling | None:
    if labels is None:
        return None
    given = labels_for(name, labels, graph, partial=True)
    if not (given.own.codes >= 0).any():
        raise _native.BadInputError(
            f"{name} gives none of the nodes a label; -1, NaN and None mean no label"
        )
    return given


class Steering:
    def __init__(
        self, graph: Graph, initial: LabelsLike, fixed: LabelsLike, within: LabelsLike, levels: bool
    ) -> None:
        earlier = _read("initial", initial, graph)
        pinned, groups = _read("fixed", fixed, graph), _read("within", within, graph)
        self._initial, self._fixed, self._within = (
            given.own if given else None for given in (earlier, pinned, groups)
        )
        self._ids = _Ids(self._initial, self._fixed)
        self._levels = earlier.levels if earlier and levels else []
        self._level_ids = [_Ids(level) for level in self._levels]

    def fields(self, sizes: tuple[int, int]) -> tuple[object, ...]:
        """Those of ndfa_steering, in their order."""
        levels = [*map(_Ids.number, self._level_ids, self._levels)]
        return (
            self._ids.number(self._initial) if self._initial else None,
            self._ids.number(self._fixed) if self._fixed else None,
            _Ids(self._within).number(self._within) if self._within else None,
            *sizes,
            len(_Ids(self._initial)),
            len(self._ids),
            np.stack(levels) if levels else None,
            len(levels),
            np.array([*map(len, self._level_ids)], np.int32) if levels else None,
        )

    def name(self, labels: bytearray, k: int, ids: bytearray | None) -> Column:
        numbers = range(k) if ids is None else np.frombuffer(ids, np.int32).tolist()
        return Column(np.frombuffer(labels, np.int32), self._ids.name(numbers))

    def name_levels(self, own: Column, levels: "_native.Levels") -> list[Column]:
        labels, own_level, ids = levels
        columns, start = [], 0
        for level, codes in enumerate(np.frombuffer(labels, np.int32).reshape(-1, len(own.codes))):
            k = int(codes.max()) + 1
            if level == own_level:
                columns.append(own)
            elif ids is None:
                columns.append(Column(codes, list(range(k))))
            else:
                numbers = np.frombuffer(ids, np.int32)[start : start + k].tolist()
                columns.append(Column(codes, self._level_ids[level].name(numbers)))
            start += k
        return columns
