"""The page of a fitted model, which the command's own code draws."""

import json
import os
import resource
from collections.abc import Sequence
from typing import Any

import numpy as np

from ndfa import _native
from ndfa._arguments import run_with
from ndfa._graph import Graph
from ndfa._labels import Column

# A graph with this many nodes and edges takes about as much memory as its page may, which is 2 MB.
_SMALL_GRAPH = 200_000
_ENGINES = ["spectral", "multilevel", "both"]  # in the order of the library's enumeration


def _packed(names: Sequence[object]) -> tuple[object, ...]:
    """Names as the library stores them."""
    text = "\0".join(map(str, names))
    if text.count("\0") >= len(names):
        text = "\0".join(str(name).replace("\0", "\\0") for name in names)
    data = (text + "\0").encode(errors="backslashreplace")
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == 0)
    return len(names), np.append(0, ends + 1).astype(np.int64), data


class Page:
    """What the page needs besides the graph. The large arrays are the model's own, not copies."""

    def __init__(
        self,
        model: Any,
        given: object,
        graph: Graph,
        options: "_native.Options",
        partitions: list[Column],
        report: dict[str, Any],
    ) -> None:
        """`partitions` has the communities, and then any levels, of which they are one."""
        is_file = isinstance(given, str | os.PathLike)
        kind = "the graph" if model.n_neighbors is None else "the points"
        self._title = os.fsencode(given if is_file else kind)  # type: ignore[arg-type]
        self._options, self._report, self._n_jobs = options, report, model.n_jobs
        self._nodes, self._n_edges, self._modularity = graph.nodes, graph.n_edges, model.modularity_
        self._codes = np.stack([partition.codes for partition in partitions])
        self._ids = [partition.ids for partition in partitions]
        self._own_level = [
            level is partitions[0] for level in [*partitions[1:], partitions[0]]
        ].index(True)
        self._spectrum = model.embedding_, model.eigenvalues_
        self._confidence = model.confidence_, model.community_stability_
        self._kept: Graph | str | None = None
        report["notes"] = [*graph.notes, *model.notes_]
        report["peak_memory_bytes"] = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        if model.memberships_ is not None:
            counts = np.diff(model.memberships_.indptr)
            report["overlap"] = {"nodes": int((counts > 1).sum()), "memberships": int(counts.sum())}

    @property
    def is_prepared(self) -> bool:
        return self._kept is not None

    def prepare(self, graph: Graph) -> None:
        """Lets the page be shown later without the caller's graph.

        A small graph is kept, since it takes longer to draw than to cluster. A large one is drawn
        now, which is quick beside its clustering, so that its memory can go.
        """
        is_small = graph.n_nodes + graph.n_edges <= _SMALL_GRAPH
        self._kept = graph if is_small else self._draw(graph)

    def prepared(self) -> str:
        if isinstance(self._kept, Graph):
            self._kept = self._draw(self._kept)
        assert self._kept is not None
        return self._kept

    def draw(self, graph: Graph) -> str:
        if not self._was_fitted_to(graph):
            raise ValueError("X is not the graph that the model was fitted to")
        return self._draw(graph)

    def _was_fitted_to(self, graph: Graph) -> bool:
        if graph.n_edges != self._n_edges or list(graph.nodes) != list(self._nodes):
            return False
        run = run_with(n_jobs=self._n_jobs)
        modularity = _native.score_objective(run, graph._capsule, self._codes[0], 0, True, 1)
        return bool(np.isclose(modularity, self._modularity, rtol=0, atol=1e-9, equal_nan=True))

    def _draw(self, graph: Graph) -> str:
        is_numbered = isinstance(self._nodes, range) and graph.sides is None
        page = _native.draw_page(
            run_with(self._report["seed"], self._n_jobs),
            graph._capsule,
            self._options,
            self._result(),
            json.dumps(self._report),
            self._title,
            None if is_numbered else _packed(self._nodes),
            tuple(None if ids == list(range(len(ids))) else _packed(ids) for ids in self._ids),
        )
        return page.replace("<code>--levels</code>", "<code>levels=True</code>")

    def _result(self) -> tuple[object, ...]:
        """The clustering, its embedding, its levels and its confidence, as page.c takes them."""
        report, (rows, values) = self._report, self._spectrum
        labels, sizes = self._codes[0], np.array(report["sizes"], np.int32)
        moved = report["changes"]["moved"] if report["changes"] else -1
        engine = _ENGINES.index(report["engine"])
        levels = report["levels"] or []
        ks = np.array([level["k"] for level in levels], np.int32)
        modularities = np.array([level["modularity"] for level in levels], np.float64)
        return (
            (len(labels), len(sizes), labels, sizes, report["unplaced"], engine, moved),
            (None, 0, None, 0, 0)
            if rows is None
            else (rows, rows.shape[1], values, len(values), report["max_residual"] or 0),
            (len(ks), self._codes[1:] if levels else None, ks, modularities, self._own_level),
            (report["confidence"]["runs"] if report["confidence"] else 0, *self._confidence),
        )
