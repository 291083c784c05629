"""Elements on a circle about the origin, placed by the arcs between them."""

import math
from typing import Any

import numpy as np

from arrayswarm._typing import Floats, Integers
from arrayswarm.antenna.array import Array
from arrayswarm.checks import InputError, positive
from arrayswarm.problems.geometry.base import Extent, Geometry, interval
from arrayswarm.problems.geometry.linear import line

_ROUND = 1e-3  # wavelengths; allows for a table that was rounded


class Ring(Geometry):
    """The variables are the arcs. Element n lies at the end of the first n, from azimuth 0.

    The arcs are limited as the gaps of a line are, whose length is the circumference.
    """

    mirrored = False

    def __init__(self, count: int, spacing: Any, circumference: Any) -> None:
        self.count = count
        self.groups = np.arange(count)[None]
        self.spacing = spacing
        self.arc = interval("spacing", spacing, 0)
        positive("the least spacing", self.arc[0])
        self.length = (0.0, math.inf)
        if circumference is not None:
            self.length = interval("circumference", circumference, 0)
        shortest, longest = (count * arc for arc in self.arc)
        if shortest > self.length[1] + 1e-9 or longest < self.length[0] - 1e-9:
            raise InputError(
                f"{count} arcs with spacing {spacing} add up to between {shortest:g} and "
                f"{longest:g} wavelengths, so they cannot have circumference {circumference}"
            )
        if math.isinf(min(longest, self.length[1])):
            raise InputError("spacing has no maximum, so give a circumference to bound the array")
        self._line = line(count + 1, False, self.arc, circumference)
        self.lower = self._line.lower
        self.upper = self._line.upper
        self.start = self._line.start
        self.size = (self._line.size[0] / math.pi,) * 2
        if not len(self.lower):
            self.positions = self.place(np.full((1, count), self.arc[0]))

    @property
    def diameter(self) -> float:
        return self.size[0]

    def grid_places(self) -> list[Integers]:
        return [np.arange(self.count)]

    def repair(self, variables: Floats) -> Floats:
        return self._line.repair(variables)

    def place(self, repaired: Floats) -> tuple[Floats, Floats]:
        if self.positions is not None:
            return self.positions
        radius, angles = _polar(repaired)
        return radius * np.cos(angles), radius * np.sin(angles)

    def vjp_at(self, repaired: Floats, by_x: Floats, by_y: Floats) -> Floats:
        """Turn rows of derivatives by the positions into those by the arcs.

        An arc widens the circle, moves later elements on, and draws all back a little.
        """
        if self.positions is not None:
            return by_x[:, :0]
        _, angles = _polar(repaired)
        outward = by_x * np.cos(angles) + by_y * np.sin(angles)
        along = by_y * np.cos(angles) - by_x * np.sin(angles)
        shared = (outward - along * angles).sum(axis=1, keepdims=True) / (2 * np.pi)
        return shared + np.cumsum(along[:, ::-1], axis=1)[:, ::-1]

    def vjp_repair(self, variables: Floats, jacobian: Floats) -> Floats:
        return self._line.vjp_repair(variables, jacobian)

    def constraints(self, repaired: Floats) -> tuple[Floats, Floats]:
        return self._line.constraints(repaired)

    def draw(self, rng: np.random.Generator) -> Floats:
        """Return arcs that differ by about a third, and are a little longer than `start`."""
        return self.start * 1.3 * (1 + 0.3 * rng.standard_normal(len(self.start)))

    def extents(self, design: Array) -> list[Extent]:
        """Return those of the circle that fits the design best."""
        places = design.x + 1j * design.y
        matrix = np.c_[2 * design.x, 2 * design.y, np.ones(len(places))]
        places = places - complex(*np.linalg.lstsq(matrix, np.abs(places) ** 2)[0][:2])
        radius = np.abs(places).mean()
        angles = np.sort(np.angle(places))
        arcs = radius * np.diff(angles, append=angles[0] + 2 * np.pi)
        return [
            Extent("distance from a circle", np.abs(np.abs(places) - radius).max(), high=_ROUND),
            Extent("smallest arc", arcs.min(), low=self.arc[0]),
            Extent("largest arc", arcs.max(), high=self.arc[1]),
            Extent("circumference", arcs.sum(), self.length[0] or -math.inf, self.length[1]),
        ]


def _polar(arcs: Floats) -> tuple[Floats, Floats]:
    along = np.cumsum(arcs, axis=-1)
    radius = along[..., -1:] / (2 * np.pi)
    return radius, along / radius
