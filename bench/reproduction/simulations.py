"""Experiments 1[a] to 6.

The paper prints θ = ρ · rand, but also says that Ω ≤ ρ, which means θ = √ρ · rand. Both are run.
"""

import statistics
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import ndfa
import numpy as np
from harness.measure import say, table

from reproduction.figures import draw_errors, new_figure
from reproduction.trials import Trial, effectiveness, mean_errors, run_trial

K = 4
SIGNED = [
    [-1, -0.4, 0.5, 0.2],
    [-0.4, 0.9, 0.2, -0.2],
    [0.5, 0.2, 0.8, 0.3],
    [0.2, -0.2, 0.3, -0.9],
]
POSITIVE = np.abs(SIGNED)
READINGS = {"θ = ρ · rand": 1.0, "θ = √ρ · rand": 0.5}


@dataclass
class Experiment:
    name: str
    model: dict[str, Any]
    varied: str
    values: list[float]
    printed_r: float
    nodes: int = 400

    @property
    def easiest(self) -> float:
        return self.values[-1 if self.varied == "rho" else 0]

    def settings(self, trials: int) -> Iterator[tuple[float, float, range]]:
        """Each value and power of ρ, with its seeds. Where ρ is 1, the two readings are one."""
        for place, value in enumerate(self.values):
            rho = (self.model | {self.varied: value})["rho"]
            for power in [1.0] if rho == 1 else READINGS.values():
                yield value, power, range(place * trials, (place + 1) * trials)

    def sample(self, value: float, power: float, seed: int) -> ndfa.Sample:
        model: dict[str, Any] = self.model | {self.varied: value}
        model["rho"] **= power
        signed = model["distribution"] in ["normal", "logistic", "signed"]
        labels = np.random.default_rng(seed).integers(K, size=self.nodes)
        blocks = SIGNED if signed else POSITIVE
        return ndfa.generate(
            self.nodes, K, blocks=blocks, theta="uniform", labels=labels, random_state=seed, **model
        )


def steps(first: float, step: float, count: int) -> list[float]:
    return [round(first + step * i, 2) for i in range(count)]


EXPERIMENTS = [
    Experiment("1[a]", {"distribution": "normal", "variance": 4}, "rho", steps(1, 1, 10), 0.8259),
    Experiment("1[b]", {"distribution": "normal", "rho": 10}, "variance", steps(1, 1, 10), 0.9369),
    Experiment("2[a]", {"distribution": "binomial", "trials": 5}, "rho", steps(0.5, 0.5, 8), 0.99),
    Experiment("2[b]", {"distribution": "binomial", "rho": 1}, "trials", steps(1, 1, 20), 0.998),
    Experiment("3", {"distribution": "bernoulli"}, "rho", steps(0.1, 0.1, 20), 0.9232),
    Experiment("4", {"distribution": "poisson"}, "rho", steps(0.1, 0.1, 20), 0.9574),
    Experiment("5[a]", {"distribution": "logistic", "scale": 1}, "rho", steps(1, 1, 7), 0.8999),
    Experiment("5[b]", {"distribution": "logistic", "rho": 7}, "scale", steps(1, 1, 5), 0.8364),
    Experiment("6", {"distribution": "signed"}, "rho", steps(0.8, 0.05, 5), 1.0, nodes=1600),
]


@dataclass
class Setting:
    trials: list[Trial]
    clipped_share: float
    regularized_error: float  # measured at the easiest setting only


def error_of(method: Any, sample: ndfa.Sample, seed: int) -> float:
    model = ndfa.NDFA(K, method=method, random_state=seed, assign_all=True)
    return ndfa.compare(model.fit_predict(sample.graph), sample.labels).error_rate


def run_seed(
    experiment: Experiment, value: float, power: float, seed: int
) -> tuple[Trial, int, float]:
    sample = experiment.sample(value, power, seed)
    error = float("nan")
    if value == experiment.easiest:
        error = error_of("regularized", sample, seed)
    return run_trial(sample.graph, sample.labels, K, seed), sample.clipped, error


def run_experiment(
    experiment: Experiment, pool: Executor, trials: int
) -> dict[str, dict[float, Setting]]:
    say(f"experiment {experiment.name}")
    pairs = experiment.nodes * (experiment.nodes - 1) / 2
    pending = {
        (value, power): pool.map(partial(run_seed, experiment, value, power), seeds, chunksize=10)
        for value, power, seeds in experiment.settings(trials)
    }
    settings = {}
    for key, results in pending.items():
        runs, clipped, errors = zip(*results, strict=True)
        settings[key] = Setting(
            list(runs), statistics.mean(clipped) / pairs, statistics.fmean(errors)
        )
    return {
        reading: {
            value: settings.get((value, power), settings[value, 1.0]) for value in experiment.values
        }
        for reading, power in READINGS.items()
    }


def summarize(experiment: Experiment, reading: str, settings: dict[float, Setting]) -> list[str]:
    easiest = settings[experiment.easiest]
    hardest = settings[experiment.values[0 if experiment.varied == "rho" else -1]]
    errors = [
        *mean_errors(easiest.trials),
        easiest.regularized_error,
        mean_errors(hardest.trials)[1],
    ]
    r = effectiveness([trial for setting in settings.values() for trial in setting.trials])
    clipped = max(setting.clipped_share for setting in settings.values())
    shares = [r, experiment.printed_r, clipped]
    return [
        experiment.name,
        reading,
        *(f"{error:.3f}" for error in errors),
        *(f"{share:.1%}" for share in shares),
    ]


def run(pool: Executor, trials: int, folder: Path) -> str:
    figure, panels = new_figure(3, 3)
    rows = []
    for experiment, axes in zip(EXPERIMENTS, panels, strict=True):
        results = run_experiment(experiment, pool, trials)
        curves = {
            reading: [mean_errors(s.trials) for s in settings.values()]
            for reading, settings in results.items()
        }
        draw_errors(axes, experiment.values, curves)
        label = {"rho": "ρ", "variance": "σ²", "trials": "m", "scale": "β"}[experiment.varied]
        axes.set(title=f"{experiment.name}: {experiment.model['distribution']}", xlabel=label)
        rows += [summarize(experiment, reading, settings) for reading, settings in results.items()]
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    figure.savefig(folder / "simulations.png")
    header = [
        "Experiment",
        "Reading",
        "DFA, easiest",
        "nDFA, easiest",
        "regularized, easiest",
        "nDFA, hardest",
        "R",
        "R printed",
        "Most clipped",
    ]
    return table(header, rows)
