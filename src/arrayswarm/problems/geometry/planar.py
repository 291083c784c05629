"""Planar geometries: separable and free positions."""

import math

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import Array
from arrayswarm.antenna.distances import least_distance
from arrayswarm.antenna.size import check_size
from arrayswarm.checks import InputError
from arrayswarm.problems.geometry.base import Extent, Geometry, from_centre, with_images
from arrayswarm.problems.geometry.linear import Line


class Separable(Geometry):
    """Every pairing of a line along x and one along y; the variables are theirs, x first."""

    def __init__(self, along_x: Line, along_y: Line) -> None:
        self._lines = along_x, along_y
        self.columns = along_x.count
        self.spacing = along_x.spacing
        self._shape = along_y.count, along_x.count
        self.count = along_x.count * along_y.count
        self.mirrored = along_x.mirrored
        self.size = along_x.size[0], along_y.size[0]
        check_size(self.count, *self.size)
        self._by_row, self._by_column = np.indices(self._shape).reshape(2, -1)
        by_column = along_x.groups[0, self._by_column]
        by_row = along_y.groups[0, self._by_row]
        self.groups = np.array([by_column, by_row + by_column.max() + 1])
        self.lower = np.r_[along_x.lower, along_y.lower]
        self.upper = np.r_[along_x.upper, along_y.upper]
        self.start = np.r_[along_x.start, along_y.start]
        if along_x.positions is not None:
            self.positions = self.place(self.start[None])

    def _split(self, *arrays: Floats) -> list[tuple[Line, tuple[Floats, ...]]]:
        parts = slice(len(self._lines[0].lower)), slice(len(self._lines[0].lower), None)
        return [
            (line, tuple(array[..., part].copy() for array in arrays))
            for line, part in zip(self._lines, parts, strict=True)
        ]

    def repair(self, variables: Floats) -> Floats:
        if all(line.length == (0, math.inf) for line in self._lines):
            return variables
        return np.hstack([line.repair(*own) for line, own in self._split(variables)])

    def place(self, repaired: Floats) -> tuple[Floats, Floats]:
        x, y = (line.place(*own)[0] for line, own in self._split(repaired))
        return x.take(self._by_column, axis=1), y.take(self._by_row, axis=1)

    def vjp(self, by_x: Floats, by_y: Floats) -> Floats:
        sums = by_x.reshape(-1, *self._shape).sum(1), by_y.reshape(-1, *self._shape).sum(2)
        return np.hstack([line.vjp(by, by) for line, by in zip(self._lines, sums, strict=True)])

    def vjp_repair(self, variables: Floats, jacobian: Floats) -> Floats:
        return np.hstack([line.vjp_repair(*own) for line, own in self._split(variables, jacobian)])

    def constraints(self, repaired: Floats) -> tuple[Floats, Floats]:
        from scipy.linalg import block_diag

        values, jacobian = zip(
            *(line.constraints(*own) for line, own in self._split(repaired)), strict=True
        )
        return np.concatenate(values), block_diag(*jacobian)

    def draw(self, rng: np.random.Generator) -> Floats:
        return np.concatenate([line.draw(rng) for line in self._lines])

    def extents(self, design: Array) -> list[Extent]:
        return [
            extent
            for line, axis in zip(self._lines, "xy", strict=True)
            for extent in line.extents_along(
                f" along {axis}", np.unique(getattr(design, axis).round(10))
            )
        ]


class Free(Geometry):
    """The variables are every x, then every y, in a rectangle or a disc about the origin.

    A point outside the disc moves straight to its rim. If symmetric, each element has an image
    through the centre, and an odd one out lies there.
    """

    def __init__(
        self, count: int, symmetric: bool, spacing: float, size: tuple[float, float], disc: bool
    ) -> None:
        self.count = count
        self.mirrored = symmetric
        self.least_distance = self.spacing = spacing
        self.size = size
        self.radius = size[0] / 2 if disc else math.inf
        check_size(count, *size)
        area, outline = (math.pi / 4, math.pi / 2) if disc else (1, 2)
        area = area * size[0] * size[1]
        outline = outline * sum(size)
        # Oler's bound on the points that fit into a convex shape.
        most = int(2 / 3**0.5 * area / spacing**2 + outline / spacing / 2 + 1 + 1e-9)
        if count > most:
            raise InputError(
                f"{count} elements cannot fit: {spacing:g} apart, the area holds {most} at most"
            )
        self._free = count // 2 if symmetric else count
        self.groups = from_centre(count, symmetric)[None]
        self.upper = np.repeat(size, self._free) / 2
        self.lower = -self.upper
        self.start = self._sunflower(0.5, 0.0)

    @property
    def diameter(self) -> float:
        return min(2 * self.radius, math.hypot(*self.size))

    def grid_places(self) -> None:
        return None

    def _overreach(self, variables: Floats) -> Floats:
        radii = np.hypot(variables[..., : self._free], variables[..., self._free :])
        return np.tile(np.maximum(radii / self.radius, 1), 2)

    def repair(self, variables: Floats) -> Floats:
        return variables / self._overreach(variables)

    def place(self, repaired: Floats) -> tuple[Floats, Floats]:
        x, y = repaired[:, : self._free], repaired[:, self._free :]
        if not self.mirrored:
            return x.copy(), y.copy()
        return with_images(x.copy(), self.count), with_images(y.copy(), self.count)

    def vjp(self, by_x: Floats, by_y: Floats) -> Floats:
        return np.hstack(
            [(by - self.mirrored * by[:, ::-1])[:, -self._free :] for by in (by_x, by_y)]
        )

    def vjp_repair(self, variables: Floats, jacobian: Floats) -> Floats:
        overreach = self._overreach(variables)
        outward = (overreach > 1) * variables / (overreach * self.radius)
        radial = (jacobian * outward).reshape(len(jacobian), 2, -1).sum(axis=1)
        return (jacobian - np.tile(radial, 2) * outward) / overreach

    def constraints(self, repaired: Floats) -> tuple[Floats, Floats]:
        x, y = repaired.reshape(2, -1)
        radii = np.hypot(x, y)
        near = radii > max(self.radius - 0.5, 1e-9)
        jacobian = np.hstack([np.diag(x)[near], np.diag(y)[near]]) / radii[near, None]
        return radii[near] - self.radius, jacobian

    def _sunflower(self, exponent: float, turn: float) -> Floats:
        index = np.arange(self._free) + 0.5
        points = (index / self._free) ** exponent * np.exp(
            1j * (index * np.pi * (3 - 5**0.5) + turn)
        )
        return np.r_[points.real, points.imag] * self.upper

    def draw(self, rng: np.random.Generator) -> Floats:
        points = self._sunflower(rng.uniform(0.55, 0.8), rng.uniform(0, 2 * np.pi))
        return np.clip(points + 0.2 * rng.standard_normal(len(points)), self.lower, self.upper)

    def extents(self, design: Array) -> list[Extent]:
        assert self.least_distance is not None
        radius = Extent("radius", np.hypot(design.x, design.y).max(), high=self.radius)
        return [
            Extent("least distance", least_distance(design.x, design.y), low=self.least_distance),
            *([radius] if self.radius < math.inf else widths(design, self.size)),
        ]


def widths(design: Array, size: tuple[float, float]) -> list[Extent]:
    return [
        Extent("width along x", np.ptp(design.x), high=size[0]),
        Extent("width along y", np.ptp(design.y), high=size[1]),
    ]
