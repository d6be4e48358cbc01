"""Peers and scores for the graphs of harness.simplify, in which ndfa's own code has no part."""

from pathlib import Path
from typing import Any

import igraph
import numpy as np
import pandas as pd

from harness.graphs import Case
from harness.peers import number_nodes
from harness.speed.race import Result, Side
from harness.speed.sides import peer_in_memory


def peer(name: str, **settings: Any) -> Side:
    """It reads the very file that ndfa does, and is too slow to repeat."""
    return peer_in_memory(name, once=True, edges=lambda case: case.files[0], **settings)


class Scorer:
    """Holds a graph without weights, and scores any side's labels on it."""

    def __init__(self, case: Case, directed: bool = False) -> None:
        rows = pd.read_csv(case.files[0], sep="\t")
        self.ids, self.sources, self.targets, _ = number_nodes(list(rows.to_numpy().T))
        ends = np.column_stack([self.sources, self.targets])
        self.graph = igraph.Graph(len(self.ids), ends, directed)

    @property
    def mean_degree(self) -> float:
        return 2 * len(self.sources) / len(self.ids)

    def _membership(self, labels: Path) -> Any:
        """The finest level, where the file has levels."""
        has_header = labels.read_text().startswith("node")
        rows = pd.read_csv(labels, sep="\t", header=0 if has_header else None, index_col=0)
        return rows.loc[self.ids].iloc[:, -1].to_numpy()

    def modularity(self, _: Case, labels: Path) -> Result:
        membership = self._membership(labels)
        return {"value": self.graph.modularity(membership.tolist()), "k": len(set(membership))}

    def cpm(self, resolution: float, _: Case, labels: Path) -> Result:
        """As igraph's `quality`, where a community of n nodes is charged for n² / 2 pairs."""
        membership = self._membership(labels)
        inside = np.count_nonzero(membership[self.sources] == membership[self.targets])
        sizes = np.bincount(membership)
        value = (inside - resolution * (sizes @ sizes) / 2) / len(self.sources)
        return {"value": float(value), "k": len(set(membership))}

    def sizes(self, cap: int, _: Case, labels: Path) -> Result:
        membership = self._membership(labels)
        sizes = np.bincount(membership)
        return {
            "largest": int(sizes.max()),
            "over": float(np.mean(sizes[membership] > cap)),
            "inside": float(np.mean(membership[self.sources] == membership[self.targets])),
            "k": len(set(membership)),
        }
