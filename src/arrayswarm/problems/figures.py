"""Each quantity of a batch of designs, in its natural sign and unit."""

import math
from functools import cached_property, reduce

import numpy as np

from arrayswarm.antenna.directions import Batch, Directions, cosines
from arrayswarm.antenna.lanes import WIDTH, load, splat, sqrt, total
from arrayswarm.antenna.scanner import (
    HALVES,
    LOOK,
    NULLS,
    PEAK,
    SIDE,
    WITH_HALVES,
    WITH_NULLS,
    WITH_PEAK,
)
from arrayswarm.antenna.survey import Scan, Survey
from arrayswarm.arrays import Floats
from arrayswarm.jit import kernel
from arrayswarm.problems.goal import Goal
from arrayswarm.problems.masking import MaskSamples

NULL_WEIGHT = 100  # in the three null fitness functions
WIDEST = 360.0  # stands for a width that does not exist
_RANGE = 1e30  # ratios of power are kept within this, so that levels stay finite

# What each quantity needs of a scan; those not here need no scan.
_NEEDS = {
    "psll_db": 0,
    "fnbw_deg": WITH_NULLS,
    "hpbw_deg": WITH_HALVES,
    "fit2": WITH_PEAK,
    "fit3": WITH_PEAK,
}


class Figures:
    """The methods that bear a quantity's name take a batch and its scan."""

    def __init__(self, survey: Survey, goal: Goal, least_distance: float | None) -> None:
        self.survey, self.goal, self.least_distance = survey, goal, least_distance or 0.0
        needs = [_NEEDS[name] for name in goal.quantities if name in _NEEDS]
        self.wanted = sum(set(needs)) if needs else None
        self.from_peak = bool(goal.quantities & {"fit2", "fit3"})  # or else from the look direction
        self.depths = 10 ** (np.array([null.level for null in goal.nulls]) / 20)

    def scan(self, batch: Batch) -> Scan | None:
        return None if self.wanted is None else self.survey.scan(batch, self.wanted)

    @cached_property
    def spots(self) -> Directions:
        """The look direction, then the nulls."""
        angles = [self.survey.scan_angles, *(null[:2] for null in self.goal.nulls)]
        return self.survey.directions(*cosines(*np.transpose(angles)))

    @cached_property
    def mask(self) -> MaskSamples:
        assert self.goal.mask is not None
        return MaskSamples(self.goal.mask, self.goal.mask_step, self.survey)

    @cached_property
    def spread(self) -> Directions:
        """The 1,800 angles of the mean level; in a planar array, in both principal planes."""
        theta = np.linspace(-90, 90, 1800)
        cuts = [cosines(theta, phi) for phi in (0, 90)[: 1 + self.survey.planar]]
        return self.survey.directions(*np.hstack(cuts))

    def psll_db(self, batch: Batch, scan: Scan) -> Floats:
        return _decibels(scan.whole[:, SIDE], scan.whole[:, LOOK])

    def fnbw_deg(self, batch: Batch, scan: Scan) -> Floats:
        return reduce(np.maximum, self.widths(scan, NULLS))

    def hpbw_deg(self, batch: Batch, scan: Scan) -> Floats:
        return reduce(np.maximum, self.widths(scan, HALVES))

    def widths(self, scan: Scan, pair: int) -> list[Floats]:
        cuts = zip(self.survey.cuts, scan.cuts, strict=True)
        return [cut.width(lobes, pair, WIDEST) for cut, lobes in cuts]

    def null_levels(self, batch: Batch, scan: Scan | None) -> list[Floats]:
        power = self.spots.power(batch)
        reference = scan.whole[:, PEAK] if scan and self.from_peak else power[:, 0]
        return [_decibels(power[:, k + 1], reference) for k in range(len(self.depths))]

    def null_db(self, batch: Batch, scan: Scan) -> Floats:
        return np.max(self.null_levels(batch, scan), axis=0)

    def mask_error(self, batch: Batch, scan: Scan) -> Floats:
        return self.mask.errors(batch)[0]

    def mask_area(self, batch: Batch, scan: Scan) -> Floats:
        return self.mask.errors(batch)[1]

    def mask_worst_db(self, batch: Batch, scan: Scan) -> Floats:
        return self.mask.errors(batch)[2]

    def directivity_dbi(self, batch: Batch, scan: Scan) -> Floats:
        return _decibels(self.spots.power(batch)[:, 0], self.survey.sphere.power(batch).sum(axis=1))

    def aperture(self, batch: Batch, scan: Scan) -> Floats:
        return _pairs(batch.x, batch.y, 0.0)[0] if self.survey.planar else np.ptp(batch.x, axis=1)

    def overlap(self, batch: Batch, scan: Scan) -> Floats:
        """The sum of the amounts by which pairs are too near; if none is, minus the least room."""
        return _pairs(batch.x, batch.y, self.least_distance)[1]

    def dynamic_range_db(self, batch: Batch, scan: Scan) -> Floats:
        power = np.abs(batch.weights) ** 2
        return _decibels(power.max(axis=1), power.min(axis=1))

    # Equations 8, 10 and 11 of the FPSO paper.

    def fit1(self, batch: Batch, scan: Scan) -> Floats:
        return self._fit(batch, self.mean_field(batch), scan)

    fit2 = fit1  # but from the peak

    def fit3(self, batch: Batch, scan: Scan) -> Floats:
        return self._fit(batch, np.sqrt(scan.whole[:, SIDE]), scan)

    def mean_field(self, batch: Batch) -> Floats:
        return _root_sums(self.spread.power(batch)) / len(self.spread.u)

    def _fit(self, batch: Batch, sidelobes: Floats, scan: Scan) -> Floats:
        spots = self.spots.power(batch)
        reference = scan.whole[:, PEAK] if self.from_peak else spots[:, 0]
        return _null_fitness(spots, reference.copy(), sidelobes, self.depths)


@kernel
def _decibels(power: Floats, reference: Floats) -> Floats:
    levels = np.empty(len(power))
    for k in range(len(power)):
        ratio = power[k] / reference[k] if reference[k] > 0 else _RANGE
        levels[k] = 10 * math.log10(min(max(ratio, 1 / _RANGE), _RANGE))
    return levels


@kernel
def _null_fitness(spots: Floats, reference: Floats, sidelobes: Floats, depths: Floats) -> Floats:
    fitness = np.empty(len(spots))
    for row in range(len(spots)):
        scale = 1 / math.sqrt(reference[row])
        value = abs(math.sqrt(spots[row, 0]) * scale - 1) + sidelobes[row] * scale
        for k, depth in enumerate(depths):
            value += NULL_WEIGHT * abs(math.sqrt(spots[row, k + 1]) * scale - depth)
        fitness[row] = value if value < _RANGE else _RANGE
    return fitness


@kernel
def _root_sums(power: Floats) -> Floats:
    sums = np.empty(len(power))
    for row in range(len(power)):
        roots = splat(0.0)
        for k in range(0, power.shape[1], WIDTH):
            roots = roots + sqrt(load(power, (row, k)))
        sums[row] = total(roots)
    return sums


@kernel
def _pairs(x: Floats, y: Floats, least: float) -> Floats:
    """The largest distance and the overlap, as rows."""
    figures = np.empty((2, len(x)))
    for row in range(len(x)):
        nearest, farthest, shortfall = np.inf, 0.0, 0.0
        for i in range(x.shape[1]):
            for j in range(i):
                square = (x[row, i] - x[row, j]) ** 2 + (y[row, i] - y[row, j]) ** 2
                nearest, farthest = min(nearest, square), max(farthest, square)
                if square < least * least:
                    shortfall += least - math.sqrt(square)
        figures[0, row] = math.sqrt(farthest)
        figures[1, row] = shortfall if shortfall else least - math.sqrt(nearest)
    return figures
