"""A graph that grows in time order, and is clustered again after every step."""

import random
import statistics
from argparse import Namespace
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import igraph
import numpy as np
import pandas as pd

from harness.control.labels import METHODS, cluster, moved, moved_after_matching
from harness.control.reuse import reused
from harness.control.targets import Target
from harness.graphs import public_data
from harness.measure import WORK, table
from harness.speed.race import Result, Results

CASES = ["hep-th", "dblp-years"]
PERCENTS = range(80, 101)
LABELS = WORK / "nights.labels.tsv"
NOTE = f"""
A graph starts with the first {PERCENTS[0]}% of its rows, and each step adds 1%. The shares of old
nodes are means over the steps, and the modularity is igraph's, on the whole graph. igraph makes two
iterations, and starts each new node in a community of its own.
"""


class History:
    def __init__(self, name: str) -> None:
        source = public_data() / f"further/temporal/{name}.tsv"
        rows = pd.read_csv(source, sep="\t", header=None, usecols=[0, 1]).to_numpy()
        # Nodes are numbered as they arrive, so that each step's are the first so many.
        ends, self.nodes = pd.factorize(rows.ravel())
        self.steps = [ends.reshape(-1, 2)[: len(rows) * share // 100] for share in PERCENTS]
        self.files = [WORK / f"graphs/{name}-{share}.tsv" for share in PERCENTS]
        self.whole = igraph.Graph(len(self.nodes), self.steps[-1])
        for edges, file in zip(self.steps, self.files, strict=True):
            if not file.exists():
                file.parent.mkdir(exist_ok=True)
                partly = file.with_suffix(".partial")
                pd.DataFrame(rows[: len(edges)]).to_csv(partly, sep="\t", header=False, index=False)
                partly.rename(file)

    def by_ndfa(self, flags: list[str], warm: bool) -> Iterator[Any]:
        for step, file in enumerate(self.files):
            start = ["--initial", LABELS] if warm and step else []
            yield cluster(file, LABELS, *flags, *start)[0]

    def by_igraph(self, warm: bool) -> Iterator[Any]:
        random.seed(0)
        labels: list[int] = []
        for edges in self.steps:
            graph = igraph.Graph(edges.max() + 1, edges)
            start = [*labels, *range(len(labels), graph.vcount())] if warm else None
            labels = graph.community_leiden("modularity", initial_membership=start).membership
            yield pd.Series(labels, self.nodes[: len(labels)])

    def judge(self, labellings: Iterable[Any]) -> Result:
        steps = list(pairwise(labellings))
        last = steps[-1][1].loc[self.nodes].to_numpy()
        return {
            "moved": statistics.fmean(moved(*step) for step in steps),
            "matched": statistics.fmean(moved_after_matching(*step) for step in steps),
            "modularity": self.whole.modularity(np.unique(last, return_inverse=True)[1].tolist()),
            "first_k": steps[0][0].nunique(),
            "k": len(set(last)),
        }


def measure(name: str, options: Namespace) -> Results:
    history = History(name)
    # These run only when they are judged.
    others = {
        "igraph from scratch": history.by_igraph(warm=False),
        "igraph updated": history.by_igraph(warm=True),
        **{f"{side} from scratch": history.by_ndfa(f, warm=False) for side, f in METHODS.items()},
    }
    return {
        side: reused(options, f"nights {name} {side}", partial(history.judge, labellings))
        for side, labellings in others.items()
    } | {
        f"{side} updated": history.judge(history.by_ndfa(flags, warm=True))
        for side, flags in METHODS.items()
    }


def tabulate(name: str, sides: Results) -> str:
    form = "{moved:.2%} {matched:.2%} {modularity:.4f} {first_k} {k}"
    return table(
        [name, "Old nodes that change id", "After matching ids", "Modularity", "First K", "Last K"],
        [[side, *form.format(**result).split()] for side, result in sides.items()],
    )


def targets(name: str, sides: Results) -> Iterator[Target]:
    allowed = sides["igraph updated"]["matched"] / 2
    for side in METHODS:
        ours, scratch = sides[f"{side} updated"], sides[f"{side} from scratch"]
        subject = f"{name}, {side}: old nodes that keep their id, for half of igraph's moves"
        yield Target(subject, 1 - ours["moved"], 1 - allowed, ".2%")
        gain = ours["modularity"] - scratch["modularity"]
        yield Target(f"{name}, {side}: modularity less that from scratch", gain, -0.01, "+.4f")
