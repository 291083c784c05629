"""Checking any design against a problem, on finer grids than the search uses."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arrayswarm.antenna.array import Array, modelled, view_in
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.problems.checking.tolerance import is_costly
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.geometry.base import Extent
from arrayswarm.problems.quantities.base import Limit, Quantity
from arrayswarm.problems.quantities.distances import OVERLAP
from arrayswarm.problems.quantities.errors import Errors, built_arrays
from arrayswarm.problems.quantities.mask_error import WORST_MISS
from arrayswarm.problems.quantities.null_level import NULL_LEVEL
from arrayswarm.problems.quantities.patterns import Patterns
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.problems.quantities.worst_case import worst_places
from arrayswarm.problems.specification import Specification

_ROUNDING = 1e-6
_FRESH_DRAWS = 10_000  # of a problem's errors; a null's quantile is then within about 0.1 dB
_COSTLY_DRAWS = 2_000
_DENSITY_WITH_ERRORS = 2  # the least at which a mask has no margin for a search
_WIDEST_RATIO = 1e100
_EDGE = 0.01  # dB; a peak on the very edge of a beam is inside it
_PHASE_ROUNDING = 0.1  # degrees, as in a table written to one decimal
_STEP_ROUNDING = {"deg": _PHASE_ROUNDING, "dB": 0.01, "": 0.0}


class Requirement(NamedTuple):
    """One limit of a problem, and how a design stands against it."""

    name: str
    value: float
    limit: float
    unit: str
    margin: float  # negative if it is missed
    met: bool


def _at_most(
    name: str, value: float, limit: float, unit: str, sign: int = 1, slack: float = _ROUNDING
) -> Requirement:
    margin = float(sign * (limit - value))
    met = margin >= -slack
    return Requirement(
        name, float(value), float(limit), unit, max(margin, 0) if met else margin, met
    )


class Verification:
    """One design, read as a problem reads its own: with its scan, main lobe and element."""

    def __init__(
        self, design: Array, specification: Specification, posed: PatternModel, encoding: Encoding
    ) -> None:
        self._specification = specification
        self._encoding = encoding
        view = view_in(posed) | {"subarray": encoding.subarrays_of(design)}
        self._design = specification.design_class.of(design, **view)
        model, batch = modelled(self._design)
        model = replace(model, thinned=posed.thinned)
        setup = specification._replace(errors=None).setup(model)
        self._patterns = self._nominal = Patterns(setup, batch, [self._design])
        if errors := specification.errors:
            draws = _COSTLY_DRAWS if is_costly(self._design) else _FRESH_DRAWS
            self._patterns = self._built(replace(errors, draws=draws, sharpness=draws, seed=0))

    def _built(self, errors: Errors) -> Patterns:
        setup = self._nominal.setup
        model = replace(setup.model, density=_DENSITY_WITH_ERRORS)
        return Patterns(
            replace(setup, model=model, errors=errors), self._nominal.driven, [self._design]
        )

    def yield_with(self, errors: Errors | None = None) -> float:
        """Return the share of built arrays that meet every requirement, with these errors.

        By default they are the problem's own.
        """
        if not all(check.met for check in self._hardware):
            return 0.0
        (built,) = built_arrays(self._patterns if errors is None else self._built(errors))
        met = np.ones(sum(batch.batch.size for batch in built), bool)
        for limit in self._limits:
            # The errors are no part of the design's own figures, such as its dynamic range.
            arrays = built if limit.quantity.has_worst_case else [self._nominal]
            met &= np.concatenate([limit.excess(batch) for batch in arrays]) <= _slack(limit)
        return float(met.mean())

    @cached_property
    def quantities(self) -> dict[str, float]:
        """The objectives, the user's own quantities, the worst null and the mask's worst miss."""
        specification = self._specification
        patterns = self._patterns
        found = {}
        if specification.mask:
            everywhere = patterns
            if specification.mask_step:
                everywhere = Patterns(replace(patterns.setup, mask_step=None), patterns.driven)
            found[WORST_MISS.name] = float(everywhere.values(WORST_MISS)[0])
        wanted = [*specification.objectives, *specification.own_quantities]
        if specification.nulls:
            wanted.append(NULL_LEVEL)
        return found | {one.name: float(patterns.values(one)[0]) for one in wanted}

    @cached_property
    def worst_at(self) -> dict[str, dict[str, float]]:
        """Where in the scan range and the band each of the problem's quantities is worst."""
        nulls = [NULL_LEVEL] if self._specification.nulls else []
        asked = [one for one in self._specification.quantities if one.name != NULL_LEVEL.name]
        return worst_places(self._nominal, [*asked, *nulls])

    @cached_property
    def requirements(self) -> list[Requirement]:
        return [*map(self._check, self._limits), *self._beam_elsewhere(), *self._hardware]

    @cached_property
    def _hardware(self) -> list[Requirement]:
        return _hardware(self._design, self._patterns.driven, self._encoding)

    @cached_property
    def _limits(self) -> list[Limit]:
        # The geometry reports the least distance itself.
        limits = [one for one in self._specification.limits if one.quantity is not OVERLAP]
        objective, *others = self._specification.objectives
        if not others:
            stated = {limit.quantity.label for limit in limits}
            implied = objective.implied_limits(self._patterns.setup)
            limits += [limit for limit in implied if limit.quantity.label not in stated]
        return sorted(limits, key=lambda limit: limit.quantity.about == "nulls")

    def _beam_elsewhere(self) -> list[Requirement]:
        """Return a missed requirement if the peak lies outside a shaped beam."""
        setup = self._nominal.setup
        if not setup.model.beam or setup.model.shoulder:  # then a mask gave it, and holds it
            return []
        patterns = Patterns(replace(setup, wanted=Wanted.SIDELOBE), self._patterns.driven)
        check = _at_most("level outside the beam", patterns.values(PSLL)[0], 0, "dB", slack=_EDGE)
        return [] if check.met else [check]

    def value(self, quantity: Quantity) -> float:
        """Return one of the problem's quantities. It is below 0 for a mask that has room left."""
        (value,) = self._patterns.values(quantity)
        if value == 0:
            return min(float(self._patterns.values(quantity.unclipped())[0]), 0)
        return float(value)

    def _check(self, limit: Limit) -> Requirement:
        quantity = limit.quantity
        name = quantity.label if quantity.function else quantity.label.lower()
        value = self.value(quantity)
        return _at_most(name, value, limit.bound, quantity.unit, quantity.sign, _slack(limit))


def _slack(limit: Limit) -> float:
    return limit.slack or min(_ROUNDING, limit.quantity.resolution / 100)


def yield_requirement(share: float, confidence: float) -> Requirement:
    return _at_most("yield", 100 * share, 100 * confidence, "%", sign=-1)


def _hardware(design: Array, batch: Batch, encoding: Encoding) -> list[Requirement]:
    """Return whether the design is one that the problem's hardware allows."""
    geometry = encoding.geometry
    excitation = encoding.excitation
    present = np.count_nonzero(design.weights) if encoding.binary else len(design.x)
    count = Extent("elements", float(present), *encoding.counts())
    checks = _within(count, "")
    checks += [
        check for extent in geometry.extents(design) for check in _within(extent, "wavelengths")
    ]
    checks = [check for check in checks if not (check.met and check.limit == 0)]
    checks += [
        _at_most(name, error, 0, unit, slack=_STEP_ROUNDING[unit])
        for name, error, unit in encoding.hardware_errors(design)
    ]
    weights = encoding.as_excited(batch)
    if weights is None:
        return checks
    span = np.ptp(excitation.phase) * len(excitation.groups) + encoding.phase_step
    if span < 360 and not design.beams:  # a table's codes are searched, whatever the taper's range
        phases = np.sort(np.angle(weights[np.abs(weights) > 1e-9], deg=True))
        spread = 360 - np.diff(phases, append=phases[0] + 360).max()
        checks.append(_at_most("spread of phases", spread, span, "deg", slack=_PHASE_ROUNDING))
    low, high = excitation.amplitude
    if low > 0 and excitation.taper.min() > 0:
        allowed = (
            min(high / low, _WIDEST_RATIO) ** len(excitation.groups)
            * excitation.taper.max()
            / excitation.taper.min()
        )
        amplitudes = np.abs(weights)
        used = 20 * math.log10(amplitudes.max() / max(amplitudes.min(), 1e-15))
        checks.append(_at_most("range of amplitudes", used, 20 * math.log10(allowed), "dB"))
    return checks


def _within(extent: Extent, unit: str) -> list[Requirement]:
    """Return one requirement: against the nearer end of the range, if there is any."""
    name, value, low, high = extent
    ends = [
        _at_most(name, value, end, unit, sign)
        for end, sign in ((low, -1), (high, 1))
        if math.isfinite(end)
    ]
    return sorted(ends, key=lambda end: end.margin)[:1]
