"""Directivity: the power in the look direction over the mean power over the sphere."""

import math

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.directions import Directions
from arrayswarm.checks import InputError
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.derivatives import DB, Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns, Setup, level_db, once


class Directivity(Quantity):
    aliases = ("directivity",)
    penalty_weight = 30.0
    absent = "unknown"

    def values(self, patterns: Patterns) -> Floats:
        model, batch = patterns.model, patterns.batch
        look = model.power(batch, _look_direction(patterns.setup))[:, 0]
        return level_db(look, model.power(batch, model.sphere).sum(axis=1))

    def measured(self, patterns: Patterns) -> float:
        return math.nan if patterns.model.element.single_cut else super().measured(patterns)

    def terms(self, derivatives: Derivatives) -> Terms:
        values, jacobian, _ = derivatives.norm(derivatives.model.sphere, 2).over(derivatives.look)
        return Terms(DB * np.log(values), DB * jacobian / values)

    def prepare(self, setup: Setup) -> Setup:
        if setup.model.element.single_cut:
            raise InputError("directivity needs an element pattern at every phi, not a single cut")
        return setup

    def numbers_per_design(self, setup: Setup) -> int:
        return len(setup.model.sphere.u)


@once
def _look_direction(setup: Setup) -> Directions:
    return setup.model.directions(*np.c_[list(setup.model.look)])


QUANTITIES = [Directivity("directivity_dbi", label="Directivity", unit="dBi", maximize=True)]
