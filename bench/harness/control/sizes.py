"""`--max-size` beside graspologic's hierarchical_leiden, which GraphRAG calls."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from harness.control.judges import Scorer
from harness.control.labels import METHODS
from harness.control.reuse import reused
from harness.control.targets import Target, verdicts
from harness.graphs import Case, simplified
from harness.measure import save
from harness.speed.race import Cases, Results, at_hand, chosen, race, tabulate
from harness.speed.sides import ndfa_in_memory, peer_in_memory

CASES: Cases = {
    name: partial(simplified, f"further/unsigned/{name}.tsv", "pairs")
    for name in ["wikileaks", "dblp-10area"]
}
CAPS = [10, 100]
# Below this the peer leaves many nodes over the cap, and so keeps edges that ndfa may not.
LEAST_COMPARABLE_CAP = 100
PEER = "hierarchical_leiden"
OURS = METHODS | {f"{side}-levels": [*flags, "--levels"] for side, flags in METHODS.items()}
COLUMNS = {
    "Speed over the peer's": ("speed", ".1f"),
    "Largest": ("largest", "d"),
    "Nodes over the cap": ("over", ".1%"),
    "Edges inside": ("inside", ".1%"),
    "K": ("k", "d"),
}
NOTE = f"""
{PEER} is that of graspologic-native, the engine that graspologic's function of that
name wraps, with its defaults. It is timed on a list of edges in memory, and ndfa without reading
and writing. The peer divides a community that reaches its limit, so its limit is the cap plus 1.
Its final communities are scored, and with --levels ndfa's finest.
"""


def measure(name: str, case: Case, cap: int, options: Namespace) -> Results:
    judge = partial(Scorer(case).sizes, cap)
    peer = peer_in_memory(PEER, edges=lambda case: case.files[0], max_cluster_size=cap + 1)
    theirs = reused(options, f"sizes {name}", lambda: race({PEER: (peer, case)}, options, judge))
    sides = {side: (ndfa_in_memory(*f, "--max-size", cap), case) for side, f in OURS.items()}
    results: Results = theirs | race(sides, options, judge)
    for side in OURS:
        if "median" in results[side] and "median" in theirs[PEER]:
            results[side]["speed"] = theirs[PEER]["median"] / results[side]["median"]
    return results


def targets(name: str, cap: int, sides: Results) -> Iterator[Target]:
    for side in OURS:
        ours, subject = sides[side], f"{name}, {side}"
        room = cap - ours["largest"] if "largest" in ours else None
        yield Target(f"{subject}: the cap less the largest community", room, 0, "d")
        yield Target(f"{subject}: speed over the peer's", ours.get("speed"), 5, ".1f")
        if cap >= LEAST_COMPARABLE_CAP:
            least = sides[PEER].get("inside")
            found = None if least is None else ours.get("inside")
            yield Target(f"{subject}: edges inside", found, least or 0, ".1%")


def run(options: Namespace, output: Path) -> None:
    results, held = {}, list[Target]()
    for graph, case in at_hand(chosen(CASES, options.cases)):
        for cap in CAPS:
            name = f"{graph} at {cap}"
            results[name] = measure(name, case, cap, options)
            held += targets(name, cap, results[name])
    save(output, results, f"{tabulate(results, COLUMNS)}\n{verdicts(held)}{NOTE}")
