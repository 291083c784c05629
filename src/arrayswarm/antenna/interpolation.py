"""Interpolation in an element's table, for arrays in NumPy and for one value in a kernel."""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from arrayswarm._typing import Floats
from arrayswarm.jit import inlined


@register_jitable(inline="always")
def between(low: Any, high: Any, share: Any) -> Any:
    return low + share * (high - low)


@inlined
def smoothly(table: Floats, place: float) -> float:
    """Interpolate a table of even steps, by a cubic whose slope has no jumps.

    A kink would move a shallow minimum of a pattern by fits and starts.
    """
    k = min(int(place), len(table) - 2)
    low = table[k]
    high = table[k + 1]
    share = place - k
    before, after = table[max(k - 1, 0)], table[min(k + 2, len(table) - 1)]
    bend = between(before - 2 * low + high, low - 2 * high + after, share)
    return max(between(low, high, share) - share * (1 - share) / 2 * bend, 0.0)


@register_jitable(inline="always")
def _locate(knots: Floats, value: Any) -> tuple[Any, Any]:
    """Return the interval that holds a value, and how far into that interval it lies."""
    k = np.minimum(np.maximum(np.searchsorted(knots, value, "right") - 1, 0), len(knots) - 2)
    return k, (value - knots[k]) / (knots[k + 1] - knots[k])


def bilinear(rows: Floats, columns: Floats, table: Floats, row: Any, column: Any) -> Any:
    """Return the value of a table between its ascending knots."""
    (i, s), (j, t) = _locate(rows, row), _locate(columns, column)
    near = between(table[i, j], table[i, j + 1], t)
    return between(near, between(table[i + 1, j], table[i + 1, j + 1], t), s)


bilinear_in_kernels = inlined(bilinear)
