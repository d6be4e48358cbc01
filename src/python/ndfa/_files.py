"""Graphs from files: Parquet through pyarrow, and all others through the library."""

import os
import pathlib
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from ndfa import _native
from ndfa._arguments import Duplicates, choice, run_with
from ndfa._frames import from_table
from ndfa._graph import Graph
from ndfa._reading import Reading
from ndfa._tables import ArrowTable

Path: TypeAlias = str | os.PathLike[str]


class Text(NamedTuple):
    """The arguments of read_graph that only the library's own readers have."""

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: bool | None = None
    names: bool = False
    comments: str | None = None


def _is_parquet(path: pathlib.Path) -> bool:
    """A folder is judged by its first part, and a pipe, which must not be opened, by its name."""
    if path.is_dir():
        # Spark and pyarrow start the names of files that are no parts with these.
        parts = sorted(part for part in path.iterdir() if not part.name.startswith((".", "_")))
        return any(map(_is_parquet, parts[:1]))
    if not path.is_file():
        return path.suffix == ".parquet"
    with path.open("rb") as file:
        return file.read(5) == b"PAR1\x15" or path.suffix == ".parquet"


def _read_parquet(paths: Sequence[pathlib.Path]) -> ArrowTable:
    try:
        import pyarrow.parquet
    except ImportError as error:
        raise ImportError(f"{paths[0]} is Parquet, which needs: pip install pyarrow") from error
    try:
        # pyarrow would take a relative name with a colon for the address of a server.
        parts = [pyarrow.parquet.read_table(path.absolute()) for path in paths]
        return ArrowTable(pyarrow.concat_tables(parts))
    except pyarrow.ArrowInvalid as error:
        raise _native.BadInputError(str(error)) from None


def from_files(paths: Sequence[Path], reading: Reading, text: Text, n_jobs: int | None) -> Graph:
    files = [pathlib.Path(os.fsdecode(path)) for path in paths if path != "-"]
    for file in files:
        file.stat()  # for Python's own FileNotFoundError
    if any(map(_is_parquet, files)):
        for name, value in text._asdict().items():
            if value != Text._field_defaults[name]:
                raise ValueError(f"{name} does not apply to Parquet")
        return from_table(_read_parquet(files), reading, n_jobs)
    columns = reading.columns
    handle = _native.read_graph(
        run_with(n_jobs=n_jobs),
        tuple(map(os.fsencode, paths)),
        reading.format,
        columns if columns is None or isinstance(columns, str) else ",".join(map(str, columns)),
        None if reading.weight_column is None else str(reading.weight_column),
        text.delimiter,
        text.decimal,
        text.encoding,
        text.comments,
        reading.weight_transform,
        [None, True, False].index(text.header),
        choice("duplicates", reading.duplicates, Duplicates),
        reading.unweighted,
        text.names,
        reading.bipartite,
        reading.directed,
    )
    return Graph(handle)
