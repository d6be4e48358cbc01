"""Holding a figure to its target."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from harness.measure import table


class Target(NamedTuple):
    subject: str
    # None where a side that it needs did not run.
    found: float | None
    least: float
    form: str = ".3f"


def over_all(mean: Callable[[list[float]], float], found: Collection[float | None]) -> float | None:
    """A mean that left out a failed run would flatter."""
    known = [figure for figure in found if figure is not None]
    return mean(known) if known and len(known) == len(found) else None


def verdicts(targets: list[Target]) -> str:
    rows = [
        [subject, f"{least:{form}}", "", "not measured"]
        if found is None
        else [subject, f"{least:{form}}", f"{found:{form}}", "met" if found >= least else "MISSED"]
        for subject, found, least, form in targets
    ]
    return table(["Target", "At least", "Found", "Verdict"], rows)
