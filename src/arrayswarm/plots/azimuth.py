"""A design's pattern in its own plane, all the way round."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from arrayswarm._typing import Floats
from arrayswarm.antenna.design import Design


def azimuths(design: Design) -> Floats:
    """From 180 degrees before the look direction to 180 after it, so that the beam is whole."""
    extent = np.hypot(np.ptp(design.x), np.ptp(design.y))
    turns = np.linspace(-180, 180, 2 * int(np.clip(40 * extent, 1800, 100_000)) + 1)
    return turns + 30 * round(design._look[0] / 30)


def within(angles: Any, shown: Floats) -> Any:
    """The same azimuths, in the range that is shown."""
    return shown[0] + (angles - shown[0]) % 360


def label_azimuths(ax: Axes, shown: Floats) -> None:
    ticks = np.linspace(shown[0], shown[-1], 7)
    ax.set(xlim=ticks[[0, -1]], xlabel="Azimuth (degrees)")
    ax.set_xticks(ticks, [f"{tick % 360:g}" for tick in ticks])
