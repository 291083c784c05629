"""The interface between patterns and everything that is computed from them."""

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from arrayswarm._typing import Floats, Records
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.field import FieldModel
from arrayswarm.antenna.models.fill import Fill
from arrayswarm.antenna.models.lobes import Cut, Lobes, Wanted
from arrayswarm.antenna.models.reading import great_circles
from arrayswarm.antenna.models.reading.rays import Rays
from arrayswarm.antenna.models.reading.shaped import ShapedCut

_BEYOND_HORIZON = 1.01
_AS_HIGH = 0.999  # a sidelobe with this share of the peak's power may be the peak itself
_BEAM_SAMPLES = 6  # for each lobe width
_NO_MAIN_LOBE = np.zeros((1, 4))
_RIVAL, _LISTED = 0.7, 0.05  # of the highest sidelobe: what may exceed it, and what is listed


class PatternModel(FieldModel, ABC):
    """Gives the field of a batch of designs in given directions, and finds its lobes.

    Its settings are in view.py and its field in field.py. A subclass supplies the search along a
    cut and over the plane, and this class reads a whole pattern with them.
    """

    @abstractmethod
    def cut_lobes(self, cut: Cut, batch: Batch, wanted: Wanted) -> Records:
        """Return each design's `LOBES` along one cut."""

    @abstractmethod
    def cut_peaks(self, cut: Cut, design: Batch) -> Floats:
        """Return the places outside one design's main lobe that could be the highest on a cut."""

    @abstractmethod
    def plane_lobes(self, batch: Batch, main_lobes: Floats) -> Records:
        """Return each planar design's `look` and `sidelobe`, given its row of `main_lobes`."""

    @abstractmethod
    def plane_peaks(self, design: Batch, main_lobe: Floats) -> tuple[Floats, Floats]:
        """Return the u and v outside one planar design's main lobe that could be the highest."""

    def read_lobes(self, batch: Batch, wanted: Wanted) -> Lobes:
        """Return what `find_lobes` finds, but for the lobes that fill nulls."""
        lobes = self.find_lobes(batch, wanted)
        return lobes if self.fill is None else self._fill.left_out(batch, lobes)

    def read_sidelobes(self, design: Batch) -> tuple[Floats, Floats]:
        """Return the `sidelobe_peaks`, but for those that fill nulls."""
        return (self if self.fill is None else self._fill).sidelobe_peaks(design)

    @cached_property
    def _fill(self) -> Fill:
        assert self.fill is not None
        return Fill(self, self.fill)

    def find_lobes(self, batch: Batch, wanted: Wanted) -> Lobes:
        """Find each design's highest sidelobe, and whatever else is wanted."""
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
            for row in np.flatnonzero(whole["sidelobe"] > _AS_HIGH * whole["peak"]).tolist():
                design = batch.design(row)
                (whole["look"][row],) = self.power_at(design, 0, *self.references(design))
        return self._with_shoulders(batch, Lobes(whole, cuts))

    def _with_shoulders(self, batch: Batch, lobes: Lobes) -> Lobes:
        """Count what lies inside a planar main lobe, past a first minimum or a shoulder."""
        whole, cuts = lobes
        if self.shoulder and self.separable:
            whole["sidelobe"] = np.max([each["sidelobe"] for each in (whole, *cuts)], axis=0)
        if self._follows_rays:
            rows, u, v = self.rays.peaks(batch, whole, _RIVAL)
            if len(rows):
                np.maximum.at(whole["sidelobe"], rows, self.power_at(batch, rows, u, v))
        return lobes

    def half_power_arcs(self, batch: Batch, looks: Floats, bearings: Floats) -> Floats:
        """Return the half-power points on great circles, as `great_circles.crossings` does."""
        return great_circles.crossings(self, batch, looks, bearings)

    def sidelobe_peaks(self, design: Batch) -> tuple[Floats, Floats]:
        """Return the u and v of every place where one design's highest sidelobe could be."""
        if not self.planar:
            return self._peaks_along(self.cuts[0], design)
        cuts = self._along_cuts(design, Wanted.NULLS) if self.separable else ()
        found = [self.plane_peaks(design, self._main_lobes(cuts))]
        if self.shoulder and self.separable:
            found += [self._peaks_along(cut, design) for cut in self.cuts]
        if self._follows_rays:
            whole = self.find_lobes(design, Wanted.SIDELOBE).whole
            found.append(self.rays.peaks(design, whole, _LISTED)[1:])
        u, v = np.hstack(found)
        return u, v

    def references(self, batch: Batch) -> tuple[Floats, Floats]:
        """Return where each design has 0 dB: in the look direction, or at its beam's peak."""
        if not self.beam:
            return np.zeros(batch.size), np.zeros(batch.size)
        if not self.planar:
            return self.cuts[0].direction(self._shaped[0].read(batch).beam_peaks)
        places = np.array([self._top_of_beam(batch.design(row)) for row in range(batch.size)])
        return places.real.copy(), places.imag.copy()

    def _top_of_beam(self, design: Batch) -> complex:
        """Return the place, u + jv, at which a planar design is highest within its main lobe."""
        ellipse = self.main_ellipse
        peak = complex(*self.peak(design))
        if ellipse.holds(np.array(peak)):
            return peak
        # Such a design is of no use, so samples suffice to show a search the way.
        radii = np.linspace(
            0, 1, math.ceil(_BEAM_SAMPLES * max(ellipse.halves) * self.diameter) + 2
        )
        rim = ellipse.outline(np.linspace(0, 1, 6 * len(radii))) - ellipse.centre
        places = ellipse.centre + np.outer(radii, rim).ravel()
        places = places[np.abs(places + complex(*self.look)) <= 1]
        return places[self.power_at(design, 0, places.real, places.imag).argmax()]

    def peak_power(self, batch: Batch) -> Floats:
        """Return each design's highest power anywhere."""
        lobes = self._without_main_lobe.find_lobes(batch, Wanted.SIDELOBE).whole
        return np.maximum(lobes["look"], lobes["sidelobe"])

    def peak(self, design: Batch) -> tuple[float, float]:
        """Return where one design is highest; of equal lobes, the nearest to the look direction."""
        u, v = (np.append(places, 0.0) for places in self._without_main_lobe.sidelobe_peaks(design))
        power = self.power_at(design, 0, u, v)
        distance = np.hypot(u, v) - 1e-5 * (u + v / 2)  # a tie goes to the positive side
        best = np.argmin(np.where(power >= power.max() * (1 - 1e-9), distance, np.inf))
        return u[best], v[best]

    @cached_property
    def _without_main_lobe(self) -> Self:
        """A model whose highest sidelobe is the peak."""
        bare = replace(self, shoulder=0.0, beam=(), separable=False, columns=0)
        return replace(bare, main_lobe=1e-9, to_nulls=False)

    @property
    def samples_per_design(self) -> int:
        """The most that `find_lobes` keeps in NumPy arrays."""
        if self._follows_rays:
            return self.rays.size
        return self._shaped[0].size if self.beam else 0

    @cached_property
    def _follows_rays(self) -> bool:
        """Two cuts show a separable pattern, unless a scan makes the horizon cut them short."""
        return bool(self.planar and self.shoulder and (any(self.look) or not self.separable))

    @cached_property
    def rays(self) -> Rays:
        return Rays(self, self.main_ellipse)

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
        """Return rows of a planar main lobe's least and largest u, then v."""
        if not self.separable:
            return _NO_MAIN_LOBE if self.ends_on_each_ray else np.array([self.main_ellipse.bounds])
        bounds = []
        for cut, lobes in zip(self.cuts, cuts, strict=True):
            inside = (np.abs(lobes["nulls"] + cut.look) < cut.edge - 1e-12) & self.to_nulls
            endless = [-_BEYOND_HORIZON - cut.look, _BEYOND_HORIZON - cut.look]
            bounds.append(np.clip(np.where(inside, lobes["nulls"], endless), *cut.cap))
        return np.hstack(bounds)
