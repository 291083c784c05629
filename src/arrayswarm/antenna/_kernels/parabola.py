"""Closing in on a maximum by successive parabolic interpolation."""

import math
from collections.abc import Callable
from typing import Any

from arrayswarm.jit import inlined

Bracket = tuple[float, float, float, float, float, float]  # a < b < c, then f(a), f(b) and f(c)
BEST_PLACE, BEST_VALUE = 1, 4  # where a bracket holds b and f(b)
_MOST_STEPS = 16


@inlined
def vertex(bracket: Bracket) -> tuple[float, float]:
    """The place and height of the top of the parabola through the three points."""
    a, b, c, fa, fb, fc = bracket
    left, right = b - a, c - b
    rise, fall = (fb - fa) * right, (fc - fb) * left
    # The slope at b and the curvature are kept times `scale`, so no division waits for another.
    slope, curvature, scale = rise * right + fall * left, fall - rise, left * right * (c - a)
    if not curvature / scale < 0:
        return b, fb
    shift = -0.5 * slope / curvature
    return b + shift, fb + 0.5 * slope / scale * shift


@inlined
def _tighten(bracket: Bracket, at: float, value: float) -> Bracket:
    a, b, c, fa, fb, fc = bracket
    if value >= fb:
        return (a, at, b, fa, value, fb) if at < b else (b, at, c, fb, value, fc)
    return (at, b, c, value, fb, fc) if at < b else (a, b, at, fa, fb, value)


def maximiser(function: Callable[[Any, float], float]) -> Any:
    """The search for a maximum of `function(data, place)`.

    It is compiled for each function, since numba cannot cache a kernel that passes one as a value.
    """

    @inlined
    def maximise(
        data: Any, bracket: Bracket, first: float, tolerance: float, reach: float = math.inf
    ) -> Bracket:
        """Tighten until a step is below `tolerance` (`first` at first), or beyond `reach`."""
        for count in range(_MOST_STEPS):
            at = vertex(bracket)[0]
            if not (tolerance if count else first) < abs(at - bracket[BEST_PLACE]) < reach:
                break
            bracket = _tighten(bracket, at, function(data, at))
        return bracket

    return maximise
