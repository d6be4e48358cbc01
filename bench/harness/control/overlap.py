"""`--overlap` on planted and real covers, beside the plain partition and two overlapping peers.

A peer runs in a process of its own:

    python -m harness.control.overlap PEER GRAPH COVER
"""

import json
import statistics
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from harness.control.targets import Target, over_all, verdicts
from harness.graphs import public_data
from harness.measure import NDFA, WORK, Command, ndfa, run_in_turn, save, say, script, table

NODES, GROUPS, INSIDE_DEGREE, MIXING = 20_000, 100, 20, 0.2
# The share of the nodes that are in two groups.
PLANTED = {"apart": 0.0, "overlap-30": 0.3, "overlap-60": 0.6}
REAL = ["ego-348", "ego-686", "ego-1912", "yeast-collins"]
CASES = [*PLANTED, *REAL]
PEERS = ["lfm", "clique-percolation"]
LEAST_F1 = {"overlap-30": 0.98, "overlap-60": 0.94}
MOST_SLOWDOWN = 1.3
NOTE = f"""
Cells give the best-match F1, the share of the nodes that are in several communities, and the whole
process's seconds. The planted graphs have {NODES} nodes in {GROUPS} groups. A node has about
{INSIDE_DEGREE} edges in each of its groups, and {MIXING:.0%} of all edges are random. `lfm` is
NetworKit's, and `clique-percolation` is NetworkX's with cliques of 4, which ignores weights.
"""
Result = dict[str, Any]


def write_cover(path: Path, groups: Iterable[Iterable[object]]) -> None:
    rows = (f"{node}\t{label}\n" for label, group in enumerate(groups) for node in group)
    path.write_text("".join(rows))


def plant(share: float, graph: Path, truth: Path) -> None:
    draws = np.random.default_rng(1)
    first = np.arange(NODES) % GROUPS
    second = (first + draws.integers(1, GROUPS, NODES)) % GROUPS
    second = np.where(draws.random(NODES) < share, second, first)
    groups = [np.flatnonzero((first == label) | (second == label)) for label in range(GROUPS)]
    inside = np.vstack([draws.choice(g, (len(g) * INSIDE_DEGREE // 2, 2)) for g in groups])
    strays = draws.integers(NODES, size=(round(len(inside) * MIXING / (1 - MIXING)), 2))
    edges = np.unique(np.sort(np.vstack([inside, strays])), axis=0)
    np.savetxt(graph, edges[edges[:, 0] != edges[:, 1]], "%d", "\t")
    write_cover(truth, groups)


def files_of(case: str) -> tuple[Path, Path]:
    folder = WORK if case in PLANTED else public_data() / "further/overlapping"
    graph, truth = folder / f"{case}.tsv", folder / f"{case}.labels.tsv"
    if case in PLANTED:
        plant(PLANTED[case], graph, truth)
    return graph.resolve(strict=True), truth


def run_peer(peer: str, graph: str, cover: str) -> None:
    import networkx

    network = networkx.read_edgelist(graph, data=[("weight", float)])
    if peer == "clique-percolation":
        write_cover(Path(cover), networkx.community.k_clique_communities(network, 4))
        return
    import networkit

    networkit.setSeed(1, False)
    held = networkit.nxadapter.nx2nk(network, "weight" if networkx.is_weighted(network) else None)
    found = networkit.community.LFM(held, networkit.scd.LFMLocal(held)).run().getCover()
    groups: dict[int, list[str]] = {}
    for number, node in enumerate(network):
        for label in found.subsetsOf(number):
            groups.setdefault(label, []).append(node)
    write_cover(Path(cover), groups.values())


def judge(graph: Path, cover: Path, truth: Path) -> Result:
    if not cover.stat().st_size:
        return {"failure": "found nothing"}
    report = json.loads(ndfa("score", graph, "--labels", cover, "--truth", truth, "--json"))
    overlapping = report["overlap"]["nodes"] if report["overlap"] else 0
    return {"f1": report["truth"]["f1"], "overlapping": overlapping / report["graph"]["nodes"]}


def measure(graph: Path, truth: Path, options: Namespace) -> dict[str, Result]:
    covers = {side: WORK / f"cover-{side}.tsv" for side in ["plain", "overlap", *PEERS]}
    ours = [NDFA, "cluster", graph, "--quiet", "-o", covers["plain"]]
    commands: dict[str, Command] = {
        "plain": ours,
        "overlap": [*ours, "--overlap", covers["overlap"]],
        **{peer: script("control.overlap", peer, graph, covers[peer]) for peer in PEERS},
    }
    return {
        side: {"failure": taken.failure}
        if taken.failure
        else judge(graph, covers[side], truth) | {"seconds": taken.median}
        for side, taken in run_in_turn(commands, options.repeats, options.timeout, PEERS).items()
    }


def cell(result: Result) -> str:
    if "failure" in result:
        return str(result["failure"])
    return f"{result['f1']:.3f}, {result['overlapping']:.0%}, {result['seconds']:.2f} s"


def targets(results: dict[str, dict[str, Result]]) -> Iterator[Target]:
    gains: list[float | None] = []
    for case, sides in results.items():
        plain, ours = sides["plain"], sides["overlap"]
        ran = "failure" not in plain | ours
        if case in REAL:
            gains.append(ours["f1"] - plain["f1"] if ran else None)
            continue
        if case in LEAST_F1:
            yield Target(f"{case}: F1", ours.get("f1"), LEAST_F1[case])
        else:
            alone = 1 - ours["overlapping"] if ran else None
            yield Target(f"{case}: share of the nodes with one row", alone, 0.99)
        speed = plain["seconds"] / ours["seconds"] if ran else None
        yield Target(f"{case}: speed, as a share of the plain run's", speed, 1 / MOST_SLOWDOWN)
    if gains:
        yield Target("real networks: mean gain in F1", over_all(statistics.fmean, gains), 0)


def run(options: Namespace, output: Path) -> None:
    results = {}
    for case in CASES:
        if options.cases and case not in options.cases:
            continue
        say(case)
        try:
            graph, truth = files_of(case)
        except FileNotFoundError as missing:
            say(f"  skipped: {missing}")
        else:
            results[case] = measure(graph, truth, options)
    rows = [[case, *map(cell, sides.values())] for case, sides in results.items()]
    text = table(["Graph", "plain", "--overlap", *PEERS], rows)
    save(output, results, f"{text}\n{verdicts([*targets(results)])}{NOTE}")


if __name__ == "__main__":
    run_peer(*sys.argv[1:])
