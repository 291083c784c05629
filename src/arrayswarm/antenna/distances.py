"""The distances between a design's elements."""

import math

import numpy as np

from arrayswarm._typing import Floats, Integers
from arrayswarm.jit import inlined, kernel
from arrayswarm.jit.sparing import light

NEAREST, FARTHEST, SHORTFALL = range(3)  # the rows of `pair_summary`


@inlined
def _squared_distance(x: Floats, y: Floats, i: int, j: int) -> float:
    return (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2


@light
def pair_summary(x: Floats, y: Floats, least: float) -> Floats:
    """For each row of positions: its least and largest distance, and its shortfall.

    The shortfall is the sum of the amounts by which pairs are nearer than `least`.
    """
    summary = np.empty((3, len(x)))
    for row in range(len(x)):
        own_x, own_y = x[row], y[row % len(y)]
        nearest, farthest, shortfall = np.inf, 0.0, 0.0
        for i in range(len(own_x)):
            for j in range(i):
                square = _squared_distance(own_x, own_y, i, j)
                nearest, farthest = min(nearest, square), max(farthest, square)
                if square < least * least:
                    shortfall += least - math.sqrt(square)
        summary[NEAREST, row], summary[FARTHEST, row] = math.sqrt(nearest), math.sqrt(farthest)
        summary[SHORTFALL, row] = shortfall
    return summary


@kernel
def pairs_within(x: Floats, y: Floats, low: float, high: float) -> tuple[Integers, Floats]:
    """One design's pairs (i, j) that are from `low` to `high` apart, and their distances."""
    most = len(x) * (len(x) - 1) // 2
    pairs, distances, count = np.empty((most, 2), np.int64), np.empty(most), 0
    for i in range(len(x)):
        for j in range(i + 1, len(x)):
            distance = math.sqrt(_squared_distance(x, y, i, j))
            if low <= distance <= high:
                pairs[count, 0], pairs[count, 1], distances[count] = i, j, distance
                count += 1
    return pairs[:count].copy(), distances[:count].copy()


def least_distance(x: Floats, y: Floats) -> float:
    """Of one design; NaN if it has one element."""
    if len(x) < 2:
        return math.nan
    if not np.ptp(y):
        return np.diff(np.sort(x)).min()
    return pair_summary(x[None], y[None], 0.0)[NEAREST, 0]
