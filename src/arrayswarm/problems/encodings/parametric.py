"""From a user's function to batches of arrays, and to derivatives by its variables."""

import math
from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.encodings.excitation import Excitation
from arrayswarm.problems.geometry.built import Built

_STEP = 1e-6  # of a variable's range, in a difference


class Parametric(Encoding):
    """A function gives the weights too, so its excitation has no variables."""

    geometry: Built

    def __init__(self, geometry: Built) -> None:
        super().__init__(geometry, Excitation(geometry.groups, np.ones(1), 1, 0))
        self.tapers = geometry.tapers
        self._last_slopes: tuple[bytes, Any] = b"", None

    def known(self) -> dict[str, Any]:
        return super().known() | {"real": False}

    def counts(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def as_excited(self, design: Batch) -> None:
        return None

    def assemble(self, places: Floats, variables: Floats) -> Batch:
        """Return arrays of one count. Any other is a step of a difference that went too far."""
        built = [self.geometry.elements(point) for point in np.clip(places, self.lower, self.upper)]
        usual = sorted(built, key=lambda one: len(one.x))[len(built) // 2]
        alike = [one if len(one.x) == len(usual.x) else usual for one in built]
        return Batch(*map(np.array, zip(*alike, strict=True)))

    def pull_back(
        self, places: Floats, variables: Floats, by_x: Floats, by_y: Floats, by_weights: Complexes
    ) -> tuple[Floats, Complexes]:
        key, slopes = self._last_slopes
        if key != places.tobytes():
            slopes = self._slopes(places)
            self._last_slopes = places.tobytes(), slopes
        of_x, of_y, of_weights = slopes
        by_places = by_x @ of_x + by_y @ of_y + (by_weights.conj() @ of_weights).real
        return by_places, by_weights[:, :1]

    def _slopes(self, point: Floats) -> list[Any]:
        """Difference the function alone: its x, y and weights, with a column for each variable."""
        geometry = self.geometry
        here = geometry.elements(point)
        slopes = [np.zeros((len(part), len(point)), part.dtype) for part in here]
        for k in np.setdiff1d(np.flatnonzero(self.lower < self.upper), geometry.whole):
            ends = []
            for sign in (-1, 1):
                near = point.copy()
                near[k] = np.clip(
                    point[k] + sign * _STEP * geometry.units[k], self.lower[k], self.upper[k]
                )
                there = geometry.elements(near)
                ends.append((near[k], there) if len(there.x) == len(here.x) else (point[k], here))
            (low, below), (high, above) = ends
            for slope, before, after in zip(slopes, below, above, strict=True):
                slope[:, k] = (after - before) / (high - low or 1)
        return slopes
