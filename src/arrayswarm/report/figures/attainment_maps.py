"""Maps of what the runs attain: where two algorithms differ, and fronts of three objectives."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from arrayswarm._typing import Floats
from arrayswarm.report import text
from arrayswarm.report.figures import canvas
from arrayswarm.report.figures.attainment import EXACT_FRONT
from arrayswarm.report.figures.looks import COLOURS, Looks
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.entries import Entry
from arrayswarm.study.yardstick import Yardstick

MOST_PANELS = 6
_FINE, _COARSE = 300, 40  # cells along each side of a map
_PANELS_IN_A_ROW, _PANEL_HEIGHT = 3, 2.9  # inches
_SHADES = LinearSegmentedColormap.from_list("difference", [COLOURS[1], "white", COLOURS[0]], 21)


def least_within(front: Floats, limits: Sequence[Floats]) -> Floats:
    """Return a front's least first objective under each combination of limits on the others.

    The result has an axis for each of the others, and is infinite where no point meets the limits.
    """
    least = np.full([len(values) + 1 for values in limits], np.inf)
    cells = tuple(map(np.searchsorted, limits, front.T[1:]))
    np.minimum.at(least, cells, front[:, 0])
    for axis in range(least.ndim):
        least = np.minimum.accumulate(least, axis=axis)
    return least[(slice(-1),) * least.ndim]


def share_attained(entry: Entry, yardstick: Yardstick, across: Floats, up: Floats) -> Floats:
    """Return the share of runs that attain each pair of values; a row for each of `up`."""
    least = np.array([least_within(yardstick.points(run)[:, :2], [up]) for run in entry.runs])
    return np.mean(least[:, :, None] <= across, axis=0)


def difference(first: Entry, second: Entry, yardstick: Yardstick, looks: Looks) -> Figure:
    """Draw by how much one algorithm attains each trade-off more often than the other."""
    across, up = _limits(yardstick, _FINE)[:2]
    own, others = (share_attained(entry, yardstick, across, up) for entry in (first, second))
    figure = canvas.new_figure(4.6, canvas.NARROW)
    ax = figure.subplots()
    extent = _set_axes(ax, yardstick, (0, 1))
    shown = ax.imshow(
        own - others, _SHADES, aspect="auto", vmin=-1, vmax=1, origin="lower", extent=extent
    )
    problem = yardstick.problem
    if problem.exact_front is not None and len(problem.objectives) == 2:
        front = np.array(sorted(problem.exact_front)) * _signs(yardstick)
        ax.plot(*front.T, **EXACT_FRONT, scalex=False, scaley=False)
    bar = figure.colorbar(shown, location="bottom", aspect=40)
    names = [f"100%\n{looks.name(entry.label)}" for entry in (second, first)]
    bar.set_ticks([-1, -0.5, 0, 0.5, 1], labels=[names[0], "50%", "alike", "50%", names[1]])
    for label, side in zip(bar.ax.get_xticklabels()[::4], ("left", "right"), strict=True):
        label.set(horizontalalignment=side)
    _sort_axes(ax)
    looks.explain_marks(figure, [first.label, second.label])
    return figure


def surfaces(entries: Sequence[Entry], yardstick: Yardstick, looks: Looks) -> Figure:
    """Draw the median best first objective under limits on the two others, a panel for each."""
    problem, (levels, *limits) = yardstick.problem, _limits(yardstick, _COARSE)
    panels = {}
    if problem.exact_front is not None:
        panels["Reference front"] = least_within(np.array(problem.exact_front), limits)
    for entry in entries:
        each = np.array([least_within(yardstick.points(run), limits).ravel() for run in entry.runs])
        panels[looks.name(entry.label)] = inference.quantile(each, 0.5).reshape(_COARSE, _COARSE)
    columns = min(len(panels), _PANELS_IN_A_ROW)
    rows = math.ceil(len(panels) / columns)
    figure = canvas.new_figure(0.4 + _PANEL_HEIGHT * rows, 1.4 + 3.2 * columns)
    sign = _signs(yardstick)[0]
    steps = MaxNLocator(10).tick_values(*sorted(sign * levels[[0, -1]]))
    colours = colormaps["viridis" if sign > 0 else "viridis_r"].resampled(len(steps) - 1)
    for number, (name, least) in enumerate(panels.items(), 1):
        ax = figure.add_subplot(rows, columns, number, title=name)
        extent = _set_axes(ax, yardstick, (1, 2))
        values = np.where(least <= levels[-1], sign * least, np.nan).T
        style: Any = {"vmin": steps[0], "vmax": steps[-1], "origin": "lower", "extent": extent}
        shown = ax.imshow(values, colours, aspect="auto", interpolation="nearest", **style)
        _sort_axes(ax)
    heading = text.for_figure(problem.quantity(problem.objectives[0]).heading, 60)
    figure.colorbar(shown, ax=figure.axes, ticks=steps, label=heading, aspect=30)
    looks.explain_marks(figure, [entry.label for entry in entries])
    return figure


def _limits(yardstick: Yardstick, count: int) -> list[Floats]:
    """Return even steps of each minimised objective, from the ideal to the reference point."""
    scale = yardstick.indicators
    return list(np.linspace(scale.ideal, scale.reference_point, count).T)


def _signs(yardstick: Yardstick) -> list[int]:
    return [yardstick.problem.quantity(name).sign for name in yardstick.problem.objectives]


def _set_axes(ax: Axes, yardstick: Yardstick, pair: tuple[int, int]) -> Any:
    """Label the axes of a map of two objectives, and return its extent in their own signs."""
    problem, limits, signs = yardstick.problem, _limits(yardstick, 2), _signs(yardstick)
    across, up = (
        text.for_figure(problem.quantity(problem.objectives[k]).heading, 60) for k in pair
    )
    ax.set(xlabel=across, ylabel=up)
    ax.grid(False)
    return [end for k in pair for end in signs[k] * limits[k]]


def _sort_axes(ax: Axes) -> None:
    """Let values rise to the right and upwards, also those of which more is better."""
    ax.set(xlim=sorted(ax.get_xlim()), ylim=sorted(ax.get_ylim()))
