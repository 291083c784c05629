"""Finding a planar array's highest sidelobe: from the grid's maxima, and along the boundaries."""

import math

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna._kernels.peak_list import append, has_room
from arrayswarm.antenna._kernels.planar.pattern import (
    NEAR_HORIZON,
    PlanarPattern,
    along,
    climb,
    in_sidelobes,
    last_in_sidelobes,
    past_a_minimum,
    peak_along,
    power_at,
)
from arrayswarm.antenna._kernels.planar.uv_grid import UVGrid, power_bound, ridge_top
from arrayswarm.antenna._kernels.simd import (
    LOWEST_BIT,
    WIDTH,
    at_least,
    load,
    maximum,
    splat,
)
from arrayswarm.jit import helper

_NEAR = 0.5  # no sample lies further below its peak than this share of the power
_RIDGE = 0.93  # and no ridge is further above its estimate
_HIGH = 0.7  # lower samples are spared the dearer test for a ridge
_RIDGE_REACH = 1.25  # grid steps, within which a ridge's peak must lie to belong to a sample
_LISTED = 0.05  # peaks are listed down to this share of the highest


@helper
def _consider(
    pattern: PlanarPattern, peak: tuple[float, float, float], best: float, peaks: Floats
) -> float:
    """The higher of a peak and `best`, if the peak is a sidelobe."""
    u, v, value = peak
    wanted = value > best * (_LISTED if has_room(peaks) else 1.0)
    if not (wanted and in_sidelobes(pattern, u, v)) or (
        pattern.to_nulls and not past_a_minimum(pattern, u, v)
    ):
        return best
    append(peaks, u)
    append(peaks, v)
    return max(best, value)


@helper
def find_peaks(pattern: PlanarPattern, grid: UVGrid, best: float, peaks: Floats) -> float:
    """Climb from each high local maximum of the grid, and from each high sample of a ridge.

    Along a ridge the samples rise and fall with their distance from its top, so its true peaks
    need not show as maxima of the grid.
    """
    (u0, v0), (du, dv), factor, framed = grid
    power = framed[1:-1]
    share, tolerance = (_LISTED, 1e-8) if has_room(peaks) else (_NEAR, 1e-4)
    for r in range(1, len(power) - 1):
        for block in range(0, power.shape[1], WIDTH):
            here, least = load(power, (r, block)), splat(share * best + 1e-300)
            if not at_least(here, least):
                continue
            across = maximum(load(power, (r, block - 1)), load(power, (r, block + 1)))
            upward = maximum(load(power, (r - 1, block)), load(power, (r + 1, block)))
            around = maximum(across, upward)
            for i in (r, r + 2):  # the rows before and after, as `framed` counts them
                corners = maximum(load(framed, (i, block - 1)), load(framed, (i, block + 1)))
                around = maximum(around, corners)
            maxima = at_least(here, maximum(around, least))
            tops = at_least(here, maximum(across, least)) | at_least(here, maximum(upward, least))
            while tops:
                lane = LOWEST_BIT[tops]
                c, is_maximum, tops = block + lane, maxima >> lane & 1, tops & (tops - 1)
                level = power[r, c]
                if min(power[r, c - 1], power[r - 1, c]) > level * (1 - 1e-9) and is_maximum:
                    continue  # flat
                high = level > _HIGH * best
                if is_maximum or (high and level * ridge_top(factor, r, c) > _RIDGE * best):
                    u, v = u0 + c * du, v0 + r * dv
                    max_distance = np.inf if is_maximum else _RIDGE_REACH * max(du, dv)
                    best = _consider(
                        pattern, climb(pattern, u, v, tolerance, max_distance), best, peaks
                    )
    return best


@helper
def follow_boundary(
    pattern: PlanarPattern, grid: UVGrid, curve: int, images: int, best: float, peaks: Floats
) -> float:
    """Follow a boundary, considering its peaks and the points where another one cuts it."""
    left, right, bottom, top = pattern.lobe
    circle, width = 2 * math.pi, max(right - left, top - bottom)
    lengths = circle, math.pi * width, 4 * width, circle
    count = 4 * int(lengths[curve] / pattern.step / 4 + 4)
    share = _LISTED if has_room(peaks) else _NEAR
    before, now, was_inside, stride = np.inf, np.inf, False, 1 / count
    for k in range(-1, count // images + 2):
        at = (k - 1) * stride
        u, v = along(pattern, curve, at + stride)
        after, is_inside = power_bound(pattern, grid, u, v), in_sidelobes(pattern, u, v)
        if after > share * best or now > share * best:
            after = power_at(pattern, u, v)
        if k > 0 and before <= now >= after and now > share * best:
            before_u, before_v = along(pattern, curve, at - stride)
            bracket = (
                at - stride,
                at,
                at + stride,
                power_at(pattern, before_u, before_v),
                now,
                after,
            )
            peak = peak_along(pattern, curve, bracket)
            if curve == NEAR_HORIZON and in_sidelobes(pattern, peak[0], peak[1]):
                peak = climb(pattern, peak[0], peak[1], 1e-6, np.inf)
            best = _consider(pattern, peak, best, peaks)
        if k >= 0 and is_inside != was_inside:
            inside, outside = (at, at + stride) if was_inside else (at + stride, at)
            u, v = last_in_sidelobes(pattern, curve, inside, outside)
            best = _consider(pattern, (u, v, power_at(pattern, u, v)), best, peaks)
        before, now, was_inside = now, after, is_inside
    return best
