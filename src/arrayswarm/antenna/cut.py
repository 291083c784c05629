"""The lobes of a batch of designs along one line through the look direction."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arrayswarm.antenna.element import Element
from arrayswarm.antenna.lanes import WIDTH, padded
from arrayswarm.antenna.line import scan_line
from arrayswarm.antenna.lobes import MARGIN
from arrayswarm.antenna.sampling import (
    POINTS_PER_LOBE,
    TAPS,
    sum_by_fft,
)
from arrayswarm.antenna.scanner import (
    DEPTH,
    NO_LIST,
    Grid,
    Scanner,
)
from arrayswarm.arrays import Complexes, Floats
from arrayswarm.jit import inlined, kernel

_FFT_FROM = 2400  # mirrored elements; those of any other array cost four times as much
_NO_SUMS = np.empty((0, 0))


@dataclass(frozen=True, eq=False)
class Cut(Scanner):
    """A line in (u, v) through the look direction, along u (`axis` 0) or v (1).

    Positions must be centred on 0, and weights must not hold the steering.
    """

    length: float  # no design is longer
    look: tuple[float, float]
    element: Element
    axis: int = 0
    cap: tuple[float, float] = (-math.inf, math.inf)  # on the main lobe, from the look direction
    to_nulls: bool = True  # if not, the main lobe is the whole cap
    mirrored: bool = False  # every design is symmetric
    even: bool = False  # so is every array factor's power, about the look direction

    _FINER, _FINEST, _MOST_POINTS = 8, 64, 25_000

    def scan(self, x: Floats, weights: Complexes, wanted: int = 0) -> Floats:
        """One row for each design. A single row of input is shared."""
        return self._resolve((x, weights), wanted, NO_LIST)

    def crests(self, x: Floats, weights: Complexes) -> Floats:
        """Every place outside one design's main lobe that could be the highest."""
        crests = np.zeros(int(8 * self.length) + 256)
        self._resolve((x, weights), 0, crests)
        return crests[1 : int(crests[0]) + 1]

    def width(self, lobes: Floats, pair: int, missing: float = math.nan) -> Floats:
        """The angle in degrees between each row's pair of places, or `missing` without either."""
        return _widths(lobes, pair, self.look[self.axis], self.edge, missing)

    def direction(self, at: Floats) -> tuple[Floats, Floats]:
        """Places on the cut as (u, v), less the look direction's."""
        return (0 * at, at) if self.axis else (at, 0 * at)

    @cached_property
    def edge(self) -> float:
        return math.sqrt(max(1 - self.look[1 - self.axis] ** 2, 1e-12))

    @cached_property
    def folded(self) -> bool:
        """Whether one half of the cut tells all."""
        return self.even and self.element.even and not any(self.look)

    def _gain(self, at: Floats) -> Floats:
        if self.element.isotropic:
            return np.empty(0)
        u, v = self.direction(at)
        return self.element.power(u + self.look[0], v + self.look[1])

    @cached_property
    def _gain_by_angle(self) -> Floats:
        angles = np.radians(np.linspace(-90, 90, 0 if self.element.isotropic else 18_001))
        return self._gain(self.edge * np.sin(angles) - self.look[self.axis])

    def _grid(self, density: int) -> Grid:
        look = self.look[self.axis]
        low, high = 0.0 if self.folded else -self.edge - look, self.edge - look
        steps = math.ceil(density * POINTS_PER_LOBE * max((high - low) * self.length, 4))
        step, points = (high - low) / steps, padded(steps + 1) + 2 * MARGIN
        rules = self.mirrored, self.folded, self.to_nulls
        length = self.length if self.element.isotropic and self.length > 8 else 0
        frame = np.array([points, low, high, step, look, self.edge, *self.cap, *rules, length])
        return frame, self._gain(low + step * (np.arange(points) - MARGIN))

    def _fill(
        self, grid: Grid, lobes: Floats, x: Floats, weights: Complexes, wanted: int, crests: Floats
    ) -> float:
        rest = *grid, self._gain_by_angle, wanted
        if x.shape[1] * (1 if self.mirrored else 4) < _FFT_FROM:
            return scan_line(x, weights, _NO_SUMS, *rest, lobes, crests)
        points, low, _, step = grid[0][:4]
        for row in range(len(lobes)):
            one = x[row % len(x)], weights[row % len(weights)]
            sums = sum_by_fft(
                *one, self.mirrored, low - MARGIN * step, step, int(points) // WIDTH + TAPS
            )
            scan_line(one[0][None], one[1][None], sums, *rest, lobes[row : row + 1], crests)
        return lobes[:, DEPTH].min()


@inlined
def _angle(sine: float) -> float:
    """In degrees; NaN stays NaN."""
    return math.degrees(math.asin(np.minimum(np.maximum(sine, -1), 1)))


@kernel
def _widths(lobes: Floats, pair: int, look: float, edge: float, missing: float) -> Floats:
    """A lobe that runs over the edge goes on as its own mirror image."""
    widths = np.empty(len(lobes))
    for row in range(len(lobes)):
        low = _angle((lobes[row, pair] + look) / edge)
        high = _angle((lobes[row, pair + 1] + look) / edge)
        width = high - low
        if math.isnan(width):
            width = 180 + 2 * high if math.isnan(low) else 180 - 2 * low
        widths[row] = missing if math.isnan(width) else edge * width
    return widths
