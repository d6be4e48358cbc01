"""Edges that come one by one, as from a list of tuples, a generator or a database's cursor."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain, count
from numbers import Number
from operator import itemgetter
from typing import Any

import numpy as np

from ndfa._arguments import Reals
from ndfa._messages import warn
from ndfa._native import BadInputError
from ndfa._reading import Reading
from ndfa._tables import Coded

_EDGE = "(source, target) or (source, target, weight)"


def _are_numbers(values: Iterable[Any]) -> bool:
    return all(issubclass(kind, Number | np.bool_) for kind in set(map(type, values)))


def _is_block_of_numbers(rows: list[Any]) -> bool:
    return len(set(map(len, rows))) == 1 and _are_numbers(chain.from_iterable(rows))


def _is_row(item: object) -> bool:
    if isinstance(item, tuple | list):
        return True
    is_sequence = isinstance(item, Sequence) and not isinstance(item, str | bytes)
    return is_sequence or getattr(item, "ndim", 0) == 1


def as_rows(given: object) -> list[Any] | None:
    """The items of an iterable of rows. Anything else gives None, at the cost of one item.

    A mapping from pairs, such as a Counter or NetworkX's `edges`, has its values as a third column.
    """
    if isinstance(given, Mapping):
        are_pairs = all(isinstance(key, tuple) for key in given)
        return [(*key, value) for key, value in given.items()] if are_pairs else None
    if not isinstance(given, Iterable):
        return None
    items = iter(given)
    for first in items:
        return [first, *items] if _is_row(first) else None
    return []


def are_edges(rows: list[Any], reading: Reading) -> bool:
    """Tuples are edges and lists of numbers are a matrix's rows, unless that plainly is not so."""
    if reading.format is not None:
        return reading.format == "edges"
    if not rows or hasattr(rows[0], "_fields") or not all(map(_is_row, rows)):
        return True
    if isinstance(rows[0], tuple) and len(rows[0]) in (2, 3):
        if reading.bipartite and _is_block_of_numbers(rows):
            warn(
                "with bipartite=True, tuples of numbers are the rows of a two-mode matrix; "
                'pass format="edges" if they are edges, and format="matrix" if not'
            )
            return False
        is_square = len(rows) <= 3 and set(map(len, rows)) == {len(rows)}
        is_mirrored = is_square and list(zip(*rows, strict=True)) == rows
        return not (is_mirrored and all(row[i] == 0 for i, row in enumerate(rows)))
    return not _are_numbers(chain.from_iterable(rows))


def _check_lengths(rows: list[Any], lengths: set[int], shape: str) -> None:
    for place, row in enumerate(rows):
        if not (_is_row(row) and len(row) in lengths):
            raise BadInputError(f"item {place} (counting from 0) is {row!r:.80}, and not {shape}")


def _weights_in(rows: list[Any], attribute: Hashable | None) -> list[Any] | None:
    """An edge without a weight weighs 1. NetworkX puts the weight among the edge's attributes."""
    name = "weight" if attribute is None else attribute
    thirds: list[Any] = [row[2] if len(row) > 2 else {} for row in rows]
    if all(isinstance(third, dict) and name not in third for third in thirds):
        return None
    return [third.get(name, 1) if isinstance(third, dict) else third for third in thirds]


class RowTable:
    """Rows as a table of edges. Named tuples have their fields as headings."""

    is_pivoted = has_row_labels = False

    def __init__(self, rows: list[Any], attribute: Hashable | None) -> None:
        self.length = len(rows)
        fields = getattr(rows[0], "_fields", ()) if rows else ()
        _check_lengths(rows, {len(fields)} if fields else {2, 3}, str(fields or _EDGE))
        self.headings: list[Hashable] = list(fields or ("source", "target"))
        self._columns = [list(map(itemgetter(i), rows)) for i in range(len(self.headings))]
        if not fields and (weights := _weights_in(rows, attribute)):
            self.headings.append("weight" if attribute is None else attribute)
            self._columns.append(weights)

    def with_index_as_columns(self) -> None:
        return None

    def row_labels(self) -> list[Hashable]:
        return list(range(self.length))

    def holds_numbers(self, place: int) -> bool:
        return _are_numbers(self._columns[place])

    def has_integer_type(self, place: int) -> bool:
        return set(map(type, self._columns[place])) == {int}

    def numbers(self, place: int) -> Reals:
        return np.fromiter(self._columns[place], np.float64)

    def first_values(self, place: int, count: int) -> list[Any]:
        return self._columns[place][:count]

    def cells(self, place: int) -> None:
        return None

    def coded(self, place: int) -> Coded:
        column = self._columns[place]
        code_of = dict(zip(dict.fromkeys(column), count()))
        return Coded(np.fromiter(map(code_of.__getitem__, column), np.int32), list(code_of))
