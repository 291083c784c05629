"""Unbounded variables `t` in which a geometry can be searched, and its limits as a penalty.

`z` is the geometry's own variables, and positions have a row for each axis.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import islice

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.jit import kernel
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.geometry.linear import Gaps
from arrayswarm.problems.geometry.planar import Free
from arrayswarm.solver.large.lbfgs import iterates

_MARGIN = 1e-4  # wavelengths; a penalty is never quite 0, so it begins this far inside a limit
_REPAIR_CALLS = 500
_OFF_LIMIT = 3e-3  # of a gap's variable, which has no slope at the limit itself


@dataclass
class Layout(ABC):
    """In this base, the variables are the positions themselves."""

    geometry: Geometry

    def encode(self, z: Floats) -> Floats:
        placed = self.geometry.place(self.geometry.repair(z[None]))
        return np.vstack(placed[: 1 + self.geometry.planar])

    @abstractmethod
    def decode(self, t: Floats) -> Floats:
        """Return the z of a design nearby, which meets every limit once it is repaired."""

    def positions(self, t: Floats) -> Floats:
        return t

    def vjp(self, t: Floats, by_positions: Floats) -> Floats:
        """Return a gradient by the positions, as one by t."""
        return self.symmetric(by_positions)

    def symmetric(self, change: Floats) -> Floats:
        """Return the part of a change of the positions that keeps any symmetry they have."""
        return (change - change[:, ::-1]) / 2 if self.geometry.mirrored else change

    @abstractmethod
    def penalty(self, positions: Floats) -> tuple[float, Floats]:
        """Return the sum of the squared misses of the limits, and its gradient."""


class LinePositions(Layout):
    """Each element moves alone, which finds the better minima."""

    geometry: Gaps

    def decode(self, t: Floats) -> Floats:
        return np.diff(np.sort(t[0]))[-len(self.geometry.lower) :]

    def penalty(self, positions: Floats) -> tuple[float, Floats]:
        gaps = np.diff(positions[0])
        over = gaps - np.clip(gaps, *self.geometry.gap)
        too_long = gaps.sum() - np.clip(gaps.sum(), *self.geometry.length)
        by_gaps = 2 * (over + too_long)
        return over @ over + too_long**2, -np.diff(by_gaps, prepend=0, append=0)[None]


class LineGaps(Layout):
    """Each gap swings between its limits as a sine of its variable, and so never misses them.

    Under a penalty, the slight misses of hundreds of gaps in a row add up to a large error.
    """

    def encode(self, z: Floats) -> Floats:
        root = np.arcsin(np.sqrt((z - self.geometry.lower) / self._scale**2).clip(0, 1))
        return np.clip(root * self._scale, _OFF_LIMIT, np.pi / 2 * self._scale - _OFF_LIMIT)

    def decode(self, t: Floats) -> Floats:
        return self.geometry.lower + (self._scale * np.sin(t / self._scale)) ** 2

    def positions(self, t: Floats) -> Floats:
        return super().encode(self.decode(t))

    def vjp(self, t: Floats, by_positions: Floats) -> Floats:
        by_repaired = self.geometry.vjp(by_positions, by_positions)
        (by_gaps,) = self.geometry.vjp_repair(self.decode(t), by_repaired)
        return by_gaps * self._scale * np.sin(2 * t / self._scale)

    def penalty(self, positions: Floats) -> tuple[float, Floats]:
        return 0.0, 0 * positions

    @property
    def _scale(self) -> Floats:
        return np.sqrt(self.geometry.upper - self.geometry.lower) + 1e-9


class PlanePositions(Layout):
    geometry: Free

    def decode(self, t: Floats) -> Floats:
        """Push the elements apart, by the penalty alone."""

        def unmet(positions: Floats) -> tuple[float, Floats]:
            value, gradient = self.penalty(positions)
            met = value < (_MARGIN / 3) ** 2  # no single miss can then use up the margin
            return value, 0 * gradient if met else self.symmetric(gradient)

        apart, _ = list(islice(iterates(unmet, t), _REPAIR_CALLS))[-1]
        return apart[:, -len(self.geometry.lower) // 2 :].ravel()

    def penalty(self, positions: Floats) -> tuple[float, Floats]:
        radius = self.geometry.radius - _MARGIN
        least = self.geometry.least_distance
        assert least is not None
        if radius < math.inf:
            outside = positions * (1 - 1 / np.maximum(np.hypot(*positions) / radius, 1))
        else:
            corner = np.array(self.geometry.size)[:, None] / 2 - _MARGIN
            outside = positions - np.clip(positions, -corner, corner)
        order = np.argsort(positions[0])
        gradient = np.empty_like(positions)
        overlap, gradient[:, order] = _overlap(*positions.take(order, axis=1), least + _MARGIN)
        return overlap + np.vdot(outside, outside), gradient + 2 * outside


@kernel
def _overlap(x: Floats, y: Floats, least: float) -> tuple[float, Floats]:
    """Return the penalty on pairs that are too near. Sorting by x leaves few pairs to try."""
    total = 0.0
    gradient = np.zeros((2, len(x)))
    for i in range(len(x)):
        for j in range(i + 1, len(x)):
            along_x, along_y = x[j] - x[i], y[j] - y[i]
            if along_x >= least:
                break
            square = along_x * along_x + along_y * along_y
            if square < least * least:
                distance = math.sqrt(square)
                total += (least - distance) ** 2
                push = 2 * (least - distance) / max(distance, 1e-12)
                gradient[0, i] += push * along_x
                gradient[1, i] += push * along_y
                gradient[0, j] -= push * along_x
                gradient[1, j] -= push * along_y
    return total, gradient
