"""Planted graphs with no flags, from file to labels, beside the released command."""

from argparse import Namespace
from pathlib import Path

from harness.graphs import PLANTED
from harness.measure import save
from harness.speed.race import chosen, compare_with, race_on_each, tabulate
from harness.speed.sides import NO_FLAGS, RELEASE

CASES = PLANTED
SIDES = {"release": RELEASE, "ndfa-auto": NO_FLAGS}
COLUMNS = {
    "Speed over the release's": ("speed_over_release", ".2f"),
    "K": ("k", "d"),
    "True K": ("true_k", "d"),
    "ARI": ("ari", ".5f"),
}


def run(options: Namespace, output: Path) -> None:
    results = race_on_each(chosen(CASES, options.cases), chosen(SIDES, options.sides), options)
    compare_with("release", results)
    save(output, results, tabulate(results, COLUMNS))
