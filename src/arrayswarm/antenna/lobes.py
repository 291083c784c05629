"""Finding the main lobe and the crests of a sampled cut, and refining them on the exact pattern."""

import math

import numpy as np

from arrayswarm.antenna.bracket import MOST_STEPS, Bracket, tighten, vertex
from arrayswarm.antenna.lanes import WIDTH, at_least, largest, load, maximum, splat
from arrayswarm.antenna.sampling import Pattern, power_at
from arrayswarm.arrays import Floats
from arrayswarm.jit import helper, inlined

MARGIN = WIDTH  # samples beyond each end of the cut
_FLAT = 1e-8  # relative differences below this are the sampling's noise
_ZOOM = 32
_NEAR = 0.6  # no sample lies further below its crest than this share of the power
_ROUGH, _FINE = 0.05, 1e-4  # when refining stops, in steps; the level is exact long before

Crest = tuple[float, float]  # power, place


@inlined
def _place(pattern: Pattern, k: int) -> float:
    return pattern.origin + k * pattern.step


@inlined
def _index(pattern: Pattern, at: float) -> int:
    return int((at - pattern.origin) / pattern.step + 0.5)


@inlined
def nearest(pattern: Pattern, at: float) -> float:
    """The power of the nearest sample."""
    return pattern.power[_index(pattern, at)]


@helper
def _polish(pattern: Pattern, bracket: Bracket, sign: float, tolerance: float) -> Crest:
    at, value = vertex(bracket)
    for steps in range(MOST_STEPS):
        if abs(at - bracket[1]) <= (tolerance if steps else _FINE) * pattern.step:
            break
        bracket = tighten(bracket, at, sign * power_at(pattern, at))
        at, value = vertex(bracket)
    return sign * value, at


@inlined
def _refine(pattern: Pattern, k: int, sign: float, tolerance: float) -> Crest:
    """The true maximum (sign 1) or minimum (sign -1) beside sample k."""
    at, step, power = _place(pattern, k), pattern.step, pattern.power
    bracket = at - step, at, at + step, sign * power[k - 1], sign * power[k], sign * power[k + 1]
    return _polish(pattern, bracket, sign, tolerance)


@helper
def _by_the_edge(pattern: Pattern, end: float, stride: float) -> Crest:
    """An element that fades at the edge can make a crest nearer to it than any sample."""
    b, c = end - 2 * stride, end - stride
    fb, fc = power_at(pattern, b), power_at(pattern, c)
    for _ in range(8):
        a, fa, b, fb, c = b, fb, c, fc, (c + end) / 2
        fc = power_at(pattern, c)
        if fa < fb >= fc:
            bracket = (a, b, c, fa, fb, fc) if stride > 0 else (c, b, a, fc, fb, fa)
            return _polish(pattern, bracket, 1.0, _FINE)
    return 0.0, end


@inlined
def _pauses(before: float, now: float, after: float) -> bool:
    """Whether three successive differences of one sign could hide a reversal of the slope."""
    slowest = abs(now) <= min(abs(before), abs(after)) and before * after > 0 <= now * after
    return slowest and abs(now) < 0.5 * abs(before - 2 * now + after)


@helper
def _ripple(pattern: Pattern, start: float, stride: float) -> tuple[float, float]:
    """The dip and the crest of a ripple within three strides of `start`, or NaNs.

    A ripple too fine to resolve counts as one, so that no optimiser can hide a shoulder behind it.
    """
    stride *= 3 / _ZOOM
    level = power_at(pattern, start)
    before, now, dip = np.nan, np.nan, np.nan
    for k in range(_ZOOM):
        at = start + k * stride
        after = power_at(pattern, at + stride) - level
        if math.isnan(dip) and (now < 0 <= after or _pauses(before, now, after)):
            dip = at
        if not math.isnan(dip) and after < 0:
            return dip, at
        before, now, level = now, after, level + after
    return dip, dip


@helper
def first_minimum(
    pattern: Pattern, end: float, way: int, noise: float, exactly: bool
) -> tuple[float, float]:
    """The first local minimum from the look direction towards `end`, and where sidelobes start.

    Without one, sidelobes start nowhere (NaN), and the minimum is the edge if the pattern falls to
    it. A pattern that rises to the edge goes on, mirrored, beyond it.
    """
    power, near = pattern.power, 1e-3 * pattern.step
    last = _index(pattern, end)
    for k in range(_index(pattern, 0.0) - way, last + way, way):
        before = power[k] - power[k - way]
        now = power[k + way] - power[k]
        after = power[k + 2 * way] - power[k + way]
        if before <= 0 < now:
            dip = _place(pattern, k)
            if exactly or min(abs(dip), abs(dip - end)) < 2 * pattern.step:
                dip = _refine(pattern, k, -1.0, _FINE)[1]
            start = dip
        elif _pauses(before, now, after):
            dip, start = _ripple(pattern, _place(pattern, k - way), way * pattern.step)
        else:
            continue
        genuine = power[k + way] > noise and abs(before) + abs(after) > _FLAT * power[k]
        if genuine and near < way * dip < way * end - near:
            return dip, start
    rising = power[last] > power[last - way] * (1 + _FLAT) + noise
    return np.nan if rising else end, np.nan


@helper
def half_power(pattern: Pattern, end: float, way: int, half: float) -> float:
    """Where the power first falls to `half` from the look direction towards `end`, or NaN."""
    for k in range(_index(pattern, 0.0), _index(pattern, end) + way, way):
        b, fb = _place(pattern, k), pattern.power[k] - half
        if fb <= _FLAT * half and way * b > 0:
            a = way * max(way * b - pattern.step, 0.0)
            fa = power_at(pattern, a) - half
            for _ in range(4):  # secant steps
                if abs(fb) > _FLAT * half and fa != fb:
                    a, fa, b = b, fb, b - fb * (b - a) / (fb - fa)
                    fb = power_at(pattern, b) - half
            return b
    return np.nan


@inlined
def note(crests: Floats, at: float) -> None:
    """Add to a list whose first entry is its length."""
    if crests[0] + 1 < len(crests):
        crests[0] += 1
        crests[int(crests[0])] = at


@inlined
def _weigh(best: float, crest: Crest, low: float, high: float, crests: Floats) -> float:
    if not low <= crest[1] <= high:
        return best
    note(crests, crest[1])
    return max(best, crest[0])


@inlined
def _level(pattern: Pattern, at: float) -> float:
    k = _index(pattern, at)
    return pattern.power[k] if abs(at - _place(pattern, k)) < 1e-14 else power_at(pattern, at)


@helper
def highest(pattern: Pattern, low: float, high: float, best: float, crests: Floats) -> float:
    """The highest power from `low` to `high`, or `best` if that is higher.

    If there is room in `crests`, both ends and every local maximum are noted in it.
    """
    power, listing = pattern.power, len(crests) > 1
    first, last = _index(pattern, low), _index(pattern, high)
    for end in (low, high):
        best = _weigh(best, (_level(pattern, end), end), low, high, crests)
        if len(pattern.gain) and abs(end + pattern.look) > pattern.edge - 1e-12:
            crest = _by_the_edge(pattern, end, math.copysign(pattern.step, end + pattern.look))
            best = _weigh(best, crest, low, high, crests) if crest[0] else best
    top = splat(best)
    for k in range(first + 1, last - 2 * WIDTH + 1, 2 * WIDTH):
        top = maximum(top, maximum(load(power, k), load(power, k + WIDTH)))
    reached = 0.0 if listing else largest(top) * (1 - _FLAT)

    for block in range(first, last + 1, WIDTH):
        if not at_least(load(power, block), _NEAR * reached):
            continue
        sides = maximum(load(power, block - 1), load(power, block + 1))
        tops = at_least(load(power, block), maximum(sides, _NEAR * reached))
        while tops:
            k = block + LOWEST_BIT[tops]
            tops &= tops - 1
            if k <= last and (listing or _bound(power, k) > max(reached, best)):
                crest = _refine(pattern, k, 1.0, _FINE if listing or len(pattern.gain) else _ROUGH)
                best = _weigh(best, crest, low, high, crests)
    return max(best, reached)


LOWEST_BIT = np.array([(bits & -bits).bit_length() - 1 for bits in range(2**WIDTH)])


@inlined
def _bound(power: Floats, k: int) -> float:
    """An upper bound on the crest at sample k: the parabola's top plus its error."""
    rise, fall = power[k] - power[k - 1], power[k] - power[k + 1]
    top = power[k] + (rise - fall) ** 2 / (8 * (rise + fall) + 1e-300)
    left = power[k - 2] - power[k + 1] + 3 * rise
    right = power[k + 2] - power[k - 1] + 3 * fall
    return top + 0.125 * max(abs(left), abs(right))
