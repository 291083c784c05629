"""How many elements of a thinned array are on."""

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError, number
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.patterns import Patterns, Setup


class ElementsOn(Quantity):
    needs_look = has_worst_case = False
    never_negative = True

    def values(self, patterns: Patterns) -> Floats:
        return np.count_nonzero(patterns.driven.weights, axis=1).astype(float)

    def is_measured(self, patterns: Patterns) -> bool:
        return False  # a thinned design lists only the elements that are on

    def prepare(self, setup: Setup) -> Setup:
        if not setup.model.thinned:
            raise InputError(f"{self.name} can vary only in a thinned array")
        return setup

    def check_bound(self, bound: float) -> None:
        number(f"the limit on {self.name}", bound, 1)


QUANTITIES = [ElementsOn("elements_on", label="Elements on", resolution=0.5)]
