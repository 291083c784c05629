"""Figures of the result against each setting of an algorithm that was run on a grid."""

import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from arrayswarm.report import text
from arrayswarm.report.figures import canvas
from arrayswarm.report.figures.looks import COLOURS, DASHES, MOST_LINES
from arrayswarm.study.records import AlgorithmInfo

_PANELS_IN_A_ROW, _MOST_PANELS = 3, 12
_Point = tuple[dict[str, Any], Sequence[float]]  # settings; the result, and the ends of its bar


def against_settings(
    algorithms: Sequence[AlgorithmInfo], results: Mapping[str, Sequence[float]], heading: str
) -> Figure | None:
    """Draw a panel for each setting of each grid, with a line for each choice of the other ones.

    `results` has, by label, a result and the two ends of its bar.
    """
    grids: dict[str, list[_Point]] = defaultdict(list)
    for algorithm in algorithms:
        if algorithm.grid and algorithm.label in results:
            grids[algorithm.grid[0]].append((algorithm.grid[1], results[algorithm.label]))
    panels = [
        (label, key)
        for label, points in grids.items()
        for key in dict.fromkeys(key for settings, _ in points for key in settings)
    ][:_MOST_PANELS]
    if not panels:
        return None
    columns = min(len(panels), _PANELS_IN_A_ROW)
    rows = -(-len(panels) // columns)
    figure = canvas.new_figure(3.4 * rows, canvas.NARROW if columns == 1 else 3.7 * columns)
    axes = figure.subplots(rows, columns, sharey=True, squeeze=False)
    for ax, panel in itertools.zip_longest(axes.flat, panels):
        if panel is None:
            ax.remove()
            continue
        label, key = panel
        ax.set(title=text.for_figure(label), xlabel=text.for_figure(key))
        _draw(ax, key, [point for point in grids[label] if key in point[0]])
    for ax in axes[:, 0]:
        ax.set_ylabel(text.for_figure(heading, 60))
    return figure


def _draw(ax: Axes, key: str, points: list[_Point]) -> None:
    """The values stand evenly along the axis, since they may be words or span decades."""
    values = [settings[key] for settings, _ in points]
    numeric = all(isinstance(value, Real) for value in values)
    ticks = list(dict.fromkeys(map(str, sorted(values) if numeric else values)))
    lines = defaultdict(list)
    for settings, result in points:
        others = " ".join(f"{name}={value}" for name, value in settings.items() if name != key)
        lines[others].append((ticks.index(str(settings[key])), *result))
    handles = []
    for line, (dash, colour) in zip(
        lines.values(), itertools.cycle(itertools.product(DASHES, COLOURS)), strict=False
    ):
        place, result, low, high = np.array(sorted(line)).T
        handles += ax.plot(place, result, "o", linestyle=dash, color=colour, markersize=4)
        ax.vlines(place, low, high, color=colour, alpha=0.3, linewidth=4)
    ax.set_xticks(range(len(ticks)), [text.for_figure(tick, 14) for tick in ticks])
    if 1 < len(lines) <= MOST_LINES:
        ax.legend(handles, list(map(text.for_figure, lines)), fontsize=8)
