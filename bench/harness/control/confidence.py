"""How well `--confidence` tells the misplaced nodes of planted graphs, and what it costs."""

import statistics
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import networkit
import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment
from sklearn.metrics import roc_auc_score

from harness.control.targets import Target, verdicts
from harness.graphs import lfr, mesh, planted, sampled
from harness.measure import NDFA, WORK, count_communities, ndfa, race, save, say, table
from harness.speed.race import Cases, at_hand, chosen

GRAPH = WORK / "confidence.tsv"
TRUTH = WORK / "confidence.truth.tsv"
LABELS = WORK / "confidence.labels.tsv"
FIRM = 0.9
# The mixing is bisected until the share of misplaced nodes is within these bounds.
FEWEST_WRONG, MOST_WRONG = 0.08, 0.12
HALVINGS = 8
MOST_TIME = 12

# Writes GRAPH and TRUTH, with this share of the weight between communities.
Kind = Callable[[float], None]


def generated(model: str, mixing: float) -> None:
    ndfa("generate", *model.split(), "--mixing", mixing, "-o", GRAPH, "--truth", TRUTH)


def power_laws(mixing: float) -> None:
    networkit.setNumberOfThreads(1)
    networkit.setSeed(1, False)
    generator = networkit.generators.LFRGenerator(5000)
    generator.generatePowerlawDegreeSequence(15, 100, -2)
    generator.generatePowerlawCommunitySizeSequence(100, 400, -1)
    generator.setMu(mixing)
    generator.run()
    networkit.graphio.EdgeListWriter("\t", 0).write(generator.getGraph(), str(GRAPH))
    pd.Series(generator.getPartition().getVector()).to_csv(TRUTH, sep="\t", header=False)


MODELS = {
    "equal-2": "--nodes 4000 -k 2 --edges 24000",
    "equal-6": "--nodes 5000 -k 6 --edges 40000",
    "equal-40": "--nodes 6000 -k 40 --edges 36000",
    "unequal-5": "--nodes 5000 -k 5 --sizes 2,3,4,5,6 --edges 35000 --theta uniform",
    "sparse-10": "--nodes 6000 -k 10 --edges 18000 --theta uniform",
    "power-law-8": "--nodes 6000 -k 8 --edges 48000 --theta power-law",
    "power-law-60": "--nodes 9000 -k 60 --edges 60000 --theta power-law",
    "counts-5": "--nodes 1000 -k 5 --edges 60000 --theta uniform --distribution poisson",
}
KINDS: dict[str, Kind] = {name: partial(generated, model) for name, model in MODELS.items()}
KINDS["lfr"] = power_laws
ARBITRARY: Cases = {
    "grid": partial(mesh, "grid", 100, 100),
    "delaunay": partial(mesh, "delaunay", 100, 100),
    "random": partial(sampled, 5000, 40_000, 1),
}
TIMED: Cases = {
    "weighted-8": partial(planted, 100_000, 1_000_000, 8),
    "unweighted-8": partial(sampled, 100_000, 1_000_000, 8, "power-law"),
    "large-lfr": partial(lfr, 100_000),
}
CASES = [*KINDS, *ARBITRARY, *TIMED]
METHODS = {
    "auto": "",
    "auto-k": "-k {k}",
    "leiden": "--method leiden",
    "regularized-k": "--method regularized -k {k}",
    "ndfa-k": "--method ndfa -k {k}",
}
# The spectral methods are too slow for more groups than this.
MOST_SPECTRAL_K = 100
NOTE = f"""
For each kind and method, the mixing is bisected until {FEWEST_WRONG:.0%} to {MOST_WRONG:.0%} of the
nodes are misplaced under the best one-to-one matching. A method that leaps over that range has no
row. A firm node has a confidence of {FIRM} or more. Where borders are arbitrary, a cell has the
mean confidence and the share of firm nodes, and sides ending in -k were given 8. Times are of the
whole process, with --confidence over without.
"""


class Figures(NamedTuple):
    misplaced: float
    area: float
    firm_right: float
    firm: float


def cluster(graph: Path, method: str, k: int, *more: str) -> pd.DataFrame:
    ndfa("cluster", graph, *METHODS[method].format(k=k).split(), *more, "-o", LABELS)
    return pd.read_csv(LABELS, sep="\t", index_col=0).query("community >= 0")


def are_right(found: pd.DataFrame) -> Any:
    rows = pd.read_csv(TRUTH, sep="\t", header=None, index_col=0, dtype=str)
    truth = pd.factorize(rows.set_axis(rows.index.astype(str)).loc[found.index.astype(str), 1])[0]
    labels = found["community"].to_numpy()
    shared = np.zeros((labels.max() + 1, truth.max() + 1))
    np.add.at(shared, (labels, truth), 1)
    communities, partners = linear_sum_assignment(shared, maximize=True)
    partner_of = np.full(len(shared), -1)
    partner_of[communities] = partners
    return partner_of[labels] == truth


def judge(kind: Kind, method: str) -> Figures | None:
    low, high = 0.05, 0.85
    for _ in range(HALVINGS):
        mixing = (low + high) / 2
        kind(mixing)
        k = count_communities(TRUTH)
        misplaced = 1 - are_right(cluster(GRAPH, method, k)).mean()
        if FEWEST_WRONG <= misplaced <= MOST_WRONG:
            found = cluster(GRAPH, method, k, "--confidence")
            right, firm = are_right(found), found["confidence"].to_numpy() >= FIRM
            area = roc_auc_score(right, found["confidence"])
            return Figures(misplaced, area, right[firm].sum() / max(firm.sum(), 1), firm.mean())
        low, high = (mixing, high) if misplaced < FEWEST_WRONG else (low, mixing)
    return None


def doubt(graph: Path, method: str) -> str:
    confidence = cluster(graph, method, 8, "--confidence")["confidence"]
    return f"{confidence.mean():.2f}, {(confidence >= FIRM).mean():.0%}"


def slowdown(graph: Path, method: str, k: int, repeats: int) -> float | None:
    if k > MOST_SPECTRAL_K and method in ["regularized-k", "ndfa-k"]:
        return None
    command = [NDFA, "cluster", graph, *METHODS[method].format(k=k).split(), "-o", LABELS]
    plain, perturbed = race(repeats, plain=command, confidence=[*command, "--confidence"])
    return perturbed.median / plain.median


def targets(
    judged: dict[str, dict[str, Figures]], times: dict[str, dict[str, float | None]]
) -> Iterator[Target]:
    for method, kinds in judged.items():
        if kinds:
            mean = Figures(*map(statistics.fmean, zip(*kinds.values(), strict=True)))
            yield Target(f"{method}: mean area under the ROC curve", mean.area, 0.9)
            yield Target(
                f"{method}: mean share of firm nodes that are right", mean.firm_right, 0.98
            )
            yield Target(f"{method}: mean share of nodes that are firm", mean.firm, 1 / 3)
    if ratios := [ratio for row in times.values() for ratio in row.values() if ratio]:
        subject = "plain time over the time with --confidence, at worst"
        yield Target(subject, 1 / max(ratios), 1 / MOST_TIME)


def run(options: Namespace, output: Path) -> None:
    judged: dict[str, dict[str, Figures]] = {method: {} for method in METHODS}
    for name, kind in chosen(KINDS, options.cases).items():
        say(name)
        for method in METHODS:
            if figures := judge(kind, method):
                judged[method][name] = figures
    doubts = {
        name: {method: doubt(case.files[0], method) for method in METHODS}
        for name, case in at_hand(chosen(ARBITRARY, options.cases))
    }
    times = {
        name: {m: slowdown(case.files[0], m, case.k or 0, options.repeats) for m in METHODS}
        for name, case in at_hand(chosen(TIMED, options.cases))
    }
    tables = [
        table(
            ["Method", "Graph", "Misplaced", "Area", "Firm that are right", "Firm"],
            [
                [method, name, *(f"{figure:.3f}" for figure in figures)]
                for method, kinds in judged.items()
                for name, figures in kinds.items()
            ],
        ),
        table(["Arbitrary borders", *METHODS], [[g, *row.values()] for g, row in doubts.items()]),
        table(
            ["Time", *METHODS],
            [[g, *(f"{x:.1f}" if x else "" for x in row.values())] for g, row in times.items()],
        ),
        verdicts([*targets(judged, times)]),
    ]
    save(output, {"planted": judged, "arbitrary": doubts, "times": times}, "\n".join(tables) + NOTE)
