"""Half-power points along great circles: `crossings` of antenna/models/reading/great_circles.py."""

import cmath
import math

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna._kernels.planar.pattern import ELLIPSE, PlanarPattern, power_at
from arrayswarm.antenna._kernels.root import crossing_finder
from arrayswarm.antenna._kernels.simd import aligned_zeros
from arrayswarm.antenna._kernels.sums import load_terms
from arrayswarm.jit import inlined, kernel


@inlined
def _power_along(data: tuple[PlanarPattern, complex], arc: float) -> float:
    """`way` is the u + jv of the direction that lies a quarter of the circle on."""
    pattern, way = data
    look = complex(pattern.look[0], pattern.look[1])
    place = math.sin(arc) * way + (math.cos(arc) - 1) * look
    return power_at(pattern, place.real, place.imag)


_crossing = crossing_finder(_power_along)


@kernel
def half_power_arcs(
    x: Floats,
    y: Floats,
    weights: Complexes,
    looks: Floats,
    bearings: Floats,
    arcs: Floats,
    look_theta: float,
    look_phi: float,
    theta: Floats,
    phi: Floats,
    fields: Floats,
) -> Floats:
    terms, found = aligned_zeros(4, x.shape[1]), np.full(bearings.shape, np.pi)
    turn = cmath.exp(1j * look_phi)
    look = math.sin(look_theta) * turn
    pattern = PlanarPattern(
        terms, theta, phi, fields, (look.real, look.imag), 0.0, ELLIPSE, (0.0, 0.0, 0.0, 0.0), False
    )
    for design, circle, end in np.ndindex(bearings.shape):
        if circle == end == 0:
            load_terms(terms, x, y, weights, design)
        bearing, half, above = bearings[design, circle, end], looks[design] / 2, False
        data = pattern, turn * complex(math.cos(look_theta) * math.cos(bearing), math.sin(bearing))
        for k, arc in enumerate(arcs):
            power = _power_along(data, arc)
            if above and power <= half:
                found[design, circle, end] = _crossing(data, arcs[k - 1], arc, power, half)
                break
            above = power > half
    return found
