"""Everything that is measured on a pattern, for batches of linear or planar designs alike."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm.antenna.cut import Cut
from arrayswarm.antenna.directions import Batch, Directions, cosines
from arrayswarm.antenna.element import Element
from arrayswarm.antenna.plane import Plane
from arrayswarm.antenna.product import Product
from arrayswarm.antenna.quadrature import hemisphere, rings
from arrayswarm.antenna.scanner import (
    LOOK,
    NULLS,
    PEAK,
    SIDE,
    WITH_NULLS,
    WITH_PEAK,
)
from arrayswarm.antenna.sums import array_factor
from arrayswarm.arrays import Floats

_NO_LOBE = np.zeros((1, 4))


class Scan(NamedTuple):
    whole: Floats  # LOOK, SIDE and PEAK over all of visible space
    cuts: tuple[Floats, ...]  # every column, along u and, if planar, along v


@dataclass(frozen=True, eq=False)
class Survey:
    size: tuple[float, float]  # no design is larger along x and y; linear if the second is 0
    diameter: float  # or in any direction
    scan_angles: tuple[float, float]
    element: Element
    main_lobe: float | tuple[float, float] | None = None
    separable: bool = False  # a planar main lobe is then a box, and otherwise an ellipse
    columns: int = 0  # if every design is so many columns, and its weights a row times a column
    to_nulls: bool = True  # if not, the main lobe is the whole of `main_lobe`
    mirrored: bool = False  # every design is symmetric
    real: bool = False  # every weight is real
    positions: tuple[Floats, Floats] | None = None  # if every design has the same ones
    density: int = 1

    @cached_property
    def planar(self) -> bool:
        return self.size[1] > 0

    @cached_property
    def look(self) -> tuple[float, float]:
        u, v = cosines(*self.scan_angles)
        return float(u), float(v)

    @cached_property
    def cuts(self) -> tuple[Cut, ...]:
        rules = self.to_nulls, self.mirrored, self.mirrored or self.real
        return tuple(
            Cut(self.size[axis], self.look, self.element, axis, cap, *rules, density=self.density)
            for axis, cap in enumerate(map(self._cap, range(1 + self.planar)))
        )

    def _cap(self, axis: int) -> tuple[float, float]:
        if self.main_lobe is None:
            return -math.inf, math.inf
        middle, half = (
            0.0 if self.planar else self.scan_angles[0],
            np.resize(self.main_lobe, 2)[axis] / 2,
        )
        low, high = (
            cosines(np.clip([middle - half, middle + half], -90, 90))[0] - cosines(middle)[0]
        )
        return low, high

    @cached_property
    def _plane(self) -> Plane:
        rules = self.separable, not (self.separable or self.main_lobe), self.mirrored or self.real
        density = min(self.density, 2 if self.diameter < 20 else 1)
        return Plane(self.size, self.diameter, self.look, self.element, *rules, density=density)

    @cached_property
    def _product(self) -> Product | None:
        applies = self.columns and self.element.isotropic and self.cuts[0].folded
        return Product(self.cuts, self.columns) if applies else None

    @cached_property
    def _everywhere(self) -> "Survey":
        """The same with no main lobe, so that its highest sidelobe is the peak."""
        return replace(self, main_lobe=1e-9, to_nulls=False, separable=False, columns=0)

    def scan(self, batch: Batch, wanted: int = 0) -> Scan:
        if not self.planar:
            lobes = self.cuts[0].scan(batch.x, batch.weights, wanted)
            return Scan(lobes, (lobes,))
        product = self._product
        cuts = self.scan_cuts(batch, wanted) if wanted or (self.separable and not product) else ()
        whole = product.scan(batch) if product else self._plane.scan(batch, self._main_lobes(cuts))
        if wanted & WITH_PEAK:
            whole[:, PEAK] = self.planar_peaks(batch)
        return Scan(whole, cuts)

    def planar_peaks(self, batch: Batch) -> Floats:
        return self._everywhere.scan(batch).whole[:, [LOOK, SIDE]].max(axis=1)

    def scan_cuts(self, batch: Batch, wanted: int) -> tuple[Floats, ...]:
        wanted |= WITH_NULLS
        return tuple(
            cut.scan(batch.y if cut.axis else batch.x, batch.weights, wanted) for cut in self.cuts
        )

    def _main_lobes(self, cuts: tuple[Floats, ...]) -> Floats:
        if not self.separable:
            return np.array([self.cuts[0].cap + self.cuts[1].cap]) if self.main_lobe else _NO_LOBE
        bounds = []
        for cut, lobes in zip(self.cuts, cuts, strict=True):
            nulls, look = lobes[:, NULLS : NULLS + 2], self.look[cut.axis]
            inside = (np.abs(nulls + look) < cut.edge - 1e-12) & self.to_nulls
            bounds.append(np.clip(np.where(inside, nulls, [-1.01 - look, 1.01 - look]), *cut.cap))
        return np.hstack(bounds)

    def crests(self, design: Batch) -> tuple[Floats, Floats]:
        """Where one design's highest sidelobe could be: u and v, less the look direction's."""
        if not self.planar:
            return self.cuts[0].direction(self.cuts[0].crests(design.x, design.weights))
        cuts = self.scan_cuts(design, 0) if self.separable else ()
        return self._plane.crests(design, self._main_lobes(cuts))

    def peak(self, design: Batch) -> tuple[float, float]:
        """Where one design's pattern is highest; of equal lobes, the nearest to the look."""
        u, v = (np.append(places, 0.0) for places in self._everywhere.crests(design))
        power = np.abs(array_factor(*design, u, v)[0]) ** 2 * self.gain(u, v)
        distance = np.hypot(u, v) - 1e-5 * (u + v / 2)  # a tie goes to the positive side
        best = np.argmin(np.where(power >= power.max() * (1 - 1e-9), distance, np.inf))
        return u[best], v[best]

    def gain(self, u: ArrayLike, v: ArrayLike) -> Floats:
        return self.element.power(np.add(u, self.look[0]), np.add(v, self.look[1]))

    def directions(self, u: Floats, v: Floats, gain: Floats | None = None) -> Directions:
        """Directions by their true u and v; `gain` replaces the element's."""
        gain = self.element.power(u, v) if gain is None else gain
        return Directions(u - self.look[0], v - self.look[1], gain, self.positions)

    @cached_property
    def sphere(self) -> Directions:
        """Directions whose powers add up to the mean over the sphere."""
        return self.directions(*(hemisphere if self.planar else rings)(self.diameter, self.element))

    def angles(self, u: float, v: float) -> tuple[float, float]:
        """Theta and phi of a place. Theta has a sign if the array is linear."""
        u, v = round(u + self.look[0], 8) + 0.0, round(v + self.look[1], 8) + 0.0
        sine = math.hypot(u, v) if self.planar else u
        theta = math.degrees(math.asin(sine)) if abs(sine) < 1 - 1e-7 else math.copysign(90, sine)
        return theta, math.degrees(math.atan2(v, u)) % 360 if self.planar else 0.0
