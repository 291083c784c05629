"""The fast pattern model, for an element pattern times an array factor."""

from functools import cached_property
from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats, Records
from arrayswarm.antenna._kernels import directions as kernels
from arrayswarm.antenna._kernels import sums
from arrayswarm.antenna._kernels.linear.finder import CutFinder
from arrayswarm.antenna._kernels.peak_list import NO_LIST, contents, new_list
from arrayswarm.antenna._kernels.planar.finder import PlaneFinder
from arrayswarm.antenna._kernels.planar.half_power import half_power_arcs
from arrayswarm.antenna._kernels.planar.separable import SeparableFinder
from arrayswarm.antenna._kernels.simd import padded
from arrayswarm.antenna.directions import Directions
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import Cut, Lobes, Wanted
from arrayswarm.antenna.models.reading import great_circles

_SAME_PEAK = 2  # decimals, in lobe widths, to which two peaks must agree to be one


class CompiledModel(PatternModel):
    """Hands each job to a kernel in `_kernels`. `PatternModel` says what the methods do."""

    @staticmethod
    def phasors(x: Floats, y: Floats, u: Floats, v: Floats) -> Complexes:
        return sums.phasors(x, y, u, v)

    @classmethod
    def array_factor(cls, batch: Batch, u: Floats, v: Floats) -> Complexes:
        factor = np.empty((batch.size, len(u)), complex)
        for row in range(batch.size):
            factor[row] = cls.factor_of_rows(batch, np.full(len(u), row), u, v)
        return factor

    @classmethod
    def factor_of_rows(cls, batch: Batch, rows: Any, u: Floats, v: Floats) -> Complexes:
        return sums.factor_of_rows(*batch[:3], rows, u, v)

    def vjp(
        self, design: Batch, u: Floats, v: Floats, shares: Complexes
    ) -> tuple[Floats, Floats, Complexes]:
        return sums.vjp(*design[:3], u, v, shares)

    def directions(self, u: Floats, v: Floats, gain: Floats | None = None) -> Directions:
        found = super().directions(u, v, gain)
        if self.positions is None or u.size * self.positions[0].size > self.largest_matrix:
            return found
        steering = kernels.steering_matrix(*self.positions, found.u, found.v, found.gain)
        return found._replace(steering=steering)

    def power(self, batch: Batch, directions: Directions) -> Floats:
        return self._padded_power(batch, directions)[:, : len(directions.u)]

    def mean_field(self, batch: Batch, directions: Directions) -> Floats:
        return kernels.sum_of_roots(self._padded_power(batch, directions)) / len(directions.u)

    def mask_misses(
        self, batch: Batch, directions: Directions, upper: Floats, lower: Floats, peaks: Floats
    ) -> Floats:
        return kernels.mask_misses(self._padded_power(batch, directions), peaks, upper, lower)

    def _padded_power(self, batch: Batch, directions: Directions) -> Floats:
        u, v, gain, steering = directions
        power = np.empty((batch.size, padded(len(u))))
        if steering is None:
            kernels.power_by_sums(*batch[:3], u, v, gain, power)
        else:
            parts = batch.weights.view(float).reshape(len(power), -1, 2).transpose(1, 0, 2)
            kernels.power_by_product(parts, steering, power)
        return power

    def find_lobes(self, batch: Batch, wanted: Wanted) -> Lobes:
        if not (self.planar or self.beam):  # as in the base class, but with two calls fewer
            lobes = self._cuts[0].find((batch.x, batch.weights), int(wanted), NO_LIST)
            return Lobes(lobes, (lobes,))
        if self._separable is None:
            return super().find_lobes(batch, wanted)
        whole = self._separable.find(batch[:3], 0, NO_LIST)
        if wanted == Wanted.SIDELOBE and not self.shoulder:
            return Lobes(whole, ())
        if Wanted.PEAK in wanted:
            whole["peak"] = self.peak_power(batch)
        return self._with_shoulders(batch, Lobes(whole, self._along_cuts(batch, wanted)))

    def half_power_arcs(self, batch: Batch, looks: Floats, bearings: Floats) -> Floats:
        angles = np.radians(self.scan)
        arcs = great_circles.search_arcs(self)
        return half_power_arcs(*batch[:3], looks, bearings, arcs, *angles, *self.element.table)

    def cut_lobes(self, cut: Cut, batch: Batch, wanted: Wanted) -> Records:
        return self._cuts[cut.axis].find((batch[cut.axis], batch.weights), int(wanted), NO_LIST)

    def cut_peaks(self, cut: Cut, design: Batch) -> Floats:
        peaks = new_list(int(8 * cut.length) + 255)  # four for each lobe, and some to spare
        self._cuts[cut.axis].find((design[cut.axis], design.weights), 0, peaks)
        return contents(peaks)

    def plane_lobes(self, batch: Batch, main_lobes: Floats) -> Records:
        return self._plane.find((*batch[:3], main_lobes), 0, NO_LIST)

    def plane_peaks(self, design: Batch, main_lobe: Floats) -> tuple[Floats, Floats]:
        peaks = new_list(int(256 * (self.cuts[0].length + 2) * (self.cuts[1].length + 2)))
        self._plane.find((*design[:3], main_lobe), 0, peaks)
        places = contents(peaks).view(complex)  # each u is followed by its v
        places = places[np.unique((places * self.diameter).round(_SAME_PEAK), return_index=True)[1]]
        return places.real.copy(), places.imag.copy()

    @cached_property
    def _cuts(self) -> list[CutFinder]:
        return [CutFinder(self, cut) for cut in self.cuts]

    @cached_property
    def _plane(self) -> PlaneFinder:
        return PlaneFinder(self)

    @cached_property
    def _separable(self) -> SeparableFinder | None:
        """A shortcut past the search of the plane, where it is exact."""
        applies = self.columns and self.element.isotropic and self.folded
        return SeparableFinder(self) if applies else None
