"""Rules for the mean power over the sphere: u, v, and weights that include the element."""

import math

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.normalised_element import NormalisedElement

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_PHASE_PER_PANEL = 24  # radians, of the fastest term, that sixteen nodes integrate to 1e-7


def _gauss(start: float, stop: float, length: float) -> tuple[Floats, Floats]:
    panels = math.ceil(2 * np.pi * length * (stop - start) / _PHASE_PER_PANEL) + 2
    half = (stop - start) / panels / 2
    nodes = start + half * (2 * np.arange(panels)[:, None] + 1 + _NODES)
    return nodes.ravel(), np.tile(half * _WEIGHTS, panels)


def rings(length: float, element: NormalisedElement) -> tuple[Floats, Floats, Floats]:
    """A linear array's factor is the same all round its axis: one direction stands for a ring."""
    angles, weights = _gauss(-np.pi / 2, np.pi / 2, length + element.size)
    gain = np.interp(angles, *element.ring_means)
    return np.sin(angles), 0 * angles, gain * weights * np.cos(angles) / 2


def hemisphere(diameter: float, element: NormalisedElement) -> tuple[Floats, Floats, Floats]:
    """A planar array's factor is the same behind as in front, so one direction stands for two."""
    diameter += element.size
    theta, weights = _gauss(0, np.pi / 2, diameter)
    reach = 2 * np.pi * diameter * np.sin(theta)  # the highest harmonic in phi, on each ring
    counts = (reach + 4 * np.cbrt(reach) + (4 if element.isotropic else 72)).astype(int)
    phi = np.concatenate([np.arange(count) * 360 / count for count in counts])
    theta, weights = np.repeat(theta, counts), np.repeat(weights / counts, counts)
    front = np.degrees(theta)
    gain = element.magnitude(front, phi) ** 2 + element.magnitude(180 - front, phi) ** 2
    u, v = np.sin(theta) * np.cos(np.radians(phi)), np.sin(theta) * np.sin(np.radians(phi))
    return u, v, gain * weights * np.sin(theta) / 2
