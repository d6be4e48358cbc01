"""How much more `auto` errs than `regularized` on the paper's simulations, both given K."""

import math
import statistics
from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

from harness.measure import say, table

from reproduction.simulations import EXPERIMENTS, READINGS, Experiment, error_of


class Gap(NamedTuple):
    setting: str
    auto: float
    regularized: float
    # The worst of many noisy means is too high, and this says by about how much it could be.
    standard_error: float

    @property
    def excess(self) -> float:
        return self.auto - self.regularized


def run_seed(experiment: Experiment, value: float, power: float, seed: int) -> tuple[float, float]:
    sample = experiment.sample(value, power, seed)
    return error_of("auto", sample, seed), error_of("regularized", sample, seed)


def gaps_of(experiment: Experiment, pool: Executor, trials: int) -> Iterator[Gap]:
    say(f"auto on experiment {experiment.name}")
    readings = {power: reading for reading, power in READINGS.items()}
    pending = {
        f"{experiment.varied} = {value:g}, {readings[power]}": pool.map(
            partial(run_seed, experiment, value, power), seeds, chunksize=10
        )
        for value, power, seeds in experiment.settings(trials)
    }
    for setting, results in pending.items():
        pairs = list(results)
        auto, regularized = map(statistics.fmean, zip(*pairs, strict=True))
        spread = statistics.stdev(a - b for a, b in pairs) if trials > 1 else math.nan
        yield Gap(setting, auto, regularized, spread / math.sqrt(trials))


def run(pool: Executor, trials: int) -> str:
    rows, excesses = [], []
    for experiment in EXPERIMENTS:
        gaps = list(gaps_of(experiment, pool, trials))
        worst = max(gaps, key=lambda gap: gap.excess)
        excesses.append(worst.excess)
        rows.append(
            [
                experiment.name,
                f"{statistics.fmean(gap.excess for gap in gaps):+.4f}",
                worst.setting,
                f"{worst.auto:.4f}",
                f"{worst.regularized:.4f}",
                f"{worst.excess:+.4f} ± {worst.standard_error:.4f}",
            ]
        )
    header = ["Experiment", "Mean excess", "Worst setting", "auto", "regularized", "Excess"]
    return (
        f"## auto beside regularized\n\n{table(header, rows)}\n"
        f"Mean error rates given K, with standard errors; trials of each setting: {trials}. "
        f"In the worst setting of all, auto's excess is {max(excesses):+.4f}.\n"
    )
