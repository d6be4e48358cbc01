"""Holds the estimate of `ndfa info` against the peak memory of `ndfa cluster`."""

import json
from collections.abc import Iterable
from dataclasses import dataclass

from harness.graphs import Case, sampled
from harness.measure import NDFA, WORK, Measurement, ndfa, run_once, say
from harness.speed import growth, real, signed, spectral
from harness.speed.race import Cases

# Just over a quarter of the dense graph's cells are full, where its tiles take the most an edge.
CASES: Cases = {
    **real.CASES,
    **signed.CASES,
    **spectral.CASES,
    **growth.CASES,
    "dense": lambda: sampled(4000, 2_050_000, 4),
}
METHODS = ["auto", "leiden", "ndfa", "regularized"]
DEFAULT_K = 16
# The spectral methods take too long for thousands of communities.
LARGEST_K = 100
TIMEOUT = 40


@dataclass
class Trial:
    title: str
    estimate_bytes: int
    run: Measurement

    @property
    def is_fault(self) -> bool:
        """A run that is stopped for its length shows nothing, but one that fails is no success."""
        if self.run.failure:
            return not self.run.failure.startswith("timed out")
        return self.run.peak_bytes > self.estimate_bytes

    @property
    def result(self) -> str:
        return self.run.failure or (
            f"{self.estimate_bytes / self.run.peak_bytes:.2f} "
            f"({self.estimate_bytes / 2**20:.0f} MiB against {self.run.mebibytes} MiB)"
        )


def try_method(name: str, case: Case, method: str) -> Trial:
    k = case.k if case.k and case.k <= LARGEST_K else DEFAULT_K
    options = [*case.arguments, "-k", k, "--method", method]
    estimate = json.loads(ndfa("info", *options, "--json"))["memory_estimate_bytes"]
    trial = Trial(f"Estimate over peak: {name}, {method}, K = {k}", estimate, Measurement())
    labels = WORK / "labels-memory.tsv"
    run_once([NDFA, "cluster", *options, "-q", "-o", labels], TIMEOUT, trial.run)
    say(f"  {trial.title}: {trial.result}")
    return trial


def measure(names: Iterable[str]) -> list[Trial]:
    WORK.mkdir(exist_ok=True)
    trials: list[Trial] = []
    for name in names:
        try:
            case = CASES[name]()
        except FileNotFoundError as missing:
            say(f"  skipped {name}: {missing}")
            continue
        trials += [try_method(name, case, method) for method in METHODS]
    return trials
