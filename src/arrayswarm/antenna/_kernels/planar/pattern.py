"""The exact pattern of a planar array, and its local maxima in the open and along a boundary."""

import math
from typing import NamedTuple

from arrayswarm._typing import Floats
from arrayswarm.antenna._kernels.parabola import Bracket, maximiser, vertex
from arrayswarm.antenna._kernels.simd import WIDTH, Vector, fma, load, max_lane, splat, sum_lanes
from arrayswarm.antenna._kernels.simd_math import phasor
from arrayswarm.antenna._kernels.sums import X, Y, contributions, factor_at
from arrayswarm.antenna.interpolation import bilinear_in_kernels
from arrayswarm.jit import helper, inlined

# Curves: the edge of visible space, the two shapes of a main lobe, and a circle just inside the
# edge, where an element that fades can make a peak that no sample shows.
HORIZON, ELLIPSE, BOX, NEAR_HORIZON = range(4)
_SLACK = 1e-9
_NEWTON_STEPS, _BISECTIONS = 40, 24
_SHORT_STEP = (
    0.3  # a climb that leaves the sidelobe region even by so short a step has no top in it
)
_GAIN_DIFFERENCE = 1 / 256  # of a step, for the element's derivatives


class PlanarPattern(NamedTuple):
    """One design. u and v, in what follows, are offsets from the look direction."""

    terms: Floats
    theta: Floats  # the element's table; empty if isotropic
    phi: Floats
    fields: Floats
    look: tuple[float, float]
    step: float  # a distance in (u, v) over which the pattern changes little
    shape: int  # of the main lobe
    lobe: tuple[float, float, float, float]  # its least and largest u, then v
    to_nulls: bool  # it also takes in whatever lies before the first minimum of its ray


@helper
def gain_at(pattern: PlanarPattern, u: float, v: float) -> float:
    if len(pattern.theta) == 0:
        return 1.0
    u, v = u + pattern.look[0], v + pattern.look[1]
    theta = math.degrees(math.asin(min(math.hypot(u, v), 1.0)))
    phi = math.degrees(math.atan2(v, u)) % 360
    return bilinear_in_kernels(pattern.theta, pattern.phi, pattern.fields, theta, phi) ** 2


@helper
def power_at(pattern: PlanarPattern, u: float, v: float) -> float:
    factor = factor_at(pattern.terms, u, v)
    return (factor.real**2 + factor.imag**2) * gain_at(pattern, u, v)


@inlined
def in_main_lobe(pattern: PlanarPattern, u: float, v: float) -> bool:
    left, right, bottom, top = pattern.lobe
    if pattern.shape == ELLIPSE:
        u, v, wide, high = 2 * u - left - right, 2 * v - bottom - top, right - left, top - bottom
        return (u * high) ** 2 + (v * wide) ** 2 < (wide * high) ** 2 * (1 - _SLACK)
    return left + _SLACK < u < right - _SLACK and bottom + _SLACK < v < top - _SLACK


@inlined
def in_sidelobes(pattern: PlanarPattern, u: float, v: float) -> bool:
    visible = (u + pattern.look[0]) ** 2 + (v + pattern.look[1]) ** 2 <= 1 + _SLACK
    return visible and not in_main_lobe(pattern, u, v)


@helper
def past_a_minimum(pattern: PlanarPattern, u: float, v: float) -> bool:
    """Whether the straight way from the look direction to (u, v) crosses a local minimum."""
    steps = int(3 * math.hypot(u, v) / pattern.step) + 1
    level, fallen = power_at(pattern, 0.0, 0.0), False
    for k in range(1, steps + 1):
        before, level = level, power_at(pattern, u * k / steps, v * k / steps)
        if fallen and level > before * (1 + _SLACK):
            return True
        fallen |= level < before * (1 - _SLACK)
    return False


@inlined
def _add(
    sums: tuple[Vector, Vector], a: Vector, b: Vector, factor: Vector
) -> tuple[Vector, Vector]:
    return fma(a, factor, sums[0]), fma(b, factor, sums[1])


@inlined
def _sum(sums: tuple[Vector, Vector]) -> complex:
    return complex(sum_lanes(sums[0]), sum_lanes(sums[1]))


@helper
def _log_derivatives(
    pattern: PlanarPattern, u: float, v: float
) -> tuple[float, float, float, float, float, float]:
    """The power, then its logarithm's derivatives by u, v, uu, uv and vv, in units of the step."""
    terms, unit = pattern.terms, 2 * math.pi * pattern.step
    f = fu = fv = fuu = fuv = fvv = splat(0.0), splat(0.0)
    for n in range(0, terms.shape[1], WIDTH):
        a, b = contributions(terms, n, u, v)
        x, y = load(terms, (X, n)) * unit, load(terms, (Y, n)) * unit
        f, fu, fv = (f[0] + a, f[1] + b), _add(fu, a, b, x), _add(fv, a, b, y)
        fuu, fuv, fvv = _add(fuu, a, b, x * x), _add(fuv, a, b, x * y), _add(fvv, a, b, y * y)
    power = _sum(f).real ** 2 + _sum(f).imag ** 2
    inverse = _sum(f).conjugate() * (1 / power)
    p, q = _sum(fu) * inverse, _sum(fv) * inverse
    du, dv = -2 * p.imag, -2 * q.imag
    duu, duv = 2 * (p * p - _sum(fuu) * inverse).real, 2 * (p * q - _sum(fuv) * inverse).real
    dvv = 2 * (q * q - _sum(fvv) * inverse).real
    if len(pattern.theta) == 0:
        return power, du, dv, duu, duv, dvv
    # The element's curvature matters little, so is left out.
    gain, h = gain_at(pattern, u, v), pattern.step * _GAIN_DIFFERENCE
    du += (gain_at(pattern, u + h, v) - gain_at(pattern, u - h, v)) / (2 * _GAIN_DIFFERENCE * gain)
    dv += (gain_at(pattern, u, v + h) - gain_at(pattern, u, v - h)) / (2 * _GAIN_DIFFERENCE * gain)
    return power * gain, du, dv, duu, duv, dvv


@helper
def climb(
    pattern: PlanarPattern, u: float, v: float, tolerance: float, max_distance: float
) -> tuple[float, float, float]:
    """Newton's method up to a local maximum: its u, v and power.

    The power is 0 if the way leaves the sidelobe region, or leads further off than `max_distance`.
    """
    here, reach, start = _log_derivatives(pattern, u, v), 1.0, (u, v)
    for _ in range(_NEWTON_STEPS):
        if (u - start[0]) ** 2 + (v - start[1]) ** 2 > max_distance**2:
            return u, v, 0.0
        power, du, dv, duu, duv, dvv = here
        # Along a ridge the curvature may be positive: shift it so that the step stays in reach.
        flattest = (duu + dvv) / 2 + math.sqrt((duu - dvv) ** 2 / 4 + duv * duv)
        for shift in (0.0, max(flattest, 0.0) + math.sqrt(du * du + dv * dv) / reach):
            a, c = shift - duu, shift - dvv
            su, sv = (c * du + duv * dv) / (a * c - duv**2), (a * dv + duv * du) / (a * c - duv**2)
            if flattest < 0 and su * su + sv * sv <= reach * reach:
                break
        rise = (du * su + dv * sv) / 2
        to_u, to_v = u + su * pattern.step, v + sv * pattern.step
        if not rise > tolerance:
            return (
                (to_u, to_v, power * (1 + rise))
                if in_sidelobes(pattern, to_u, to_v)
                else (u, v, power)
            )
        there = _log_derivatives(pattern, to_u, to_v)
        if there[0] > power and in_sidelobes(pattern, to_u, to_v):
            u, v, here = to_u, to_v, there
        elif there[0] > power and reach < _SHORT_STEP:
            return u, v, 0.0
        else:
            reach = math.sqrt(su * su + sv * sv) / 4
    return u, v, here[0]


@helper
def along(pattern: PlanarPattern, curve: int, turns: float) -> tuple[float, float]:
    """A point of a closed curve. Half a turn on lies the opposite one."""
    left, right, bottom, top = pattern.lobe
    if curve == BOX:
        t = 4 * (turns % 1)
        u, v = min(t, 3 - t), min(t - 1, 4 - t)
        u, v = min(max(u, 0.0), 1.0), min(max(v, 0.0), 1.0)
        return left + u * (right - left), bottom + v * (top - bottom)
    both = phasor(splat(turns))
    cos, sin = max_lane(both[0]), max_lane(both[1])
    if curve == ELLIPSE:
        return (left + right + (right - left) * cos) / 2, (bottom + top + (top - bottom) * sin) / 2
    radius = 1 if curve == HORIZON else 1 - pattern.step / 8
    return radius * cos - pattern.look[0], radius * sin - pattern.look[1]


@inlined
def _power_along(data: tuple[PlanarPattern, int], turns: float) -> float:
    pattern, curve = data
    u, v = along(pattern, curve, turns)
    return power_at(pattern, u, v)


_maximise = maximiser(_power_along)


@helper
def peak_along(pattern: PlanarPattern, curve: int, bracket: Bracket) -> tuple[float, float, float]:
    """The u, v and power of the maximum of a curve within a bracket."""
    tolerance = (bracket[2] - bracket[0]) / 200
    turns, value = vertex(_maximise((pattern, curve), bracket, tolerance, tolerance))
    u, v = along(pattern, curve, turns)
    return u, v, value


@helper
def last_in_sidelobes(
    pattern: PlanarPattern, curve: int, inside: float, outside: float
) -> tuple[float, float]:
    """Where a curve leaves the sidelobe region, by bisection."""
    for _ in range(_BISECTIONS):
        middle = (inside + outside) / 2
        u, v = along(pattern, curve, middle)
        inside, outside = (middle, outside) if in_sidelobes(pattern, u, v) else (inside, middle)
    return along(pattern, curve, inside)
