"""What the parts share: running sides in turn, scoring their labels, and tabulating the results."""

import statistics
from argparse import Namespace
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from harness.graphs import Case
from harness.measure import WORK, Command, Measurement, run_in_turn, say, score, table

T = TypeVar("T")
Cases = dict[str, Callable[[], Case]]
Result = dict[str, Any]
Results = dict[str, Result]
# Scores the labels at the path.
Judge = Callable[[Case, Path], Result]


@dataclass
class Side:
    # Writes the case's labels to the path.
    command: Callable[[Case, Path], Command]
    # Finds the seconds that count in a run's output. Without it, the whole process counts.
    clock: Callable[[str], float] | None = None
    # For a peer that is too slow to repeat.
    once: bool = False


def chosen(offered: dict[str, T], names: Collection[str] | None) -> dict[str, T]:
    return {name: item for name, item in offered.items() if not names or name in names}


def _labels_of(name: str) -> Path:
    return WORK / f"labels-{name}.tsv"


def _by_ndfa(case: Case, labels: Path) -> Result:
    return score(labels, case.truth, *case.arguments)


def _result(name: str, side: Side, case: Case, run: Measurement, judge: Judge) -> Result:
    if run.failure:
        return {"failure": run.failure}
    seconds = list(map(side.clock, run.outputs)) if side.clock else run.seconds
    return {
        "median": statistics.median(seconds),
        "seconds": seconds,
        "peak_bytes": run.peak_bytes,
        "true_k": case.k if case.truth else None,
        **judge(case, _labels_of(name)),
    }


def race(
    entrants: dict[str, tuple[Side, Case]], options: Namespace, judge: Judge = _by_ndfa
) -> Results:
    """The scores are those of each side's last run."""
    commands = {
        name: side.command(case, _labels_of(name)) for name, (side, case) in entrants.items()
    }
    once = [name for name, (side, _) in entrants.items() if side.once]
    runs = run_in_turn(commands, options.repeats, options.timeout, once)
    return {name: _result(name, *entrants[name], run, judge) for name, run in runs.items()}


def at_hand(cases: Cases) -> Iterator[tuple[str, Case]]:
    """Makes each case in its turn, and passes over those whose data is missing."""
    for graph, make in cases.items():
        say(graph)
        try:
            case = make()
        except FileNotFoundError as missing:
            say(f"  skipped: {missing}")
        else:
            yield graph, case


def race_on_each(cases: Cases, sides: dict[str, Side], options: Namespace) -> dict[str, Results]:
    results = {}
    for graph, case in at_hand(cases):
        try:
            results[graph] = race({name: (side, case) for name, side in sides.items()}, options)
        except FileNotFoundError as missing:
            say(f"  skipped: {missing}")
    return results


def compare_with(peer: str, results: dict[str, Results]) -> None:
    """Adds to each result its speed and its modularity beside the peer's on the same graph."""
    for sides in results.values():
        theirs = sides.get(peer, {})
        for ours in sides.values():
            if "median" in ours and "median" in theirs:
                ours[f"speed_over_{peer}"] = theirs["median"] / ours["median"]
                ours[f"modularity_less_{peer}"] = ours["modularity"] - theirs["modularity"]
                ours[f"modularity_over_{peer}"] = ours["modularity"] / theirs["modularity"]


def tabulate(results: dict[str, Results], columns: dict[str, tuple[str, str]]) -> str:
    """`columns` gives the key and the format under each heading, after the seconds."""
    rows = [
        [
            graph,
            side,
            run.get("failure") or f"{run['median']:.3f}",
            *(
                "" if run.get(key) is None else f"{run[key]:{form}}"
                for key, form in columns.values()
            ),
        ]
        for graph, sides in results.items()
        for side, run in sides.items()
    ]
    return table(["Graph", "Side", "Seconds", *columns], rows)
