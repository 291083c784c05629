"""Closing in on a root between two places, by the Illinois method."""

from collections.abc import Callable
from typing import Any

from arrayswarm.jit import inlined

_MOST_STEPS = 40
_CLOSE = 1e-8  # of the level


def crossing_finder(function: Callable[[Any, float], float]) -> Any:
    """The search for where `function(data, place)` has a level. See `maximiser` in parabola.py."""

    @inlined
    def find(data: Any, a: float, b: float, at_b: float, level: float) -> float:
        fa, fb = function(data, a) - level, at_b - level
        for _ in range(_MOST_STEPS):
            if abs(fb) <= _CLOSE * level or fa * fb >= 0:
                break
            at = b - fb * (b - a) / (fb - fa)
            there = function(data, at) - level
            a, fa = (b, fb) if there * fb < 0 else (a, fa / 2)
            b, fb = at, there
        return b

    return find
