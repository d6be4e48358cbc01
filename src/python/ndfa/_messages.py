"""Errors, warnings and notes, worded for Python from their codes and parts."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeAlias

from ndfa._native import BadInputError, NDFAWarning


class InputWarning(NDFAWarning):
    """The graph or the labels may not have been understood as they were meant."""


class UnplacedWarning(NDFAWarning):
    """Some nodes have no community, or one that means nothing."""


class WeakStructureWarning(NDFAWarning):
    """The communities, or their number, may mean little."""


CATEGORIES = {
    code: category
    for category, codes in {
        InputWarning: """
            ambiguous_columns ambiguous_format ambiguous_header directions doubtful_input
            doubtful_label doubtful_weights missing_labels missing_weights node_names
            overlapping_labels passed_over points similar_names two_mode unknown_nodes wrong_count
        """,
        UnplacedWarning: "arbitrary_labels components_joined unplaced",
        WeakStructureWarning: "k_too_large lopsided max_k_reached no_structure unstable",
    }.items()
    for code in codes.split()
}


class Part(NamedTuple):
    """A "file", "line", "text", "number" or "option" that a message names."""

    kind: str
    value: str | int | float


class Message(str):
    """A text that also has a code and parts."""

    code: str
    parts: tuple[Part, ...]


# The library's message: its code, its text, and the kind, start and length of each part.
Native: TypeAlias = tuple[str, bytes, list[tuple[str, int, int]]]

# What an error or a warning has if the package made it without any.
BadInputError.code, BadInputError.parts = "bad_input", ()
NDFAWarning.code, NDFAWarning.parts = "doubtful_input", ()


class Argument(NamedTuple):
    name: str
    # The function to name with it, for an argument that the estimator does not have.
    function: str | None = None
    # The value that the flag alone stands for.
    implied: bool | None = None


ARGUMENTS = {
    "-k": Argument("n_clusters"),
    "-n": Argument("count"),
    "--assign-all": Argument("assign_all", implied=True),
    "--bipartite": Argument("bipartite", implied=True),
    "--confidence": Argument("confidence", implied=True),
    "--directed": Argument("directed", implied=True),
    "--effort": Argument("effort"),
    "--fixed": Argument("fixed"),
    "--initial": Argument("initial"),
    "--levels": Argument("levels", implied=True),
    "--max-iterations": Argument("max_iter"),
    "--max-k": Argument("max_clusters"),
    "--max-size": Argument("max_size"),
    "--method": Argument("method"),
    "--min-size": Argument("min_size"),
    "--objective": Argument("objective"),
    "--overlap": Argument("overlap", implied=True),
    "--resolution": Argument("resolution"),
    "--seed": Argument("random_state"),
    "--solver": Argument("solver"),
    "--starts": Argument("n_init"),
    "--table": Argument("table", implied=True),
    "--threads": Argument("n_jobs"),
    "--tolerance": Argument("tol"),
    "--weight-transform": Argument("weight_transform"),
    "--columns": Argument("columns", "as_graph"),
    "--drop-loops": Argument("drop_loops", "as_graph", implied=True),
    "--duplicates": Argument("duplicates", "as_graph"),
    "--format": Argument("format", "as_graph"),
    "--largest-component": Argument("largest_component", "as_graph", implied=True),
    "--unweighted": Argument("unweighted", "as_graph", implied=True),
    "--weight-column": Argument("weight_column", "as_graph"),
    "--comments": Argument("comments", "read_graph"),
    "--decimal": Argument("decimal", "read_graph"),
    "--delimiter": Argument("delimiter", "read_graph"),
    "--encoding": Argument("encoding", "read_graph"),
    "--header": Argument("header", "read_graph", implied=True),
    "--names": Argument("names", "read_graph", implied=True),
    "--no-header": Argument("header", "read_graph", implied=False),
    "--between": Argument("between"),
    "--blocks": Argument("blocks"),
    "--distribution": Argument("distribution"),
    "--edges": Argument("edges"),
    "--exponent": Argument("exponent"),
    "--mixing": Argument("mixing"),
    "--nodes": Argument("nodes"),
    "--rho": Argument("rho"),
    "--scale": Argument("scale"),
    "--shape": Argument("shape"),
    "--sizes": Argument("sizes"),
    "--theta": Argument("theta"),
    "--trials": Argument("trials"),
    "--variance": Argument("variance"),
    "--within": Argument("within"),
}

_muted: ContextVar[frozenset[str]] = ContextVar("muted", default=frozenset())


def _spell(option: str, is_of_model: bool) -> str:
    """Gives Python's argument for the command's option, which may have a value after a space."""
    flag, _, word = option.partition(" ")
    if flag not in ARGUMENTS:
        return option
    name, function, implied = ARGUMENTS[flag]
    if flag == "-k" and is_of_model:
        name = "k"  # as `generate` calls it
    value = implied if not word else word if word.isdigit() else f'"{word}"'
    if function:
        return f"{function}({name}={'...' if value is None else value})"
    return name if value is None else f"{name}={value}"


def _value_of(kind: str, piece: str) -> str | int | float:
    if kind not in ("line", "number"):
        return piece
    try:
        return int(piece) if piece.lstrip("-").isdigit() else float(piece)
    except ValueError:  # the end of a long message was cut off
        return piece


def reword(native: Native) -> Message:
    """Spells the options as Python's arguments, and leaves every other byte as it is."""
    code, text, places = native
    pieces = [(kind, text[at : at + size].decode(errors="replace")) for kind, at, size in places]
    is_of_model = ("option", "--nodes") in pieces
    parts = []
    for (kind, piece), (_, at, size) in zip(reversed(pieces), reversed(places), strict=True):
        value = _value_of(kind, piece)
        if kind == "option":
            value = _spell(piece, is_of_model)
            text = text[:at] + value.encode() + text[at + size :]
        parts.append(Part(kind, value))
    message = Message(text.decode())
    message.code, message.parts = code, tuple(reversed(parts))
    return message


def make_error(native: Native, category: type[Exception]) -> Exception:
    message = reword(native)
    error = category(str(message))
    vars(error).update(vars(message))
    return error


def pass_on_warning(native: Native) -> None:
    message = reword(native)
    warn(str(message), message.code, message.parts)


def warn(message: str, code: str = NDFAWarning.code, parts: tuple[Part, ...] = ()) -> None:
    """Warns at the first line outside this package, which is the one that the caller can change."""
    if code in _muted.get():
        return
    warning = CATEGORIES.get(code, NDFAWarning)(message)
    warning.code, warning.parts = code, parts
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


@contextmanager
def muting(*codes: str) -> Iterator[None]:
    """Drops the warnings that have these codes. Unlike a filter, it affects no other thread."""
    token = _muted.set(_muted.get().union(codes))
    try:
        yield
    finally:
        _muted.reset(token)
