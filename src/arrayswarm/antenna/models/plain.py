"""The pattern model in plain NumPy: sample densely, then zoom in on each candidate.

It asks only for the power at given places, so embedded.py can use the same search.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from arrayswarm._typing import Floats, Records
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import LOBES, Cut, Wanted, noise_level, resolved
from arrayswarm.antenna.models.reading.flanks import flank_ends
from arrayswarm.antenna.models.reading.refine import LINE, SQUARE

_CUT_POINTS_PER_LOBE = 64
_FEWEST_CUT_POINTS = 4000
_PLANE_POINTS_PER_LOBE = 12
_FEWEST_PLANE_POINTS = 150
_CANDIDATE = 0.05  # planar peaks are refined down to this share of the highest
_FLAT = 1e-10  # relative changes below this are rounding
_SLACK = 1e-9  # a place this near to a boundary lies on it
_ZOOMS = 60
_SHRINK = 0.4  # from one step to the next, once the best point is inside the stencil
_SHARPEST = 1e-7  # of the first step

Function = Callable[[np.ndarray], Floats]  # of places, which in the plane are complex: u + jv


class NumpyModel(PatternModel):
    """A slow model that is easy to read and to debug. `PatternModel` says what its methods do."""

    def pattern(self, design: Batch, u: Floats, v: Floats) -> Floats:
        """Return one design's power at places of any shape."""
        factor = self.array_factor(design, u.ravel(), v.ravel()).reshape(u.shape)
        return np.abs(factor) ** 2 * self.gain(u, v)

    def cut_lobes(self, cut: Cut, batch: Batch, wanted: Wanted) -> Records:
        rows = [self._read_cut(cut, batch.design(row))[0] for row in range(batch.size)]
        return np.concatenate(rows)

    def cut_peaks(self, cut: Cut, design: Batch) -> Floats:
        return self._read_cut(cut, design)[1]

    def _power_along(self, cut: Cut, design: Batch) -> Function:
        return lambda at: self.pattern(design, *cut.direction(at))

    def _read_cut(self, cut: Cut, design: Batch) -> tuple[Records, Floats]:
        """Return one design's record, and its sidelobe peaks."""
        power = self._power_along(cut, design)
        found = np.zeros(1, LOBES)
        (largest,) = design.largest_power
        sidelobes = [np.empty(0)]
        found["look"] = found["peak"] = power(np.zeros(1))
        noise = noise_level(found["look"][0], largest)
        step = 1 / max(_CUT_POINTS_PER_LOBE * cut.length, _FEWEST_CUT_POINTS)
        for side, (end, cap) in enumerate(zip(cut.ends, cut.cap, strict=True)):
            outward = np.linspace(0, end, math.ceil(abs(end) / step) + 2)
            samples = power(outward)
            # At endfire one side has no length, and the beam goes on as its mirror image.
            null = _first_minimum(power, outward, samples, noise) if abs(end) > _SLACK else np.nan
            found["nulls"][0, side] = null
            found["half_power"][0, side] = _half_power(outward, samples)
            peaks = _peaks_along(power, outward, samples)
            found["peak"] = max(found["peak"][0], power(peaks).max())
            start = null if self.to_nulls and abs(null) < abs(cap) else cap
            if self.shoulder:
                from_look = np.zeros(1, int)
                half = found["look"] / 2
                ((minimum, bend),) = flank_ends(samples[None], from_look, half, self.shoulder)
                bend = np.interp(bend, np.arange(len(outward)), outward) if bend != minimum else cap
                start = bend if abs(bend) < abs(start) else start
            if abs(start) < abs(end) - _SLACK:  # the sidelobes run from there to the horizon
                sidelobes.append(np.append(start, peaks[np.abs(peaks) > abs(start)]))
        places = np.concatenate(sidelobes)
        highest = power(places).max(initial=0)
        found["sidelobe"] = resolved(highest, found["look"], largest)
        return found, places

    def plane_lobes(self, batch: Batch, main_lobes: Floats) -> Records:
        lobes = np.zeros(batch.size, LOBES)
        for row, found in enumerate(lobes):
            design = batch.design(row)
            peaks = self.plane_peaks(design, main_lobes[row % len(main_lobes), None])
            highest = self.pattern(design, *peaks).max(initial=0)
            found["look"] = self.pattern(design, np.zeros(1), np.zeros(1))[0]
            found["sidelobe"] = resolved(highest, found["look"], design.largest_power[0])
        return lobes

    def plane_peaks(self, design: Batch, main_lobe: Floats) -> tuple[Floats, Floats]:
        """Find the maxima in the open, on the horizon, and on the main lobe's outline."""
        look = complex(*self.look)
        lobe = _MainLobe(*main_lobe[0], box=self.separable)

        def power(at: np.ndarray) -> Floats:
            """Return the power, or -1 outside the sidelobe region."""
            inside = (np.abs(at + look) <= 1 + _SLACK) & ~lobe.holds(at)
            return np.where(inside, self.pattern(design, at.real, at.imag), -1)

        width = self.diameter + self.element.size
        count = max(math.ceil(2 * _PLANE_POINTS_PER_LOBE * width), _FEWEST_PLANE_POINTS)
        axis = np.linspace(-1, 1, count)
        grid = np.add.outer(axis, 1j * axis) - look
        step = axis[1] - axis[0]
        turns = np.linspace(0, 1, 4 * count + 1)
        found = []
        for curve in (lambda turn: np.exp(2j * np.pi * turn) - look, lobe.outline):
            along = partial(lambda curve, turn: power(curve(turn)), curve)
            found.append(curve(_peaks_along(along, turns, along(turns), closed=True)))
        samples = power(grid)
        starts = _local_maxima(samples) & (samples >= 0)
        if not self.ends_on_each_ray:
            starts &= samples > _CANDIDATE * samples.max()
        places = np.concatenate([*found, _zoom(power, grid[starts], step, SQUARE)])
        places = places[power(places) >= 0]
        if self.ends_on_each_ray:
            rays = power(np.outer(places, np.linspace(0, 1, 2 * count)))
            places = places[_crosses_minimum(rays)]
        return places.real.copy(), places.imag.copy()


class _MainLobe:
    """A box, or an ellipse about the look direction. Places are u + jv."""

    def __init__(self, *bounds: float, box: bool) -> None:
        left, right, bottom, top = bounds
        self._box = box
        self._centre = complex(left + right, bottom + top) / 2
        self._half = (right - left) / 2, (top - bottom) / 2

    def holds(self, at: np.ndarray) -> np.ndarray:
        if not min(self._half):
            return np.zeros(at.shape, bool)
        a, b = (at - self._centre).real / self._half[0], (at - self._centre).imag / self._half[1]
        return (np.maximum(abs(a), abs(b)) if self._box else np.hypot(a, b)) < 1 - _SLACK

    def outline(self, turns: Floats) -> np.ndarray:
        a, b = np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)
        reach = np.maximum(abs(a), abs(b)) if self._box else 1
        return self._centre + (a * self._half[0] + 1j * b * self._half[1]) / reach


def _zoom(function: Function, places: np.ndarray, step: float, stencil: np.ndarray) -> np.ndarray:
    """Move each place to the best point of a stencil about it, which shrinks if that is inside."""
    places = places.copy()
    steps = np.full(len(places), step)
    for _ in range(_ZOOMS):
        (active,) = np.nonzero(steps > _SHARPEST * step)
        moves = stencil[function(places[active, None] + np.outer(steps[active], stencil)).argmax(1)]
        places[active] += steps[active] * moves
        steps[active] *= np.where(np.abs(moves) < 1, _SHRINK, 1)
    return places


def _local_maxima(samples: Floats) -> np.ndarray:
    """Mark the samples that are no lower than any neighbour, in any number of dimensions."""
    windows = np.lib.stride_tricks.sliding_window_view(
        np.pad(samples, 1, mode="edge"), (3,) * samples.ndim
    ).reshape(*samples.shape, -1)
    return (samples >= windows.max(axis=-1)) & (np.ptp(windows, axis=-1) > _FLAT * samples)


def _peaks_along(
    function: Function, places: Floats, samples: Floats, closed: bool = False
) -> Floats:
    """Find a line's local maxima and far end, or a closed curve's maxima and highest sample."""
    ends = (-np.inf, np.inf) if closed else sorted(places[[0, -1]])
    starts = _local_maxima(samples)
    starts[samples.argmax()] = True
    step = abs(places[1] - places[0])
    peaks = _zoom(lambda at: function(np.clip(at, *ends)), places[starts], step, LINE)
    return peaks if closed else np.append(np.clip(peaks, *ends), places[-1])


def _first_minimum(function: Function, outward: Floats, samples: Floats, noise: float) -> float:
    """Find the first minimum on the way out.

    Without one, return the horizon if the pattern falls to it, and NaN if it rises.
    """
    rising = np.diff(samples) > _FLAT * samples[:-1] + noise
    (dips,) = np.nonzero(rising & np.logical_or.accumulate(np.diff(samples) < 0))
    if not len(dips):
        return np.nan if rising[-1] else outward[-1]
    step = abs(outward[1] - outward[0])
    return _zoom(lambda at: -function(at), outward[dips[:1]], step, LINE)[0]


def _half_power(outward: Floats, samples: Floats) -> float:
    """Find where the power first falls to half of the first sample, or return NaN."""
    (below,) = np.nonzero(samples[1:] <= samples[0] / 2 * (1 + _SLACK))
    if not len(below):
        return np.nan
    around = [below[0] + 1, below[0]]
    return np.interp(np.sqrt(samples[0] / 2), np.sqrt(samples[around]), outward[around])


def _crosses_minimum(rays: Floats) -> np.ndarray:
    """Mark the rows of samples that rise again after they have fallen."""
    changes = np.diff(rays) / (rays[:, :-1] + 1e-300)
    fallen = np.logical_or.accumulate(changes < -_SLACK, axis=1)
    return np.count_nonzero(fallen & (changes > _SLACK), axis=1) > 0
