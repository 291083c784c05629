"""Linear geometries: evenly spaced, or with free gaps."""

import math
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import Array
from arrayswarm.antenna.size import check_size
from arrayswarm.checks import InputError, positive
from arrayswarm.jit import kernel
from arrayswarm.problems.geometry.base import (
    Extent,
    Gather,
    Geometry,
    from_centre,
    interval,
)


class Line(Geometry):
    """Elements on x, with limits on each gap and on the length."""

    def __init__(self, count: int, symmetric: bool, spacing: Any, aperture: Any = None) -> None:
        self.count = count
        self.mirrored = symmetric
        self.groups = from_centre(count, symmetric)[None]
        self.spacing = spacing
        self.gap = interval("spacing", spacing, 0)
        self.length = (0.0, math.inf) if aperture is None else interval("aperture", aperture, 0)
        positive("spacing", min(self.gap[1], 1))
        shortest, longest = (gap * (count - 1) for gap in self.gap)
        if shortest > self.length[1] + 1e-9 or longest < self.length[0] - 1e-9:
            raise InputError(
                f"{count} elements with spacing {spacing} span {shortest:g} to {longest:g} "
                f"wavelengths, so they cannot have aperture {aperture}"
            )
        self._y = np.zeros((1, count))
        self.size = max(shortest, min(longest, self.length[1])), 0.0

    def extents(self, design: Array) -> list[Extent]:
        return [
            *self.extents_along("", design.x),
            Extent("width along y", np.ptp(design.y), high=0),
        ]

    def extents_along(self, axis: str, positions: Floats) -> list[Extent]:
        gaps = np.diff(np.sort(positions)) if len(positions) > 1 else np.zeros(1)
        return [
            Extent(f"smallest gap{axis}", gaps.min(), low=self.gap[0]),
            Extent(f"largest gap{axis}", gaps.max(), high=self.gap[1]),
            Extent(f"length{axis}", gaps.sum(), self.length[0] or -math.inf, self.length[1]),
        ]


class Even(Line):
    """Fixed positions at one spacing."""

    def __init__(self, count: int, symmetric: bool, spacing: float, aperture: Any) -> None:
        super().__init__(count, symmetric, spacing, aperture)
        check_size(count, *self.size)
        self.positions = (np.arange(count)[None] - (count - 1) / 2) * self.gap[0], self._y


class Gaps(Line):
    """The variables are the gaps: from the centre out if symmetric, else from the left.

    To keep a length, every gap moves towards its lower limit, or its upper, by the same share.
    """

    def __init__(self, count: int, symmetric: bool, spacing: Any, aperture: Any) -> None:
        super().__init__(count, symmetric, spacing, aperture)
        if math.isinf(self.size[0]):
            raise InputError("spacing has no maximum, so give an aperture to bound the array")
        check_size(count, *self.size)
        self._owners = from_centre(count - 1, symmetric)
        self._gather = Gather(self._owners)
        self._copies = np.bincount(self._owners).astype(float)
        room = self.size[0] - self.gap[0] * (count - 1)
        self.lower = np.full(len(self._copies), self.gap[0])
        self.upper = np.minimum(self.gap[1], self.gap[0] + room / self._copies)
        self.start = self.repair(np.clip(0.5, self.lower, self.upper)[None])[0]

    def repair(self, variables: Floats) -> Floats:
        if self.length == (0, math.inf):
            return variables
        return _fit_length(variables, self._copies, self.lower, self.upper, *self.length)[0]

    def place(self, repaired: Floats) -> tuple[Floats, Floats]:
        x = np.zeros((len(repaired), self.count))
        _line_up(repaired, self.mirrored, x)
        return x, self._y

    def vjp(self, by_x: Floats, by_y: Floats) -> Floats:
        left = np.cumsum(by_x, axis=1)  # a gap pushes both sides apart by half of itself
        return self._gather(left[:, -1:] / 2 - left[:, :-1])

    def vjp_repair(self, variables: Floats, jacobian: Floats) -> Floats:
        length = variables @ self._copies
        if self.length[0] < length < self.length[1]:
            return jacobian
        limits = self.lower, self.upper, *self.length
        _, (share,) = _fit_length(variables[None], self._copies, *limits)
        offsets = variables - (self.lower if length >= self.length[1] else self.upper)
        along = jacobian @ offsets / (offsets @ self._copies or np.inf)
        return share * (jacobian - np.outer(along, self._copies))

    def constraints(self, repaired: Floats) -> tuple[Floats, Floats]:
        if self.length == (0, math.inf):
            return super().constraints(repaired)
        length = repaired @ self._copies
        values = np.array([self.length[0] - length, length - min(self.length[1], self.size[0])])
        return values, np.array([-self._copies, self._copies])

    def draw(self, rng: np.random.Generator) -> Floats:
        """Return gaps that widen from the centre out, which tapers the density."""
        outward = np.zeros(len(self.lower))
        outward[self._owners] = np.abs(np.linspace(-1, 1, self.count + 1)[1:-1])
        widest = np.minimum(self.upper, self.lower + 1) - self.lower
        shares = rng.uniform(0.3, 1) * outward ** rng.uniform(0.5, 3)
        shares += rng.uniform(0.05, 0.4) * rng.standard_normal(len(shares)) * (outward + 0.1)
        return self.lower + widest * np.clip(shares, 0, 1)


@kernel
def _fit_length(
    gaps: Floats, copies: Floats, lower: Floats, upper: Floats, shortest: float, longest: float
) -> tuple[Floats, Floats]:
    """Return the gaps within the length, and the share of their room that they keep."""
    fitted = np.empty_like(gaps)
    shares = np.empty(len(gaps))
    for row in range(len(gaps)):
        length = 0.0
        base = 0.0
        for k in range(len(copies)):
            length += copies[k] * gaps[row, k]
        wanted = min(max(length, shortest), longest)
        limits = lower if length >= wanted else upper
        for k in range(len(copies)):
            base += copies[k] * limits[k]
        shares[row] = max((wanted - base) / (length - base), 0.0) if length != base else 1.0
        for k in range(len(copies)):
            fitted[row, k] = limits[k] + shares[row] * (gaps[row, k] - limits[k])
    return fitted, shares


@kernel
def _line_up(gaps: Floats, mirrored: bool, x: Floats) -> None:
    """Fill `x`, which holds zeros, with the positions that have these gaps and are centred."""
    count = x.shape[1]
    for row in range(len(gaps)):
        if mirrored:
            place = 0.0 if count % 2 else -gaps[row, 0] / 2
            for k in range(count // 2):
                place += gaps[row, k]
                x[row, (count + 1) // 2 + k] = place
                x[row, count // 2 - 1 - k] = -place
        else:
            for k in range(count - 1):
                x[row, k + 1] = x[row, k] + gaps[row, k]
            middle = x[row, count - 1] / 2
            for k in range(count):
                x[row, k] -= middle


def line(count: int, symmetric: bool, spacing: Any, aperture: Any) -> Line:
    """Return an even line if `spacing` is one number, and otherwise one with free gaps."""
    low, high = interval("spacing", spacing, 0)
    if low == high:
        return Even(count, symmetric, low, aperture)
    return Gaps(count, symmetric, spacing, aperture)
