"""What `--directed` finds in planted flows, and in labelled networks that have directions."""

import statistics
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from harness.accuracy.sides import is_given_k
from harness.accuracy.tables import cell
from harness.control.judges import peer
from harness.control.targets import Target, verdicts
from harness.graphs import Case, flow, public_data, simplified
from harness.measure import count_communities, save, table
from harness.speed.race import Cases, Result, Results, Side, at_hand, chosen, race
from harness.speed.sides import ndfa_in_memory


def labelled(name: str) -> Case:
    files = simplified(f"further/directed/{name}.tsv", "weighted-arcs").files
    truth = public_data() / f"further/directed/{name}.labels.tsv"
    return Case(files, count_communities(truth), truth)


# Only 2 arcs in K say anything, so the degree must grow as K² for the flow to stay above the noise.
PLANTED: Cases = {
    **{f"sparse-flow-{k}": partial(flow, 5_000, 6 * k * k, k) for k in [3, 4, 5, 8]},
    **{f"dense-flow-{k}": partial(flow, 1_000, 1_000, k) for k in [3, 4, 5, 8]},
    "heavy-tailed-flow-3": partial(flow, 5_000, 150, 3, heavy_tailed=True),
}
LABELLED: Cases = {
    name: partial(labelled, name)
    for name in ["aps-citations", "larva-brain", "lucene", "mushroom-body"]
}
CASES = PLANTED | LABELLED
OURS = {
    "auto": [],
    "directed-auto": ["--directed"],
    "leiden": ["--method", "leiden"],
    "directed-leiden": ["--method", "leiden", "--directed"],
    "regularized-k": ["--method", "regularized"],
    "directed-regularized-k": ["--method", "regularized", "--directed"],
}
ON_PLANTED = ["auto", "directed-auto", "directed-regularized-k"]
ON_LABELLED = [*OURS, "directed-igraph"]
RECOVERED = 0.9
NOTE = """
Adjusted mutual information over the labelled nodes of the whole graph, averaged over {seeds} seeds,
with the K that a side chose in brackets. Sides ending in -k were given the true K. In a flow, the
groups stand in a ring and decide only the arcs' directions, so `auto` has nothing to find.
"""


def side_for(name: str, case: Case, seed: int) -> Side:
    if name not in OURS:
        return peer("leiden", directed=True, seed=seed)
    given = ["-k", case.k] if is_given_k(name) else []
    return ndfa_in_memory(*OURS[name], *given, "--seed", seed)


def mean_of(runs: list[Result]) -> Result:
    if failures := [run for run in runs if "failure" in run]:
        return failures[0]
    means = {key: statistics.fmean(run[key] for run in runs) for key in ["ami", "k"]}
    return means | {"runs": runs}


def score_sides(case: Case, sides: list[str], options: Namespace) -> Results:
    """Each repeat has a seed of its own, since it is not the time that matters here."""
    once = Namespace(repeats=1, timeout=options.timeout)
    races = [
        race({name: (side_for(name, case, seed), case) for name in sides}, once)
        for seed in range(options.repeats)
    ]
    return {name: mean_of([results[name] for results in races]) for name in sides}


def targets(results: dict[str, Results]) -> Iterator[Target]:
    for graph, sides in results.items():
        if graph in PLANTED:
            yield Target(
                f"{graph}: AMI of --directed", sides["directed-auto"].get("ami"), RECOVERED
            )
        elif graph == "mushroom-body":
            found = sides["directed-regularized-k"].get("ami")
            yield Target(f"{graph}: AMI of --directed --method regularized -k 4", found, 0.5)


def run(options: Namespace, output: Path) -> None:
    results, text = {}, ""
    for cases, sides in [(PLANTED, ON_PLANTED), (LABELLED, ON_LABELLED)]:
        rows = []
        for graph, case in at_hand(chosen(cases, options.cases)):
            results[graph] = score_sides(case, sides, options)
            rows.append([graph, case.k, *(cell(side, results[graph][side]) for side in sides)])
        if rows:
            text += table(["Graph", "K", *sides], rows) + "\n"
    save(output, results, text + verdicts([*targets(results)]) + NOTE.format(seeds=options.repeats))
