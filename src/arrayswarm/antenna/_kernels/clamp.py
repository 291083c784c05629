"""Keeping a number within a range, before it becomes an index.

Kernels do not check their indices, and a flat or overflowing pattern can give any number at all.
"""

from arrayswarm.jit import inlined


@inlined
def clamped(value: float, low: float, high: float) -> float:
    """Return the nearest number from `low` to `high`. NaN gives `low`, unlike `min` and `max`."""
    value = value if value > low else low
    return value if value < high else high
