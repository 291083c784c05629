"""Problem 10 of the CEC 2011 real-world benchmark (Das and Suganthan), as its code scores it.

Twelve elements lie evenly on a circle of circumference 6, steered to azimuth 180. The variables are
the amplitudes and phases of the first six, and the opposite elements have the conjugate weights.
Results compare with published ones only if the quirks are kept: the pattern is read at 300 samples,
and the two nulls are at 50 and 120 radians.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.directions import Directions
from arrayswarm.checks import InputError, suggests_keywords
from arrayswarm.problems.circular import Circular
from arrayswarm.problems.excitation import Excitation
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.geometry.ring import Ring
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.derivatives import DB, TINY, Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns, Setup, once

_AZIMUTHS = np.linspace(0, 360, 300)
_NULLS = np.degrees([50, 120])
_LOOK, _WIDEST, _OFF_TARGET, _NO_MINIMUM = 180.0, 80.0, 5.0, 180.0


@once
def _directions(setup: Setup) -> Directions:
    return setup.model.directions(*setup.model.cosines(np.r_[_AZIMUTHS, _NULLS]))


def _read(patterns: Patterns) -> tuple[Floats, Floats, Any]:
    """Each design's field at the samples and at the nulls, and which samples are strict maxima."""
    field = np.sqrt(patterns.model.power(patterns.batch, _directions(patterns.setup))) + TINY
    samples, nulls = np.hsplit(field, [len(_AZIMUTHS)])
    # The first and the last sample are the same direction, and both have the same two neighbours.
    around = np.c_[samples[:, -2], samples, samples[:, 1]]
    maxima = (samples > around[:, :-2]) & (samples > around[:, 2:])
    maxima[:, -1] = False
    return samples, nulls, maxima


class Score(Quantity):
    """Sidelobe level in dB + excess width + the two nulls' fields + a miss of the direction."""

    def values(self, patterns: Patterns) -> Floats:
        samples, nulls, maxima = _read(patterns)
        peak, top = samples.max(axis=1), samples.argmax(axis=1)
        second = np.sort(samples * maxima, axis=1)[:, -2]
        sidelobe = DB * np.log(np.where(second > 0, second, peak) / peak)
        inner, step = samples[:, 1:-1], _AZIMUTHS[1]
        minima = (inner < samples[:, :-2]) & (inner < samples[:, 2:])
        offsets, width = step * (np.arange(1, len(_AZIMUTHS) - 1) - top[:, None]), 0.0
        for outward in (offsets, -offsets):
            nearest = np.where(minima & (outward > 0), outward, np.inf).min(axis=1)
            width += np.where(np.isinf(nearest), _NO_MINIMUM, nearest)
        miss = np.abs(_AZIMUTHS[top] - _LOOK)
        penalties = np.maximum(width - _WIDEST, 0) + miss * (miss >= _OFF_TARGET)
        return sidelobe + nulls.sum(axis=1) / peak + penalties

    def terms(self, derivatives: Derivatives) -> Terms:
        """One for each sidelobe's top sample and its neighbours. The penalties are steps."""
        ((samples,), _, (maxima,)), places = _read(derivatives.patterns), _directions(derivatives.setup)
        u, v, top = places.u, places.v, [samples.argmax()]
        maxima[top] = False
        (rows,) = np.nonzero(maxima | np.roll(maxima, 1) | np.roll(maxima, -1) | (not maxima.any()))
        peak = derivatives.field(u[top], v[top])
        lobes, jacobian, keys = derivatives.field(u[rows], v[rows]).over(peak)
        by_nulls = derivatives.field(u[-2:], v[-2:]).over(peak).jacobian.sum(axis=0)
        values = derivatives.patterns.values(self) + DB * np.log(lobes / lobes.max())
        return Terms(values, DB * jacobian / lobes[:, None] + by_nulls, keys)


class _Conjugates(Excitation):
    def weights(self, variables: Floats) -> Complexes:
        first = super().weights(variables)
        return np.hstack([first, first.conj()])

    def vjp_factors(self, factors: Any, by_weights: Complexes) -> Complexes:
        return by_weights[:, :6] + by_weights[:, 6:].conj()


SCORE = Score("cec2011_p10", label="CEC 2011 score", resolution=1e-4)


@suggests_keywords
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

    def _evaluator(self, geometry: Geometry, objectives: Any) -> Any:
        ring = Circular(12, spacing=0.5, scan=_LOOK, objectives=SCORE).evaluator
        model, encoding = replace(ring.model, positions=geometry.positions), self._encoding(geometry, ring.model.scan)
        return type(ring)(encoding, model, ring.specification, self.constraints == "explicit")
