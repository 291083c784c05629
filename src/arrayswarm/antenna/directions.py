"""Directions, as angles and as direction cosines (u, v)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Complexes, Floats


class Directions(NamedTuple):
    """A fixed set of directions, as `PatternModel.directions` prepares it for many batches."""

    u: Floats  # as offsets from the look direction
    v: Floats
    gain: Floats  # each power is multiplied by this
    steering: Floats | None = None  # a model's own matrix for them, if positions are fixed


def cosines(theta: ArrayLike, phi: ArrayLike = 0.0) -> tuple[Floats, Floats]:
    """Return the u and v of a direction in degrees."""
    sine = np.sin(np.radians(theta))
    return sine * np.sin(np.radians(np.subtract(90, phi))), sine * np.sin(np.radians(phi))


def steering(x: Floats, y: Floats, look: tuple[Any, Any]) -> Complexes:
    """Return the factor on each element's weight that points the beam at the u and v of `look`."""
    return np.exp(-2j * np.pi * (x * look[0] + y * look[1]))


def angles(u: ArrayLike, v: ArrayLike) -> tuple[Floats, Floats]:
    """Return theta and phi in degrees; beyond visible space, those of its edge."""
    theta = np.degrees(np.arcsin(np.minimum(np.hypot(u, v), 1)))
    return theta, np.degrees(np.arctan2(v, u)) % 360


def decibels(power: ArrayLike) -> Floats:
    with np.errstate(divide="ignore"):
        return 10 * np.log10(power)
