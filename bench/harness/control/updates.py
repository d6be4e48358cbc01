"""`--initial` on graphs that grow, stay as they are, or change in a planted way; and its speed."""

import json
import random
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from harness.control import events, nights
from harness.control.labels import METHODS, cluster, moved, read_labels
from harness.control.targets import Target, verdicts
from harness.graphs import Case, lfr, mesh, planted, published, sampled, simplified, unpacked
from harness.measure import WORK, save, say, table
from harness.speed.race import Cases, Result, Side, at_hand, race
from harness.speed.race import tabulate as tabulate_race
from harness.speed.sides import ndfa_in_memory

LABELS = WORK / "updates.labels.tsv"
LARGE = "fb100-union12"
UNCHANGED: Cases = {
    **{name: partial(simplified, f"further/temporal/{name}.tsv", "pairs") for name in nights.CASES},
    **{
        Path(file).name: partial(published, f"{file}.tsv", 0)
        for file in [
            "labelled/cora",
            "labelled/facebook-pages",
            "labelled/stocks-corr2020",
            "more/two-mode/classic3",
            "more/unsigned/knn-usps",
            "further/unsigned/astral-scop",
            "further/unsigned/grid-europe",
            "further/unsigned/wikileaks",
            "paper/polblogs",
        ]
    },
    "lfr": partial(lfr, 10_000),
    "power-law": partial(sampled, 10_000, 60_000, 10, "power-law"),
    "weighted-8": partial(planted, 10_000, 100_000, 8),
    "grid": partial(mesh, "grid", 100, 100),
    "random": partial(sampled, 5000, 40_000, 1),
}


class Piece(NamedTuple):
    results: object
    text: str
    targets: list[Target]
    note: str


def growing(name: str, options: Namespace) -> Piece:
    sides = nights.measure(name, options)
    return Piece(sides, nights.tabulate(name, sides), [*nights.targets(name, sides)], nights.NOTE)


def planted_events(_: Namespace) -> Piece:
    results = events.measure()
    return Piece(results, events.tabulate(results), [*events.targets(results)], events.NOTE)


def shares_kept(graph: Path, side: str) -> dict[str, float]:
    """With the first run's seed, the update can fall back on a run that repeats it exactly."""
    flags = METHODS[side]
    old, _ = cluster(graph, LABELS, *flags)
    update = partial(cluster, graph, WORK / "updates.again.tsv", *flags, "--initial", LABELS)
    return {
        f"{side}, {which} seed": 1 - moved(old, update("--seed", seed)[0])
        for seed, which in enumerate(["the same", "another"])
    }


def unchanged(_: Namespace) -> Piece:
    kept = {
        name: {k: v for side in METHODS for k, v in shares_kept(case.files[0], side).items()}
        for name, case in at_hand(UNCHANGED)
    }
    columns = list(next(iter(kept.values())))
    rows = [[name, *(f"{share:.3%}" for share in sides.values())] for name, sides in kept.items()]
    least = {side: min(sides[side] for sides in kept.values()) for side in columns}
    subject = f"labels kept on the worst of {len(kept)} unchanged graphs"
    targets = [Target(f"{side}: {subject}", share, 0.999, ".3%") for side, share in least.items()]
    return Piece(kept, table(["Labels kept, if unchanged", *columns], rows), targets, "")


def thinned(graph: Path) -> Path:
    """The graph to which `graph` adds 1% more edges."""
    thin = graph.with_suffix(".thinned.tsv")
    if not thin.exists():
        draws, partly = random.Random(1), thin.with_suffix(".partial")
        with graph.open() as rows, partly.open("w") as kept:
            kept.writelines(row for row in rows if draws.random() < 1 / 1.01)
        partly.rename(thin)
    return thin


def solving(*flags: object) -> Side:
    return replace(ndfa_in_memory(*flags), clock=lambda text: json.loads(text)["seconds"]["solve"])


def speed(options: Namespace) -> Piece:
    case = unpacked(f"large/{LARGE}.tsv.xz")
    old, _ = cluster(thinned(case.files[0]), LABELS)

    def judge(_: Case, labels: Path) -> Result:
        new = read_labels(labels)
        return {"moved": moved(old, new), "k": new.nunique()}

    sides = {"scratch": (solving(), case), "update": (solving("--initial", LABELS), case)}
    results = race(sides, options, judge)
    scratch, update = (result.get("median") for result in results.values())
    columns = {"Old nodes that change id": ("moved", ".2%"), "K": ("k", "d")}
    ratio = scratch / update if scratch and update else None
    target = Target(f"{LARGE}: the solve from scratch over the update's", ratio, 2, ".2f")
    note = f"\n{LARGE} first lacks a random 1% of its edges. Its seconds are the default's solve.\n"
    return Piece(results, tabulate_race({LARGE: results}, columns), [target], note)


CASES: dict[str, Callable[[Namespace], Piece]] = {
    **{name: partial(growing, name) for name in nights.CASES},
    "unchanged": unchanged,
    "events": planted_events,
    LARGE: speed,
}


def run(options: Namespace, output: Path) -> None:
    pieces = {}
    for name, measure in CASES.items():
        if not options.cases or name in options.cases:
            say(name)
            try:
                pieces[name] = measure(options)
            except FileNotFoundError as missing:
                say(f"  skipped: {missing}")
    tables = [piece.text for piece in pieces.values()]
    tables.append(verdicts([target for piece in pieces.values() for target in piece.targets]))
    notes = "".join(dict.fromkeys(piece.note for piece in pieces.values()))
    save(output, {name: piece.results for name, piece in pieces.items()}, "\n".join(tables) + notes)
