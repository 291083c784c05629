"""Problem 10 of the CEC 2011 real-world benchmark (Das and Suganthan), as its code scores it.

Twelve elements lie evenly on a circle of circumference 6, steered to azimuth 180. The variables are
the amplitudes and phases of the first six, and the opposite elements have the conjugate weights.
Results compare with published ones only if the quirks are kept: the pattern is read at 300 samples,
and the two nulls are at 50 and 120 radians.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.directions import Directions
from arrayswarm.checks import InputError
from arrayswarm.families.circular import Circular
from arrayswarm.families.keywords import notes_keywords
from arrayswarm.problems.encodings.excitation import Excitation
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.geometry.ring import Ring
from arrayswarm.problems.quantities.base import Limit, Quantity
from arrayswarm.problems.quantities.derivatives import DB, TINY, Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns, Setup, once

_AZIMUTHS = np.linspace(0, 360, 300)
_NULLS = np.degrees([50, 120])
_STEP = _AZIMUTHS[1]
_NONE = -1
_LOOK = 180.0
_WIDEST = 80.0
_OFF_TARGET = 5.0


@once
def _directions(setup: Setup) -> Directions:
    return setup.model.directions(*setup.model.cosines(np.r_[_AZIMUTHS, _NULLS]))


@once
def _read(patterns: Patterns) -> tuple[Floats, Floats, Any, Integers]:
    """Return each design's field at the samples and at the nulls, and where its lobes are.

    Those are which samples are strict maxima; and the samples of the first strict minimum below the
    peak, of the peak, and of the first minimum above it.
    """
    field = np.sqrt(patterns.model.power(patterns.batch, _directions(patterns.setup))) + TINY
    samples, nulls = np.hsplit(field, [len(_AZIMUTHS)])
    before, after = np.roll(samples, 1, axis=1), np.roll(samples, -1, axis=1)
    before[:, 0] = samples[:, -2]  # the last sample is the first again
    maxima = (samples > before) & (samples > after)
    minima = (samples < before) & (samples < after)
    maxima[:, -1] = minima[:, 0] = minima[:, -1] = False
    top = samples.argmax(axis=1)
    index = np.arange(len(_AZIMUTHS))
    below = np.where(minima & (index < top[:, None]), index, _NONE).max(axis=1)
    above = np.where(minima & (index > top[:, None]), index, len(index)).min(axis=1)
    return (
        samples,
        nulls,
        maxima,
        np.array([below, top, np.where(above < len(index), above, _NONE)]),
    )


class _Levels(Quantity):
    """The sidelobe level in dB, plus the fields at the two nulls."""

    def values(self, patterns: Patterns) -> Floats:
        samples, nulls, maxima, _ = _read(patterns)
        peak = samples.max(axis=1)
        second = np.sort(samples * maxima, axis=1)[:, -2]
        return DB * np.log(np.where(second > 0, second, peak) / peak) + nulls.sum(axis=1) / peak

    def terms(self, derivatives: Derivatives) -> Terms:
        """Return one for each sidelobe's top sample and for its two neighbours."""
        _, _, (maxima,), (_, top, _) = _read(derivatives.patterns)
        u, v, *_ = _directions(derivatives.setup)
        tops = maxima & (np.arange(len(maxima)) != top)
        (rows,) = np.nonzero(tops | np.roll(tops, 1) | np.roll(tops, -1) | (not tops.any()))
        peak = derivatives.field(u[top], v[top])
        lobes, jacobian, keys = derivatives.field(u[rows], v[rows]).over(peak)
        by_nulls = derivatives.field(u[-2:], v[-2:]).over(peak).jacobian.sum(axis=0)
        values = derivatives.patterns.values(self) + DB * np.log(lobes / lobes.max())
        return Terms(values, DB * jacobian / lobes[:, None] + by_nulls, keys)


class Score(_Levels):
    """Those, plus the penalties for a wide beam and for one that points elsewhere."""

    def values(self, patterns: Patterns) -> Floats:
        below, top, above = _read(patterns)[3]
        sides = [np.where(end == _NONE, 180, _STEP * np.abs(end - top)) for end in (below, above)]
        miss = np.abs(_AZIMUTHS[top] - _LOOK)
        penalties = np.maximum(sum(sides) - _WIDEST, 0) + miss * (miss >= _OFF_TARGET)
        return super().values(patterns) + penalties

    def solver_form(self, setup: Setup) -> tuple[Quantity, list[Limit]]:
        """Turn the edges of the penalties into limits, since steps have no slope."""
        return _Levels(self.name), [Limit(_Overrun(self.name, part=k), 0.0) for k in range(3)]


@dataclass(frozen=True, eq=False, kw_only=True)
class _Overrun(Quantity):
    """By how many samples the lower minimum, the peak or the upper one is past a penalty's edge."""

    part: int

    def values(self, patterns: Patterns) -> Floats:
        samples, _, _, found = _read(patterns)
        around = np.clip(found + np.arange(-1, 2)[:, None, None], 0, len(_AZIMUTHS) - 1)
        before, now, after = samples[np.arange(len(samples)), around]
        # Each place between the samples, such that the nearest sample is the one that was found.
        slope = np.maximum(np.abs(before - now), np.abs(after - now)) + TINY
        below, top, above = found + np.c_[[1, -1, 1]] * (before - after) / (2 * slope)
        steps = _WIDEST // _STEP
        first = np.rint((below + above - steps) / 2)
        aside = np.abs(top - _LOOK / _STEP) - np.floor(_OFF_TARGET / _STEP + 0.5)
        return (first - 0.5 - below, aside, above - (first + steps + 0.5))[self.part]


class _Conjugates(Excitation):
    def weights(self, variables: Floats) -> Complexes:
        first = super().weights(variables)
        return np.hstack([first, first.conj()])

    def vjp_factors(self, factors: Any, by_weights: Complexes) -> Complexes:
        return by_weights[:, :6] + by_weights[:, 6:].conj()


SCORE = Score("cec2011_p10", label="CEC 2011 score", resolution=1e-4)


@notes_keywords
@dataclass(frozen=True, eq=False)
class CEC2011P10(Circular):
    """Problem 10 of CEC 2011. As a benchmark, it takes none of the keywords below."""

    elements: int = 12

    family = "cec2011-p10"

    def _geometry(self) -> Geometry:
        if changed := sorted(self._changed_keywords().keys() - {"constraints"}):
            raise InputError(f"cec2011-p10 is a fixed benchmark, so {changed[0]} cannot be changed")
        ring = Ring(12, 0.5, None)
        assert ring.positions is not None
        x, y = (np.roll(axis, 1, axis=1) for axis in ring.positions)  # the first is at azimuth 0
        ring.positions = x, y
        return ring

    def _excitation(self, geometry: Geometry) -> Excitation:
        return _Conjugates(np.arange(6)[None], np.ones(6), (0.2, 1), (-180, 180))

    def _evaluator(self, geometry: Geometry, objectives: Any) -> Evaluator:
        ring = Circular(12, spacing=0.5, scan=_LOOK, objectives=SCORE).evaluator
        model = replace(ring.model, positions=geometry.positions)
        encoding = self._encoding(geometry, model.scan)
        return Evaluator(encoding, model, ring.specification, self.constraints == "explicit")
