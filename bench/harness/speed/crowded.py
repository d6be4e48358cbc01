"""Meshes and roads, whose eigenvalues crowd, beside SciPy's shift-invert, from file to result."""

import json
import math
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from heapq import nlargest
from pathlib import Path

from harness.graphs import Case, mesh, unpacked
from harness.measure import (
    NDFA,
    WORK,
    Command,
    Measurement,
    on_two_cores,
    run_in_turn,
    save,
    say,
    score,
    script,
)
from harness.speed.race import Result, Results, chosen, tabulate
from harness.speed.sides import installed

COUNT = 16
ROWS, COLUMNS = 500, 400
SPECTRUM_TOLERANCE = 1e-8
# What the regularized method asks of a large graph when it is given no tolerance.
CLUSTER_TOLERANCE = 1e-3


@dataclass
class Problem:
    graph: Callable[[], Case]
    # The peers' shift: the spectrum's known bound, or an estimate where that is faster.
    shift: str = "bound"
    # Whether it ends in labels by the regularized method, or in the eigenvalues of the graph.
    clusters: bool = False
    closed_form: Callable[[], list[float]] | None = None


def grid_values() -> list[float]:
    """A grid is a product of two paths, and each of its values has a negative."""
    down, across = (
        [2 * math.cos(math.pi * i / (nodes + 1)) for i in range(1, COUNT + 1)]
        for nodes in [ROWS, COLUMNS]
    )
    upper = nlargest(COUNT, (a + b for a in down for b in across))
    return [sign * value for value in upper for sign in [1, -1]]


MAIN_CASES = {
    "grid": Problem(partial(mesh, "grid", ROWS, COLUMNS), closed_form=grid_values),
    "triangular": Problem(partial(mesh, "triangular", ROWS, COLUMNS)),
    "road-moscow": Problem(partial(unpacked, "large/road-moscow.tsv.xz"), "estimate", True),
}
CASES = MAIN_CASES | {"delaunay": Problem(partial(mesh, "delaunay", ROWS, COLUMNS), "estimate")}
OURS = {
    "ndfa": "auto",
    "ndfa-cholmod": "cholmod",
    "ndfa-arpack": "arpack",
    "ndfa-block": "block",
}
SIDES = OURS | {peer: peer for peer in ["eigsh", "eigsh-tuned", "primme"]}
MAIN_SIDES = ["ndfa", "ndfa-cholmod", "eigsh", "eigsh-tuned"]
HEADINGS = {
    "Speed over eigsh's": ("speed_over_eigsh", ".2f"),
    "Peak MiB": ("peak_mebibytes", ".0f"),
    "Solver": ("solver", "s"),
    "Largest difference": ("difference", ".1e"),
    "From": ("reference", "s"),
    "Modularity": ("modularity", ".4f"),
}
NOTE = f"""
On a mesh each side lists {COUNT} eigenvalues at tolerance {SPECTRUM_TOLERANCE:g}, and on the road
it finds {COUNT} communities by the regularized matrix. The peers look only at the upper end of the
spectrum, and ndfa at both. eigsh is given only `sigma`, and eigsh-tuned also a factor that was
ordered for a symmetric matrix.
"""


def labels_of(side: str) -> Path:
    return WORK / f"labels-{side}.tsv"


def our_command(side: str, problem: Problem) -> Command:
    if problem.clusters:
        task = ["cluster", "--method", "regularized", "-k", COUNT]
        task += ["-o", labels_of(side), "--report", "-"]
    else:
        task = ["spectrum", "--method", "ndfa", "-n", COUNT]
        task += ["--tolerance", SPECTRUM_TOLERANCE, "--json"]
    return [NDFA, *task, *problem.graph().arguments, "--solver", SIDES[side], "--quiet"]


def peer_command(side: str, problem: Problem) -> Command:
    if problem.clusters:
        task, options = "regularized", ["--tolerance", CLUSTER_TOLERANCE, "-o", labels_of(side)]
    else:
        task, options = "spectrum", ["--tolerance", SPECTRUM_TOLERANCE]
    options += ["-k", COUNT, "--solver", SIDES[side], "--shift", problem.shift]
    return script("crowded_peers", task, *problem.graph().arguments, *options)


def result_of(side: str, problem: Problem, run: Measurement) -> Result:
    if run.failure:
        return {"failure": run.failure}
    report = json.loads(run.output)
    return {
        "median": run.median,
        "seconds": run.seconds,
        "peak_mebibytes": run.peak_bytes / 2**20,
        "solver": report.get("solver"),
        "eigenvalues": report["eigenvalues"],
        **(score(labels_of(side), None, *problem.graph().arguments) if problem.clusters else {}),
    }


def largest_difference(values: list[float], reference: list[float], by_magnitude: bool) -> float:
    """Compares each end as far as both lists go. A list by magnitude must also be nowhere smaller
    than the reference, which shows it if an end was left out."""
    differences = []
    for sign in [1, -1]:
        ends = (
            sorted((sign * value for value in listed if sign * value > 0), reverse=True)
            for listed in [values, reference]
        )
        differences += [abs(found - known) for found, known in zip(*ends, strict=False)]
    if by_magnitude:
        sizes = (sorted(map(abs, listed), reverse=True) for listed in [values, reference])
        differences += [max(known - found, 0) for found, known in zip(*sizes, strict=False)]
    return max(differences, default=math.inf)


def compare(problem: Problem, results: Results) -> None:
    finished = {side: result for side, result in results.items() if "failure" not in result}
    peer = finished.get("eigsh")
    for side, result in finished.items():
        if peer:
            result["speed_over_eigsh"] = peer["median"] / result["median"]
        if problem.closed_form:
            result["reference"], known = "closed form", problem.closed_form()
        elif peer and result is not peer:
            result["reference"], known = "eigsh", peer["eigenvalues"]
        else:
            continue
        result["difference"] = largest_difference(result["eigenvalues"], known, side in OURS)


def race_on(problem: Problem, sides: list[str], options: Namespace) -> Results:
    commands = {
        side: on_two_cores(*(our_command if side in OURS else peer_command)(side, problem))
        for side in sides
    }
    runs = run_in_turn(commands, options.repeats, options.timeout)
    results = {side: result_of(side, problem, run) for side, run in runs.items()}
    compare(problem, results)
    return results


def run(options: Namespace, output: Path) -> None:
    sides = list(installed(chosen(SIDES, options.sides or MAIN_SIDES)))
    results = {}
    for graph, problem in chosen(CASES, options.cases or MAIN_CASES).items():
        say(graph)
        try:
            results[graph] = race_on(problem, sides, options)
        except FileNotFoundError as missing:
            say(f"  skipped: {missing}")
    save(output, results, tabulate(results, HEADINGS) + NOTE)
