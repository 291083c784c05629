"""The pointing error: the angle from the look direction to the peak."""

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.checks import InputError, positive
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.derivatives import TINY, Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns, Setup, once
from arrayswarm.problems.quantities.peak_direction import peak_place

_STEP = 0.005  # in lobe widths, for the pattern's slope and curvature at the peak
_STENCIL = np.indices((3, 3)).reshape(2, -1) - 1.0
_TURNS = np.exp(2j * np.pi * np.arange(8) / 8)
_SHIFT = 1e-6  # in u and v, for the angle's derivatives


def _offset(model: PatternModel, u: Floats, v: Floats) -> np.ndarray:
    """Return the angles from the look direction to places, as `Domain.offset` does."""
    return model.domain.offset(model.scan, u + 1j * v + complex(*model.look))


@once
def _peaks(patterns: Patterns) -> Floats:
    designs = map(patterns.batch.design, range(patterns.batch.size))
    return np.array([*map(patterns.model.peak, designs)]).T


class PointingError(Quantity):
    aliases = ("pointing_error",)
    never_negative = True
    penalty_weight = 10.0
    stop_at = 0.001

    def values(self, patterns: Patterns) -> Floats:
        return np.abs(_offset(patterns.model, *_peaks(patterns)))

    def worst(self, setup: Setup) -> float:
        return 180.0

    def is_measured(self, patterns: Patterns) -> bool:
        return not patterns.model.beam

    def measured(self, patterns: Patterns) -> float:
        return float(np.abs(_offset(patterns.model, *np.array(peak_place(patterns)))).round(6))

    def prepare(self, setup: Setup) -> Setup:
        if setup.model.beam:
            raise InputError(f"{self.name} has no meaning for a shaped beam")
        return setup

    def check_bound(self, bound: float) -> None:
        positive(f"the limit on {self.name}", bound)

    def terms(self, derivatives: Derivatives) -> Terms:
        """Return the offset along its own bearing and others, as its length has a kink at 0."""
        model = derivatives.model
        (u, v) = _peaks(derivatives.patterns)
        (offset,) = _offset(model, u, v)
        shifted = _offset(model, u + _SHIFT * np.array([1, 0]), v + _SHIFT * np.array([0, 1]))
        by_variables = (shifted - offset) / _SHIFT @ _peak_moves(derivatives, u, v)
        turns = _TURNS[:: 1 if model.planar else 4]
        bearings = turns * np.exp(-1j * np.angle(offset))
        return Terms((offset * bearings).real, np.outer(bearings, by_variables).real, bearings)


def _peak_moves(derivatives: Derivatives, u: Floats, v: Floats) -> Floats:
    """Return the derivatives of the peak's u and v, from the rule that the slope there stays 0."""
    model = derivatives.model
    step = _STEP / max(model.diameter, 1)
    if not model.planar:
        return _moves_along_cut(derivatives, model.cuts[0].place(u, v), step)
    field = derivatives.field(u + step * _STENCIL[0], v + step * _STENCIL[1])
    level = field.values.reshape(3, 3)
    by = field.jacobian.reshape(3, 3, -1)
    mixed = (level[2, 2] - level[2, 0] - level[0, 2] + level[0, 0]) / 4
    curvature = [[np.diff(level[:, 1], 2)[0], mixed], [mixed, np.diff(level[1], 2)[0]]]
    by_slope = np.array([by[2, 1] - by[0, 1], by[1, 2] - by[1, 0]]) / 2
    at_horizon = np.hypot(u + model.look[0], v + model.look[1]) > 1 - 1e-9
    return np.where(at_horizon, 0, -step * np.linalg.pinv(curvature) @ by_slope)


def _moves_along_cut(derivatives: Derivatives, place: Floats, step: float) -> Floats:
    (cut,) = derivatives.model.cuts
    around = np.array(cut.direction(place + step * np.arange(-1, 2)))
    level, by, _ = derivatives.field(*around)
    steps = -(by[2] - by[0]) / 2 / (np.diff(level, 2) - TINY)
    at_horizon = np.abs(place + cut.look) > cut.edge - 1e-9
    return np.where(at_horizon, 0, np.outer((around[:, 2] - around[:, 0]) / 2, steps))


POINTING_ERROR = PointingError("pointing_error_deg", label="Pointing error", unit="deg")
QUANTITIES = [POINTING_ERROR]
