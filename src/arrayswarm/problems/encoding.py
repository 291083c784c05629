"""From points of a box to arrays: a geometry's variables, then an excitation's."""

import numpy as np

from arrayswarm.antenna.directions import Batch
from arrayswarm.arrays import Complexes, Floats
from arrayswarm.checks import InputError
from arrayswarm.jit import kernel
from arrayswarm.problems.excitation import Excitation
from arrayswarm.problems.geometry import Geometry


class Encoding:
    def __init__(self, geometry: Geometry, excitation: Excitation) -> None:
        self.geometry, self.excitation, self.split = geometry, excitation, len(geometry.lower)
        self.lower = np.r_[geometry.lower, excitation.lower]
        self.upper = np.r_[geometry.upper, excitation.upper]
        self.start = np.clip(np.r_[geometry.start, excitation.start], self.lower, self.upper)
        if not np.any(self.lower < self.upper):
            raise InputError(
                "there is nothing to optimise: the limits fix every position, amplitude and phase"
            )
        if geometry.mirrored:
            excitation.require_symmetry()

    def decode(self, points: Floats) -> Batch:
        """The array of each row. A variable outside the box counts as on its wall."""
        if points.ndim != 2 or points.shape[1] != len(self.lower):
            raise InputError(
                f"this problem has {len(self.lower)} variables, but got shape {points.shape}"
            )
        places, drives, nan = _clip_and_split(points, self.lower, self.upper, self.split)
        if nan:
            raise InputError("a variable is NaN")
        x, y = self.geometry.place(self.geometry.repair(places))
        return Batch(x, y, self.excitation.weights(drives))

    def pull(self, point: Floats, by_x: Floats, by_y: Floats, by_weights: Complexes) -> Floats:
        """Rows of derivatives by the elements, as derivatives by one point's variables."""
        places, drives = point[: self.split], point[self.split :]
        by_places = self.geometry.pull_repair(places, self.geometry.pull(by_x, by_y))
        return np.hstack([by_places, self.excitation.pull(drives, by_weights)])


@kernel
def _clip_and_split(
    points: Floats, lower: Floats, upper: Floats, split: int
) -> tuple[Floats, Floats, bool]:
    left, right = np.empty((len(points), split)), np.empty((len(points), len(lower) - split))
    nan = False
    for part, first in ((left, 0), (right, split)):
        low, high = lower[first:], upper[first:]
        for row in range(len(points)):
            given, kept = points[row, first:], part[row]
            for k in range(len(kept)):
                nan |= given[k] != given[k]
                kept[k] = min(max(given[k], low[k]), high[k])
    return left, right, nan
