"""The main lobe's width between its first nulls, and between its half-power points."""

import math
from functools import reduce
from typing import ClassVar

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.antenna.models.reading import great_circles
from arrayswarm.jit import inlined
from arrayswarm.jit.sparing import light
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.derivatives import TINY, Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns, Setup, look_power, once

_WIDEST = 360.0  # stands for a width that does not exist
_STEP = 1e-3  # in lobe widths, for the pattern's slope and curvature at an end


class Beamwidth(Quantity):
    """The angle between two ends of the main lobe; in a planar array, in the wider of two cuts."""

    never_negative = holds_width = worst_at_ends = True
    ends: ClassVar[str]  # the field of `LOBES` that holds them
    first_null_ratio: ClassVar[float]  # a first-null width is about so many times this one

    def worst(self, setup: Setup) -> float:
        return 2.0 * setup.model.domain.half_span

    def in_cuts(self, patterns: Patterns, missing: float) -> list[Floats]:
        return [
            _angles_between(lobes[self.ends], cut.look, cut.edge, missing)
            for cut, lobes in zip(patterns.model.cuts, patterns.lobes.cuts, strict=True)
        ]

    def values(self, patterns: Patterns) -> Floats:
        return reduce(np.maximum, self.in_cuts(patterns, _WIDEST))

    def measured(self, patterns: Patterns) -> float:
        return float(reduce(np.fmax, self.in_cuts(patterns, math.nan))[0])

    def terms(self, derivatives: Derivatives) -> Terms:
        """Return the width in each cut. Each end solves an equation, which tells how it moves."""
        cuts = derivatives.model.cuts
        look = derivatives.look
        jacobian = np.zeros((len(cuts), look.jacobian.shape[1]))
        for cut, lobes, row in zip(cuts, derivatives.patterns.lobes.cuts, jacobian, strict=True):
            (ends,) = lobes[self.ends]
            step = _STEP / max(cut.length, 1)
            copies = 2 if np.isnan(ends).any() else 1  # one end then stands for both
            for sign, end in zip((-1, 1), ends, strict=True):
                cosine_squared = cut.edge**2 - (end + cut.look) ** 2
                if not cosine_squared > 1e-9:
                    continue
                field = derivatives.field(*cut.direction(end + step * np.arange(-1, 2))).over(look)
                move = step * self._move(
                    field.values**2, 2 * field.values[:, None] * field.jacobian
                )
                row += sign * copies * np.degrees(move * cut.edge / cosine_squared**0.5)
        return Terms(np.ravel(self.in_cuts(derivatives.patterns, _WIDEST)), jacobian)

    def _move(self, power: Floats, jacobian: Floats) -> Floats:
        """Return an end's derivatives in steps, from the power before it, at it and after it."""
        raise NotImplementedError


class FirstNullWidth(Beamwidth):
    aliases = ("fnbw", "beamwidth")
    needs = Wanted.NULLS
    ends = "nulls"
    first_null_ratio = 1.0

    def _move(self, power: Floats, jacobian: Floats) -> Floats:
        return -(jacobian[2] - jacobian[0]) / 2 / (np.diff(power, 2) + TINY)  # the slope stays 0


class HalfPowerWidth(Beamwidth):
    """In a planar array, the widest along any great circle through the look direction."""

    aliases = ("hpbw",)
    needs = Wanted.HALF_POWER
    ends = "half_power"
    first_null_ratio = 2.5
    absent = "never 3 dB down"

    def values(self, patterns: Patterns) -> Floats:
        if not patterns.model.planar:
            return super().values(patterns)
        return _widths(_great_circles(patterns)[1]).max(axis=1)

    def measured(self, patterns: Patterns) -> float:
        (width,) = patterns.values(self)
        if width < _WIDEST:
            return float(width)
        return super().measured(patterns) if patterns.model.beam else math.nan

    def terms(self, derivatives: Derivatives) -> Terms:
        model = derivatives.model
        if not model.planar:
            return super().terms(derivatives)
        (bearings,), (arcs,) = _great_circles(derivatives.patterns)
        step = _STEP / max(model.diameter, 1)
        around = arcs + step * np.arange(-1, 2)[:, None, None]
        u, v = great_circles.places(model, bearings, around)
        field = derivatives.field(u.ravel(), v.ravel()).over(derivatives.look)
        power = (field.values**2).reshape(3, -1, 1)
        jacobian = (2 * field.values[:, None] * field.jacobian).reshape(3, arcs.size, -1)
        moves = np.degrees(step) * self._move(power, jacobian)
        widths = _widths(arcs)
        return Terms(widths, (moves[::2] + moves[1::2]) * (widths < _WIDEST)[:, None])

    def _move(self, power: Floats, jacobian: Floats) -> Floats:
        return -2 * jacobian[1] / (power[2] - power[0] + TINY)  # the power stays a half


@once
def _great_circles(patterns: Patterns) -> tuple[Floats, Floats]:
    return great_circles.half_power_points(patterns.model, patterns.batch, look_power(patterns))


def _widths(arcs: Floats) -> Floats:
    return np.where(arcs.max(axis=-1) < np.pi - 1e-9, np.degrees(arcs.sum(axis=-1)), _WIDEST)


@inlined
def _angle(sine: float) -> float:
    """Return the arcsine in degrees; NaN stays NaN."""
    return math.degrees(math.asin(np.minimum(np.maximum(sine, -1), 1)))


@light
def _angles_between(ends: Floats, look: float, edge: float, missing: float) -> Floats:
    """Return widths in degrees. A lobe that runs over the horizon goes on as its mirror image."""
    widths = np.empty(len(ends))
    for row in range(len(ends)):
        low, high = _angle((ends[row, 0] + look) / edge), _angle((ends[row, 1] + look) / edge)
        width = high - low
        if math.isnan(width):
            width = 180 + 2 * high if math.isnan(low) else 180 - 2 * low
        widths[row] = missing if math.isnan(width) else edge * width
    return widths


FNBW = FirstNullWidth("fnbw_deg", label="First-null width", unit="deg")
HPBW = HalfPowerWidth("hpbw_deg", label="Half-power width", unit="deg")
QUANTITIES = [FNBW, HPBW]
