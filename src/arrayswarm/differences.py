"""Forward differences within a box, for a function whose derivatives are unknown."""

from collections.abc import Callable

import numpy as np

from arrayswarm._typing import Floats

STEP = 1e-6  # of a variable's range, or in a variable of order 1


def steps_within(x: Floats, lower: Floats, upper: Floats) -> Floats:
    """A small step for each variable: forwards, unless that leaves the box."""
    steps = STEP * np.where(upper > lower, upper - lower, 1)
    return np.where(x + steps > upper, -steps, steps)


def jacobian(
    function: Callable[[Floats], Floats], x: Floats, value: Floats, lower: Floats, upper: Floats
) -> Floats:
    """A row for each of a function's values at x. It is called once, with a point in each row."""
    steps = steps_within(x, lower, upper)
    with np.errstate(invalid="ignore"):
        slopes = (function(x + np.diag(steps)) - value).T / steps
    # In C order, since scipy's SLSQP misreads any other.
    return np.nan_to_num(np.ascontiguousarray(slopes), posinf=0, neginf=0)
