"""The sides that several parts have. All are held to the same two cores, and so to two threads."""

import json
from collections.abc import Callable
from pathlib import Path

from harness.graphs import Case, as_read
from harness.measure import NDFA, Command, on_two_cores, script
from harness.release import released_command
from harness.speed.race import Side


def _cluster(
    *options: object, program: Callable[[], Path] = lambda: NDFA
) -> Callable[[Case, Path], Command]:
    return lambda case, labels: on_two_cores(
        program(), "cluster", *case.arguments, *options, "-o", labels
    )


def _clustering_seconds(report: str) -> float:
    seconds = json.loads(report)["seconds"]
    return float(seconds["solve"] + seconds["kmeans"])


def peer_in_memory(name: str, once: bool = False) -> Side:
    return Side(
        lambda case, labels: on_two_cores(*script("timed_peer", name, as_read(case), labels)),
        clock=float,
        once=once,
    )


LEIDEN = Side(_cluster("--method", "leiden", "--report", "-"), clock=_clustering_seconds)
NO_FLAGS = Side(_cluster())
GIVEN_16 = Side(_cluster("-k", 16))
RELEASE = Side(_cluster(program=released_command))
