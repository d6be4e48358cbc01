"""What a table's columns mean: the two ends and the weight of an edge, or a matrix."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ndfa import _native
from ndfa._arguments import run_with
from ndfa._matrices import FOR_POINTS
from ndfa._reading import Reading
from ndfa._tables import Table

# As for files, the ends are not guessed by position in a table of this many columns or more.
_MANY_COLUMNS = 5
# A table of numbers this wide may be a matrix whose nodes include words such as "from" and "to".
_MATRIX_COLUMNS = 20
# How many rows are sampled to find the ends: more if the source column has not repeated a value.
_SOME_ROWS, _MANY_ROWS = 1 << 13, 1 << 17
# Cells of the sample are cut to this many characters, which bounds its size.
_LONGEST_CELL = 200
# Hides the characters that would break the tab-separated sample.
_NO_SYNTAX = str.maketrans(dict.fromkeys('\0\t\r\n"', "_"))


class Layout(NamedTuple):
    source: int
    target: int
    weight: int | None


def _named_columns(table: Table, reading: Reading) -> tuple[int, int, int]:
    """The places of the source, target and weight, going by the headings. Negative if unnamed."""
    headings = tuple(str(heading).encode(errors="replace") for heading in table.headings)
    return _native.find_columns(run_with(), headings, reading.weight_transform)


def _shown(table: Table) -> str:
    more = ", ..." if len(table.headings) > _MATRIX_COLUMNS else ""
    return ", ".join(map(repr, table.headings[:_MATRIX_COLUMNS])) + more


def _place_of(table: Table, wanted: Hashable) -> int:
    """The place of a column, given its heading or, as for the command, a string such as "1"."""
    places = [place for place, heading in enumerate(table.headings) if heading == wanted]
    if len(places) > 1:
        raise _native.BadInputError(f"{len(places)} columns have the heading {wanted!r}")
    if places:
        return places[0]
    if isinstance(wanted, str) and wanted.isdecimal() and 1 <= int(wanted) <= len(table.headings):
        return int(wanted) - 1
    raise _native.BadInputError(f"there is no column {wanted!r} among {_shown(table)}")


def _holds_fractions(table: Table, place: int) -> bool:
    if table.has_integer_type(place) or not table.holds_numbers(place):
        return False
    return bool((abs(np.modf(table.numbers(place))[0]) > 0).any())


def _ends_by_position(table: Table) -> tuple[int, int]:
    """Takes the first two columns for the ends, but skips a first column of row numbers."""
    width, corner = len(table.headings), str(table.headings[0]).lower()
    numbers_rows = corner in ("", "id", "index") or corner.startswith("unnamed: ")
    source = int(numbers_rows and width > 2 + (corner == "id"))
    are_measures = any(_holds_fractions(table, place) for place in (source, source + 1))
    if width - source >= _MANY_COLUMNS or are_measures:
        raise _native.BadInputError(
            f"cannot tell which of the columns {_shown(table)} hold the nodes; name them with "
            "as_graph(columns=(source, target, weight)), or if this is a matrix, make the rows' "
            "names its index"
        )
    return source, source + 1


def _checked_ends(table: Table, source: int, target: int) -> tuple[int, int]:
    """Checks ends that were chosen by position against the values, by the rules for a file."""

    def texts(place: int, count: int) -> list[str]:
        values = [table.headings[place], *table.first_values(place, count)]
        return [str(value)[:_LONGEST_CELL].translate(_NO_SYNTAX) for value in values]

    first = texts(source, _SOME_ROWS)
    count = _MANY_ROWS if len(set(first)) == len(first) else _SOME_ROWS
    columns = [texts(place, count) for place in range(len(table.headings))]
    rows = "\n".join(map("\t".join, zip(*columns, strict=True)))
    return _native.check_ends(run_with(), rows.encode(errors="replace"), source, target)


def _listed(columns: str | Sequence[Hashable]) -> Sequence[Hashable]:
    return [word.strip() for word in columns.split(",")] if isinstance(columns, str) else columns


def _given_layout(table: Table, wanted: Sequence[Hashable]) -> Layout:
    if len(wanted) not in (2, 3):
        raise ValueError("columns must be (source, target) or (source, target, weight)")
    source, target, *weight = (_place_of(table, heading) for heading in wanted)
    return Layout(source, target, weight[0] if weight else None)


def _found_layout(table: Table, reading: Reading) -> Layout:
    source, target, weight = _named_columns(table, reading)
    if min(source, target) < 0:
        source, target = _ends_by_position(table)
        if not reading.bipartite and reading.weight_column is None:
            source, target = _checked_ends(table, source, target)
    if weight >= 0 and weight not in (source, target):
        return Layout(source, target, weight)
    last = len(table.headings) - 1
    is_weight = (
        last == max(source, target) + 1
        and table.holds_numbers(last)
        and not _native.names_no_weight(str(table.headings[last]).encode(errors="replace"))
    )
    return Layout(source, target, last if is_weight else None)


def choose_layout(table: Table, reading: Reading) -> Layout:
    if len(table.headings) < 2:
        raise _native.BadInputError("a table of edges needs a column for each end")
    if reading.columns is None:
        layout = _found_layout(table, reading)
    else:
        layout = _given_layout(table, _listed(reading.columns))
    if reading.weight_column is not None:
        layout = layout._replace(weight=_place_of(table, reading.weight_column))
    if len(set(layout)) < len(layout):
        raise ValueError("the source, the target and the weight must be different columns")
    return layout._replace(weight=None) if reading.unweighted else layout


def with_ends_from_index(table: Table, reading: Reading) -> Table:
    """The table with its index as columns, if that is where an end of the edges is."""
    wider = None if reading.format == "matrix" else table.with_index_as_columns()
    if wider is None:
        return table
    levels = len(wider.headings) - len(table.headings)
    if reading.columns is not None:
        return wider if set(_listed(reading.columns)) & set(wider.headings[:levels]) else table
    if min(_named_columns(table, reading)[:2]) >= 0:
        return table
    are_grouped = levels == 2 and len(table.headings) == 1
    return wider if are_grouped or min(_named_columns(wider, reading)[:2]) >= 0 else table


def _is_symmetric(table: Table) -> bool:
    rows = np.array([table.numbers(place) for place in range(table.length)])
    return np.allclose(rows, rows.T)


def _is_one_of_a_series(table: Table, source: int, target: int) -> bool:
    """Whether the two headings are of a longer series, as gene1 and gene2 are beside gene3."""
    stems = [str(heading)[:-1] for heading in table.headings]
    return stems[source] == stems[target] and stems.count(stems[source]) > 2


def _plausible_readings(table: Table, reading: Reading) -> tuple[bool, bool]:
    """Whether a table of numbers alone may be a list of edges, and whether it may be a matrix."""
    width = len(table.headings)
    is_square = table.length == width
    if is_square and table.has_row_labels and set(table.row_labels()) == set(table.headings):
        return False, True
    source, target, weight = _named_columns(table, reading)
    if min(source, target) >= 0 and not _is_one_of_a_series(table, source, target):
        if _holds_fractions(table, source) or _holds_fractions(table, target):
            return True, True
        too_wide = _MANY_COLUMNS if table.has_row_labels else _MATRIX_COLUMNS
        return True, table.is_pivoted or width >= too_wide
    is_labelled = table.has_row_labels or table.is_pivoted
    is_narrow = width < _MANY_COLUMNS
    if width < 2:
        return not (is_labelled or is_square), is_labelled or is_square
    if _holds_fractions(table, 0) or _holds_fractions(table, 1):
        return not (is_labelled or is_square) and is_narrow, True
    if weight >= 2 and is_narrow:
        return True, is_labelled
    if is_square or table.is_pivoted:
        return not is_labelled and width <= 3 and not _is_symmetric(table), True
    if is_labelled:
        return width <= 3, True
    return True, width > 3


def is_matrix(table: Table, reading: Reading) -> bool:
    if reading.format not in (None, "edges", "matrix"):
        raise ValueError(f"a table's format must be edges or matrix, not {reading.format!r}")
    if reading.format:
        return reading.format == "matrix"
    if reading.columns is not None or reading.weight_column is not None:
        return False
    if not all(map(table.holds_numbers, range(len(table.headings)))):
        return False
    may_be_edges, may_be_matrix = _plausible_readings(table, reading)
    if may_be_edges and may_be_matrix:
        raise _native.BadInputError(
            f"a table of numbers under the headings {_shown(table)} may be a list of edges or a "
            'matrix; say which with as_graph(format="edges") or as_graph(format="matrix"); '
            + FOR_POINTS
        )
    return may_be_matrix
