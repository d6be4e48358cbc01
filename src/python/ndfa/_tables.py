"""One view of pandas' and pyarrow's tables. Neither is imported unless the caller has it."""

import sys
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ndfa._arguments import Reals
from ndfa._cells import Cells, arrow_cells, pandas_cells


class Coded(NamedTuple):
    """A column as places in `values`, with -1 for a missing one. Some values may be unused."""

    codes: NDArray[np.integer[Any]]
    values: list[Any]


class Table(Protocol):
    """Columns under headings. An index, if there is one, is not among them."""

    length: int
    headings: list[Hashable]
    # A pivot table or a cross-tabulation has a name for its axis of columns.
    is_pivoted: bool

    @property
    def has_row_labels(self) -> bool:
        """Whether the index names the rows. Leftover row numbers and a log's times do not."""

    def with_index_as_columns(self) -> "Table | None":
        """The table with its index as its first columns, if that may hold ends of edges."""

    def row_labels(self) -> list[Hashable]: ...
    def holds_numbers(self, place: int) -> bool: ...
    def has_integer_type(self, place: int) -> bool: ...
    def numbers(self, place: int) -> Reals: ...
    def first_values(self, place: int, count: int) -> list[Any]: ...
    def cells(self, place: int) -> Cells | None: ...
    def coded(self, place: int) -> Coded: ...


def _may_hold_ends(table: Table, levels: Sequence[Hashable]) -> bool:
    """Grouping by the ends of edges moves them into the index, and so does stacking a matrix."""
    is_meant = len(levels) == 2 or (len(levels) > 0 and None not in levels)
    return is_meant and not table.is_pivoted and set(levels).isdisjoint(table.headings)


class PandasTable:
    def __init__(self, frame: Any) -> None:
        self._frame = frame
        self.length = len(frame)
        self.headings: list[Hashable] = frame.columns.tolist()
        self.is_pivoted = any(name is not None for name in frame.columns.names)

    @property
    def has_row_labels(self) -> bool:
        index = self._frame.index
        are_numbers = index.dtype.kind in "iu" and index.name is None
        return not are_numbers and index.dtype.kind != "M" and index.is_unique

    def with_index_as_columns(self) -> "PandasTable | None":
        may_hold_ends = _may_hold_ends(self, self._frame.index.names)
        return PandasTable(self._frame.reset_index()) if may_hold_ends else None

    def row_labels(self) -> list[Hashable]:
        return list(self._frame.index.tolist())

    def holds_numbers(self, place: int) -> bool:
        column = self._frame.iloc[:, place]
        if column.dtype != object:
            return column.dtype.kind in "biuf"
        kind = sys.modules["pandas"].api.types.infer_dtype(column)
        return kind in ("integer", "floating", "mixed-integer-float", "decimal", "boolean")

    def has_integer_type(self, place: int) -> bool:
        return self._frame.iloc[:, place].dtype.kind in "iu"

    def numbers(self, place: int) -> Reals:
        column = self._frame.iloc[:, place]
        if column.dtype.kind in "cmM":
            raise TypeError(f"its type is {column.dtype}")
        if column.dtype.kind == "O":
            column = column.astype(object).where(column.notna(), np.nan)
        return np.asarray(column.to_numpy(np.float64, na_value=np.nan))

    def first_values(self, place: int, count: int) -> list[Any]:
        return list(self._frame.iloc[:count, place].tolist())

    def cells(self, place: int) -> Cells | None:
        return pandas_cells(self._frame.iloc[:, place])

    def coded(self, place: int) -> Coded:
        codes, values = self._frame.iloc[:, place].factorize()
        return Coded(codes, values.tolist())


def _is_unnamed_level(name: str) -> bool:
    return name.startswith("__index_level_")


def _with_index(table: Any) -> tuple[Any, list[str]]:
    """The table, and those of its columns that were the index of the DataFrame that it came from.

    pandas writes them last, and of a range it writes only the bounds.
    """
    names = []
    for level in (table.schema.pandas_metadata or {}).get("index_columns", []):
        if isinstance(level, str):
            names.append(level)
        elif level["name"] is not None and str(level["name"]) not in table.column_names:
            numbers = np.arange(level["start"], level["stop"], level["step"])
            if len(numbers) == table.num_rows:
                names.append(str(level["name"]))
                table = table.append_column(names[-1], [numbers])
    names += filter(_is_unnamed_level, table.column_names)
    return table, [name for name in dict.fromkeys(names) if name in table.column_names]


class ArrowTable:
    def __init__(self, table: Any) -> None:
        axes = (table.schema.pandas_metadata or {}).get("column_indexes", [])
        self.is_pivoted = any(axis["name"] is not None for axis in axes)
        table, levels = _with_index(table)
        self._index, self._table = table.select(levels), table.drop(levels)
        self.length: int = table.num_rows
        self.headings: list[Hashable] = self._table.column_names

    @property
    def _levels(self) -> list[str | None]:
        return [None if _is_unnamed_level(name) else name for name in self._index.column_names]

    @cached_property
    def has_row_labels(self) -> bool:
        types, kinds = sys.modules["pyarrow"].types, self._index.schema.types
        are_numbers = self._levels == [None] and types.is_integer(kinds[0])
        if not kinds or are_numbers or (len(kinds) == 1 and types.is_timestamp(kinds[0])):
            return False
        return len(set(self.row_labels())) == self.length

    def with_index_as_columns(self) -> "ArrowTable | None":
        if not _may_hold_ends(self, self._levels):
            return None
        names = [name or f"level_{place}" for place, name in enumerate(self._levels)]
        columns = self._index.columns + self._table.columns
        return ArrowTable(sys.modules["pyarrow"].table(columns, names=[*names, *self.headings]))

    def row_labels(self) -> list[Hashable]:
        levels = [column.to_pylist() for column in self._index.columns]
        if len(levels) > 1:
            return list(zip(*levels, strict=True))
        return list(levels[0] if levels else range(self.length))

    def holds_numbers(self, place: int) -> bool:
        types, kind = sys.modules["pyarrow"].types, self._table.field(place).type
        tests = [types.is_integer, types.is_floating, types.is_decimal, types.is_boolean]
        return any(test(kind) for test in tests)

    def has_integer_type(self, place: int) -> bool:
        return bool(sys.modules["pyarrow"].types.is_integer(self._table.field(place).type))

    def numbers(self, place: int) -> Reals:
        return np.asarray(self._table.column(place).cast("float64", safe=False).to_numpy())

    def first_values(self, place: int, count: int) -> list[Any]:
        return list(self._table.column(place).slice(0, count).to_pylist())

    def cells(self, place: int) -> Cells | None:
        return arrow_cells(self._table.column(place))

    def coded(self, place: int) -> Coded:
        column = self._table.column(place).dictionary_encode().unify_dictionaries()
        codes = [chunk.indices.cast("int32").fill_null(-1).to_numpy() for chunk in column.chunks]
        return Coded(np.concatenate(codes), column.chunk(0).dictionary.to_pylist())


def _read_stream(given: object) -> Any:
    kind = type(given).__name__
    try:
        import pyarrow
    except ImportError as error:
        raise ImportError(f"reading a {kind} needs: pip install pyarrow") from error
    try:
        reader = pyarrow.RecordBatchReader.from_stream(given)
    except pyarrow.ArrowInvalid as error:
        raise TypeError(f"this {kind} is not a table: {error}") from None
    return reader.read_all()


def as_table(given: object) -> Table | None:
    """Any table that offers Arrow's C stream is taken, such as one of Polars or DuckDB."""
    if "pandas" in sys.modules and isinstance(given, sys.modules["pandas"].DataFrame):
        return PandasTable(given)
    if "pandas" in sys.modules and isinstance(given, sys.modules["pandas"].Series):
        return PandasTable(given.to_frame("weight" if given.name is None else given.name))
    if "pyarrow" in sys.modules and isinstance(given, sys.modules["pyarrow"].Table):
        return ArrowTable(given)
    return ArrowTable(_read_stream(given)) if hasattr(given, "__arrow_c_stream__") else None
