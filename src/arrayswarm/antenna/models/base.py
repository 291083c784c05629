"""The interface between patterns and everything that is computed from them."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Complexes, Floats, Records
from arrayswarm.antenna.directions import Directions, cosines
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import Beam, Cut, Ellipse, Lobes, Wanted
from arrayswarm.antenna.models.rays import Rays
from arrayswarm.antenna.models.shaped import ShapedCut
from arrayswarm.antenna.normalised_element import NormalisedElement
from arrayswarm.antenna.quadrature import hemisphere, rings

LEAST_POWER = 1e-30  # keeps the level of an exact null finite
_TERMS_AT_ONCE = 1_000_000
_BEYOND_HORIZON = 1.01
_NO_MAIN_LOBE = np.zeros((1, 4))
_LONGEST_FLANK = 6  # lobe widths, over which rays follow a beam that has no `main_lobe`
_RIVAL, _LISTED = 0.7, 0.05  # of the highest sidelobe: what may exceed it, and what is listed


@dataclass(frozen=True, eq=False, kw_only=True)
class PatternModel(ABC):
    """Gives the field of a batch of designs in given directions, and finds its lobes.

    The fields below say how patterns are read, and what is known of every design that the model
    will see. Unless said, u and v are places: offsets from the look direction. The methods for
    the field are its definition in NumPy, and a subclass supplies the search for lobes.
    """

    size: tuple[float, float]  # no design is larger along x and y; linear if the second is 0
    diameter: float  # or in any direction
    scan: tuple[float, float]  # theta and phi of the look direction
    element: NormalisedElement
    main_lobe: float | tuple[float, float] | None = None
    to_nulls: bool = True  # the main lobe ends at the first minimum, if that is inside `main_lobe`
    # Where the slope falls to this share of its steepest, a shoulder ends the main lobe: see
    # flanks.py. With 0 nothing does, and a planar array's `main_lobe` may hide any lobe.
    shoulder: float = 0.0
    # Shaped beams as (start, stop), in degrees. A planar array has one: along x, then along y.
    beam: tuple[tuple[float, float], ...] = ()
    separable: bool = False  # a planar main lobe is then a box, and otherwise an ellipse
    columns: int = 0  # if every design is so many columns, and its weights a row times a column
    mirrored: bool = False  # every design is symmetric
    both_axes: bool = False  # and is so in x alone, and in y alone
    real: bool = False  # every weight is real
    positions: tuple[Floats, Floats] | None = None  # if every design has the same ones
    centre: tuple[float, float] = (0.0, 0.0)  # where users see the origin of a batch's positions
    thinned: bool = False  # an element of weight 0 is off, and no part of its design
    density: int = 1  # of the grids, as a multiple of those that suffice for a search

    azimuth: ClassVar[bool] = False  # whether it reads only the array's own plane: see azimuth.py
    half_span: ClassVar[int] = 90  # users' angles run from minus this to plus this

    @staticmethod
    def cosines(theta: ArrayLike, phi: ArrayLike = 0.0) -> tuple[Floats, Floats]:
        """The true u and v of angles as users give them."""
        return cosines(theta, phi)

    @cached_property
    def planar(self) -> bool:
        return bool(self.size[1] > 0)

    @cached_property
    def look(self) -> tuple[float, float]:
        """The true u and v of the look direction."""
        u, v = self.cosines(*self.scan)
        return float(u), float(v)

    @cached_property
    def folded(self) -> bool:
        """Whether every pattern is the same at opposite places, so that half of it tells all."""
        centred = not any(self.look) and not any(map(sum, self.beam))
        return bool((self.mirrored or self.real) and self.element.even and centred)

    @property
    def ends_on_each_ray(self) -> bool:
        """Whether a planar main lobe has no set shape, but ends at each ray's first minimum."""
        return not (self.separable or self.main_lobe or self.beam)

    @cached_property
    def cuts(self) -> tuple[Cut, ...]:
        """Along u and, if the array is planar, along v."""
        return tuple(map(self._cut, range(2 if self.planar else 1)))

    def _cut(self, axis: int) -> Cut:
        look, beams = self.look[axis], []
        for angles in self.beam[axis : axis + 1] if self.planar else self.beam:
            low, high = (float(u) - look for u in cosines(angles)[0])
            cap = self._cap(axis, sum(angles) / 2, (low + high) / 2)
            beams.append(Beam((low, high), cap if self.main_lobe or self.shoulder else (low, high)))
        edge = math.sqrt(max(1 - self.look[1 - axis] ** 2, 1e-12))
        length, cap = float(self.size[axis]) + self.element.size, self._cap(axis, self.scan[0], 0)
        return Cut(axis, length, look, edge, cap, tuple(beams))

    def _cap(self, axis: int, theta: float, place: float) -> tuple[float, float]:
        """The ends of `main_lobe`: about an angle if the array is linear, or else about a place."""
        if self.main_lobe is None:
            return -math.inf, math.inf
        halves = np.resize(self.main_lobe, 2)[axis] * np.array([-0.5, 0.5])
        if self.planar:
            low, high = place + cosines(halves)[0]
        else:
            low, high = cosines(np.clip(theta + halves, -90, 90))[0] - self.look[0]
        return float(low), float(high)

    @cached_property
    def beam_ellipse(self) -> Ellipse | None:
        """A planar array's shaped beam."""
        if not self.beam:
            return None
        (left, right), (bottom, top) = (cut.beams[0].edges for cut in self.cuts)
        centre = complex(left + right, bottom + top) / 2
        return Ellipse(centre, ((right - left) / 2, (top - bottom) / 2))

    @cached_property
    def _ellipse(self) -> Ellipse:
        """As far as a planar main lobe can reach."""
        centre, least = self.beam_ellipse or (0j, (0.0, 0.0))
        if self.main_lobe:
            halves = np.maximum(least, [cut.cap[1] for cut in self.cuts])
        else:
            flanks = [min(_LONGEST_FLANK / max(cut.length, 1), 2) for cut in self.cuts]
            halves = np.add(least, flanks if self.shoulder else 0)
        return Ellipse(centre, (float(halves[0]), float(halves[1])))

    def gain(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """The element's power."""
        return self.element.power(np.add(u, self.look[0]), np.add(v, self.look[1]))

    def angles(self, u: float, v: float) -> tuple[float, float]:
        """Theta and phi of a place. Theta has a sign if the array is linear."""
        u, v = round(u + self.look[0], 8) + 0.0, round(v + self.look[1], 8) + 0.0
        sine = math.hypot(u, v) if self.planar else u
        theta = math.degrees(math.asin(sine)) if abs(sine) < 1 - 1e-7 else math.copysign(90, sine)
        return theta, math.degrees(math.atan2(v, u)) % 360 if self.planar else 0.0

    # The field.

    @staticmethod
    def phasors(x: Floats, y: Floats, u: Floats, v: Floats) -> Complexes:
        """exp(j 2 pi (x u + y v)): a row for each direction, and a column for each element."""
        return np.exp(2j * np.pi * (np.outer(u, x) + np.outer(v, y)))

    @classmethod
    def array_factor(cls, batch: Batch, u: Floats, v: Floats) -> Complexes:
        """A row for each design, and a column for each direction."""
        factor = np.empty((batch.size, len(u)), complex)
        most = _TERMS_AT_ONCE // batch.x.shape[1]
        for row in range(batch.size):
            (x,), (y,), (weights,) = batch.design(row)
            for part in (slice(first, first + most) for first in range(0, len(u), most)):
                factor[row, part] = cls.phasors(x, y, u[part], v[part]) @ weights
        return factor

    @classmethod
    def factor_of_rows(cls, batch: Batch, rows: Any, u: Floats, v: Floats) -> Complexes:
        """The array factor of design rows[k] at place k."""
        factor = np.empty(len(u), complex)
        for row in np.unique(rows):
            own = rows == row
            factor[own] = cls.array_factor(batch.design(row), u[own], v[own])[0]
        return factor

    def power_at(self, batch: Batch, rows: Any, u: Floats, v: Floats) -> Floats:
        """Likewise the power, for places of any shape, to which `rows` is broadcast."""
        rows = np.broadcast_to(rows, u.shape).flatten()
        factor = self.factor_of_rows(batch, rows, u.flatten(), v.flatten()).reshape(u.shape)
        power = factor.real**2 + factor.imag**2
        return power if self.element.isotropic else power * self.gain(u, v)

    def vjp(
        self, design: Batch, u: Floats, v: Floats, shares: Complexes
    ) -> tuple[Floats, Floats, Complexes]:
        """One design's derivatives of Re(sum of shares * array factor) by x, y and the weights.

        A weight's is that by its real part plus j times that by its imaginary part.
        """
        terms = self.phasors(design.x[0], design.y[0], u, v) * shares[:, None]
        by_phase = -2 * np.pi * (terms * design.weights).imag
        return u[None] @ by_phase, v[None] @ by_phase, terms.conj().sum(axis=0)[None]

    def directions(self, u: Floats, v: Floats, gain: Floats | None = None) -> Directions:
        """Directions by their true u and v; `gain` replaces the element's."""
        gain = self.element.power(u, v) if gain is None else gain
        return Directions(u - self.look[0], v - self.look[1], gain)

    def at_places(self, u: Floats, v: Floats) -> Directions:
        return self.directions(u + self.look[0], v + self.look[1])

    @cached_property
    def sphere(self) -> Directions:
        """Directions whose powers add up to the mean over the sphere."""
        return self.directions(*(hemisphere if self.planar else rings)(self.diameter, self.element))

    def power(self, batch: Batch, directions: Directions) -> Floats:
        """A row for each design, and a column for each direction."""
        return np.abs(self.array_factor(batch, directions.u, directions.v)) ** 2 * directions.gain

    def mean_field(self, batch: Batch, directions: Directions) -> Floats:
        return np.sqrt(self.power(batch, directions)).mean(axis=1)

    def mask_misses(
        self, batch: Batch, directions: Directions, upper: Floats, lower: Floats, peaks: Floats
    ) -> Floats:
        """Rows of the sum of squares, the sum and the worst of each design's misses in dB.

        Levels are relative to a design's highest sample, or to its entry of `peaks` if higher.
        """
        power = np.maximum(self.power(batch, directions), LEAST_POWER)
        levels = 10 * np.log10(power / np.maximum(power.max(axis=1), peaks)[:, None])
        misses = np.maximum(np.maximum(levels - upper, lower - levels), 0)
        return np.array([(misses**2).sum(axis=1), misses.sum(axis=1), misses.max(axis=1)])

    # The lobes.

    @abstractmethod
    def cut_lobes(self, cut: Cut, batch: Batch, wanted: Wanted) -> Records:
        """Each design's `LOBES` along one cut."""

    @abstractmethod
    def cut_peaks(self, cut: Cut, design: Batch) -> Floats:
        """The places outside one design's main lobe that could be the highest on a cut."""

    @abstractmethod
    def plane_lobes(self, batch: Batch, main_lobes: Floats) -> Records:
        """Each planar design's `look` and `sidelobe`, given its row of `main_lobes`."""

    @abstractmethod
    def plane_peaks(self, design: Batch, main_lobe: Floats) -> tuple[Floats, Floats]:
        """The u and v outside one planar design's main lobe that could be the highest."""

    def find_lobes(self, batch: Batch, wanted: Wanted) -> Lobes:
        """Each design's highest sidelobe, and whatever else is wanted."""
        if not self.planar:
            lobes = self._along(self.cuts[0], batch, wanted)
            return Lobes(lobes, (lobes,))
        along_cuts = self.separable or wanted & (Wanted.NULLS | Wanted.HALF_POWER)
        cuts = self._along_cuts(batch, wanted) if along_cuts else ()
        whole = self.plane_lobes(batch, self._main_lobes(cuts))
        if Wanted.PEAK in wanted or self.beam:
            whole["peak"] = self.peak_power(batch)
        if self.beam:
            whole["look"] = whole["peak"]
        if self.shoulder and self.separable:
            whole["sidelobe"] = np.max([lobes["sidelobe"] for lobes in (whole, *cuts)], axis=0)
        elif self.shoulder:
            rows, u, v = self.rays.peaks(batch, whole, _RIVAL)
            np.maximum.at(whole["sidelobe"], rows, self.power_at(batch, rows, u, v))
        return Lobes(whole, cuts)

    def sidelobe_peaks(self, design: Batch) -> tuple[Floats, Floats]:
        """The u and v of every place where one design's highest sidelobe could be."""
        if not self.planar:
            return self._peaks_along(self.cuts[0], design)
        cuts = self._along_cuts(design, Wanted.NULLS) if self.separable else ()
        found = [self.plane_peaks(design, self._main_lobes(cuts))]
        if self.shoulder and self.separable:
            found += [self._peaks_along(cut, design) for cut in self.cuts]
        elif self.shoulder:
            whole = self.find_lobes(design, Wanted.SIDELOBE).whole
            found.append(self.rays.peaks(design, whole, _LISTED)[1:])
        u, v = np.hstack(found)
        return u, v

    def references(self, batch: Batch) -> tuple[Floats, Floats]:
        """Where each design's levels are taken from: the look direction, or its beam's peak."""
        if not self.beam:
            return np.zeros(batch.size), np.zeros(batch.size)
        if not self.planar:
            return self.cuts[0].direction(self._shaped[0].read(batch).beam_peaks)
        u, v = np.transpose([self.peak(batch.design(row)) for row in range(batch.size)]).copy()
        return u, v

    def peak_power(self, batch: Batch) -> Floats:
        """Each design's highest power anywhere."""
        lobes = self._without_main_lobe.find_lobes(batch, Wanted.SIDELOBE).whole
        return np.maximum(lobes["look"], lobes["sidelobe"])

    def peak(self, design: Batch) -> tuple[float, float]:
        """Where one design is highest; of equal lobes, the nearest to the look direction."""
        u, v = (np.append(places, 0.0) for places in self._without_main_lobe.sidelobe_peaks(design))
        power = np.abs(self.array_factor(design, u, v)[0]) ** 2 * self.gain(u, v)
        distance = np.hypot(u, v) - 1e-5 * (u + v / 2)  # a tie goes to the positive side
        best = np.argmin(np.where(power >= power.max() * (1 - 1e-9), distance, np.inf))
        return u[best], v[best]

    @cached_property
    def _without_main_lobe(self) -> Self:
        """A model whose highest sidelobe is the peak."""
        bare = replace(self, shoulder=0.0, beam=(), separable=False, columns=0)
        return replace(bare, main_lobe=1e-9, to_nulls=False)

    @cached_property
    def rays(self) -> Rays:
        return Rays(self, self._ellipse)

    @cached_property
    def _shaped(self) -> list[ShapedCut]:
        return [ShapedCut(self, cut) for cut in self.cuts]

    def _along(self, cut: Cut, batch: Batch, wanted: Wanted) -> Records:
        if cut.beams:
            return self._shaped[cut.axis].read(batch).lobes
        return self.cut_lobes(cut, batch, wanted)

    def _peaks_along(self, cut: Cut, design: Batch) -> tuple[Floats, Floats]:
        if cut.beams:
            return cut.direction(self._shaped[cut.axis].read(design).sidelobe_peaks)
        return cut.direction(self.cut_peaks(cut, design))

    def _along_cuts(self, batch: Batch, wanted: Wanted) -> tuple[Records, ...]:
        return tuple(self._along(cut, batch, wanted | Wanted.NULLS) for cut in self.cuts)

    def _main_lobes(self, cuts: tuple[Records, ...]) -> Floats:
        """Rows of a planar main lobe's least and largest u, then v."""
        if not self.separable:
            return _NO_MAIN_LOBE if self.ends_on_each_ray else np.array([self._ellipse.bounds])
        bounds = []
        for cut, lobes in zip(self.cuts, cuts, strict=True):
            inside = (np.abs(lobes["nulls"] + cut.look) < cut.edge - 1e-12) & self.to_nulls
            endless = [-_BEYOND_HORIZON - cut.look, _BEYOND_HORIZON - cut.look]
            bounds.append(np.clip(np.where(inside, lobes["nulls"], endless), *cut.cap))
        return np.hstack(bounds)
