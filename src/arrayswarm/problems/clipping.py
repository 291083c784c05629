"""Keeping points within their box."""

import math

from arrayswarm._typing import Floats
from arrayswarm.jit import kernel


@kernel
def clip_rows(points: Floats, lower: Floats, upper: Floats) -> bool:
    """Clip the rows in place. Return False if one of them holds a NaN."""
    defined = True
    for i in range(len(points)):
        for j in range(len(lower)):
            defined &= not math.isnan(points[i, j])
            points[i, j] = min(max(points[i, j], lower[j]), upper[j])
    return defined
