"""Signed graphs, reading aside, beside leidenalg with a layer for each sign."""

from argparse import Namespace
from functools import partial
from pathlib import Path

from harness.graphs import unpacked
from harness.measure import save
from harness.speed.race import Cases, chosen, compare_with, race_on_each, tabulate
from harness.speed.sides import LEIDEN, peer_in_memory

CASES: Cases = {
    "epinions": partial(unpacked, "large/soc-sign-epinions.txt.gz"),
    "slashdot": partial(unpacked, "large/soc-sign-Slashdot090221.txt.gz"),
}
SIDES = {"leidenalg": peer_in_memory("signed_leiden", once=True), "ndfa-leiden": LEIDEN}
COLUMNS = {
    "Speed over leidenalg's": ("speed_over_leidenalg", ".1f"),
    "Signed modularity": ("modularity", ".4f"),
    "Less leidenalg's": ("modularity_less_leidenalg", "+.4f"),
    "K": ("k", "d"),
}


def run(options: Namespace, output: Path) -> None:
    results = race_on_each(chosen(CASES, options.cases), chosen(SIDES, options.sides), options)
    compare_with("leidenalg", results)
    save(output, results, tabulate(results, COLUMNS))
