"""Times ndfa and its peers, as whole processes from a text file to a labels file."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness.graphs import Case, planted, published
from harness.measure import NDFA, WORK, Command, ndfa, run_in_turn, save, say, script, table

CASES: dict[str, Callable[[], Case]] = {
    "planted-8": lambda: planted(1_000_000, 10_000_000, 8),
    "planted-32": lambda: planted(100_000, 2_000_000, 32),
    "graph-challenge": lambda: published(
        "graphchallenge/50000.part*", 44, "graphchallenge/50000.labels.tsv"
    ),
    "com-dblp": lambda: published("large/com-dblp.csv.gz", 16, tiny_rows=True),
    "cond-mat-2003": lambda: published(
        "paper/cond-mat-2003.tsv", 2, largest_component=True, tiny_rows=True
    ),
}
OURS = {
    "ndfa": ["--method", "ndfa"],
    "ndfa-arpack": ["--method", "ndfa", "--solver", "arpack"],
    "ndfa-regularized": [],
}
PEERS = {
    "baseline": ["baseline"],
    "expert": ["expert"],
    "scikit-network": ["scikit_network"],
    "plm": ["plm"],
    "leiden": ["leiden"],
}
ON_REQUEST = {
    "expert-lobpcg": ["expert", "--solver", "lobpcg"],
    "expert-randomized": ["expert", "--solver", "randomized"],
}


def labels_of(side: str) -> Path:
    return WORK / f"labels-{side}.tsv"


def command_for(side: str, case: Case) -> Command:
    rest = [*case.arguments, "-k", case.k, "-o", labels_of(side)]
    if side in OURS:
        return [NDFA, "cluster", *rest, *OURS[side], "--quiet"]
    name, *options = (PEERS | ON_REQUEST)[side]
    return script("peers", name, *rest, *options, *["--tiny-rows"] * case.tiny_rows)


def judge(side: str, case: Case) -> dict[str, Any]:
    truth = ["--truth", case.truth] if case.truth else []
    report = json.loads(
        ndfa("score", *case.arguments, "--labels", labels_of(side), *truth, "--json")
    )
    return {"modularity": report["scores"]["modularity"], "ari": (report["truth"] or {}).get("ari")}


def measure(case: Case, options: argparse.Namespace) -> dict[str, dict[str, Any]]:
    commands = {side: command_for(side, case) for side in options.sides}
    return {
        side: {"failure": run.failure}
        if run.failure
        else {"median": run.median, "seconds": run.seconds, "peak_bytes": run.peak_bytes}
        | judge(side, case)
        for side, run in run_in_turn(commands, options.repeats, options.timeout).items()
    }


def row_for(name: str, side: str, sides: dict[str, dict[str, Any]]) -> list[object]:
    run = sides[side]
    if "failure" in run:
        return [name, side, run["failure"], "", "", "", ""]
    ours = sides.get("ndfa", {}).get("median")
    return [
        name,
        side,
        f"{run['median']:.2f}",
        f"{run['median'] / ours:.1f}" if ours else "",
        f"{run['peak_bytes'] / 2**20:.0f}",
        *("" if run[score] is None else f"{run[score]:.4f}" for score in ["ari", "modularity"]),
    ]


def plot(results: dict[str, dict[str, dict[str, Any]]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 0.3 + 1.9 * len(results)), layout="constrained")
    for row, (name, sides) in zip(
        figure.subplots(len(results), 3, sharey="row", squeeze=False), results.items(), strict=True
    ):
        score = "ari" if any(run.get("ari") is not None for run in sides.values()) else "modularity"
        panels = [
            ("median", 1, "seconds", ".3g"),
            ("peak_bytes", 2**20, "peak MiB", ".0f"),
            (score, 1, "ARI" if score == "ari" else score, ".3f"),
        ]
        colours = ["#0072b2" if side in OURS else "#aaaaaa" for side in sides]
        for axes, (key, unit, title, digits) in zip(row, panels, strict=True):
            values = [(run.get(key) or 0) / unit for run in sides.values()]
            texts = [
                run.get("failure", f"{value:{digits}}")[:24]
                for run, value in zip(sides.values(), values, strict=True)
            ]
            axes.bar_label(axes.barh(list(sides), values, color=colours), texts, padding=3, size=8)
            axes.set_title(f"{name}: {title}", loc="left", size=10)
            axes.set(xticks=[], xmargin=0.2, frame_on=False)
        row[0].invert_yaxis()
    figure.savefig(path, dpi=80)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/speed", description=__doc__)
    parser.add_argument("--cases", nargs="*", choices=CASES, help="default: all, unless --graph")
    parser.add_argument(
        "--sides", nargs="+", choices=OURS | PEERS | ON_REQUEST, default=[*OURS, *PEERS]
    )
    parser.add_argument("--graph", type=Path, help="your own: tabs, integer ids, no header")
    parser.add_argument("-k", type=int, help="its number of communities")
    parser.add_argument("--truth", type=Path, help="its known labels")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--timeout", type=float, default=300, help="seconds for one run")
    parser.add_argument(
        "-o", dest="output", type=Path, default=WORK / "speed", help="gets .json, .md and .png"
    )
    options = parser.parse_args()
    if bool(options.graph) != bool(options.k):
        parser.error("--graph and -k go together")
    return options


def main() -> None:
    options = parse_arguments()
    cases = {name: CASES[name] for name in options.cases or ([] if options.graph else CASES)}
    if options.graph:
        cases[options.graph.name] = lambda: Case([options.graph], options.k, options.truth)
    WORK.mkdir(exist_ok=True)
    results = {}
    for name, make in cases.items():
        say(name)
        try:
            results[name] = measure(make(), options)
        except FileNotFoundError as missing:
            say(f"  skipped: {missing}")
    header = ["Graph", "Side", "Seconds", "Times ndfa's", "Peak MiB", "ARI", "Modularity"]
    rows = [row_for(name, side, sides) for name, sides in results.items() for side in sides]
    save(options.output, results, table(header, rows))
    if results:
        plot(results, options.output.with_suffix(".png"))


if __name__ == "__main__":
    main()
