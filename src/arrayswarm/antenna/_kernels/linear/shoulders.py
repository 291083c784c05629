"""The first shoulder of a sampled cut's main lobe, as `flanks` in antenna/models defines it."""

import math

import numpy as np

from arrayswarm.antenna._kernels.linear.pattern import LinearPattern, power_at
from arrayswarm.antenna._kernels.linear.peaks import index_of, place_of
from arrayswarm.antenna._kernels.parabola import maximiser, vertex
from arrayswarm.jit import helper, inlined

_DIFFERENCE = 0.05  # in steps, for a slope
_TOLERANCE = 1e-3  # in steps
_DOUBT = 0.2  # the samples show a shoulder's share of the steepest slope to within this
_FLAT = 1e-9


@inlined
def _slope(data: tuple[LinearPattern, float], at: float) -> float:
    """The fall of the power's logarithm towards higher u, or with a negative sign towards lower."""
    pattern, sign = data
    half = sign * _DIFFERENCE * pattern.step
    return math.log(power_at(pattern, at - half) / power_at(pattern, at + half))


_maximise = maximiser(_slope)


@helper
def _steepest(pattern: LinearPattern, k: int, sign: int, way: float) -> tuple[float, float]:
    """The place and the size of the largest slope along `way`, about the step that ends at k."""
    data, step = (pattern, way), pattern.step
    at = place_of(pattern, k) - sign * step / 2
    a, c = at - step, at + step
    bracket = a, at, c, _slope(data, a), _slope(data, at), _slope(data, c)
    at, slope = vertex(_maximise(data, bracket, _TOLERANCE * step, _TOLERANCE * step, step))
    return at, slope


@helper
def first_shoulder(
    pattern: LinearPattern, end: float, sign: int, share: float, half: float, noise: float
) -> float:
    """Its place between the look direction and `end`, or NaN. `half` is half the look's power."""
    power, first = pattern.power, index_of(pattern, 0.0)
    before, now, least, steepest = np.nan, np.nan, 1 - _FLAT, -1  # ratios of successive samples
    for k in range(first, index_of(pattern, end) + sign, sign):
        after = power[k + sign] / power[k]
        if now < least:
            least, steepest = now, k
        flattest = before < now >= after and steepest >= 0 and power[k] > noise
        if flattest and math.log(now) > (share + _DOUBT) * math.log(least):
            at, slope = _steepest(pattern, k, sign, -float(sign))
            steep = _steepest(pattern, steepest, sign, float(sign))[1]
            on_flank = 0 < sign * at < sign * end  # a parabola through noise may peak anywhere
            if on_flank and -slope < share * steep and power_at(pattern, at) < half:
                return at
        before, now = now, after
    return np.nan
