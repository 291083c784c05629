"""The taper efficiency: |array factor|² over N times the sum of |w|², in the look direction.

It is 1 for equal weights in phase. It tells how much of that array's gain is left for the same
power in the feeds, so a superdirective design has little.
"""

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import positive
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.derivatives import TINY, Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns, Setup, look_power, references


class Efficiency(Quantity):
    aliases = ("taper_efficiency",)
    holds_width = worst_at_ends = True
    front_range = (-1, 0)

    def values(self, patterns: Patterns) -> Floats:
        weights = patterns.batch.weights
        gain = patterns.model.gain(*references(patterns))
        most = weights.shape[1] * (weights.real**2 + weights.imag**2).sum(axis=1)
        return np.minimum(look_power(patterns) / (gain * most + TINY), 1.0)

    def worst(self, setup: Setup) -> float:
        return 0.0

    def terms(self, derivatives: Derivatives) -> Terms:
        look = derivatives.look
        (sizes, by_sizes, _) = derivatives.currents()
        value = derivatives.patterns.values(self)
        change = look.jacobian / (look.values + TINY) - sizes @ by_sizes / (sizes @ sizes + TINY)
        return Terms(-value, -2 * value * change)

    def check_bound(self, bound: float) -> None:
        positive(f"the limit on {self.name}, a share of 1,", bound, 1)


EFFICIENCY = Efficiency("efficiency", label="Taper efficiency", maximize=True, resolution=0.001)
QUANTITIES = [EFFICIENCY]
