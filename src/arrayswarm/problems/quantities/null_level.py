"""The level at a problem's nulls: at the highest of them, or at one."""

from dataclasses import dataclass

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.directions import Directions
from arrayswarm.checks import number
from arrayswarm.problems.nulls import Null
from arrayswarm.problems.quantities.base import Limit, Quantity
from arrayswarm.problems.quantities.derivatives import Derivatives, Terms, stack
from arrayswarm.problems.quantities.patterns import Patterns, Setup, level_db, look_power, once

# |F| is a cone, whose tip no smooth model fits. So for the solver a null is a pyramid inside it,
# with these normals to its sides.
_SIDES = 16
_PYRAMID = np.exp(2j * np.pi * (np.arange(_SIDES) + 0.5) / _SIDES) / np.cos(np.pi / _SIDES)


@dataclass(frozen=True, eq=False, kw_only=True)
class NullLevel(Quantity):
    """The highest level at the nulls or, with an `index`, the level at that one."""

    index: int | None = None

    aliases = ("nulls", "null_depth")
    about = "nulls"
    penalty_weight = 1.0
    is_level = never_negative = True
    front_range = (-100, 0)

    def _indices(self, setup: Setup) -> range | list[int]:
        return range(len(setup.nulls)) if self.index is None else [self.index]

    def places(self, setup: Setup) -> tuple[Floats, Floats]:
        """Return their u and v, as offsets from the look direction."""
        directions = _directions(setup)
        rows = np.add(self._indices(setup), 1)
        return directions.u[rows], directions.v[rows]

    def values(self, patterns: Patterns) -> Floats:
        power = look_and_null_power(patterns)
        at_nulls = power[:, 1:].max(axis=1) if self.index is None else power[:, 1 + self.index]
        return level_db(at_nulls, reference_power(patterns))

    def terms(self, derivatives: Derivatives) -> Terms:
        return stack(
            [null_ratio(derivatives, k, _PYRAMID) for k in self._indices(derivatives.setup)]
        )

    def gradient(self, derivatives: Derivatives) -> Floats:
        ratios = [null_ratio(derivatives, k) for k in self._indices(derivatives.setup)]
        return self.gradient_of_largest(stack(ratios))

    def check_bound(self, bound: float) -> None:
        number(f"the limit on {self.name}", bound, high=0)


def null_limits(nulls: tuple[Null, ...]) -> list[Limit]:
    """Return a limit for each null, at its own level."""
    return [
        Limit(NullLevel(NULL_LEVEL.name, label=str(null), unit="dB", index=k), null.level)
        for k, null in enumerate(nulls)
    ]


@once
def _directions(setup: Setup) -> Directions:
    angles = [setup.model.scan, *((null.theta, null.phi) for null in setup.nulls)]
    return setup.model.directions(*setup.model.cosines(*np.transpose(angles)))


@once
def look_and_null_power(patterns: Patterns) -> Floats:
    """Return a row for each design: the power in the look direction, then at each null."""
    power = patterns.model.power(patterns.batch, _directions(patterns.setup))
    if patterns.model.beam:
        power[:, 0] = look_power(patterns)
    return power


def reference_power(patterns: Patterns) -> Floats:
    """Return what the nulls' levels are relative to."""
    if patterns.setup.nulls_from_peak:
        return patterns.lobes.whole["peak"]
    return look_and_null_power(patterns)[:, 0]


def null_ratio(derivatives: Derivatives, index: int, rotations: Complexes | None = None) -> Terms:
    """Return the field at one null over the reference; `rotations` is as in `Derivatives`."""
    directions = _directions(derivatives.setup)
    count = 1 if rotations is None else len(rotations)
    u, v = np.full(count, directions.u[1 + index]), np.full(count, directions.v[1 + index])
    reference = derivatives.peak if derivatives.setup.nulls_from_peak else derivatives.look
    return derivatives.field(u, v, rotations).over(reference)


NULL_LEVEL = NullLevel("null_db", label="Null level", unit="dB")
QUANTITIES = [NULL_LEVEL]
