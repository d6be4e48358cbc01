"""How well `--fixed` labels the rest from a tenth of the known labels, beside three peers."""

import random
import statistics
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import leidenalg
import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import cg

from harness.accuracy.networks import Network, listed_networks, prepare
from harness.control.labels import cluster
from harness.control.reuse import reused
from harness.control.targets import Target, verdicts
from harness.measure import WORK, save, say, table

SEEDS, PINNED = 3, 0.1
PINS, LABELS = WORK / "pins.tsv", WORK / "pins.labels.tsv"
CASES = {
    network.name: network
    for network in listed_networks()
    if network.group in ["first", "more", "further"]
}
DEFAULT_GROUP = "further"
NOTE = f"""
The networks are the ten of the manifest's group `{DEFAULT_GROUP}`; --cases also takes those of
`first` and `more`. Each is cut to its largest component. A random {PINNED:.0%} of the labelled
nodes are pinned, and a cell has the share of the other labelled nodes that get their own label,
over {SEEDS} draws. A node in a new community counts as wrong. `ndfa-k` has -k equal to the number
of pinned labels, so that, like `propagation` (igraph's) and `harmonic` (the harmonic function), it
makes no new community. `ndfa` has no -k, and `leidenalg` maximises modularity with fixed nodes. In
`leidenalg-joined`, each new community then joins the pinned one that it has most weight to.
"""
Accuracies = dict[str, float]


class Problem:
    """A network with some labels pinned. Labels count from 0, and -1 is none."""

    def __init__(self, network: Network, seed: int) -> None:
        self.file, self.seed = network.graph, seed
        rows = pd.read_csv(network.graph, sep="\t", header=None)
        self.ends = rows[[0, 1]].to_numpy()
        self.weights = rows[2].to_numpy(float) if 2 in rows else np.ones(len(rows))
        self.nodes = int(self.ends.max()) + 1
        known = pd.read_csv(network.truth, sep="\t", header=None, index_col=0, dtype={1: str})[1]
        known = known[known != "-1"]
        pinned = known.sample(frac=PINNED, random_state=seed)
        codes, names = pd.factorize(pinned)
        self.k = len(names)
        self.pins = np.full(self.nodes, -1)
        self.pins[pinned.index] = codes
        rest = known.drop(pinned.index)
        self.rest, self.truth = rest.index.to_numpy(), names.get_indexer(rest)

    @property
    def matrix(self) -> Any:
        half = sparse.csr_array((self.weights, tuple(self.ends.T)), shape=(self.nodes,) * 2)
        return half + half.T

    def accuracy(self, labels: Any) -> float:
        return float(np.mean((labels[self.rest] == self.truth) & (self.truth >= 0)))

    def by_pinned_label(self, membership: list[int]) -> Any:
        """The peers renumber communities. Those without a pin get numbers from k up."""
        found, pinned = np.array(membership), self.pins >= 0
        names = self.k + np.arange(found.max() + 1)
        names[found[pinned]] = self.pins[pinned]
        return names[found]


def by_ndfa(problem: Problem, *flags: object) -> Any:
    pd.Series(problem.pins)[problem.pins >= 0].to_csv(PINS, sep="\t", header=False)
    return cluster(problem.file, LABELS, "--fixed", PINS, *flags)[0].sort_index().to_numpy()


def by_leidenalg(problem: Problem) -> Any:
    pinned = problem.pins >= 0
    partition = leidenalg.ModularityVertexPartition(
        igraph.Graph(problem.nodes, problem.ends),
        np.where(pinned, problem.pins, problem.k + np.cumsum(~pinned) - 1).tolist(),
        problem.weights.tolist(),
    )
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(problem.seed)
    optimiser.optimise_partition(partition, is_membership_fixed=pinned.tolist())
    return problem.by_pinned_label(partition.membership)


def joined(problem: Problem, labels: Any) -> Any:
    """It goes in rounds, since a new community may touch only other new ones."""
    matrix = problem.matrix
    while (labels >= problem.k).any():
        members = sparse.csr_array((np.ones(problem.nodes), (np.arange(problem.nodes), labels)))
        ties = (members.T @ matrix @ members[:, : problem.k]).toarray()
        joins = (labels >= problem.k) & ties.any(axis=1)[labels]
        labels = np.where(joins, ties.argmax(axis=1)[labels], labels)
    return labels


def by_propagation(problem: Problem) -> Any:
    random.seed(problem.seed)
    found = igraph.Graph(problem.nodes, problem.ends).community_label_propagation(
        problem.weights.tolist(), problem.pins.tolist(), (problem.pins >= 0).tolist()
    )
    return problem.by_pinned_label(found.membership)


def by_harmonic_function(problem: Problem) -> Any:
    """Each node takes the label whose pins a random walk from it is likeliest to reach first."""
    free = problem.pins < 0
    rows = problem.matrix[free]
    degrees = rows.sum(axis=1)
    laplacian = sparse.csr_array(sparse.diags_array(degrees) - rows[:, free])
    solve = partial(cg, laplacian, rtol=1e-6, M=sparse.diags_array(1 / degrees))
    chances = [solve(rows @ (problem.pins == label))[0] for label in range(problem.k)]
    labels = problem.pins.copy()
    labels[free] = np.argmax(chances, axis=0)
    return labels


def ours(problem: Problem) -> dict[str, Any]:
    return {"ndfa-k": by_ndfa(problem, "-k", problem.k), "ndfa": by_ndfa(problem)}


def theirs(problem: Problem) -> dict[str, Any]:
    labels = by_leidenalg(problem)
    return {
        "leidenalg": labels,
        "leidenalg-joined": joined(problem, labels),
        "propagation": by_propagation(problem),
        "harmonic": by_harmonic_function(problem),
    }


def mean(rows: list[Accuracies]) -> Accuracies:
    return {side: statistics.fmean(row[side] for row in rows) for side in rows[0]}


def judge(problems: list[Problem], sides: Callable[[Problem], dict[str, Any]]) -> Accuracies:
    return mean([{side: p.accuracy(found) for side, found in sides(p).items()} for p in problems])


def targets(means: Accuracies) -> Iterator[Target]:
    for side, peers in {
        "ndfa-k": ["leidenalg", "leidenalg-joined", "propagation", "harmonic"],
        "ndfa": ["leidenalg", "propagation", "harmonic"],
    }.items():
        for peer in peers:
            yield Target(f"{side}: mean accuracy, beside that of {peer}", means[side], means[peer])


def run(options: Namespace, output: Path) -> None:
    results = {}
    for name, network in CASES.items():
        if not (name in options.cases if options.cases else network.group == DEFAULT_GROUP):
            continue
        say(name)
        try:
            prepare(network)
        except FileNotFoundError as missing:
            say(f"  skipped: {missing}")
            continue
        problems = [Problem(network, seed) for seed in range(SEEDS)]
        peers = reused(options, f"pins {name}", partial(judge, problems, theirs))
        results[name] = judge(problems, ours) | peers
    if results:
        means = mean(list(results.values()))
        rows = results | {f"Mean of {len(results)}": means}
        cells = [[name, *(f"{x:.3f}" for x in row.values())] for name, row in rows.items()]
        text = f"{table(['Network', *means], cells)}\n{verdicts([*targets(means)])}{NOTE}"
        save(output, results, text)
