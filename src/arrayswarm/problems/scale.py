"""The scale of a front: an ideal and a nadir point, which are fixed or else the front's own."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import moocore
import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.swarm.core.archive import covering

MOST_SHOWN = 100  # designs of one front


class FrontScale(NamedTuple):
    """Gives an algorithm the scale of a problem's values, which its penalty form may weight."""

    fixed: tuple[Floats, Floats] | None  # without the weight
    quantities: Sequence[Quantity]
    weight: float = 1.0

    def __call__(self, front: Floats) -> tuple[Floats, Floats]:
        """Return the ideal and the nadir point: the fixed ones, or those of the front so far."""
        ideal, nadir = self.fixed or own_scale(front / self.weight, self.quantities)
        return self.weight * ideal, self.weight * nadir

    @property
    def ideal(self) -> Floats | None:
        return self.fixed and self.weight * self.fixed[0]

    @property
    def nadir(self) -> Floats | None:
        return self.fixed and self.weight * self.fixed[1]


def fixed_scale(
    stated: Any, reference_front: Any, quantities: Sequence[Quantity]
) -> tuple[Floats, Floats] | None:
    """Return the ideal and nadir points that a problem states, or else those of its known front."""
    if stated is not None:
        ideal, nadir = np.array(stated, float)
        return ideal, nadir
    if reference_front is None:
        return None
    return own_scale(np.array(reference_front, float), quantities)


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
    ideal = points.min(axis=0)
    nadir = points.max(axis=0)
    return ideal, np.where(nadir > ideal, nadir, np.maximum(ideal + 1, np.nextafter(ideal, np.inf)))


def on_own_scale(front: Floats, quantities: Sequence[Quantity]) -> Floats:
    """Return a front scaled so that its ideal point is 0 and its nadir point 1, and none below."""
    ideal, nadir = own_scale(front, quantities)
    return np.maximum((front - ideal) / (nadir - ideal), 0.0)


def shown_rows(front: Floats, quantities: Sequence[Quantity]) -> np.ndarray:
    """Return the rows that stand for a front: at most `MOST_SHOWN`, which cover it evenly."""
    return np.sort(covering(on_own_scale(front, quantities), MOST_SHOWN))


def knee_of(front: Floats, quantities: Sequence[Quantity]) -> int:
    """Return the row of the best compromise: the least sum of objectives, each scaled to 0..1."""
    sums = on_own_scale(front, quantities).sum(axis=1)
    return int(np.where(real_points(front, quantities), sums, np.inf).argmin())


def shown_knee(front: Floats, quantities: Sequence[Quantity]) -> int:
    """Return the row of the knee among those that are shown."""
    rows = shown_rows(front, quantities)
    return int(rows[knee_of(front[rows], quantities)])
