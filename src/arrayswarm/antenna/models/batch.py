"""Many designs at once, in the form that pattern models take."""

from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers


class Batch(NamedTuple):
    """Designs as rows, centred on the origin and without their steering.

    A part that has a single row applies to all the designs.
    """

    x: Floats
    y: Floats
    weights: Complexes
    subarrays: Integers | None = None  # each element's, counted from 0; only a `Feed` reads them

    @property
    def size(self) -> int:
        return max(len(self.x), len(self.weights))

    @property
    def largest_power(self) -> Floats:
        """Each design's power if all its elements added in phase."""
        return np.abs(self.weights).sum(axis=1) ** 2

    def design(self, row: int) -> "Batch":
        """Return one design, as a batch of its own."""
        return self.take(slice(row, row + 1))

    def take(self, rows: Any) -> "Batch":
        """Return some of the designs."""
        return Batch._make(part if part is None or len(part) == 1 else part[rows] for part in self)

    def single(self) -> tuple[Floats, Floats, Complexes]:
        """Return the x, the y and the weights of a batch that has one design."""
        (x,) = self.x
        (y,) = self.y
        (weights,) = self.weights
        return x, y, weights
