"""`--objective cpm` and `--directed`, beside igraph's Leiden with the same objective."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from harness.control.judges import Scorer, peer
from harness.control.targets import Target, verdicts
from harness.graphs import Case, simplified
from harness.measure import save
from harness.speed.race import Cases, Judge, Results, Side, at_hand, chosen, race, tabulate
from harness.speed.sides import ndfa_in_memory

UNDIRECTED: Cases = {
    file.split(".")[0]: partial(simplified, f"large/{file}", "pairs")
    for file in ["com-dblp.csv.gz", "cnr-2000.tsv.xz", "road-moscow.tsv.xz", "ego-twitter.tsv.xz"]
}
DIRECTED: Cases = {
    "NDwww": partial(simplified, "large/NDwww.zip", "arcs"),
    "epinions": partial(simplified, "large/soc-sign-epinions.txt.gz", "arcs"),
    "slashdot": partial(simplified, "large/soc-sign-Slashdot090221.txt.gz", "arcs"),
    "aps-citations": partial(simplified, "further/directed/aps-citations.tsv", "arcs"),
}
CASES = UNDIRECTED | DIRECTED
# A community of more nodes than this, of the mean degree, cannot be as dense as the resolution.
SIZES = [100, 1_000, 10_000]
COLUMNS = {
    "Speed over igraph's": ("speed_over_igraph", ".1f"),
    "Value": ("value", ".4f"),
    "Over igraph's": ("value_over_igraph", ".4f"),
    "K": ("k", "d"),
}
NOTE = f"""
The graphs have no weights, signs or loops. CPM's resolutions are the mean degree divided by each
of {SIZES}. Its value is computed from the definition, and directed modularity by igraph.
igraph makes two iterations on a graph in memory, and ndfa is timed without reading and writing.
igraph is given each node's outward and inward degree, without which it seeks another objective.
"""


def beside_igraph(
    case: Case, ours: Side, theirs: Side, judge: Judge, options: Namespace
) -> Results:
    results = race({"igraph": (theirs, case), "ndfa-leiden": (ours, case)}, options, judge)
    igraph, ndfa = results.values()
    if "value" in igraph and "value" in ndfa:
        ndfa["speed_over_igraph"] = igraph["median"] / ndfa["median"]
        ndfa["value_over_igraph"] = ndfa["value"] / igraph["value"]
    return results


def potts_races(options: Namespace) -> Iterator[tuple[str, Results]]:
    for graph, case in at_hand(chosen(UNDIRECTED, options.cases)):
        scorer = Scorer(case)
        for size in SIZES:
            resolution = float(f"{scorer.mean_degree / size:.2g}")
            flags = ["--objective", "cpm", "--resolution", resolution]
            ours = ndfa_in_memory("--method", "leiden", *flags)
            theirs = peer("leiden", objective_function="CPM", resolution=resolution)
            judge = partial(scorer.cpm, resolution)
            yield f"{graph}, CPM at {resolution}", beside_igraph(case, ours, theirs, judge, options)


def directed_races(options: Namespace) -> Iterator[tuple[str, Results]]:
    ours, theirs = ndfa_in_memory("--method", "leiden", "--directed"), peer("leiden", directed=True)
    for graph, case in at_hand(chosen(DIRECTED, options.cases)):
        judge = Scorer(case, directed=True).modularity
        yield f"{graph}, directed", beside_igraph(case, ours, theirs, judge, options)


def targets(results: dict[str, Results]) -> Iterator[Target]:
    for name, sides in results.items():
        ours = sides["ndfa-leiden"]
        yield Target(f"{name}: value over igraph's", ours.get("value_over_igraph"), 0.99, ".4f")
        yield Target(f"{name}: speed over igraph's", ours.get("speed_over_igraph"), 5, ".1f")


def run(options: Namespace, output: Path) -> None:
    results = dict([*potts_races(options), *directed_races(options)])
    save(output, results, f"{tabulate(results, COLUMNS)}\n{verdicts([*targets(results)])}{NOTE}")
