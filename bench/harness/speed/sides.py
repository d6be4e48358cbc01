"""The sides that several parts have. All are held to the same two cores, and so to two threads."""

import json
import subprocess
from collections.abc import Callable
from pathlib import Path

from harness.graphs import Case, as_read
from harness.measure import NDFA, ROOT, Command, on_two_cores, say, script
from harness.release import released_command
from harness.speed.race import Side, T


def _cluster(
    *options: object, program: Callable[[], Path] = lambda: NDFA
) -> Callable[[Case, Path], Command]:
    return lambda case, labels: on_two_cores(
        program(), "cluster", *case.arguments, *options, "-o", labels
    )


def _clustering_seconds(report: str) -> float:
    seconds = json.loads(report)["seconds"]
    return float(seconds["solve"] + seconds["kmeans"])


def ndfa_in_memory(*options: object, program: Callable[[], Path] = lambda: NDFA) -> Side:
    return Side(_cluster(*options, "--report", "-", program=program), clock=_clustering_seconds)


def peer_in_memory(
    name: str, once: bool = False, edges: Callable[[Case], Path] = as_read, **settings: object
) -> Side:
    return Side(
        lambda case, labels: on_two_cores(
            *script("timed_peer", name, edges(case), labels, json.dumps(settings))
        ),
        # A peer may print lines of its own first.
        clock=lambda output: float(output.splitlines()[-1]),
        once=once,
    )


def install(peer: str) -> bool:
    """A peer that has to be compiled waits for that until it is to run, and it may fail."""
    call = ["bash", "-ec", f"source tools/setup.sh; install_{peer}"]
    succeeded = subprocess.run(call, cwd=ROOT).returncode == 0
    if not succeeded:
        say(f"{peer}: skipped, since it did not install")
    return succeeded


def installed(sides: dict[str, T]) -> dict[str, T]:
    return {name: side for name, side in sides.items() if name != "primme" or install(name)}


LEIDEN = ndfa_in_memory("--method", "leiden")
NO_FLAGS = Side(_cluster())
GIVEN_16 = Side(_cluster("-k", 16))
PAPERS_METHOD = Side(lambda case, labels: _cluster("--method", "ndfa", "-k", case.k)(case, labels))
RELEASE = Side(_cluster(program=released_command))
