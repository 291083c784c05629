"""The feed: what becomes of an array's weights when its beam or its frequency moves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.checks import choice, integer

Look = tuple[float, float]  # u and v

_KEYWORDS = "steering", "steer_by", "phase_bits"


class Move(NamedTuple):
    """From the look direction that a design was written for, to another one."""

    home: Look
    look: Look
    frequency: float  # as a share of the design frequency


@dataclass(frozen=True, eq=False)
class Feed:
    """The hardware that steers the beam.

    A batch's weights leave out the ideal steering, so a move gives them only the feed's errors.
    """

    steering: str = "phase"  # "phase" shifters keep their phases over a band, a "delay" its time
    steer_by: str = "element"  # or a "subarray" is steered as a whole, by its centre
    phase_bits: int | None = None
    # Instead of steering by these rules: for each look direction, a factor on each weight.
    table: Mapping[Look, Complexes] | None = None

    def __post_init__(self) -> None:
        choice("steering", self.steering, ("phase", "delay"))
        choice("steer_by", self.steer_by, ("element", "subarray"))
        if self.phase_bits is not None:
            integer("phase_bits", self.phase_bits, 1, 16)

    @classmethod
    def read(cls, owner: Any) -> "Feed":
        """Return the feed that the keywords of a problem or of an array give."""
        return cls(**{name: getattr(owner, name) for name in _KEYWORDS})

    def keywords(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _KEYWORDS}

    @property
    def by_subarray(self) -> bool:
        return self.steer_by == "subarray"

    @property
    def phase_step(self) -> float:
        """In degrees; 0 if any phase can be set."""
        return 0.0 if self.phase_bits is None else 360 / 2**self.phase_bits

    def is_exact(self, move: Move) -> bool:
        """Return whether a move leaves the weights as they are, but for the ideal steering."""
        is_coarse = self.by_subarray or self.phase_bits is not None
        if self.table or (is_coarse and move.look != move.home):
            return False
        keeps_direction = self.steering == "delay" and not is_coarse
        return keeps_direction or move.frequency == 1 or not any(move.look)

    def moved(self, batch: Batch, move: Move) -> Batch:
        """Return the same hardware after a move, in the wavelengths of the new frequency."""
        if not self.is_exact(move):
            batch = batch._replace(weights=batch.weights * self._errors(batch, move))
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
        by_weights = by_weights * self._errors(design, move).conj()
        by_path = 2 * math.pi * (by_weights * design.weights.conj()).imag
        ideal = np.multiply(move.frequency, move.look) - move.home
        actual = np.multiply(self._stretch(move), move.look) - move.home
        follows = self._steered(design, by_path) * (self.phase_bits is None)  # a code does not
        by_x = by_x + ideal[0] * by_path - actual[0] * follows
        by_y = by_y + ideal[1] * by_path - actual[1] * follows
        return by_x, by_y, by_weights

    def _errors(self, batch: Batch, move: Move) -> Complexes:
        """Return the factor that a move puts on each weight, beyond the ideal steering."""
        u, v = np.multiply(move.frequency, move.look) - move.home
        ideal = -2 * math.pi * (batch.x * u + batch.y * v)
        if self.table:
            return self.table[beam_key(move.look)] * np.exp(-1j * ideal)
        there = self._stretch(move) * self._phases(batch, move.look)
        return np.exp(1j * (there - self._phases(batch, move.home) - ideal))

    def _stretch(self, move: Move) -> float:
        """Return how much the steering phases grow with the frequency."""
        return move.frequency if self.steering == "delay" else 1.0

    def _phases(self, batch: Batch, look: Look) -> Floats:
        """Return the steering phase that each element gets at the design frequency, in radians."""
        if self.phase_bits is None:
            return -2 * math.pi * self._steered(batch, batch.x * look[0] + batch.y * look[1])
        paths = self._steered(batch, _centred(batch.x) * look[0] + _centred(batch.y) * look[1])
        return np.radians(self.phase_step * nearest(-360 * paths / self.phase_step))

    def _steered(self, batch: Batch, rows: Floats) -> Floats:
        """Return a value for each element: its own or, if that is steered, its subarray's mean."""
        if not self.by_subarray:
            return rows
        assert batch.subarrays is not None
        rows, labels = np.broadcast_arrays(rows, batch.subarrays)
        owners = labels + (labels.max() + 1) * np.arange(len(rows))[:, None]
        sizes = np.maximum(np.bincount(owners.ravel()), 1)
        return (np.bincount(owners.ravel(), rows.ravel()) / sizes)[owners]


def beam_key(look: Any) -> Look:
    """Return a look direction without the rounding errors of its angles."""
    return round(float(look[0]), 7) + 0.0, round(float(look[1]), 7) + 0.0


def nearest(steps: Floats) -> Floats:
    """Round, with ties going up. Even arrays have exact ties, which noise must not decide."""
    return np.floor(steps + 0.5 + 1e-9)


def _centred(rows: Floats) -> Floats:
    """Return positions from the middle of the array, so that no code depends on the origin."""
    return rows - (rows.min(axis=1, keepdims=True) + rows.max(axis=1, keepdims=True)) / 2
