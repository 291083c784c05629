"""How far a pattern lies outside its mask: the sum of squares, the area, and the worst miss."""

from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.problems.quantities.base import Limit, Quantity
from arrayswarm.problems.quantities.derivatives import DB, TINY, Derivatives, Terms
from arrayswarm.problems.quantities.mask_samples import (
    FAR_ABOVE,
    AreaSamples,
    CutSamples,
    mask_peak,
    mask_samples,
    referred_parts,
    sample_count,
)
from arrayswarm.problems.quantities.patterns import Patterns, Setup, once

MASK_MARGIN = 0.02  # dB; the solver aims this far inside, so that rounding cannot break the mask
_ROUNDING = 1e-11  # dB; a descent that ends on a limit may miss it by this much
_WITHIN_REACH = 3.0  # dB; samples further inside the mask do not constrain the solver's step
_SCALE = 10.0  # dB, of a miss as a constraint
_APART = 100j  # between the keys of places in dB and in dBi
_SQUARES, _SUM, _WORST = range(3)  # the rows of the totals


@once
def _totals(patterns: Patterns) -> Floats:
    parts = referred_parts(patterns)
    totals, *others = (part.totals(patterns.batch, peaks) for part, peaks in parts)
    for other in others:
        totals = np.vstack([(totals + other)[:_WORST], np.maximum(totals, other)[_WORST]])
    return totals


def violations(
    derivatives: Derivatives,
    margin: float = 0.0,
    least: float = 0.0,
    tops: bool = False,
    *,
    for_steps: bool = False,
) -> tuple[Terms, Floats]:
    """Return the misses in dB of a mask that is drawn in by `margin`, and their weights.

    Only misses above `least` are given and, with `tops`, only those at their local maxima.
    `for_steps` takes the misses of deep lower limits as shares of the field, whose slope holds for
    a long step; in dB, that of a null is infinite.
    """
    each = [
        _violations_of(part, derivatives, for_steps, margin, least, tops)
        for part in mask_samples(derivatives.setup)
    ]
    terms, weights = zip(*each, strict=True)
    return Terms(*map(np.concatenate, zip(*terms, strict=True))), np.hstack(weights)


def _violations_of(
    part: CutSamples | AreaSamples, derivatives: Derivatives, for_steps: bool, *picking: Any
) -> tuple[Terms, Floats]:
    if part.in_dbi:
        peak, by_peak = (FAR_ABOVE**0.5 * each for each in derivatives.rms[:2])
    else:
        peak, by_peak, _ = derivatives.field(*mask_peak(derivatives.patterns))
    u, v, upper, lower, weights, keys = part.pick(derivatives.batch, peak[0] ** 2, *picking)
    values, jacobian, _ = derivatives.field(u, v)
    values = np.maximum(values, 1e-100)
    levels = DB * np.log(values / (peak + TINY))
    over, under = np.where(upper < 0, levels - upper, -np.inf), lower - levels
    jacobian = jacobian / values[:, None] - by_peak / (peak + TINY)
    jacobian *= np.where(over > under, DB, -DB)[:, None]
    if for_steps and part.has_dips:
        shares = 10 ** (-np.maximum(under, 0) / 20)
        under = np.where(under > 0, DB * (1 - shares), under)
        jacobian *= shares[:, None]
    return Terms(np.maximum(over, under), jacobian, keys + _APART * part.in_dbi), weights


class MaskQuantity(Quantity):
    """What the three have in common: they are 0 once the mask is met."""

    about = "mask"
    needs_look = False
    never_negative = True
    penalty_weight = 1.0
    stop_at = _ROUNDING

    def prepare(self, setup: Setup) -> Setup:
        if setup.mask and setup.mask.has_gains and setup.model.element.single_cut:
            raise InputError(
                "a mask in dBi needs an element pattern at every phi, not a single cut"
            )
        return setup

    def numbers_per_design(self, setup: Setup) -> int:
        return sample_count(setup)

    def implied_limits(self, setup: Setup) -> list[Limit]:
        return [Limit(WORST_MISS, 0.0)]


class MaskError(MaskQuantity):
    """Equation 4 of the HPSO paper."""

    aliases = ("mask",)
    stop_at = _ROUNDING**2

    def values(self, patterns: Patterns) -> Floats:
        return _totals(patterns)[_SQUARES]

    def worst(self, setup: Setup) -> None:
        """Return None: its own large value for zero weights belongs to the case secant60."""

    def terms(self, derivatives: Derivatives) -> Terms:
        (misses, jacobian, _), weights = violations(derivatives)
        weighted = (weights[_SQUARES] * misses)[None]
        return Terms(weighted @ misses, 2 * weighted @ jacobian)


class MaskArea(MaskQuantity):
    """The APSO paper's fitness."""

    def values(self, patterns: Patterns) -> Floats:
        return _totals(patterns)[_SUM]

    def terms(self, derivatives: Derivatives) -> Terms:
        (misses, jacobian, _), weights = violations(derivatives)
        return Terms(weights[_SUM, None] @ misses, weights[_SUM, None] @ jacobian)


class WorstMiss(MaskQuantity):
    """The largest miss in dB. A mask that is a limit holds this at 0."""

    penalty_weight = 10.0

    def values(self, patterns: Patterns) -> Floats:
        return _totals(patterns)[_WORST]

    def terms(self, derivatives: Derivatives) -> Terms:
        """Return the local maxima of the miss, and a zero for the peak."""
        return self._tops(derivatives, for_steps=True)

    def gradient(self, derivatives: Derivatives) -> Floats:
        return self.gradient_of_largest(self._tops(derivatives, for_steps=False))

    def _tops(self, derivatives: Derivatives, for_steps: bool) -> Terms:
        terms, _ = violations(derivatives, least=-_WITHIN_REACH, tops=True, for_steps=for_steps)
        misses, jacobian, keys = terms
        flat = np.zeros((1, jacobian.shape[1]))
        nowhere = -9
        return Terms(np.r_[misses, 0.0], np.r_[jacobian, flat], np.r_[keys, nowhere])

    def as_constraint(self, bound: float, values: Any) -> tuple[Any, float]:
        return values - bound + (values != 0) * MASK_MARGIN, _SCALE  # the peak always touches 0

    def unclipped(self) -> Quantity:
        return _SIGNED_MISS


class SignedMiss(MaskQuantity):
    """The largest miss in dB, which is negative where the mask is met with room to spare."""

    def values(self, patterns: Patterns) -> Floats:
        parts = referred_parts(patterns)
        return np.max([part.worst(patterns.batch, peaks) for part, peaks in parts], axis=0)

    def terms(self, derivatives: Derivatives) -> Terms:
        (worst,) = derivatives.patterns.values(self)
        terms, _ = violations(derivatives, least=worst - _WITHIN_REACH, tops=True)
        return terms if len(terms.values) else WORST_MISS.terms(derivatives)


MASK_ERROR = MaskError("mask_error", label="Mask error", unit="dB²", resolution=0.01)
WORST_MISS = WorstMiss("mask_worst_db", label="Worst mask violation", unit="dB")
_SIGNED_MISS = SignedMiss("signed_miss", unit="dB")
QUANTITIES = [
    MASK_ERROR,
    MaskArea("mask_area", label="Area outside the mask", unit="dB deg", resolution=0.01),
    WORST_MISS,
]
