"""Checking any design against a problem, on finer grids than the search uses."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from arrayswarm.antenna.design import Design
from arrayswarm.antenna.directions import Batch
from arrayswarm.problems.encoding import Encoding
from arrayswarm.problems.figures import Figures
from arrayswarm.problems.geometry import Extent
from arrayswarm.problems.quantities import FITS, MASKED, QUANTITIES

_ROUNDING = 1e-6
_PHASE_ROUNDING = 0.1  # degrees, as in a table written to one decimal
_EXACT_NULL = 0.01  # a fitness function aims at a null's level from both sides, in dB


class Requirement(NamedTuple):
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


def _view(design: Design, figures: Figures) -> tuple[Figures, Batch]:
    """The problem's figures, for one design of any size."""
    rules = figures.survey
    seen = Design(
        design.x,
        design.y,
        design.weights,
        scan=rules.scan_angles,
        main_lobe=rules.main_lobe,
        element=rules.element,
        separable=rules.separable,
    )
    survey, batch = seen.surveyed()
    return Figures(
        replace(survey, to_nulls=rules.to_nulls), figures.goal, figures.least_distance
    ), batch


def _values(figures: Figures, batch: Batch, names: list[str]) -> dict[str, float]:
    scan = figures.scan(batch)
    return {name: float(getattr(figures, name)(batch, scan)[0]) for name in names}


def quantities(design: Design, figures: Figures) -> dict[str, float]:
    figures, batch = _view(design, figures)
    goal = figures.goal
    values = _values(figures, batch, [*goal.objectives, *["null_db"] * bool(goal.nulls)])
    if goal.mask:
        everywhere = Figures(figures.survey, goal._replace(mask_step=None), None)
        values = _values(everywhere, batch, ["mask_worst_db"]) | values
    return values


def check(design: Design, encoding: Encoding, figures: Figures) -> list[Requirement]:
    figures, batch = _view(design, figures)
    goal = figures.goal
    bounds = {limit.quantity: limit.bound for limit in goal.limits if limit.null is None}
    bounds.pop("overlap", None)  # the geometry reports the least distance itself
    if len(goal.objectives) == 1 and goal.objectives[0] in MASKED:
        bounds.setdefault("mask_worst_db", 0.0)
    values = _values(figures, batch, list(bounds))
    checks = [
        _at_most(QUANTITIES[name].label.lower(), values[name], bound, *QUANTITIES[name][1:3])
        for name, bound in bounds.items()
    ]
    return checks + _nulls(figures, batch) + _build(design, batch, encoding)


def _nulls(figures: Figures, batch: Batch) -> list[Requirement]:
    asked, nulls = figures.goal.quantities, figures.goal.nulls
    fitted = bool(asked & set(FITS))
    if not (fitted or any(limit.null is not None for limit in figures.goal.limits)):
        return []
    levels = np.ravel(figures.null_levels(batch, figures.scan(batch)))
    slack = _EXACT_NULL if fitted else _ROUNDING
    return [
        _at_most(str(null), level, null.level, "dB", slack=slack)
        for null, level in zip(nulls, levels, strict=True)
    ]


def _build(design: Design, batch: Batch, encoding: Encoding) -> list[Requirement]:
    """Whether the design is one that the problem's hardware allows."""
    geometry, excitation = encoding.geometry, encoding.excitation
    count = Extent("elements", len(design.x), geometry.count, geometry.count)
    checks = _within(count, "")
    checks += [
        check for extent in geometry.extents(design) for check in _within(extent, "wavelengths")
    ]
    checks = [check for check in checks if not (check.met and check.limit == 0)]
    if (span := np.ptp(excitation.phase) * len(excitation.orbits)) < 360:
        phases = np.sort(np.angle(batch.weights[np.abs(batch.weights) > 1e-9], deg=True))
        spread = 360 - np.diff(phases, append=phases[0] + 360).max()
        checks.append(_at_most("spread of phases", spread, span, "deg", slack=_PHASE_ROUNDING))
    low, high = excitation.amplitude
    if low > 0 and excitation.taper.min() > 0:
        allowed = (
            (high / low) ** len(excitation.orbits) * excitation.taper.max() / excitation.taper.min()
        )
        amplitudes = np.abs(batch.weights)
        used = 20 * math.log10(amplitudes.max() / max(amplitudes.min(), 1e-15))
        checks.append(_at_most("range of amplitudes", used, 20 * math.log10(allowed), "dB"))
    return checks


def _within(extent: Extent, unit: str) -> list[Requirement]:
    """One requirement: against the nearer end of the range, if there is any."""
    name, value, low, high = extent
    ends = [
        _at_most(name, value, end, unit, sign)
        for end, sign in ((low, -1), (high, 1))
        if math.isfinite(end)
    ]
    return sorted(ends, key=lambda end: end.margin)[:1]
