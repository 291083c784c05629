"""Where the pattern is highest, and by how much that exceeds the look direction."""

import numpy as np

from arrayswarm.antenna.directions import decibels
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.patterns import Patterns, look_power, once


@once
def peak_place(patterns: Patterns) -> tuple[float, float]:
    """Return the u and v of one design's peak, as offsets from the look direction."""
    at_look = patterns.setup.looks_at_peak and not patterns.model.beam
    return (0.0, 0.0) if at_look else patterns.model.peak(patterns.batch)


class PeakTheta(Quantity):
    optimisable = has_worst_case = False

    def measured(self, patterns: Patterns) -> float:
        return patterns.model.angles(*peak_place(patterns))[0]


class PeakPhi(Quantity):
    optimisable = has_worst_case = False

    def measured(self, patterns: Patterns) -> float:
        return patterns.model.angles(*peak_place(patterns))[1]


class PeakLevel(Quantity):
    optimisable = has_worst_case = False

    def measured(self, patterns: Patterns) -> float:
        peak = patterns.model.power_at(patterns.batch, 0, *np.c_[list(peak_place(patterns))])
        return max(float(decibels(peak / look_power(patterns))[0]), 0.0)


QUANTITIES = [
    PeakTheta("peak_deg", label="Peak direction, theta", unit="deg"),
    PeakPhi("peak_phi_deg", label="Peak direction, phi", unit="deg"),
    PeakLevel("peak_db", label="Peak above the look direction", unit="dB"),
]
