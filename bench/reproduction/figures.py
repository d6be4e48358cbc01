"""What the figures share."""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

# Okabe and Ito's, which the colour-blind can tell apart.
COLOURS = ["#0072b2", "#e69f00", "#009e73", "#d55e00"]


def new_figure(rows: int, columns: int, width: float = 3.6, height: float = 2.7) -> tuple[Any, Any]:
    figure = Figure(figsize=(width * columns, height * rows), dpi=80, layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False).ravel()


def draw_errors(axes: Any, values: Sequence[float], curves: dict[str, list[list[float]]]) -> None:
    """Each reading's curve has, for each value, the errors of DFA and nDFA."""
    for (reading, errors), style in zip(curves.items(), ["-", "--"], strict=True):
        for method, (name, colour) in enumerate([("DFA", COLOURS[1]), ("nDFA", COLOURS[0])]):
            axes.plot(
                values,
                [both[method] for both in errors],
                style,
                color=colour,
                label=f"{name}, {reading}",
            )
    axes.set(ylabel="error rate", ylim=(0, 1.1 * max(axes.get_ylim()[1], 0.01)))
