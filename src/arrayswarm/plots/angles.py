"""The axis of angles along a cut: theta from broadside, or azimuths all the way round."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.projections.polar import PolarAxes

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import Array
from arrayswarm.plots.style import LEVEL, axis

Nulls = Sequence[Sequence[float]]  # each (theta, level) or (theta, phi, level)


class ThetaAxis:
    """From one horizon to the other, in the plane `phi`."""

    def __init__(self, design: Array, phi: float) -> None:
        self._plane = f" in the plane φ = {phi:g}°" if design.planar else " from broadside"
        self._phi = phi
        half_span = design.domain.half_span
        extent = np.hypot(np.ptp(design.x), np.ptp(design.y))
        # With 12 or more angles to each lobe, none is drawn short.
        steps = int(np.clip(20 * extent * half_span / 90, 1800, 100_000))
        self.angles: Floats = np.linspace(-half_span, half_span, 2 * steps + 1)

    def shown(self, angles: Any) -> Any:
        """Return where these angles lie on the axis."""
        return angles

    def marks(self, nulls: Nulls) -> list[tuple[float, float]]:
        """Return the place on the axis and the level of each null that lies in this cut."""
        found = []
        for null in nulls:
            theta, phi = direction_of(null)
            side = math.cos(math.radians(phi - self._phi))
            if theta == 0 or math.isclose(abs(side), 1):
                found.append((theta * round(side), null[-1]))
        return found

    def label(self, ax: Axes) -> None:
        ax.set(xlim=(-90, 90), xticks=range(-90, 91, 30), xlabel=f"θ{self._plane} (degrees)")

    def new_polar(self) -> Axes:
        ax = axis(None, size=(6.4, 4.0), projection="polar")
        ax.set_position((0.08, -0.16, 0.84, 1.35))  # matplotlib centres a half disc in a square
        return ax

    def label_polar(self, ax: PolarAxes) -> None:
        ax.set_theta_zero_location("N")
        ax.set_theta_direction(-1)
        ax.set_thetalim(-np.pi / 2, np.pi / 2)
        ax.set_thetagrids(range(-90, 91, 30))
        ax.text(0.25, 0.19, LEVEL, transform=ax.transAxes, ha="center", va="top")
        if ax.get_legend_handles_labels()[0]:
            ax.legend(
                loc="upper left", bbox_to_anchor=(0.52, 0.24), frameon=False, fontsize="small"
            )


class AzimuthAxis(ThetaAxis):
    """From 180 degrees before the look direction to 180 after it, so that the beam is whole."""

    def __init__(self, design: Array, phi: float) -> None:
        super().__init__(design, phi)
        self.angles = self.angles + 30 * round(design.look[0] / 30)

    def shown(self, angles: Any) -> Any:
        return self.angles[0] + (angles - self.angles[0]) % 360

    def marks(self, nulls: Nulls) -> list[tuple[float, float]]:
        return [(self.shown(null[0]), null[-1]) for null in nulls]

    def label(self, ax: Axes) -> None:
        ticks = np.linspace(self.angles[0], self.angles[-1], 7)
        ax.set(xlim=ticks[[0, -1]], xlabel="Azimuth (degrees)")
        ax.set_xticks(ticks, [f"{tick % 360:g}" for tick in ticks])

    def new_polar(self) -> Axes:
        return axis(None, size=(5.8, 5.8), projection="polar")

    def label_polar(self, ax: PolarAxes) -> None:
        ax.set_thetagrids(range(0, 360, 30))
        ax.set_xlabel(f"{LEVEL} by azimuth")


def angle_axis(design: Array, phi: float) -> ThetaAxis:
    return (AzimuthAxis if design.domain.closed else ThetaAxis)(design, phi)


def direction_of(null: Sequence[float]) -> tuple[float, float]:
    return null[0], null[1] if len(null) > 2 else 0.0
