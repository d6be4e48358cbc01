"""Planted communities that appear, split or merge between two runs."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score

from harness.control.labels import METHODS, cluster
from harness.control.targets import Target
from harness.measure import WORK, table
from harness.speed.race import Result, Results

GROUPS = [8, 60]
SIZE, INSIDE_DEGREE, OUTSIDE_DEGREE = 200, 16, 4
LEAST_JACCARD = 0.9
COUNTS = ["born", "merged", "split", "vanished"]
BEFORE, AFTER, LABELS = (WORK / f"events.{name}.tsv" for name in ["before", "after", "labels"])
NOTE = f"""
Planted groups have {SIZE} nodes, but one has three quarters of that, and it is the one that merges.
A node has about {INSIDE_DEGREE} edges in its group and {OUTSIDE_DEGREE} at random. A split is 3 to
2. Old nodes that form a group either lose their edges to their old groups, or keep them and gain
three times as many. The AMI hardly feels one group in 60, so an event counts as found only if every
planted group has a community of its own, with a Jaccard index of {LEAST_JACCARD} or more. The ids
are right if every old group, or the larger side of the event, has its old id, and a new group has
one above them all.
"""


def of_new_nodes(groups: Any) -> Any:
    return np.r_[groups, np.full(SIZE, groups.max() + 1)]


def of_old_nodes(groups: Any) -> Any:
    after = groups.copy()
    after[np.linspace(0, len(groups) - 1, SIZE).astype(int)] = groups.max() + 1
    return after


def split(groups: Any) -> Any:
    return np.where(np.arange(len(groups)) < SIZE * 2 // 5, groups.max() + 1, groups)


def merge(groups: Any) -> Any:
    return np.where(groups == groups.max(), 0, groups)


class Event(NamedTuple):
    # Gives the groups after it. Whichever should keep an id keeps its number.
    regroup: Callable[[Any], Any]
    reported_as: str
    keeps_edges: bool = False


EVENTS = {
    "appears from new nodes": Event(of_new_nodes, "born"),
    "appears from old nodes": Event(of_old_nodes, "born"),
    "appears over old edges": Event(of_old_nodes, "born", keeps_edges=True),
    "splits": Event(split, "split"),
    "merges": Event(merge, "merged"),
}


def plant(event: Event, k: int) -> tuple[Any, Any]:
    """Writes the two graphs, and returns the groups in each."""
    draws = np.random.default_rng(1)

    def pairs(nodes: Any, degree: int) -> Any:
        return draws.choice(nodes, (len(nodes) * degree // 2, 2))

    old = np.arange(k * SIZE - SIZE // 4) // SIZE
    new = event.regroup(old)
    inside = np.vstack([pairs(np.flatnonzero(old == group), INSIDE_DEGREE) for group in range(k)])
    strays = pairs(np.arange(len(old)), OUTSIDE_DEGREE)
    redrawn = {"born": [k], "split": [0, k], "merged": [0]}[event.reported_as]
    kept = inside if event.keeps_edges else inside[~np.isin(new[inside], redrawn).any(axis=1)]
    degree = INSIDE_DEGREE * (3 if event.keeps_edges else 1)
    fresh = [pairs(np.flatnonzero(new == group), degree) for group in redrawn]
    comers = np.arange(len(old), len(new)).repeat(OUTSIDE_DEGREE)
    ties = np.column_stack([comers, draws.integers(len(old), size=len(comers))])
    for path, parts in [(BEFORE, [inside, strays]), (AFTER, [kept, strays, ties, *fresh])]:
        edges = np.vstack(parts)
        pd.DataFrame(edges[edges[:, 0] != edges[:, 1]]).to_csv(
            path, sep="\t", header=False, index=False
        )
    return pd.Series(old), pd.Series(new)


def commonest(labels: Any, groups: Any) -> Any:
    return labels.groupby(groups).agg(lambda ids: ids.mode()[0])


def judge(event: Event, old: Any, new: Any, flags: list[str]) -> Result:
    before, _ = cluster(BEFORE, LABELS, *flags)
    after, report = cluster(AFTER, LABELS, *flags, "--initial", LABELS)
    old_ids, new_ids = commonest(before, old), commonest(after, new)
    sides = [((new == group), (after == label)) for group, label in new_ids.items()]
    counts = {key: report["changes"][key] for key in COUNTS}
    return {
        "ami": adjusted_mutual_info_score(new[after.index], after),
        "jaccard": float(min((a & b).sum() / (a | b).sum() for a, b in sides)),
        "ids": all(
            label == old_ids[group] if group in old_ids else label > before.max()
            for group, label in new_ids.items()
        ),
        "counts": counts,
        "reported": counts == {key: int(key == event.reported_as) for key in COUNTS},
    }


def measure() -> dict[str, Results]:
    results = {}
    for k, (name, event) in product(GROUPS, EVENTS.items()):
        old, new = plant(event, k)
        results[f"Of {k}, one {name}"] = {s: judge(event, old, new, f) for s, f in METHODS.items()}
    return results


def tabulate(results: dict[str, Results]) -> str:
    rows = [
        [
            name,
            side,
            f"{run['ami']:.3f}",
            f"{run['jaccard']:.3f}",
            "right" if run["ids"] else "WRONG",
            ", ".join(f"{n} {key}" for key, n in run["counts"].items() if n) or "nothing",
        ]
        for name, sides in results.items()
        for side, run in sides.items()
    ]
    return table(["Event", "Side", "AMI", "Least Jaccard", "Ids", "Reported"], rows)


def targets(results: dict[str, Results]) -> Iterator[Target]:
    for side in METHODS:
        runs = [sides[side] for sides in results.values()]
        for subject, count in {
            "found in one step": sum(run["jaccard"] >= LEAST_JACCARD for run in runs),
            "with the right ids": sum(run["ids"] for run in runs),
            "reported as such, and nothing else": sum(run["reported"] for run in runs),
        }.items():
            yield Target(f"{side}: events {subject}", count, len(runs), "d")
