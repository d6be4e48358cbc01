"""The Python adapters, beside the calls that they stand in for."""

import json
import subprocess
from argparse import Namespace
from functools import partial
from pathlib import Path

from harness.control.reuse import reused
from harness.control.targets import Target, verdicts
from harness.measure import ROOT, WORK, save, say, script, table

# The number of cells, and of the network's nodes, each of which has about ten edges.
CASES = {"100k": 100_000, "10k": 10_000}
HOSTS = ROOT / "build-venv/hosts/bin/python"
NOTE = """
Each call is timed from the library's own object in memory to its result, so conversion is included.
scanpy runs with flavor="igraph". A peer runs once, and ndfa's figures are medians over seeds. The
cells are 30 overlapping types with 15 neighbours each, and the network is an LFR graph.
"""
Figures = dict[str, float]


def install() -> None:
    steps = "source tools/setup.sh; host_environment; install_package build-hosts"
    subprocess.run(["bash", "-ec", steps], cwd=ROOT, check=True)


def network_of(nodes: int) -> Path:
    path = WORK / f"adapters-lfr-{nodes}.tsv"
    truth = path.with_suffix(".truth")
    if not truth.exists():
        subprocess.run(list(map(str, script("lfr", nodes, path, truth))), check=True)
    return path


def measure(options: Namespace, *arguments: object) -> Figures:
    say(f"  {' '.join(map(str, arguments))}")
    command = list(map(str, script("hosted", *arguments, python=str(HOSTS))))
    figures: Figures = json.loads(subprocess.check_output(command, timeout=options.timeout))
    return figures


def compare(options: Namespace, name: str, call: list[object]) -> list[Figures]:
    kind, given, *rest = call
    peer = partial(measure, options, kind, given, "peer", 1, *rest)
    ours = measure(options, kind, given, "ndfa", options.repeats, *rest)
    return [ours, reused(options, f"adapters {name}", peer)]


def run(options: Namespace, output: Path) -> None:
    install()
    results, targets = {}, []
    for size in [size for case, size in CASES.items() if case in (options.cases or ["100k"])]:
        path = network_of(size)
        edges = path.read_bytes().count(b"\n")
        calls: dict[str, tuple[int, list[object]]] = {
            f"scanpy, {size:,} cells, n_iterations=2": (10, ["cells", size, 2]),
            f"scanpy, {size:,} cells, n_iterations=-1": (10, ["cells", size, -1]),
            f"NetworkX, {edges:,} edges": (20, ["network", path]),
        }
        for name, (least, call) in calls.items():
            ours, peer = results[name] = compare(options, name, call)
            speed = peer["seconds"] / ours["seconds"]
            targets.append(Target(f"{name}: speed over the peer's", speed, least, ".1f"))
            targets.append(
                Target(f"{name}: modularity", ours["modularity"], peer["modularity"], ".4f")
            )
    rows = [
        [name, *(f"{side['seconds']:.2f}" for side in sides)] for name, sides in results.items()
    ]
    text = table(["Call", "ndfa's seconds", "The peer's"], rows)
    save(output, results, f"{text}\n{verdicts(targets)}{NOTE}")
