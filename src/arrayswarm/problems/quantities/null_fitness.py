"""The three fitness functions of Han and Wang (2016), equations 8, 10 and 11.

With P = |F|, R a reference, Ps the look direction's P, and d each null's level as a ratio:

    fitness = 100 sum |P/R - d| + |Ps/R - 1| + rest/R

In fit1, R is Ps, and in the others the peak. The rest is the mean of P, but in fit3 the highest
sidelobe.
"""

from dataclasses import dataclass, replace

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.directions import Directions
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.jit import kernel
from arrayswarm.problems.quantities.base import Limit, Quantity
from arrayswarm.problems.quantities.derivatives import Derivatives, Terms, stack
from arrayswarm.problems.quantities.null_level import (
    look_and_null_power,
    null_limits,
    null_ratio,
    reference_power,
)
from arrayswarm.problems.quantities.patterns import HUGE, Patterns, Setup, once

_NULL_WEIGHT = 100.0
_MEAN_ANGLES = 1800
_EXACT_NULL = 0.01  # dB; a fitness aims at a null's level from both sides


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit1(Quantity):
    """The mean level, relative to the look direction."""

    null_weight: float = _NULL_WEIGHT
    resolution: float = 1e-4  # about 0.01 dB of a sidelobe at -20 dB

    about = "nulls"
    sole_objective = never_negative = True

    def values(self, patterns: Patterns) -> Floats:
        power = look_and_null_power(patterns)
        depths = _depths(patterns.setup)
        reference = reference_power(patterns)
        rest = self._rest(patterns)
        return _fitness(power, reference, rest, depths, self.null_weight)

    def _rest(self, patterns: Patterns) -> Floats:
        return patterns.model.mean_field(patterns.batch, _mean_directions(patterns.setup))

    def _rest_terms(self, derivatives: Derivatives) -> Terms:
        directions = _mean_directions(derivatives.setup)
        values, jacobian, _ = derivatives.norm(directions, 1)
        return Terms(values / len(directions.u), jacobian / len(directions.u))

    def terms(self, derivatives: Derivatives) -> Terms:
        """Return the terms without the sum over the nulls, which `solver_form` makes limits."""
        return self._rest_terms(derivatives).over(derivatives.look)

    def gradient(self, derivatives: Derivatives) -> Floats:
        depths = _depths(derivatives.setup)
        ratios, jacobian, _ = stack([null_ratio(derivatives, k) for k in range(len(depths))])
        of_nulls = self.null_weight * np.sign(ratios - depths) @ jacobian
        return super().gradient(derivatives) + of_nulls

    def solver_form(self, setup: Setup) -> tuple[Quantity, list[Limit]]:
        """Return the nulls weigh so much that an optimum meets them exactly."""
        return replace(self, null_weight=0.0), self.implied_limits(setup)

    def implied_limits(self, setup: Setup) -> list[Limit]:
        return [limit._replace(slack=_EXACT_NULL) for limit in null_limits(setup.nulls)]

    def numbers_per_design(self, setup: Setup) -> int:
        return 2 * _MEAN_ANGLES


class Fit2(Fit1):
    """The mean level, relative to the peak."""

    needs = Wanted.PEAK

    def prepare(self, setup: Setup) -> Setup:
        return replace(setup, nulls_from_peak=True)

    def terms(self, derivatives: Derivatives) -> Terms:
        (values, jacobian, places) = self._rest_terms(derivatives)
        look = derivatives.look
        less_one = Terms(values - look.values, jacobian - look.jacobian, places).over(
            derivatives.peak
        )
        return less_one._replace(values=less_one.values + 1)


class Fit3(Fit2):
    """The highest sidelobe, relative to the peak."""

    needs = Wanted.PEAK | Wanted.SIDELOBE

    def prepare(self, setup: Setup) -> Setup:
        """Make the whole of `main_lobe` the main lobe, as the paper does."""
        model = replace(setup.model, to_nulls=not setup.model.main_lobe)
        return replace(super().prepare(setup), model=model)

    def _rest(self, patterns: Patterns) -> Floats:
        return np.sqrt(patterns.lobes.whole["sidelobe"])

    def _rest_terms(self, derivatives: Derivatives) -> Terms:
        return derivatives.sidelobes()


@once
def _depths(setup: Setup) -> Floats:
    return 10 ** (np.array([null.level for null in setup.nulls]) / 20)


@once
def _mean_directions(setup: Setup) -> Directions:
    """Return the directions of the mean field; in a planar array, in both principal planes."""
    model = setup.model
    planes = (0, 90) if setup.model.planar else (0,)
    theta = np.linspace(-model.domain.half_span, model.domain.half_span, _MEAN_ANGLES)
    return model.directions(*np.hstack([model.cosines(theta, phi) for phi in planes]))


@kernel
def _fitness(
    power: Floats, reference: Floats, rest: Floats, depths: Floats, weight: float
) -> Floats:
    fitness = np.full(len(power), HUGE)
    for row in range(len(power)):
        if reference[row] > 0:
            scale = 1 / np.sqrt(reference[row])
            value = abs(np.sqrt(power[row, 0]) * scale - 1) + rest[row] * scale
            for k, depth in enumerate(depths):
                value += weight * abs(np.sqrt(power[row, k + 1]) * scale - depth)
            fitness[row] = min(value, HUGE)
    return fitness


QUANTITIES = [
    Fit1("fit1", label="Null fitness 1"),
    Fit2("fit2", label="Null fitness 2"),
    Fit3("fit3", label="Null fitness 3"),
]
