"""Adjusted mutual information on the labelled networks: largest component, loops dropped."""

import argparse
import csv
import json
import os
import statistics
import sys
from pathlib import Path
from typing import Any

from harness.graphs import public_data
from harness.measure import WORK, Measurement, ndfa, run_once, save, say, script, table

# A star marks the sides that are given the true K.
OURS: dict[str, list[str]] = {
    "regularized*": [],
    "ndfa*": ["--method", "ndfa"],
    "regularized": ["-k", "auto"],
}
PEERS = {
    "SpectralClustering*": "spectral_clustering",
    "graspologic*": "graspologic",
    "Leiden": "leiden",
    "PLM": "plm",
}
SCRATCH = WORK / "accuracy"


def prepare(network: str) -> tuple[Path, Path, bool]:
    """Writes the graph as every side will see it. Also says whether it is signed."""
    source = public_data() / f"{network}.tsv"
    lines = ndfa("convert", source, "--largest-component", "--drop-loops").splitlines()[1:]
    rows = [line.split("\t") for line in lines]
    names = sorted({name for row in rows for name in row[:2]}, key=lambda name: (len(name), name))
    ids = {name: number for number, name in enumerate(names)}
    graph, truth = SCRATCH / "graph.tsv", SCRATCH / "truth.tsv"
    graph.write_text(
        "".join("\t".join([str(ids[row[0]]), str(ids[row[1]]), *row[2:]]) + "\n" for row in rows)
    )
    labelled = (
        line.split("\t") for line in source.with_suffix(".labels.tsv").read_text().splitlines()
    )
    truth.write_text("".join(f"{ids[node]}\t{label}\n" for node, label in labelled if node in ids))
    return graph, truth, any(row[2].startswith("-") for row in rows if len(row) > 2)


def run_side(side: str, graph: Path, k: str, options: argparse.Namespace) -> str | None:
    """Writes a labels file for each seed, or says why not."""
    if side in OURS:
        for seed in range(options.seeds):
            ndfa(
                "cluster",
                graph,
                "-k",
                k,
                *OURS[side],
                "--seed",
                seed,
                "-o",
                SCRATCH / f"{seed}.tsv",
            )
        return None
    python = os.environ["GRASPOLOGIC_PYTHON"] if side.startswith("graspologic") else sys.executable
    arguments = [PEERS[side], graph, "-k", k, "--seeds", options.seeds, "-o", SCRATCH / "{}.tsv"]
    result = Measurement()
    run_once(script("peers", *arguments, python=python), options.timeout, result)
    return result.failure


def score_network(network: str, k: str, options: argparse.Namespace) -> dict[str, Any]:
    graph, truth, signed = prepare(network)
    scores: dict[str, Any] = {"signed": signed}
    for side in options.sides:
        failure = (
            "needs positive weights"
            if signed and side in PEERS
            else run_side(side, graph, k, options)
        )
        if failure:
            scores[side] = {"failure": failure}
            continue
        reports = [
            json.loads(
                ndfa(
                    "score", graph, "--labels", SCRATCH / f"{seed}.tsv", "--truth", truth, "--json"
                )
            )
            for seed in range(options.seeds)
        ]
        scores[side] = {
            key: statistics.mean(report["truth"][key] for report in reports)
            for key in ["ami", "errors"]
        }
    say(f"{network}: {scores}")
    return scores


def cell(score: dict[str, Any]) -> str:
    if "ami" in score:
        return f"{score['ami']:.3f}"
    return "timed out" if score["failure"].startswith("timed") else "-"


def mean_cell(scores: list[dict[str, Any]]) -> str:
    known = [score["ami"] for score in scores if "ami" in score]
    partial = "" if len(known) == len(scores) else f" (of {len(known)})"
    return f"**{statistics.mean(known):.3f}**{partial}" if known else "-"


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/accuracy", description=__doc__)
    parser.add_argument("--sides", nargs="+", choices=[*OURS, *PEERS], default=[*OURS, *PEERS])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--timeout", type=float, default=300, help="seconds for a peer's seeds on one network"
    )
    parser.add_argument(
        "-o", dest="output", type=Path, default=WORK / "accuracy", help="gets .json and .md"
    )
    options = parser.parse_args()
    SCRATCH.mkdir(parents=True, exist_ok=True)
    listed = csv.DictReader(
        (public_data() / "peer-accuracy.tsv").read_text().splitlines(), delimiter="\t"
    )
    results = {
        Path(row["network"]).name: score_network(row["network"], row["K"], options)
        for row in listed
    }
    unsigned = [scores for scores in results.values() if not scores["signed"]]
    rows = [
        [name + " (signed)" * scores["signed"], *(cell(scores[side]) for side in options.sides)]
        for name, scores in results.items()
    ]
    rows.append(
        [
            f"Mean of the {len(unsigned)} unsigned",
            *(mean_cell([scores[side] for scores in unsigned]) for side in options.sides),
        ]
    )
    header = ["Network", *(side.replace("*", "\\*") for side in options.sides)]
    save(options.output, results, table(header, rows) + "\n\\* Given the true K.\n")


if __name__ == "__main__":
    main()
