"""The spectral methods given K, and their peers, as whole processes from file to labels."""

from argparse import Namespace
from functools import partial
from pathlib import Path

from harness.graphs import PLANTED, Case, published
from harness.measure import NDFA, Command, save, script, table
from harness.speed.race import Cases, Results, Side, chosen, race_on_each
from harness.speed.sides import installed

CASES: Cases = PLANTED | {
    "com-dblp": lambda: published("large/com-dblp.csv.gz", 16, tiny_rows=True),
    "cond-mat-2003": lambda: published(
        "paper/cond-mat-2003.tsv", 2, largest_component=True, tiny_rows=True
    ),
}
OURS = {
    "ndfa": ["--method", "ndfa"],
    "ndfa-arpack": ["--method", "ndfa", "--solver", "arpack"],
    "ndfa-regularized": ["--method", "regularized"],
}
PEERS = {
    "baseline": ["baseline"],
    "expert": ["expert"],
    "primme": ["expert", "--solver", "primme"],
    "scikit-network": ["scikit_network"],
    "plm": ["plm"],
    "leiden": ["leiden"],
}
ON_REQUEST = {
    "expert-lobpcg": ["expert", "--solver", "lobpcg"],
    "expert-randomized": ["expert", "--solver", "randomized"],
}


def command_for(side: str, case: Case, labels: Path) -> Command:
    rest = [*case.arguments, "-k", case.k, "-o", labels]
    if side in OURS:
        return [NDFA, "cluster", *rest, *OURS[side], "--quiet"]
    name, *options = (PEERS | ON_REQUEST)[side]
    return script("peers", name, *rest, *options, *["--tiny-rows"] * case.tiny_rows)


SIDES = {side: Side(partial(command_for, side)) for side in OURS | PEERS | ON_REQUEST}


def row_for(name: str, side: str, sides: Results) -> list[object]:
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


def plot(results: dict[str, Results], path: Path) -> None:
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


def run(options: Namespace, output: Path) -> None:
    cases = chosen(CASES, options.cases)
    if options.graph:
        own = {options.graph.name: lambda: Case([options.graph], options.k, options.truth)}
        cases = (cases if options.cases else {}) | own
    entrants = installed(chosen(SIDES, options.sides or [*OURS, *PEERS]))
    results = race_on_each(cases, entrants, options)
    header = ["Graph", "Side", "Seconds", "Times ndfa's", "Peak MiB", "ARI", "Modularity"]
    rows = [row_for(name, side, sides) for name, sides in results.items() for side in sides]
    save(output, results, table(header, rows))
    if results:
        plot(results, output.with_suffix(".png"))
