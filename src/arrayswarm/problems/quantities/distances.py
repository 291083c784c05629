"""The least and the largest distance between elements, and how far pairs are too near."""

import math

import numpy as np

from arrayswarm._typing import Floats, Integers
from arrayswarm.antenna.distances import (
    FARTHEST,
    NEAREST,
    SHORTFALL,
    least_distance,
    pair_summary,
    pairs_within,
)
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.derivatives import Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns, once

# Pairs that could be the farthest, or too near, after one step of the solver.
_ALMOST_FARTHEST = 0.2  # wavelengths
_ALMOST_TOO_NEAR = 1.3  # times the least distance


class LeastSpacing(Quantity):
    optimisable = has_worst_case = False
    absent = "none"

    def measured(self, patterns: Patterns) -> float:
        return float(least_distance(patterns.batch.x[0], patterns.batch.y[0]))


class Aperture(Quantity):
    needs_look = has_worst_case = False
    never_negative = True

    def values(self, patterns: Patterns) -> Floats:
        if patterns.model.size[1]:
            return _summary(patterns)[FARTHEST]
        return np.ptp(patterns.batch.x, axis=1)

    def terms(self, derivatives: Derivatives) -> Terms:
        x, y, _ = derivatives.batch.single()
        (farthest,) = derivatives.patterns.values(self)
        if not derivatives.model.size[1]:
            return _distances(
                derivatives, np.array([[x.argmin(), x.argmax()]]), np.array([farthest])
            )
        return _distances(derivatives, *pairs_within(x, y, farthest - _ALMOST_FARTHEST, math.inf))


class Overlap(Quantity):
    """The sum of the amounts by which pairs are too near; if none is, minus the least room."""

    needs_look = has_worst_case = False
    penalty_weight = 100.0

    def is_measured(self, patterns: Patterns) -> bool:
        return False

    def values(self, patterns: Patterns) -> Floats:
        summary = _summary(patterns)
        room = summary[NEAREST] - patterns.setup.least_distance
        return np.where(summary[SHORTFALL] > 0, summary[SHORTFALL], -room)

    def terms(self, derivatives: Derivatives) -> Terms:
        x, y, _ = derivatives.batch.single()
        least = derivatives.setup.least_distance
        reach = max(_ALMOST_TOO_NEAR * least, _summary(derivatives.patterns)[NEAREST, 0])
        near = _distances(derivatives, *pairs_within(x, y, 0.0, reach))
        return Terms(least - near.values, -near.jacobian, near.keys)

    def gradient(self, derivatives: Derivatives) -> Floats:
        terms = self.terms(derivatives)
        too_near = terms.jacobian[terms.values > 0]
        return too_near.sum(axis=0) if len(too_near) else self.gradient_of_largest(terms)


@once
def _summary(patterns: Patterns) -> Floats:
    return pair_summary(patterns.batch.x, patterns.batch.y, patterns.setup.least_distance)


def _distances(derivatives: Derivatives, pairs: Integers, distances: Floats) -> Terms:
    (x, y) = derivatives.positions()
    (i, j) = pairs.T
    angles = np.arctan2(y.values[i] - y.values[j], x.values[i] - x.values[j])[:, None]
    along_x, along_y = x.jacobian[i] - x.jacobian[j], y.jacobian[i] - y.jacobian[j]
    jacobian = np.cos(angles) * along_x + np.sin(angles) * along_y
    return Terms(distances, jacobian, i * len(x.values) + j)


OVERLAP = Overlap("overlap", label="Shortfall of element distances", unit="wavelengths")
QUANTITIES = [
    LeastSpacing("min_spacing", label="Least spacing", unit="wavelengths"),
    Aperture("aperture", label="Aperture", unit="wavelengths"),
    OVERLAP,
]
