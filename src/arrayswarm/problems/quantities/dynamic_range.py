"""The dynamic range of the amplitudes: the largest over the smallest."""

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.directions import decibels
from arrayswarm.checks import number
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.derivatives import Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns, level_db

_RIVALS = 24  # so many of the largest amplitudes, and of the smallest, are paired as terms


class DynamicRange(Quantity):
    aliases = ("dynamic_range",)
    needs_look = has_worst_case = False
    penalty_weight = 10.0
    is_level = never_negative = True
    front_range = (0, 40)

    def values(self, patterns: Patterns) -> Floats:
        power = np.abs(patterns.driven.weights) ** 2
        return level_db(power.max(axis=1), power.min(axis=1))

    def measured(self, patterns: Patterns) -> float:
        amplitudes = np.abs(patterns.driven.weights)
        return float(2 * (decibels(amplitudes.max()) - decibels(amplitudes.min())))

    def check_bound(self, bound: float) -> None:
        number(f"the limit on {self.name}", bound, 0)

    def terms(self, derivatives: Derivatives) -> Terms:
        sizes = derivatives.amplitudes()
        rows = np.c_[sizes.values, sizes.jacobian].round(12)  # mirrored elements are one term
        distinct = np.unique(rows, axis=0, return_index=True)[1]
        large, small = (
            each.ravel() for each in np.meshgrid(distinct[-_RIVALS:], distinct[:_RIVALS])
        )
        return sizes.take(large).over(sizes.take(small))._replace(keys=large + 1j * small)


DYNAMIC_RANGE = DynamicRange("dynamic_range_db", label="Amplitude dynamic range", unit="dB")
QUANTITIES = [DYNAMIC_RANGE]
