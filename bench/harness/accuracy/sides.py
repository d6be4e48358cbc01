"""Running one side on one network, and scoring its labels."""

import os
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from harness.accuracy.networks import Network
from harness.measure import NDFA, Command, Measurement, run_once, score, script

Score = dict[str, Any]

# A side whose name ends in -k is given the true K.
OURS: dict[str, list[str]] = {
    "auto": [],
    "auto-k": [],
    "auto-levels": ["--levels"],
    "leiden": ["--method", "leiden"],
    "regularized": ["--method", "regularized"],
    "regularized-k": ["--method", "regularized"],
    "ndfa-k": ["--method", "ndfa"],
}
PEERS = {
    "igraph": "leiden",
    "plm": "plm",
    "spectral-clustering-k": "spectral_clustering",
    "coclustering-k": "spectral_coclustering",
    "graspologic-k": "graspologic",
}
SIGNED_PEERS = {"igraph": "signed_leiden"}
ON_REQUEST = ["ndfa-k", "spectral-clustering-k", "graspologic-k"]


def is_given_k(side: str) -> bool:
    return side.endswith("-k")


def commands_for(side: str, network: Network, seeds: int, folder: Path) -> list[Command]:
    """They write SEED.tsv for each seed. A peer does so in one process, to save its imports."""
    if side in OURS:
        given = ["-k", network.k] if is_given_k(side) else []
        call = [NDFA, "cluster", network.graph, *OURS[side], *given]
        return [[*call, "--seed", seed, "-o", folder / f"{seed}.tsv"] for seed in range(seeds)]
    peer = (SIGNED_PEERS if network.signed else PEERS)[side]
    python = os.environ["GRASPOLOGIC_PYTHON"] if peer == "graspologic" else sys.executable
    arguments = [network.graph, "-k", network.k, "--seeds", seeds, "-o", folder / "{}.tsv"]
    # A process that ends soon after reading with pyarrow now and then aborts on its way out.
    return [script("peers", peer, *arguments, "--pandas", python=python)]


def split_levels(labels: Path) -> list[Path]:
    """Gives each level's column a labels file of its own."""
    header, *rows = (line.split("\t") for line in labels.read_text().splitlines())
    files = []
    for column, heading in enumerate(header):
        if heading.startswith("level"):
            files.append(labels.with_suffix(f".{heading}.tsv"))
            files[-1].write_text("".join(f"{row[0]}\t{row[column]}\n" for row in rows))
    return files


def score_run(labels: Path, network: Network) -> Score:
    """Where the file has levels, the best of them counts."""
    levels = [score(level, network.truth, network.graph) for level in split_levels(labels)]
    if not levels:
        return score(labels, network.truth, network.graph)
    return max(levels, key=lambda level: level["ami"]) | {"levels": levels}


def score_side(side: str, network: Network, seeds: int, timeout: float) -> Score:
    if side in PEERS and side not in SIGNED_PEERS and network.signed:
        return {"failure": "needs positive weights"}
    if side == "coclustering-k" and network.group != "two-mode":
        return {"failure": "needs two modes"}
    with tempfile.TemporaryDirectory() as scratch:
        commands = commands_for(side, network, seeds, Path(scratch))
        result = Measurement()
        for command in commands:
            run_once(command, timeout / len(commands), result)
            if result.failure:
                return {"failure": result.failure}
        runs = [score_run(Path(scratch, f"{seed}.tsv"), network) for seed in range(seeds)]
    means = {key: statistics.fmean(run[key] for run in runs) for key in ["ami", "errors", "k"]}
    return means | {"seconds": sum(result.seconds) / seeds, "runs": runs}
