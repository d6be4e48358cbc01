"""LFR graphs of 1M and 10M edges: Leiden with reading aside, and no flags from file to labels."""

from argparse import Namespace
from functools import partial
from pathlib import Path

from harness.graphs import lfr
from harness.measure import save
from harness.speed.race import Cases, chosen, race, tabulate
from harness.speed.sides import LEIDEN, NO_FLAGS

CASES: Cases = {"lfr-1M": partial(lfr, 100_000), "lfr-10M": partial(lfr, 1_000_000)}
SIDES = {"ndfa-leiden": LEIDEN, "ndfa-auto": NO_FLAGS}
COLUMNS = {
    "Over the smaller's": ("growth", ".1f"),
    "Edges": ("edges", ",d"),
    "K": ("k", "d"),
    "True K": ("true_k", "d"),
    "AMI": ("ami", ".4f"),
    "ARI": ("ari", ".4f"),
}


def run(options: Namespace, output: Path) -> None:
    cases = {graph: make() for graph, make in chosen(CASES, options.cases).items()}
    sides = chosen(SIDES, options.sides)
    # The ratio is between the graphs, so they take turns too.
    runs = race(
        {f"{side}-{graph}": (sides[side], cases[graph]) for side in sides for graph in cases},
        options,
    )
    for side in sides:
        small, large = (runs.get(f"{side}-{graph}", {}) for graph in CASES)
        if "median" in small and "median" in large:
            large["growth"] = large["median"] / small["median"]
    results = {graph: {side: runs[f"{side}-{graph}"] for side in sides} for graph in cases}
    save(output, results, tabulate(results, COLUMNS))
