"""Modularity against time for `--effort`, igraph's Leiden and VieClus."""

import statistics
from argparse import Namespace
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from harness.control.judges import Scorer, peer
from harness.control.targets import Target, over_all, verdicts
from harness.graphs import Case, simplified
from harness.measure import save
from harness.speed.race import Cases, Results, Side, at_hand, chosen, race, tabulate
from harness.speed.sides import install, ndfa_in_memory

CASES: Cases = {
    "cond-mat-2003": partial(simplified, "paper/cond-mat-2003.tsv", "pairs"),
    "pubmed": partial(simplified, "labelled/pubmed.tsv", "pairs"),
    "github": partial(simplified, "labelled/github.tsv", "pairs"),
    "com-dblp": partial(simplified, "large/com-dblp.csv.gz", "pairs"),
}
SIDES = {
    **{
        f"effort-{n}": ndfa_in_memory("--method", "leiden", "--effort", n)
        for n in [1, 2, 4, 8, 16, 32, 64]
    },
    **{f"igraph-{n}": peer("leiden", iterations=n) for n in [1, 2, 5, 10, 20]},
}
JUDGED = "effort-32"
# VieClus gets so many times the seconds of the judged side, and at least so many seconds.
VIECLUS_TIMES, VIECLUS_SECONDS = 10, 10
SHORTER_LIMITS = [1, 3]
COLUMNS = {
    "Over effort 1's": ("time_over_first", ".1f"),
    "Limit": ("limit", ".1f"),
    "Modularity": ("value", ".5f"),
    f"{JUDGED}'s lead": ("lead", "+.5f"),
    "K": ("k", "d"),
}
LINES = {
    "effort": ("ndfa --method leiden, by --effort", "#0072b2", "o"),
    "igraph": ("igraph's Leiden, by iterations", "#777777", "s"),
    "vieclus": ("VieClus", "#d55e00", "^"),
}
NOTE = """
The graphs have no weights or loops, and igraph computes every side's modularity. The peers are
timed on a graph in memory, and ndfa without reading and writing. All have the same two cores, of
which only ndfa uses both.
"""
NO_VIECLUS = "VieClus could not be installed, so its targets are not measured.\n"


def measure(case: Case, with_vieclus: bool, options: Namespace) -> Results:
    judge = Scorer(case).modularity

    def run_sides(sides: dict[str, Side]) -> Results:
        return race({name: (side, case) for name, side in sides.items()}, options, judge)

    def run_vieclus(name: str, limit: float) -> Results:
        return {name: run_sides({name: peer("vieclus", limit=limit)})[name] | {"limit": limit}}

    results = run_sides(SIDES)
    if not with_vieclus or "median" not in results[JUDGED]:
        return results
    full = run_vieclus("vieclus", max(VIECLUS_TIMES * results[JUDGED]["median"], VIECLUS_SECONDS))
    # On a large graph its first population alone takes longer than the shorter limits.
    if full["vieclus"].get("median", options.timeout) < 2 * VIECLUS_SECONDS:
        for limit in SHORTER_LIMITS:
            results |= run_vieclus(f"vieclus-{limit}", limit)
    return results | full


def compare(sides: Results) -> None:
    finished = {name: result for name, result in sides.items() if "value" in result}
    for name, result in finished.items():
        if name.startswith("effort") and "effort-1" in finished:
            result["time_over_first"] = result["median"] / finished["effort-1"]["median"]
        if name != JUDGED and JUDGED in finished:
            result["lead"] = finished[JUDGED]["value"] - result["value"]


def targets(results: dict[str, Results]) -> list[Target]:
    each = [
        Target(f"{graph}: lead on VieClus", sides.get("vieclus", {}).get("lead"), -0.0003, "+.5f")
        for graph, sides in results.items()
    ]
    leads = [sides["igraph-10"].get("lead") for sides in results.values()]
    mean = over_all(statistics.fmean, leads)
    return [*each, Target(f"Mean of {len(leads)}: lead on igraph-10", mean, 0, "+.5f")]


def plot(results: dict[str, Results], path: Path) -> None:
    columns = min(len(results), 2)
    rows = -(-len(results) // columns)
    figure = Figure(figsize=(10, 0.4 + 3.2 * rows), layout="constrained")
    for place, (graph, sides) in enumerate(results.items(), 1):
        axes = figure.add_subplot(rows, columns, place)
        for family, (title, colour, marker) in LINES.items():
            points = {
                name: (result["median"], result["value"])
                for name, result in sides.items()
                if name.startswith(family) and "value" in result
            }
            if not points:
                continue
            axes.plot(*zip(*points.values(), strict=True), marker=marker, color=colour, label=title)
            if family != "vieclus":
                offset = (-5, 5) if family == "effort" else (5, -12)
                for name, point in points.items():
                    text = axes.annotate(
                        name.split("-")[1], point, offset, textcoords="offset points"
                    )
                    text.set(ha="center", color=colour, size=8)
        axes.set(xscale="log", xlabel="Seconds", ymargin=0.1)
        axes.set_title(f"{graph}: modularity", size=10, loc="left")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.spines[["top", "right"]].set_visible(False)
    lines = figure.axes[0].get_legend_handles_labels()
    figure.legend(*lines, loc="outside upper center", ncols=len(LINES), frameon=False)
    figure.savefig(path, dpi=100)


def run(options: Namespace, output: Path) -> None:
    cases = dict(at_hand(chosen(CASES, options.cases)))
    with_vieclus = not cases or install("vieclus")
    results = {graph: measure(case, with_vieclus, options) for graph, case in cases.items()}
    for sides in results.values():
        compare(sides)
    text = f"{tabulate(results, COLUMNS)}\n{verdicts(targets(results))}{NOTE}"
    save(output, results, text if with_vieclus else text + NO_VIECLUS)
    if results:
        plot(results, output.with_suffix(".png"))
