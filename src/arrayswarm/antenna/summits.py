"""The exact pattern of a planar array, and its local maxima in the open and along a boundary."""

import math
from typing import NamedTuple

from arrayswarm.antenna.bracket import MOST_STEPS, tighten, vertex
from arrayswarm.antenna.lanes import WIDTH, Lanes, fma, largest, load, splat, total
from arrayswarm.antenna.series import phasor
from arrayswarm.antenna.sums import X, Y, contributions, factor_at
from arrayswarm.arrays import Floats
from arrayswarm.jit import helper, inlined

# Curves: the edge of visible space, the two shapes of a main lobe, and a circle just inside the
# edge, where an element that fades can make a crest that no sample shows.
RIM, ELLIPSE, BOX, VERGE = range(4)
_SLACK = 1e-9


class Sheet(NamedTuple):
    """One design. u and v, in what follows, are less those of the look direction."""

    terms: Floats
    theta: Floats  # the element's table; empty if isotropic
    phi: Floats
    fields: Floats
    look: tuple[float, float]
    step: float  # a distance in (u, v) over which the pattern changes little
    shape: int  # of the main lobe
    lobe: tuple[float, float, float, float]  # its least and largest u, then v
    to_nulls: bool  # it also takes in whatever lies before the first minimum of its ray


@inlined
def _locate(knots: Floats, value: float) -> tuple[int, float]:
    low, high = 0, len(knots) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if knots[middle] <= value else (low, middle)
    return low, (value - knots[low]) / (knots[high] - knots[low])


@helper
def gain_at(sheet: Sheet, u: float, v: float) -> float:
    if len(sheet.theta) == 0:
        return 1.0
    u, v, table = u + sheet.look[0], v + sheet.look[1], sheet.fields
    i, s = _locate(sheet.theta, math.degrees(math.asin(min(math.hypot(u, v), 1.0))))
    j, t = _locate(sheet.phi, math.degrees(math.atan2(v, u)) % 360)
    near = table[i, j] + t * (table[i, j + 1] - table[i, j])
    far = table[i + 1, j] + t * (table[i + 1, j + 1] - table[i + 1, j])
    return (near + s * (far - near)) ** 2


@helper
def power_at(sheet: Sheet, u: float, v: float) -> float:
    factor = factor_at(sheet.terms, u, v)
    return (factor.real**2 + factor.imag**2) * gain_at(sheet, u, v)


@inlined
def in_main_lobe(sheet: Sheet, u: float, v: float) -> bool:
    left, right, bottom, top = sheet.lobe
    if sheet.shape == ELLIPSE:
        return (u * top) ** 2 + (v * right) ** 2 < (right * top) ** 2 * (1 - _SLACK)
    return left + _SLACK < u < right - _SLACK and bottom + _SLACK < v < top - _SLACK


@inlined
def allowed(sheet: Sheet, u: float, v: float) -> bool:
    visible = (u + sheet.look[0]) ** 2 + (v + sheet.look[1]) ** 2 <= 1 + _SLACK
    return visible and not in_main_lobe(sheet, u, v)


@helper
def past_a_minimum(sheet: Sheet, u: float, v: float) -> bool:
    """Whether the straight way from the look direction to (u, v) crosses a local minimum."""
    steps = int(3 * math.hypot(u, v) / sheet.step) + 1
    level, fallen = power_at(sheet, 0.0, 0.0), False
    for k in range(1, steps + 1):
        before, level = level, power_at(sheet, u * k / steps, v * k / steps)
        if fallen and level > before * (1 + _SLACK):
            return True
        fallen |= level < before * (1 - _SLACK)
    return False


@inlined
def _add(sums: tuple[Lanes, Lanes], a: Lanes, b: Lanes, factor: Lanes) -> tuple[Lanes, Lanes]:
    return fma(a, factor, sums[0]), fma(b, factor, sums[1])


@inlined
def _sum(sums: tuple[Lanes, Lanes]) -> complex:
    return complex(total(sums[0]), total(sums[1]))


@helper
def _shape(sheet: Sheet, u: float, v: float) -> tuple[float, float, float, float, float, float]:
    """The power, then its logarithm's derivatives by u, v, uu, uv and vv, in units of the step."""
    terms, unit = sheet.terms, 2 * math.pi * sheet.step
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
    if len(sheet.theta) == 0:
        return power, du, dv, duu, duv, dvv
    gain, h = gain_at(sheet, u, v), sheet.step / 256  # its curvature matters little, so is left out
    du += 128 * (gain_at(sheet, u + h, v) - gain_at(sheet, u - h, v)) / gain
    dv += 128 * (gain_at(sheet, u, v + h) - gain_at(sheet, u, v - h)) / gain
    return power * gain, du, dv, duu, duv, dvv


@helper
def climb(
    sheet: Sheet, u: float, v: float, tolerance: float, leash: float
) -> tuple[float, float, float]:
    """Newton's method up to a local maximum: its u, v and power.

    The power is 0 if the way leaves the allowed part, or leads further off than `leash`.
    """
    here, reach, start = _shape(sheet, u, v), 1.0, (u, v)
    for _ in range(40):
        if (u - start[0]) ** 2 + (v - start[1]) ** 2 > leash**2:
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
        to_u, to_v = u + su * sheet.step, v + sv * sheet.step
        if not rise > tolerance:
            return (to_u, to_v, power * (1 + rise)) if allowed(sheet, to_u, to_v) else (u, v, power)
        there = _shape(sheet, to_u, to_v)
        if there[0] > power and allowed(sheet, to_u, to_v):
            u, v, here = to_u, to_v, there
        elif there[0] > power and reach < 0.3:
            return u, v, 0.0
        else:
            reach = math.sqrt(su * su + sv * sv) / 4
    return u, v, here[0]


@helper
def along(sheet: Sheet, curve: int, turns: float) -> tuple[float, float]:
    """A point of a closed curve. Half a turn on lies the opposite one."""
    left, right, bottom, top = sheet.lobe
    if curve == BOX:
        t = 4 * (turns % 1)
        u, v = min(t, 3 - t), min(t - 1, 4 - t)
        u, v = min(max(u, 0.0), 1.0), min(max(v, 0.0), 1.0)
        return left + u * (right - left), bottom + v * (top - bottom)
    both = phasor(splat(turns))
    cos, sin = largest(both[0]), largest(both[1])
    if curve == ELLIPSE:
        return right * cos, top * sin
    radius = 1 if curve == RIM else 1 - sheet.step / 8
    return radius * cos - sheet.look[0], radius * sin - sheet.look[1]


@helper
def crest_along(
    sheet: Sheet, curve: int, bracket: tuple[float, float, float, float, float, float]
) -> tuple[float, float, float]:
    tolerance = (bracket[2] - bracket[0]) / 200
    turns, value = vertex(bracket)
    for _ in range(MOST_STEPS):
        if abs(turns - bracket[1]) <= tolerance:
            break
        u, v = along(sheet, curve, turns)
        bracket = tighten(bracket, turns, power_at(sheet, u, v))
        turns, value = vertex(bracket)
    u, v = along(sheet, curve, turns)
    return u, v, value


@helper
def last_allowed(sheet: Sheet, curve: int, inside: float, outside: float) -> tuple[float, float]:
    """Where a curve leaves the allowed part, by bisection."""
    for _ in range(24):
        middle = (inside + outside) / 2
        u, v = along(sheet, curve, middle)
        inside, outside = (middle, outside) if allowed(sheet, u, v) else (inside, middle)
    return along(sheet, curve, inside)
