"""How many elements of a thinned array are on."""

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.patterns import Patterns, Setup


class ElementsOn(Quantity):
    needs_look = False
    never_negative = True

    def values(self, patterns: Patterns) -> Floats:
        return np.count_nonzero(patterns.driven.weights, axis=1).astype(float)

    def is_measured(self, patterns: Patterns) -> bool:
        return False  # it belongs to the problem, not to the pattern

    def prepare(self, setup: Setup) -> Setup:
        if not setup.model.thinned:
            raise InputError(
                f"{self.name} counts the elements that are on, so it needs a thinned array"
            )
        return setup


NAMES = "elements_on", "active"  # no aliases: results carry the name that the user gave
QUANTITIES = [ElementsOn(name, label="Elements on", resolution=0.5) for name in NAMES]
