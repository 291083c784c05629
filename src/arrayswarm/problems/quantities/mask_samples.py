"""Where a mask is checked: at samples along its cuts, and over each of its areas.

Levels are relative to the highest sample or, in a planar array, whose peak may lie in no cut, to
the true peak. Limits in dBi are relative to a gain far above any array's, so that they are negative
too. Without a `mask_step`, each sample counts for the angle that it stands for, so errors compare
with those at a step of one degree; and a search sees the mask drawn in a little, so that it holds
between the samples.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.directions import cosines
from arrayswarm.antenna.mask import FAR_ABOVE_DBI, Mask, Region
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.field import LEAST_POWER
from arrayswarm.antenna.models.reading.dips import Dips
from arrayswarm.antenna.models.reading.refine import refine
from arrayswarm.checks import InputError
from arrayswarm.problems.quantities.patterns import (
    HUGE_DB,
    Patterns,
    Setup,
    level_db,
    mean_power,
    once,
)

_CUT_POINTS_PER_LOBE, _AREA_POINTS_PER_LOBE = 32, 6
_RISE = 0.05  # dB; no peak rises further between two samples of a cut
_DEEP = -10.0  # dB; a dip below this may be narrower than the samples' step
_AREA_RISE = 2.0  # and between those of an area
_REACHES = 1.0, 1.0, 0.4, 0.15  # in steps of the grid
_MOST_AREA_POINTS = 4_000_000
_FIRST_KEY = 10.0  # of a cut's samples; those of an area are its places, which lie nearer to 0
_NO_PEAKS = np.zeros(1)

FAR_ABOVE = 10 ** (FAR_ABOVE_DBI / 10)  # times the mean power


class Picked(NamedTuple):
    """Some places of one design, as offsets from the look direction, and the limits there."""

    u: Floats
    v: Floats
    upper: Floats
    lower: Floats
    weights: Floats  # rows of their weights in the sum of squares and in the area
    keys: Any  # the nearest marks the same place in a design nearby


def drawn_in(upper: Floats, lower: Floats, margin: float) -> tuple[Floats, Floats]:
    """Return the limits, tighter by `margin` where there is room; the peak's own 0 dB stays."""
    margins = np.minimum(margin, (upper - lower) / 4)
    return upper - margins * (upper < 0), lower + margins


def _misses(power: Floats, peaks: Any, upper: Floats, lower: Floats) -> Floats:
    """Return the misses in dB, which are negative inside the mask."""
    levels = 10 * np.log10(np.maximum(power, LEAST_POWER) / np.maximum(peaks, LEAST_POWER))
    return np.maximum(np.where(upper < 0, levels - upper, -np.inf), lower - levels)


def _lobe_width(model: PatternModel) -> float:
    return math.degrees(1 / max(model.diameter + model.element.size, 4))


def _search_margin(setup: Setup) -> float:
    between_samples = setup.mask_step is None and setup.model.density == 1
    return setup.mask_margin + _RISE * between_samples


class CutSamples:
    """All the cuts, at even steps and at the mask's corners."""

    def __init__(self, mask: Mask, setup: Setup) -> None:
        model = setup.model
        given = setup.mask_step
        step = given or 1 / math.ceil(_CUT_POINTS_PER_LOBE * model.density / _lobe_width(model))
        steps = np.arange(-(last := int(model.domain.half_span / step + 1e-9)), last + 1)
        theta = np.union1d((steps * step).round(9), mask.corners.round(9))
        cuts = mask.cuts(model.planar)
        self._model = model
        self._weights = np.array([[1.0 if given else step], [step]])
        self.directions = model.directions(*np.hstack([model.cosines(theta, phi) for phi in cuts]))
        upper, lower = np.hstack([mask.limits(theta, phi) for phi in cuts])
        self.limits = drawn_in(upper, lower, _search_margin(setup))
        is_deep = np.isfinite(lower) & (lower < _DEEP) & (given is None)
        self.has_dips = bool(is_deep.any())
        self._dips = Dips(self.directions, self.limits[1], is_deep) if self.has_dips else None
        self.in_dbi = mask.has_gains

    def totals(self, batch: Batch, peaks: Floats) -> Floats:
        """Return rows of the weighted sum of the squared misses, of the misses, and the worst."""
        totals = self._model.mask_misses(batch, self.directions, *self.limits, peaks)
        if self._dips:  # the worst of them counts as one more sample
            misses = np.maximum(self._worst_dips(batch, peaks), 0)
            totals = np.array(
                [totals[0] + misses**2, totals[1] + misses, np.fmax(totals[2], misses)]
            )
        totals[:2] *= self._weights
        return totals

    def _worst_dips(self, batch: Batch, peaks: Floats, power: Floats | None = None) -> Floats:
        """Return each design's largest miss at the bottom of a dip; -inf if it has no dip."""
        assert self._dips is not None
        power = self._model.power(batch, self.directions) if power is None else power
        peaks = np.maximum(peaks, power.max(axis=1))
        rows, _, u, v, lower = self._dips.find(power)
        misses = _misses(self._model.power_at(batch, rows, u, v), peaks[rows], 0 * lower, lower)
        worst = np.full(batch.size, -np.inf)
        np.maximum.at(worst, rows, misses)
        return worst

    def worst(self, batch: Batch, peaks: Floats) -> Floats:
        """Return each design's largest miss, which is negative if it has room to spare."""
        power = self._model.power(batch, self.directions)
        peaks = np.maximum(peaks, power.max(axis=1))
        upper, lower = self.limits
        (capped,), (floored,) = np.nonzero(upper < 0), np.nonzero(lower > -np.inf)
        highest = (power[:, capped] / 10 ** (upper[capped] / 10)).max(axis=1, initial=0)
        lowest = (power[:, floored] / 10 ** (lower[floored] / 10)).min(axis=1, initial=np.inf)
        worst = np.maximum(level_db(highest, peaks), level_db(peaks, lowest))
        return np.maximum(worst, self._worst_dips(batch, peaks, power)) if self._dips else worst

    def pick(self, design: Batch, peak: float, margin: float, least: float, tops: bool) -> Picked:
        """Return where the miss is above `least`; with `tops`, only about its local maxima."""
        upper, lower = drawn_in(*self.limits, margin)
        power = self._model.power(design, self.directions)
        misses = _misses(power[0], peak, upper, lower)
        (rows,) = np.nonzero(misses > least)
        if tops:
            around = np.pad(misses[rows], 1, constant_values=-np.inf)
            top = (misses[rows] >= around[:-2]) & (misses[rows] >= around[2:])
            rows = rows[top | np.roll(top, 1) | np.roll(top, -1) | (np.diff(rows, prepend=-2) > 1)]
        u, v, weights = *self.directions[:2], self._weights.repeat(len(rows), axis=1)
        picked = Picked(u[rows], v[rows], upper[rows], lower[rows], weights, rows + _FIRST_KEY)
        if self._dips is None:
            return picked
        _, samples, u, v, lower = self._dips.find(power)
        lower = lower + margin
        misses = _misses(self._model.power_at(design, 0, u, v), peak, 0 * lower, lower)
        weights = self._weights * (misses == misses.max(initial=0))
        dips = Picked(u, v, 0 * lower, lower, weights, samples + _FIRST_KEY + 1j)
        both = zip(picked, (part[..., misses > least] for part in dips), strict=True)
        return Picked._make(map(np.hstack, both))


class AreaSamples:
    """One area, on a grid of theta and phi. Its errors are the mean of those of its cuts.

    The grid is coarse, so the search closes in on the largest misses, and the worst of them counts
    as one more sample. A place on the grid is its row plus j times its column.
    """

    has_dips = False  # none that are sought apart

    def __init__(self, mask: Mask, bounds: tuple[float, ...], setup: Setup) -> None:
        model = setup.model
        given = setup.mask_step
        (start, stop, first, span) = bounds
        step = given or _lobe_width(model) / (_AREA_POINTS_PER_LOBE * min(model.density, 2))
        outermost = 1 if given else math.sin(math.radians(max(-start, stop)))
        rows, columns = (
            math.ceil(angle / step - 1e-9) + 1 for angle in (stop - start, span * outermost)
        )
        if rows * columns > _MOST_AREA_POINTS:
            raise InputError("the mask's area needs too many samples; give a larger mask_step")
        self._model = model
        self._mask = mask
        self._margin = _search_margin(setup)
        self._axes = np.linspace(start, stop, rows), np.linspace(first, first + span, columns)
        self._grid = np.add.outer(np.arange(rows), 1j * np.arange(columns))
        self._refined = not given
        self._weights = np.array([[1.0 if given else step], [step]]) / columns
        u, v, *self.limits = self._at(self._grid.ravel())
        self.directions = model.at_places(u, v)
        self.in_dbi = mask.has_gains

    def _at(self, places: Complexes) -> tuple[Floats, Floats, Floats, Floats]:
        """Return the u, v and both limits at places on the grid."""
        theta, phi = (
            np.interp(along, np.arange(len(axis)), axis)
            for along, axis in zip((places.real, places.imag), self._axes, strict=True)
        )
        (u, v), (look_u, look_v) = cosines(theta, phi), self._model.look
        return u - look_u, v - look_v, *drawn_in(*self._mask.limits(theta, phi), self._margin)

    def _sampled(self, batch: Batch, peaks: Floats) -> Floats:
        return _misses(self._model.power(batch, self.directions), peaks[:, None], *self.limits)

    def _tops(
        self, batch: Batch, peaks: Floats, sampled: Floats, least: Any
    ) -> tuple[Any, Complexes, Floats]:
        """Return the row, place and size of the misses' local maxima that may exceed `least`."""
        misses = sampled.reshape(-1, *self._grid.shape)
        around = np.pad(misses, ((0, 0), (1, 1), (1, 1)), constant_values=-np.inf)
        top = misses > np.reshape(least - _AREA_RISE, (-1, 1, 1))
        top &= (misses >= around[:, :-2, 1:-1]) & (misses >= around[:, 2:, 1:-1])
        top &= (misses > around[:, 1:-1, :-2]) & (misses >= around[:, 1:-1, 2:])
        rows, *cell = np.nonzero(top)

        def miss(places: Complexes) -> Floats:
            u, v, *limits = self._at(places)
            power = self._model.power_at(batch, rows[:, None], u, v)
            return _misses(power, peaks[rows, None], *limits)

        places = self._grid[*cell]
        # A check starts afresh, and so follows a ridge that a search leaves too early.
        for reach in _REACHES[: self._refined * self._model.density]:
            places = refine(miss, places, reach)
        return rows, places, miss(places[:, None])[:, 0]

    def totals(self, batch: Batch, peaks: Floats) -> Floats:
        sampled = self._sampled(batch, peaks)
        misses = np.maximum(sampled, 0)
        worst = self._refined_worst(batch, peaks, sampled, misses.max(axis=1))
        sums = np.array([(misses**2).sum(axis=1) + worst**2, misses.sum(axis=1) + worst])
        return np.vstack([sums * self._weights, worst])

    def worst(self, batch: Batch, peaks: Floats) -> Floats:
        sampled = self._sampled(batch, peaks)
        return self._refined_worst(batch, peaks, sampled, np.maximum(sampled.max(axis=1), -HUGE_DB))

    def _refined_worst(self, batch: Batch, peaks: Floats, sampled: Floats, worst: Floats) -> Floats:
        rows, _, tops = self._tops(batch, peaks, sampled, worst)
        np.maximum.at(worst, rows, tops)
        return worst

    def pick(self, design: Batch, peak: float, margin: float, least: float, tops: bool) -> Picked:
        peaks = np.array([peak])
        sampled = self._sampled(design, peaks)
        _, places, misses = self._tops(design, peaks, sampled, least - margin)
        near = misses > least - margin
        places = places[near]
        counted = np.zeros(near.sum())
        counted[misses[near].argsort()[-1:]] = 1
        if not tops:
            samples = self._grid.ravel()[sampled[0] > least - margin]
            places = np.r_[places, samples]
            counted = np.r_[counted, np.ones(len(samples))]
        u, v, upper, lower = self._at(places)
        return Picked(u, v, *drawn_in(upper, lower, margin), self._weights * counted, u + 1j * v)


@once
def mask_samples(setup: Setup) -> list[CutSamples | AreaSamples]:
    """Return the parts of a problem's mask. Each has one unit."""
    assert setup.mask is not None
    parts: list[CutSamples | AreaSamples] = []
    for mask in setup.mask.at_gain(FAR_ABOVE_DBI).by_unit().values():
        if mask.cuts(setup.model.planar):
            parts.append(CutSamples(mask, setup))
        for bounds in dict.fromkeys(map(_bounds, mask.areas)):
            parts.append(AreaSamples(Mask(mask.areas).at_gain(FAR_ABOVE_DBI), bounds, setup))
    return parts


@once
def referred_parts(patterns: Patterns) -> list[tuple[CutSamples | AreaSamples, Floats]]:
    """Return each part of the mask, with each design's power that it takes as 0 dB."""
    return [
        (part, FAR_ABOVE * mean_power(patterns) if part.in_dbi else _peak_power(patterns))
        for part in mask_samples(patterns.setup)
    ]


@once
def _peak_power(patterns: Patterns) -> Floats:
    """Return the true peaks of planar designs. A cut's samples hold the peak themselves."""
    return patterns.model.peak_power(patterns.batch) if patterns.model.planar else _NO_PEAKS


@once
def mask_peak(patterns: Patterns) -> tuple[Floats, Floats]:
    """Return the place that one design's levels are relative to."""
    model = patterns.model
    design = patterns.batch
    if model.planar:
        u, v = model.peak(design)
        return np.array([u]), np.array([v])
    samples = mask_samples(patterns.setup)[0].directions
    top = np.argmax(model.power(design, samples)[0], keepdims=True)
    return samples.u[top], samples.v[top]


def sample_count(setup: Setup) -> int:
    parts = mask_samples(setup)
    sphere = len(setup.model.sphere.u) if parts[-1].in_dbi else 0
    return sum(len(part.directions.u) for part in parts) + sphere


def _bounds(area: Region) -> tuple[float, ...]:
    """Return an area's start, stop, first phi and span, with no place covered twice."""
    assert area.sector is not None
    if area.sector[1] < 360:
        return area.start, area.stop, *area.sector
    return max(area.start, -area.stop, 0), max(-area.start, area.stop), 0, 360
