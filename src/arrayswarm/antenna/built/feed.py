"""The feed: what becomes of an array's weights when its beam or its frequency moves."""

import math
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.checks import choice

Look = tuple[float, float]  # u and v


class Move(NamedTuple):
    """From the look direction that a design was written for, to another one."""

    home: Look
    look: Look
    frequency: float  # as a share of the design frequency


@dataclass(frozen=True, eq=False)
class Feed:
    """The hardware that steers the beam. Each field is a keyword of problems and of designs.

    A batch's weights leave out the ideal steering, so a move gives them only the feed's errors.
    """

    steering: str = "phase"  # "phase" shifters keep their phases over a band, a "delay" its time

    def __post_init__(self) -> None:
        choice("steering", self.steering, ("phase", "delay"))

    @classmethod
    def read(cls, owner: Any) -> "Feed":
        """Return the feed that the keywords of a problem or of an array give."""
        return cls(**{field.name: getattr(owner, field.name) for field in fields(cls)})

    def keywords(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def is_exact(self, move: Move) -> bool:
        """Return whether a move leaves the weights as they are, so that no beam squints."""
        return self.steering == "delay" or move.frequency == 1 or not any(move.look)

    def moved(self, batch: Batch, move: Move) -> Batch:
        """Return the same hardware after a move, in the wavelengths of the new frequency."""
        if not self.is_exact(move):
            batch = batch._replace(weights=batch.weights * np.exp(1j * self._errors(batch, move)))
        if move.frequency == 1:
            return batch
        return batch._replace(x=batch.x * move.frequency, y=batch.y * move.frequency)

    def vjp(
        self, design: Batch, move: Move, by_x: Floats, by_y: Floats, by_weights: Any
    ) -> tuple[Floats, Floats, Complexes]:
        """Return derivatives by the elements of the `moved` design as those by the design's own."""
        by_x, by_y = by_x * move.frequency, by_y * move.frequency
        if self.is_exact(move):
            return by_x, by_y, by_weights
        by_weights = by_weights * np.exp(-1j * self._errors(design, move))
        by_phase = (by_weights * design.weights.conj()).imag
        along_x, along_y = self._rates(move)
        return by_x + along_x * by_phase, by_y + along_y * by_phase, by_weights

    def _rates(self, move: Move) -> Floats:
        return 2 * math.pi * (move.frequency - 1) * np.array(move.look)

    def _errors(self, batch: Batch, move: Move) -> Floats:
        """Return what a move adds to each element's phase, beyond the ideal steering."""
        along_x, along_y = self._rates(move)
        return along_x * batch.x + along_y * batch.y
