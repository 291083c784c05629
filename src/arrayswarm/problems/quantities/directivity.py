"""Directivity: the power in the look direction over the mean power over the sphere."""

import math

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.derivatives import DB, Derivatives, Terms
from arrayswarm.problems.quantities.patterns import (
    Patterns,
    Setup,
    level_db,
    look_power,
    mean_power,
)


class Directivity(Quantity):
    aliases = ("directivity",)
    holds_width = True
    penalty_weight = 30.0
    absent = "unknown"

    def values(self, patterns: Patterns) -> Floats:
        return level_db(look_power(patterns), mean_power(patterns))

    def measured(self, patterns: Patterns) -> float:
        return math.nan if patterns.model.element.single_cut else super().measured(patterns)

    def terms(self, derivatives: Derivatives) -> Terms:
        values, jacobian, _ = derivatives.rms.over(derivatives.look)
        return Terms(DB * np.log(values), DB * jacobian / values)

    def prepare(self, setup: Setup) -> Setup:
        if setup.model.element.single_cut:
            raise InputError("directivity needs an element pattern at every phi, not a single cut")
        return setup

    def numbers_per_design(self, setup: Setup) -> int:
        return len(setup.model.sphere.u)


DIRECTIVITY = Directivity("directivity_dbi", label="Directivity", unit="dBi", maximize=True)
QUANTITIES = [DIRECTIVITY]
