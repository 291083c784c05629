"""Many designs at once, in the form that pattern models take."""

from typing import NamedTuple

from arrayswarm._typing import Complexes, Floats


class Batch(NamedTuple):
    """Designs as rows, centred on the origin and without their steering.

    A part that has a single row applies to all the designs.
    """

    x: Floats
    y: Floats
    weights: Complexes

    @property
    def size(self) -> int:
        return max(len(self.x), len(self.weights))

    def design(self, row: int) -> "Batch":
        """One design, as a batch of its own."""
        return Batch._make(part[row % len(part), None] for part in self)
