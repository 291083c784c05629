"""The highest sidelobe of separable arrays at broadside, from their two lines alone.

The power is A(u) B(v). It is highest at a peak of each, or else on the horizon.
"""

import math
from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats, Records
from arrayswarm.antenna._kernels.finder import LobeFinder
from arrayswarm.antenna._kernels.linear.batch import CutSettings
from arrayswarm.antenna._kernels.linear.finder import CutFinder
from arrayswarm.antenna._kernels.linear.pattern import (
    TAPS,
    TERM_ROWS,
    LinearPattern,
    fill_in,
    load_terms,
    power_at,
    sum_directly,
)
from arrayswarm.antenna._kernels.linear.peaks import MARGIN, first_minimum, highest, nearest
from arrayswarm.antenna._kernels.parabola import BEST_VALUE, maximiser, vertex
from arrayswarm.antenna._kernels.peak_list import clear, item, length
from arrayswarm.antenna._kernels.simd import WIDTH, aligned_zeros
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.lobes import NOISE, resolved
from arrayswarm.jit import allocating, helper, inlined, kernel

_NEAR = 0.4  # the grid shows a point of the horizon at no less than this share of its power
_HIGH = 0.8  # and no peak there rises from a lower share than this between two samples


class SeparableFinder(LobeFinder):
    """Elements are isotropic and lie row by row, and both lines' patterns are even."""

    finer, finest, most_points = CutFinder.finer, CutFinder.finest, CutFinder.most_points

    def __init__(self, model: PatternModel) -> None:
        super().__init__(model.density)
        self._columns, self._caps = model.columns, np.array([cut.cap[1] for cut in model.cuts])
        self._longer = CutFinder(model, max(model.cuts, key=lambda cut: cut.length))

    def grid(self, density: int) -> tuple[CutSettings, Floats]:
        """The longer line's grid, and the u and v of as many points on the horizon."""
        settings, _ = self._longer.grid(density)
        angles = np.linspace(0, np.pi / 2, settings.points)
        return settings, np.array([np.cos(angles), np.sin(angles)])

    def fill(self, grid: Any, lobes: Records, arrays: Any, wanted: int, peaks: Floats) -> float:
        return _find_lobes(*arrays, self._columns, self._caps, *grid, lobes)


@helper
def _split(
    x: Floats,
    y: Floats,
    weights: Complexes,
    design: int,
    columns: int,
    places: Floats,
    sums: Complexes,
) -> None:
    """One design's two lines: the places of its columns and rows, and their weights' sums."""
    own = weights[design % len(weights)]
    for c, place in enumerate(x[design % len(x), :columns]):
        places[0, c], sums[0, c] = place, 0
    for r, place in enumerate(y[design % len(y), ::columns]):
        row = 0j
        for c in range(columns):
            sums[0, c] += own[r * columns + c]
            row += own[r * columns + c]
        places[1, r], sums[1, r] = place, row


@allocating
def _line(
    terms: Floats,
    x: Floats,
    weights: Complexes,
    mirrored: bool,
    no_gain: Floats,
    power: Floats,
    step: float,
) -> tuple[LinearPattern, float]:
    used, real, bound = load_terms(terms, x, weights, mirrored)
    return LinearPattern(
        terms, used, mirrored, real, no_gain, 0.0, 1.0, power, -MARGIN * step, step
    ), bound


@helper
def _list_peaks(
    pattern: LinearPattern,
    coarse: Floats,
    cap: float,
    to_nulls: bool,
    bound: float,
    peaks: Floats,
    powers: Floats,
) -> float:
    """List one line's peaks and their powers, and return where its sidelobes start."""
    sum_directly(pattern, coarse)
    fill_in(pattern, coarse, pattern.gain)
    start = first_minimum(pattern, 1.0, 1, NOISE * bound**2, False)[1]
    start = start if to_nulls and start < cap else cap
    clear(peaks)
    highest(pattern, 0.0, min(start, 1.0), 0.0, peaks)
    if start < 1:
        highest(pattern, start, 1.0, 0.0, peaks)
    for k in range(length(peaks)):
        powers[k] = power_at(pattern, item(peaks, k))
    return start if start < 1 else np.inf


@inlined
def _on_horizon(lines: tuple[LinearPattern, LinearPattern], angle: float) -> float:
    return power_at(lines[0], math.cos(angle)) * power_at(lines[1], math.sin(angle))


_maximise = maximiser(_on_horizon)


@helper
def _along_horizon(
    a: LinearPattern, b: LinearPattern, starts: tuple[float, float], horizon: Floats, best: float
) -> float:
    """The highest sidelobe on the horizon, or `best` if that is higher."""
    lines, last = (a, b), horizon.shape[1] - 1
    for angle in (math.acos(min(starts[0], 2.0)), math.asin(min(starts[1], 2.0))):
        best = best if math.isnan(angle) else max(best, _on_horizon(lines, angle))
    stride, before, now = math.pi / 2 / last, 0.0, 0.0
    for k in range(last + 2):
        u, v = horizon[0, min(k, last)], horizon[1, min(k, last)]
        after = 0.0
        if nearest(a, u) * nearest(b, v) > _NEAR * best:
            after = power_at(a, u) * power_at(b, v)
        if before < now >= after and now > _HIGH * best:
            at = (k - 1) * stride
            low, high = at - stride, at + stride
            bracket = low, at, high, _on_horizon(lines, low), now, _on_horizon(lines, high)
            bracket = _maximise(lines, bracket, stride / 100, stride / 100, stride)
            at = vertex(bracket)[0]
            if abs(math.cos(at)) >= starts[0] or abs(math.sin(at)) >= starts[1]:
                best = max(best, bracket[BEST_VALUE])
        before, now = now, after
    return best


@kernel
def _find_lobes(
    x: Floats,
    y: Floats,
    weights: Complexes,
    columns: int,
    caps: Floats,
    settings: CutSettings,
    horizon: Floats,
    lobes: Records,
) -> float:
    points, step = settings.points, settings.step
    mirrored, to_nulls = settings.mirrored, settings.to_nulls
    nx, ny, no_gain, least = columns, x.shape[1] // columns, np.empty(0), np.inf
    terms = aligned_zeros(TERM_ROWS, nx), aligned_zeros(TERM_ROWS, ny)
    places, sums = np.empty((2, max(nx, ny))), np.empty((2, max(nx, ny)), np.complex128)
    coarse, power = aligned_zeros(2, points // WIDTH + TAPS - 1), aligned_zeros(2, points)
    peaks, powers = np.empty((2, points // 2)), np.empty((2, points // 2))
    for design, found in enumerate(lobes):
        _split(x, y, weights, design, columns, places, sums)
        a, a_bound = _line(terms[0], places[0, :nx], sums[0], mirrored, no_gain, power[0], step)
        b, b_bound = _line(terms[1], places[1, :ny], sums[1], mirrored, no_gain, power[1], step)
        starts = (
            _list_peaks(a, coarse, caps[0], to_nulls, a_bound, peaks[0], powers[0]),
            _list_peaks(b, coarse, caps[1], to_nulls, b_bound, peaks[1], powers[1]),
        )
        sidelobe, along_u, along_v = 0.0, peaks[0], peaks[1]
        for i in range(length(along_u)):
            for j in range(length(along_v)):
                u, v = item(along_u, i), item(along_v, j)
                if (u >= starts[0] or v >= starts[1]) and u * u + v * v <= 1 + 1e-12:
                    sidelobe = max(sidelobe, powers[0, i] * powers[1, j])
        sidelobe = _along_horizon(a, b, starts, horizon, sidelobe)
        # Each line holds the look direction's power, so the product has it twice.
        look, largest = powers[0, 0], (a_bound * b_bound) ** 2
        depth = sidelobe / largest
        sidelobe = resolved(sidelobe, look**2, largest)
        found.peak = np.nan
        found.look, found.sidelobe = look, sidelobe / look if sidelobe else 0.0
        found.depth = depth if look > 0 else 1.0
        least = min(least, found.depth)
    return least
