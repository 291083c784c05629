"""A linear array whose elements shift a little from even places."""

from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import Array
from arrayswarm.antenna.size import check_size
from arrayswarm.checks import InputError
from arrayswarm.jit import kernel
from arrayswarm.problems.geometry.base import (
    Extent,
    with_images,
)
from arrayswarm.problems.geometry.linear import Line


class Perturbed(Line):
    """The variables are the shifts from an even array: of its right half if symmetric.

    From left to right, an element too near the last one, or too far, is moved to the limit.
    """

    def __init__(
        self, count: int, symmetric: bool, spacing: Any, pitch: float, shift: float
    ) -> None:
        super().__init__(count, symmetric, spacing)
        if not self.gap[0] <= pitch <= self.gap[1]:
            raise InputError(f"the even array's pitch, {pitch:g}, lies outside spacing {spacing}")
        self.shift = shift
        self.size = (pitch * (count - 1) + 2 * shift, 0.0)
        check_size(count, *self.size)
        self._even = (np.arange(count) - (count - 1) / 2) * pitch
        self._play = self.gap[0] - pitch, min(self.gap[1] - pitch, 2 * shift)
        self._free = count // 2 if symmetric else count
        self.upper = np.full(self._free, shift)
        self.lower = -self.upper
        self.start = np.zeros(self._free)
        if symmetric:  # the innermost element's neighbour is its own image, or the centre
            self.lower[0], self.upper[0] = np.clip(
                np.divide(self._play, 2 - count % 2), -shift, shift
            )

    def repair(self, variables: Floats) -> Floats:
        return _keep_apart(variables, *self._play)

    def place(self, repaired: Floats) -> tuple[Floats, Floats]:
        if self.mirrored:
            repaired = with_images(repaired, self.count)
        return self._even + repaired, self._y

    def vjp(self, by_x: Floats, by_y: Floats) -> Floats:
        return (by_x - by_x[:, ::-1])[:, -self._free :] if self.mirrored else by_x

    def vjp_repair(self, variables: Floats, jacobian: Floats) -> Floats:
        jacobian = jacobian.copy()
        for k in np.flatnonzero(self.repair(variables[None])[0] != variables)[::-1]:
            jacobian[:, k - 1] += jacobian[:, k]
            jacobian[:, k] = 0
        return jacobian

    def constraints(self, repaired: Floats) -> tuple[Floats, Floats]:
        changes = np.diff(repaired)
        jacobian = np.diff(np.eye(self._free), axis=0)
        return np.r_[self._play[0] - changes, changes - self._play[1]], np.r_[-jacobian, jacobian]

    def draw(self, rng: np.random.Generator) -> Floats:
        """Return shifts that draw the inner elements in and push the outer ones out."""
        place = self._even[-self._free :] / self._even[-1]
        shifts = np.sign(place) * -np.sin(np.abs(place) * rng.uniform(3, 5))
        shifts += rng.uniform(0.1, 0.8) * rng.standard_normal(self._free)
        return np.clip(self.shift * shifts, self.lower, self.upper)

    def extents(self, design: Array) -> list[Extent]:
        extents = super().extents(design)
        if len(design.x) == self.count:  # a design may lie anywhere, so only the spread counts
            spread = np.ptp(np.sort(design.x) - self._even) / 2
            extents.append(Extent("largest shift", spread, high=self.shift))
        return extents


@kernel
def _keep_apart(shifts: Floats, least: float, most: float) -> Floats:
    kept = shifts.copy()
    for row in kept:
        for k in range(1, len(row)):
            row[k] = min(max(row[k], row[k - 1] + least), row[k - 1] + most)
    return kept
