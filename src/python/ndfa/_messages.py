"""Rewrites the library's messages to name Python's arguments, not the command's flags."""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, get_args

from ndfa._arguments import (
    Distribution,
    Duplicates,
    Method,
    Objective,
    Solver,
    Theta,
    WeightTransform,
)
from ndfa._native import NDFAWarning


class Argument(NamedTuple):
    name: str
    # The function to name with it, for an argument that the estimator does not have.
    function: str | None = None
    # A pattern for the values that a message may put after the flag.
    values: str = "(?!)"
    # The value that the flag alone stands for.
    implied: bool | None = None


def _any_of(words: object) -> str:
    return "|".join(get_args(words))


_FORMATS = (
    "edges|transposed|matrix|mtx|metis|pajek|gml|graphml|gexf|json|adjlist|multiline|lgl|dimacs"
)
ARGUMENTS = {
    "-k": Argument("n_clusters", values=r"auto|\d+"),
    "-n": Argument("count"),
    "--assign-all": Argument("assign_all", implied=True),
    "--bipartite": Argument("bipartite", implied=True),
    "--confidence": Argument("confidence", implied=True),
    "--directed": Argument("directed", implied=True),
    "--effort": Argument("effort", values=r"\d+"),
    "--fixed": Argument("fixed"),
    "--initial": Argument("initial"),
    "--levels": Argument("levels", implied=True),
    "--max-iterations": Argument("max_iter"),
    "--max-k": Argument("max_clusters"),
    "--max-size": Argument("max_size", values=r"\d+"),
    "--method": Argument("method", values=_any_of(Method)),
    "--min-size": Argument("min_size", values=r"\d+"),
    "--objective": Argument("objective", values=_any_of(Objective)),
    "--overlap": Argument("overlap", implied=True),
    "--resolution": Argument("resolution"),
    "--seed": Argument("random_state"),
    "--solver": Argument("solver", values=_any_of(Solver)),
    "--starts": Argument("n_init"),
    "--table": Argument("table", implied=True),
    "--threads": Argument("n_jobs"),
    "--tolerance": Argument("tol"),
    "--weight-transform": Argument("weight_transform", values=_any_of(WeightTransform)),
    "--columns": Argument("columns", "as_graph", r"\d+(?:,\d+)+|SOURCE,TARGET\[,WEIGHT\]"),
    "--drop-loops": Argument("drop_loops", "as_graph", implied=True),
    "--duplicates": Argument("duplicates", "as_graph", _any_of(Duplicates)),
    "--format": Argument("format", "as_graph", _FORMATS),
    "--largest-component": Argument("largest_component", "as_graph", implied=True),
    "--unweighted": Argument("unweighted", "as_graph", implied=True),
    "--weight-column": Argument("weight_column", "as_graph"),
    "--comments": Argument("comments", "read_graph", "none|%"),
    "--decimal": Argument("decimal", "read_graph", "point|comma"),
    "--delimiter": Argument("delimiter", "read_graph", "tab|space|comma|semicolon|bar"),
    "--encoding": Argument("encoding", "read_graph"),
    "--header": Argument("header", "read_graph", implied=True),
    "--names": Argument("names", "read_graph", implied=True),
    "--no-header": Argument("header", "read_graph", implied=False),
    "--between": Argument("between"),
    "--blocks": Argument("blocks"),
    "--distribution": Argument("distribution", values=_any_of(Distribution)),
    "--edges": Argument("edges"),
    "--exponent": Argument("exponent"),
    "--mixing": Argument("mixing"),
    "--nodes": Argument("nodes"),
    "--rho": Argument("rho"),
    "--scale": Argument("scale"),
    "--shape": Argument("shape"),
    "--sizes": Argument("sizes"),
    "--theta": Argument("theta", values=_any_of(Theta)),
    "--trials": Argument("trials"),
    "--variance": Argument("variance"),
    "--within": Argument("within"),
}

# Quoted text in a message is the caller's own, so it is matched only to be left unchanged.
_QUOTATION = r"(?<!\w)'.*?'(?!\w)"
_FLAGS = "|".join(rf"{flag}(?: (?:{argument.values}))?" for flag, argument in ARGUMENTS.items())
_QUOTATION_OR_FLAG = re.compile(rf"{_QUOTATION}|(?<![^\s(])({_FLAGS})(?![\w-]|\.\w)")
_muted: ContextVar[str | None] = ContextVar("muted", default=None)


def _spell(match: re.Match[str]) -> str:
    if not match[1]:
        return match[0]
    flag, _, word = match[1].partition(" ")
    name, function, _, implied = ARGUMENTS[flag]
    if flag == "-k" and "--nodes" in match.string:
        name = "k"  # as `generate` calls it
    value = implied if not word else word if word.isdigit() else f'"{word}"'
    if function:
        return f"{function}({name}={'...' if value is None else value})"
    return name if value is None else f"{name}={value}"


def translate(message: str) -> str:
    return _QUOTATION_OR_FLAG.sub(_spell, message)


def warn(message: str) -> None:
    """Warns at the first line outside this package, which is the one that the caller can change."""
    phrase = _muted.get()
    if phrase and phrase in message:
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, NDFAWarning, stacklevel=level)


@contextmanager
def muting(phrase: str) -> Iterator[None]:
    """Drops the warnings that contain `phrase`. Unlike a filter, it affects no other thread."""
    token = _muted.set(phrase)
    try:
        yield
    finally:
        _muted.reset(token)
