"""The scale of a front that has no fixed one: the range of each objective over its useful part."""

from collections.abc import Sequence

import moocore
import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.problems.quantities.base import Quantity


def real_points(front: Floats, quantities: Sequence[Quantity]) -> np.ndarray:
    """Return which rows hold no stand-in for infinity; all of them if each holds one."""
    stand_ins = [one.is_stand_in(values) for one, values in zip(quantities, front.T, strict=True)]
    real = ~np.any(stand_ins, axis=0)
    return real if real.any() else ~real


def own_scale(front: Floats, quantities: Sequence[Quantity]) -> tuple[Floats, Floats]:
    """Return the ideal and the nadir point of a front, whose objectives are in minimised form.

    Sidelobes can fall without end, so values beyond those that a front should cover do not count.
    """
    points = front[real_points(front, quantities)]
    lowest = np.array([one.front_range[0] for one in quantities])
    lowest = np.where(points.max(axis=0) > lowest, lowest, -np.inf)
    points = moocore.filter_dominated(np.maximum(points, lowest))
    ideal, nadir = points.min(axis=0), points.max(axis=0)
    return ideal, np.where(nadir > ideal, nadir, ideal + 1)


def on_own_scale(front: Floats, quantities: Sequence[Quantity]) -> Floats:
    """Return a front scaled so that its ideal point is 0 and its nadir point 1, and none below."""
    ideal, nadir = own_scale(front, quantities)
    return np.maximum((front - ideal) / (nadir - ideal), 0.0)
