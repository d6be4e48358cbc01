"""`--method leiden` on the real graphs of bench/speed, beside the engine before objectives."""

import statistics
from argparse import Namespace
from functools import partial
from pathlib import Path

from scipy.stats import quantile_test

from harness.control.targets import Target, over_all, verdicts
from harness.measure import save
from harness.release import released_command
from harness.speed import real
from harness.speed.race import Results, chosen, race_on_each, tabulate
from harness.speed.sides import LEIDEN, ndfa_in_memory

BEFORE = "434cd51"
CASES = real.CASES
SIDES = {
    BEFORE: ndfa_in_memory("--method", "leiden", program=partial(released_command, BEFORE)),
    "ndfa-leiden": LEIDEN,
}
# Single runs differ by more than the 5% that is to be seen. Six turns are the fewest whose median
# has a 95% interval.
TURNS_A_REPEAT = 6
COLUMNS = {
    f"Speed over {BEFORE}'s": ("speed", ".3f"),
    "95% interval": ("interval", "s"),
    "Modularity": ("modularity", ".4f"),
    "K": ("k", "d"),
}
NOTE = """
Seconds leave out reading and writing. The builds took {turns} turns, and a speed is the median of
the ratios within a turn. Where its interval holds the target, more `--repeats` are needed to tell.
"""


def compare(sides: Results) -> None:
    before, now = sides[BEFORE], sides["ndfa-leiden"]
    if "seconds" in before and "seconds" in now:
        ratios = [old / new for old, new in zip(before["seconds"], now["seconds"], strict=True)]
        low, high = quantile_test(ratios).confidence_interval(0.95)
        now.update(speed=statistics.median(ratios), interval=f"{low:.3f} to {high:.3f}")


def run(options: Namespace, output: Path) -> None:
    turns = options.repeats * TURNS_A_REPEAT
    in_turns = Namespace(repeats=turns, timeout=options.timeout)
    results = race_on_each(chosen(CASES, options.cases), SIDES, in_turns)
    for sides in results.values():
        compare(sides)
    speeds = {graph: sides["ndfa-leiden"].get("speed") for graph, sides in results.items()}
    mean = over_all(statistics.geometric_mean, speeds.values())
    speeds[f"Geometric mean of {len(results)}"] = mean
    targets = [Target(f"{name}: speed over {BEFORE}'s", s, 0.95) for name, s in speeds.items()]
    text = f"{tabulate(results, COLUMNS)}\n{verdicts(targets)}{NOTE.format(turns=turns)}"
    save(output, results, text)
