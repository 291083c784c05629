"""A planar beam's half-power width along great circles through the look direction.

A bearing says which way a circle leaves the look direction, and an arc how far along it a direction
lies; both are in radians. Past the horizon, the pattern goes on as its own mirror image.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.models.batch import Batch

if TYPE_CHECKING:
    from arrayswarm.antenna.models.base import PatternModel

_CIRCLES = 12
_CLOSER = 6  # each later round of bearings is so many times as dense
_GROWTH = 1.25  # from one arc to the next, in the first search outward
_DIVISIONS = np.linspace(0, 1, 9)
_ROUNDS = 2


def places(model: "PatternModel", bearings: Floats, arcs: Floats) -> tuple[Floats, Floats]:
    """Return the u and v of bearings and arcs, as offsets from the look direction."""
    theta, phi = np.radians(model.scan)
    across = np.sin(arcs) * (np.cos(theta) * np.cos(bearings) + 1j * np.sin(bearings))
    offsets = (across + (np.cos(arcs) - 1) * np.sin(theta)) * np.exp(1j * phi)
    return offsets.real, offsets.imag


def half_power_points(model: "PatternModel", batch: Batch, looks: Floats) -> tuple[Floats, Floats]:
    """Return the bearings and arcs at half power, as [design, circle, end].

    The last circle is that of the widest beam. The arc is pi where the power never falls to half of
    the design's entry in `looks`.
    """
    count = _CIRCLES * model.density**2  # a beam may cross the horizon in few directions
    bearings = _both_ends(np.tile(np.arange(count) * np.pi / count, (batch.size, 1)))
    arcs = model.half_power_arcs(batch, looks, bearings)
    rows = np.arange(batch.size)[:, None]
    around = arcs.sum(axis=2).argmax(axis=1)[:, None] + np.arange(-1, 2)
    step = np.pi / count
    sums = arcs.sum(axis=2)[rows, around % count]
    best = around[:, 1] * step
    for _ in range(_ROUNDS):
        # For an elliptical beam, one over the width squared is a sinusoid in the bearing.
        before, now, after = sums.T**-2.0
        curvature = np.maximum(before - 2 * now + after, 1e-12 * now)
        best = best + step * np.clip((before - after) / curvature / 2, -1, 1)
        step /= _CLOSER
        tried = _both_ends(best[:, None] + step * np.arange(-1, 2))
        reached = model.half_power_arcs(batch, looks, tried)
        sums = reached.sum(axis=2)
    return np.hstack([bearings, tried[:, 1:2]]), np.hstack([arcs, reached[:, 1:2]])


def _both_ends(bearings: Floats) -> Floats:
    return bearings[..., None] + [0, np.pi]


def search_arcs(model: "PatternModel") -> Floats:
    """Return the arcs at which the power is tried on the way out."""
    shortest = 0.2 / max(model.diameter + model.element.size, 1)
    count = math.ceil(math.log(math.pi / shortest, _GROWTH))
    return np.concatenate([[0], np.pi / _GROWTH ** np.arange(count, -1, -1)])


def crossings(model: "PatternModel", batch: Batch, looks: Floats, bearings: Floats) -> Floats:
    """Find each bearing's first arc at half power: first outward, then within its bracket."""
    arcs = np.tile(search_arcs(model), (bearings.size, 1))
    rows = np.repeat(np.arange(batch.size), bearings[0].size)[:, None]
    lines = np.arange(bearings.size)
    half = np.sqrt(looks[rows] / 2)
    for _ in range(1 + _ROUNDS):
        over = np.sqrt(model.power_at(batch, rows, *places(model, bearings.reshape(-1, 1), arcs)))
        over -= half
        below = (over[:, 1:] <= 0) & np.logical_or.accumulate(over[:, :-1] > 0, axis=1)
        k = np.where(below.any(axis=1), below.argmax(axis=1), arcs.shape[1] - 2)
        low, high = arcs[lines, k], arcs[lines, k + 1]
        arcs = low[:, None] + np.outer(high - low, _DIVISIONS)
    inner, outer = over[lines, k], over[lines, k + 1]
    share = np.divide(inner, inner - outer, out=np.ones(len(k)), where=below.any(axis=1))
    return (low + (high - low) * share).reshape(bearings.shape)
