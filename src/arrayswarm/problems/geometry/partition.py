"""A fixed line that is cut into subarrays, at places that the search chooses."""

import numpy as np

from arrayswarm._typing import Floats, Integers
from arrayswarm.antenna.array import Array
from arrayswarm.checks import InputError, integer
from arrayswarm.problems.geometry.base import Extent, Geometry, from_centre


class Partition(Geometry):
    """The variables count the elements before each cut: from the centre if symmetric."""

    def __init__(self, line: Geometry, subarrays: object) -> None:
        if line.planar or line.positions is None or (np.diff(line.positions[0]) <= 0).any():
            raise InputError(
                "subarrays needs a line of fixed positions in order; for others, give subarray_size"
            )
        vars(self).update(vars(line))
        self._line = line
        self._subarrays = integer("subarrays", subarrays, 2, line.count)
        self._halved = bool(line.groups.max() < line.count - 1)
        if self._halved and line.count % 2 and not self._subarrays % 2:
            raise InputError("with an element at its centre, a symmetric line has odd subarrays")
        self._places = from_centre(line.count, self._halved)
        self._span = self._places.max() + 1
        cuts = (self._subarrays - 1) // (1 + self._halved)
        self.whole = np.arange(cuts)
        self.lower = self.whole + 1.0
        self.upper = self.lower + (self._span - 1 - cuts)
        self._even = 1 - (cuts - self.whole) / (self._subarrays / (1 + self._halved))
        self.start = self.repair(self._span * self._even[None])[0]

    def labels(self, places: Floats) -> Integers:
        """Return each element's subarray, from the left, for each row of repaired variables."""
        passed = (np.rint(places)[:, None] <= self._places[:, None]).sum(axis=2)
        if not self._halved:
            return passed
        on_right = np.arange(self.count) >= self.count / 2
        return np.where(
            on_right, self._subarrays // 2 + passed, (self._subarrays - 1) // 2 - passed
        )

    def repair(self, variables: Floats) -> Floats:
        """Return whole numbers in rising order, so that no subarray is empty."""
        ordered = np.sort(np.rint(np.clip(variables, self.lower, self.upper)), axis=1)
        return np.maximum.accumulate(ordered - self.whole, axis=1) + self.whole

    def vjp(self, by_x: Floats, by_y: Floats) -> Floats:
        return np.zeros((len(by_x), len(self.lower)))

    def draw(self, rng: np.random.Generator) -> Floats:
        """Draw cuts that lie closest where a usual taper is steepest."""
        along = (np.arange(self._span) + 0.5) / self._span
        slopes = np.abs(np.sin(np.pi * along * (1 if self._halved else 2)))
        density = np.r_[0, np.cumsum(slopes ** rng.uniform(0.3, 1) + rng.uniform(0, 0.3))]
        cuts = np.interp(self._even, density / density[-1], np.arange(self._span + 1))
        return cuts + rng.uniform(-1, 1, len(cuts))

    def extents(self, design: Array) -> list[Extent]:
        return self._line.extents(design)
