"""How far a pattern lies outside its mask: the sum of squares, the area, and the worst miss."""

import math
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.directions import cosines
from arrayswarm.antenna.mask import Mask
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.problems.quantities.base import Limit, Quantity
from arrayswarm.problems.quantities.derivatives import DB, TINY, Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns, Setup, once

MASK_MARGIN = 0.02  # dB; the solver aims this far inside, so that rounding cannot break the mask
_POINTS_PER_LOBE = 32
_RISE = 0.05  # dB; no peak rises further between two such samples
_WITHIN_REACH = 3.0  # dB; samples further inside the mask do not constrain the solver's step
_SCALE = 10.0  # dB, of a miss as a constraint
_NO_PEAKS = np.zeros(1)
_SQUARES, _SUM, _WORST = range(3)  # the rows of `PatternModel.mask_misses`


class MaskSamples:
    """A mask at every `step` degrees and at its corners.

    Levels are relative to the highest sample or, in a planar array, whose peak may lie in no cut,
    to the true peak. Without a step each sample counts for the angle that it stands for, so errors
    compare with those at a step of one degree; and a search sees the mask drawn in a little, so
    that it holds between the samples.
    """

    def __init__(self, mask: Mask, step: float | None, model: PatternModel) -> None:
        lobe = math.degrees(1 / max(model.diameter + model.element.size, 4))
        self.step = step or 1 / math.ceil(_POINTS_PER_LOBE * model.density / lobe)
        self.sample_weight = 1.0 if step else self.step
        steps = np.arange(-int(90 / self.step + 1e-9), int(90 / self.step + 1e-9) + 1)
        theta = np.union1d((steps * self.step).round(9), mask.corners.round(9))
        cuts = mask.cuts(model.planar)
        self.directions = model.directions(*np.hstack([cosines(theta, phi) for phi in cuts]))
        self.upper, self.lower = np.hstack([mask.limits(theta, phi) for phi in cuts])
        if step is None and model.density == 1:
            self.upper, self.lower = self.drawn_in(_RISE)

    def drawn_in(self, margin: float) -> tuple[Floats, Floats]:
        """The limits, tighter by `margin` where there is room; the peak's own 0 dB stays."""
        margins = np.minimum(margin, (self.upper - self.lower) / 4)
        return self.upper - margins * (self.upper < 0), self.lower + margins


@once
def mask_samples(setup: Setup) -> MaskSamples:
    assert setup.mask is not None
    return MaskSamples(setup.mask, setup.mask_step, setup.model)


@once
def _misses(patterns: Patterns) -> Floats:
    model, batch, mask = patterns.model, patterns.batch, mask_samples(patterns.setup)
    peaks = model.peak_power(batch) if model.planar else _NO_PEAKS
    return model.mask_misses(batch, mask.directions, mask.upper, mask.lower, peaks)


def violations(derivatives: Derivatives, margin: float = 0.0, least: float = 0.0) -> Terms:
    """By how many dB the samples lie outside a mask drawn in by `margin`, if above `least`."""
    model, mask = derivatives.model, mask_samples(derivatives.setup)
    u, v = mask.directions.u, mask.directions.v
    power = model.power(derivatives.batch, mask.directions)[0] + TINY
    top = np.argmax(power, keepdims=True)
    peak = derivatives.peak if model.planar else derivatives.field(u[top], v[top])
    levels = 10 * np.log10(power / (peak.values**2 if model.planar else power[top]))
    upper, lower = mask.drawn_in(margin)
    over, under = np.where(upper < 0, levels - upper, -np.inf), lower - levels
    misses = np.maximum(over, under)
    rows = np.flatnonzero(misses > least)
    values, jacobian, _ = derivatives.field(u[rows], v[rows])
    jacobian = jacobian / np.maximum(values, 1e-100)[:, None] - peak.jacobian / (peak.values + TINY)
    return Terms(misses[rows], np.where(over > under, DB, -DB)[rows, None] * jacobian, rows)


class MaskQuantity(Quantity):
    """What the three have in common: they are 0 once the mask is met."""

    about = "mask"
    needs_look = False
    never_negative = True
    penalty_weight = 1.0
    stop_at = 0.0

    def numbers_per_design(self, setup: Setup) -> int:
        return len(mask_samples(setup).upper)

    def implied_limits(self, setup: Setup) -> list[Limit]:
        return [Limit(WORST_MISS, 0.0)]


class MaskError(MaskQuantity):
    """Equation 4 of the HPSO paper."""

    aliases = ("mask",)

    def values(self, patterns: Patterns) -> Floats:
        return _misses(patterns)[_SQUARES] * mask_samples(patterns.setup).sample_weight

    def terms(self, derivatives: Derivatives) -> Terms:
        (misses, jacobian, _), weight = (
            violations(derivatives),
            mask_samples(derivatives.setup).sample_weight,
        )
        return Terms(np.array([weight * misses @ misses]), 2 * weight * misses[None] @ jacobian)


class MaskArea(MaskQuantity):
    """The APSO paper's fitness."""

    def values(self, patterns: Patterns) -> Floats:
        return _misses(patterns)[_SUM] * mask_samples(patterns.setup).step

    def terms(self, derivatives: Derivatives) -> Terms:
        (misses, jacobian, _), step = violations(derivatives), mask_samples(derivatives.setup).step
        return Terms(np.array([step * misses.sum()]), step * jacobian.sum(axis=0)[None])


class WorstMiss(MaskQuantity):
    """The largest miss in dB. A mask that is a limit holds this at 0."""

    penalty_weight = 10.0

    def values(self, patterns: Patterns) -> Floats:
        return _misses(patterns)[_WORST]

    def terms(self, derivatives: Derivatives) -> Terms:
        """The samples at and beside each local maximum of the miss, and a zero for the peak."""
        misses, jacobian, places = violations(derivatives, least=-_WITHIN_REACH)
        around = np.pad(misses, 1, constant_values=-np.inf)
        tops = (misses >= around[:-2]) & (misses >= around[2:])
        rows = tops | np.roll(tops, 1) | np.roll(tops, -1) | (np.diff(places, prepend=-2) > 1)
        flat, nowhere = np.zeros((1, jacobian.shape[1])), -9
        return Terms(
            np.r_[misses[rows], 0.0], np.r_[jacobian[rows], flat], np.r_[places[rows], nowhere]
        )

    def as_constraint(self, bound: float, values: Any) -> tuple[Any, float]:
        return values - bound + (values != 0) * MASK_MARGIN, _SCALE  # the peak always touches 0


MASK_ERROR = MaskError("mask_error", label="Mask error", unit="dB²", resolution=0.01)
WORST_MISS = WorstMiss("mask_worst_db", label="Worst mask violation", unit="dB")
QUANTITIES = [
    MASK_ERROR,
    MaskArea("mask_area", label="Area outside the mask", unit="dB deg", resolution=0.01),
    WORST_MISS,
]
