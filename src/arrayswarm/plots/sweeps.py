"""A design's metrics against the scan angle and against the frequency."""

import numpy as np
from matplotlib.figure import SubFigure

from arrayswarm.antenna.array import Array
from arrayswarm.plots.style import BLUE, GREEN, ORANGE, grid
from arrayswarm.problems.checking.sweeps import Sweep, sweeps


def sweep_count(design: Array) -> int:
    """Return how many rows of axes `draw_sweeps` fills."""
    return (design.scan_range is not None) + (design.band is not None)


def draw_sweeps(design: Array, panels: list[SubFigure]) -> None:
    """Draw a row of axes in each panel, with one for each metric."""
    for sweep, panel in zip(sweeps(design), panels, strict=True):
        _draw(sweep, panel)


def _draw(sweep: Sweep, panel: SubFigure) -> None:
    axes = panel.subplots(1, len(sweep.values), sharex=True, squeeze=False)[0]
    marker = "." if sweep.is_discrete else ""
    for ax, (quantity, lines) in zip(axes, sweep.values.items(), strict=True):
        for name, values, colour in zip(sweep.lines, lines, (BLUE, ORANGE, GREEN), strict=False):
            shown = np.where(np.isfinite(values), values, np.nan)
            ax.plot(sweep.along, shown, color=colour, marker=marker, linewidth=1.1, label=name)
        ax.set_title(quantity.heading, fontsize="small")
        ax.tick_params(labelsize="small")
        ax.ticklabel_format(useOffset=False)
        low, high = ax.get_ylim()
        if high - low < (least := 50 * quantity.resolution):  # or rounding would fill the axis
            ax.set_ylim((low + high - least) / 2, (low + high + least) / 2)
        grid(ax)
    panel.supxlabel(sweep.heading, fontsize="medium")
    if len(sweep.lines) > 1:
        axes[-1].legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize="small")
