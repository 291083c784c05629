"""What a cut shows beside the pattern: the worst scan or frequency, and the spread of errors."""

import numpy as np
from matplotlib.axes import Axes

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import Array, at_point
from arrayswarm.antenna.built.operating import place_text
from arrayswarm.plots.style import GREY, RED, legend
from arrayswarm.problems.checking.metrics import measure
from arrayswarm.problems.checking.tolerance import Tolerance

_MOST_ANGLES = 1801


def draw_worst_case(
    design: Array, theta: Floats, phi: float, ax: Axes, peak_db: float | None
) -> None:
    """Draw the pattern whose sidelobes are the highest; with `peak_db`, with its peak there."""
    if place := measure(design).worst_at.get("psll_db"):
        worst = at_point(design, place)
        levels = np.maximum(worst.cut_levels(theta, phi), -300)
        if peak_db is not None:
            levels += peak_db - measure(worst).peak_db
        ax.plot(theta, levels, color=GREY, linewidth=0.7, label=f"Worst: {place_text(place)}")


def draw_errors(tolerance: Tolerance, phi: float, ax: Axes) -> None:
    theta = np.linspace(*ax.get_xlim(), _MOST_ANGLES)  # a ring's cut goes all the way round
    median, p90 = tolerance.envelope(theta, phi)
    ax.fill_between(theta, median, p90, color=RED, alpha=0.2, linewidth=0)
    ax.plot(theta, p90, color=RED, linewidth=0.8, label="With errors: median to 90th percentile")
    legend(ax)
