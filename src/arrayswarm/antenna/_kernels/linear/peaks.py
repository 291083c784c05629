"""The main lobe and the peaks of a sampled cut, refined on the exact pattern.

`sign` is 1 on the way from the look direction towards higher u, and -1 towards lower.
"""

import math

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna._kernels.clamp import clamped
from arrayswarm.antenna._kernels.linear.pattern import LinearPattern, power_at
from arrayswarm.antenna._kernels.parabola import Bracket, maximiser, vertex
from arrayswarm.antenna._kernels.peak_list import append, has_room
from arrayswarm.antenna._kernels.root import crossing_finder
from arrayswarm.antenna._kernels.simd import (
    LOWEST_BIT,
    WIDTH,
    at_least,
    load,
    max_lane,
    maximum,
    splat,
)
from arrayswarm.jit import helper, inlined

MARGIN = WIDTH  # samples beyond each end of the cut
_FLAT = 1e-8  # relative differences below this are the sampling's noise
_RIPPLE_SAMPLES = 32
_HALVINGS = 8  # of the distance to the horizon, in the search for a peak beside it
_NEAR = 0.6  # no sample lies further below its peak than this share of the power
_ROUGH, _FINE = 0.05, 1e-4  # when refining stops, in steps; the level is exact long before
_MAXIMUM, _MINIMUM = 1.0, -1.0

Peak = tuple[float, float]  # power, place


@inlined
def place_of(pattern: LinearPattern, k: int) -> float:
    return pattern.origin + k * pattern.step


@inlined
def index_of(pattern: LinearPattern, at: float) -> int:
    """Return the nearest sample that has a whole margin on both sides, for any `at`."""
    last = len(pattern.power) - 1 - MARGIN
    return int(clamped((at - pattern.origin) / pattern.step + 0.5, MARGIN, last))


@inlined
def nearest(pattern: LinearPattern, at: float) -> float:
    """The power of the nearest sample."""
    return pattern.power[index_of(pattern, at)]


@inlined
def _signed_power(data: tuple[LinearPattern, float], at: float) -> float:
    pattern, kind = data
    return kind * power_at(pattern, at)


_maximise, _crossing = maximiser(_signed_power), crossing_finder(power_at)


@helper
def _polish(pattern: LinearPattern, bracket: Bracket, kind: float, tolerance: float) -> Peak:
    step = pattern.step
    at, value = vertex(_maximise((pattern, kind), bracket, _FINE * step, tolerance * step))
    return kind * value, at


@inlined
def _refine(pattern: LinearPattern, k: int, kind: float, tolerance: float) -> Peak:
    """The true maximum or minimum beside sample k."""
    at, step, power = place_of(pattern, k), pattern.step, pattern.power
    bracket = at - step, at, at + step, kind * power[k - 1], kind * power[k], kind * power[k + 1]
    return _polish(pattern, bracket, kind, tolerance)


@helper
def _peak_near_horizon(pattern: LinearPattern, end: float, stride: float) -> Peak:
    """An element that fades at the edge can make a peak nearer to it than any sample."""
    b, c = end - 2 * stride, end - stride
    fb, fc = power_at(pattern, b), power_at(pattern, c)
    for _ in range(_HALVINGS):
        a, fa, b, fb, c = b, fb, c, fc, (c + end) / 2
        fc = power_at(pattern, c)
        if fa < fb >= fc:
            bracket = (a, b, c, fa, fb, fc) if stride > 0 else (c, b, a, fc, fb, fa)
            return _polish(pattern, bracket, _MAXIMUM, _FINE)
    return 0.0, end


@inlined
def _may_hide_ripple(before: float, now: float, after: float) -> bool:
    """Whether three successive differences of one sign could hide a reversal of the slope."""
    if not abs(now) < 0.5 * abs(before - 2 * now + after):  # as is usual, so it is asked first
        return False
    return abs(before) >= abs(now) <= abs(after) and before * after > 0 <= now * after


@helper
def _find_ripple(pattern: LinearPattern, start: float, stride: float) -> tuple[float, float]:
    """The dip and the peak of a ripple within three strides of `start`, or NaNs.

    A ripple too fine to resolve counts as one, so that no optimiser can hide a shoulder behind it.
    """
    stride *= 3 / _RIPPLE_SAMPLES
    level = power_at(pattern, start)
    before, now, dip = np.nan, np.nan, np.nan
    for k in range(_RIPPLE_SAMPLES):
        at = start + k * stride
        after = power_at(pattern, at + stride) - level
        if math.isnan(dip) and (now < 0 <= after or _may_hide_ripple(before, now, after)):
            dip = at
        if not math.isnan(dip) and after < 0:
            return dip, at
        before, now, level = now, after, level + after
    return dip, dip


@helper
def first_minimum(
    pattern: LinearPattern, end: float, sign: int, noise: float, exactly: bool
) -> tuple[float, float]:
    """The first local minimum from the look direction towards `end`, and where sidelobes start.

    Without one, sidelobes start nowhere (NaN), and the minimum is the edge if the pattern falls to
    it. A pattern that rises to the edge, or looks at it, goes on beyond it as its mirror image.
    """
    power, near = pattern.power, 1e-3 * pattern.step
    first, last = index_of(pattern, 0.0) - sign, index_of(pattern, end)
    now, after = power[first] - power[first - sign], power[first + sign] - power[first]
    for k in range(first, last + sign, sign):
        before, now, after = now, after, power[k + 2 * sign] - power[k + sign]
        if before <= 0 < now:
            dip = place_of(pattern, k)
            if exactly or min(abs(dip), abs(dip - end)) < 2 * pattern.step:
                dip = _refine(pattern, k, _MINIMUM, _FINE)[1]
            start = dip
        elif _may_hide_ripple(before, now, after):
            dip, start = _find_ripple(pattern, place_of(pattern, k - sign), sign * pattern.step)
        else:
            continue
        genuine = power[k + sign] > noise and abs(before) + abs(after) > _FLAT * power[k]
        if genuine and near < sign * dip < sign * end - near:
            return dip, start
    rising = power[last] > power[last - sign] * (1 + _FLAT) + noise
    return np.nan if rising or abs(end) < 1e-12 else end, np.nan


@helper
def half_power(pattern: LinearPattern, end: float, sign: int, half: float) -> float:
    """Where the power first falls to `half` from the look direction towards `end`, or NaN."""
    for k in range(index_of(pattern, 0.0), index_of(pattern, end) + sign, sign):
        b, fb = place_of(pattern, k), pattern.power[k] - half
        if fb <= _FLAT * half and sign * b > 0:
            a = sign * max(sign * b - pattern.step, 0.0)
            return _crossing(pattern, a, b, pattern.power[k], half)
    return np.nan


@inlined
def _consider(best: float, peak: Peak, low: float, high: float, peaks: Floats) -> float:
    """The higher of a peak and `best`, if the peak lies from `low` to `high`."""
    power, at = peak
    if not low <= at <= high:
        return best
    append(peaks, at)
    return max(best, power)


@inlined
def _level(pattern: LinearPattern, at: float) -> float:
    k = index_of(pattern, at)
    return pattern.power[k] if abs(at - place_of(pattern, k)) < 1e-14 else power_at(pattern, at)


@helper
def highest(pattern: LinearPattern, low: float, high: float, best: float, peaks: Floats) -> float:
    """The highest power from `low` to `high`, or `best` if that is higher.

    If there is room in `peaks`, both ends and every local maximum are listed in it.
    """
    power, listing = pattern.power, has_room(peaks)
    first, last = index_of(pattern, low), index_of(pattern, high)
    for end in (low, high):
        best = _consider(best, (_level(pattern, end), end), low, high, peaks)
        if len(pattern.gain) and abs(end + pattern.look) > pattern.edge - 1e-12:
            peak = _peak_near_horizon(pattern, end, math.copysign(pattern.step, end + pattern.look))
            best = _consider(best, peak, low, high, peaks) if peak[0] else best
    top = splat(best)
    for k in range(first + 1, last - 2 * WIDTH + 1, 2 * WIDTH):
        top = maximum(top, maximum(load(power, k), load(power, k + WIDTH)))
    reached = 0.0 if listing else max_lane(top) * (1 - _FLAT)

    block = _next_block(power, first, last, _NEAR * reached)
    while block <= last:
        sides = maximum(load(power, block - 1), load(power, block + 1))
        tops = at_least(load(power, block), maximum(sides, _NEAR * reached))
        while tops:
            k = block + LOWEST_BIT[tops]
            tops &= tops - 1
            if k <= last and (listing or _bound(power, k) > max(reached, best)):
                peak = _refine(
                    pattern, k, _MAXIMUM, _FINE if listing or len(pattern.gain) else _ROUGH
                )
                best = _consider(best, peak, low, high, peaks)
        block = _next_block(power, block + WIDTH, last, _NEAR * reached)
    return max(best, reached)


@inlined
def _next_block(power: Floats, block: int, last: int, level: float) -> int:
    """The first block from this one on in which a sample has that level, or one beyond `last`."""
    while block <= last and not at_least(load(power, block), level):
        block += WIDTH
    return block


@inlined
def _bound(power: Floats, k: int) -> float:
    """An upper bound on the peak at sample k: the parabola's top plus its error."""
    rise, fall = power[k] - power[k - 1], power[k] - power[k + 1]
    top = power[k] + (rise - fall) ** 2 / (8 * (rise + fall) + 1e-300)
    left = power[k - 2] - power[k + 1] + 3 * rise
    right = power[k + 2] - power[k - 1] + 3 * fall
    return top + 0.125 * max(abs(left), abs(right))
