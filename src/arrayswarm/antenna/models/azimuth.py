"""The pattern in the array's own plane, all the way round.

Users' angles are azimuths, from x towards y. Places are still u and v, which here lie on the
horizon, so the field and its derivatives are those of any planar array. Only the lobes are read
differently: along one closed cut. A turn is an angle in radians from the middle of the beam.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from arrayswarm._typing import Floats, Records
from arrayswarm.antenna.directions import Directions
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import LOBES, Cut, Lobes, Wanted, evenly, resolved
from arrayswarm.antenna.models.reading.flanks import flank_ends, leave_beam
from arrayswarm.antenna.models.reading.periodic import highest_between, refined
from arrayswarm.antenna.quadrature import hemisphere

_POINTS_PER_LOBE, _FEWEST_POINTS = 12, 96
_SIDES = np.array([-1.0, 1.0])
_EDGE = 4.0


class RingCut(Cut):
    """The horizon as a `Cut`. The place of a turn t is 4 sin(t / 4).

    A `Cut` of that edge has the angle t at that place, so widths follow as in any other cut.
    """

    origin: float  # the azimuth of place 0, in radians
    from_look: tuple[float, float]  # the look direction's u and v

    def direction(self, at: Floats) -> tuple[Floats, Floats]:
        return self.turned(_EDGE * np.arcsin(at / _EDGE))

    def place(self, u: Floats, v: Floats) -> Floats:
        turns = np.angle((u + 1j * v + complex(*self.from_look)) * np.exp(-1j * self.origin))
        return _EDGE * np.sin(turns / _EDGE)

    def beyond(self, main_lobe: Sequence[float], density: float, folded: bool) -> Floats:
        below, above = _EDGE * np.arcsin(np.divide(main_lobe, _EDGE))
        return np.array(self.turned(evenly(above, max(above, below + 2 * np.pi), density)))

    def turned(self, turns: Floats) -> tuple[Floats, Floats]:
        """Return the u and v of turns, as offsets from the look direction."""
        azimuths = self.origin + turns
        return np.cos(azimuths) - self.from_look[0], np.sin(azimuths) - self.from_look[1]


class AzimuthLobes(PatternModel):
    """Finds lobes along the horizon. building.py joins it with a model for the field."""

    @cached_property
    def folded(self) -> bool:
        return False

    @cached_property
    def sphere(self) -> Directions:
        return self.directions(*hemisphere(self.diameter, self.element))

    def angles(self, u: float, v: float) -> tuple[float, float]:
        return round(math.degrees(math.atan2(v + self.look[1], u + self.look[0])), 6) % 360, 0.0

    @cached_property
    def cuts(self) -> tuple[RingCut]:
        cap = _EDGE * math.sin(self._cap_turn / _EDGE)
        cut = RingCut(0, self.diameter + self.element.size, 0.0, _EDGE, (-cap, cap), ())
        cut.origin = math.radians(np.mean(self.beam) if self.beam else self.scan[0])
        cut.from_look = self.look
        return (cut,)

    @cached_property
    def _beam_turn(self) -> float:
        """Half the width of a shaped beam."""
        return math.radians(np.ptp(self.beam) / 2) if self.beam else 0.0

    @cached_property
    def _cap_turn(self) -> float:
        """Nothing is main lobe beyond it."""
        if self.main_lobe:
            return max(math.radians(np.max(self.scaled_main_lobe) / 2), self._beam_turn)
        return self._beam_turn if self.beam and not self.shoulder else 2 * math.pi

    def past_cap(self, u: Floats, v: Floats) -> Floats:
        return np.hypot(u, v) - 2 * math.sin(min(self._cap_turn, math.pi) / 2)  # as chords

    @cached_property
    def _ring(self) -> Directions:
        """Even steps all the way round. The power has about 2 pi lobes for each wavelength."""
        lobes = 2 * np.pi * self.cuts[0].length
        count = self.density * max(math.ceil(_POINTS_PER_LOBE * lobes), _FEWEST_POINTS)
        return self.at_places(*self.cuts[0].turned(2 * np.pi * np.arange(count) / count))

    @cached_property
    def _step(self) -> float:
        return 2 * np.pi / len(self._ring.u)

    def find_lobes(self, batch: Batch, wanted: Wanted) -> Lobes:
        lobes = self._read(batch, wanted)[0]
        return Lobes(lobes, (lobes,))

    def sidelobe_peaks(self, design: Batch) -> tuple[Floats, Floats]:
        return self.cuts[0].turned(self._step * self._read(design, Wanted.SIDELOBE, True)[1])

    def references(self, batch: Batch) -> tuple[Floats, Floats]:
        if not self.beam:
            return super().references(batch)
        _, places, _ = self._highest_within(self.power(batch, self._ring), self._beam_turn)
        return self.cuts[0].turned(self._step * places)

    def peak(self, design: Batch) -> tuple[float, float]:
        places = self._highest_within(self.power(design, self._ring), np.pi, listed=True)[2]
        u, v = self.cuts[0].turned(self._step * np.append(0.0, places))
        power = self.power_at(design, 0, u, v)
        best = np.argmin(np.where(power >= power.max() * (1 - 1e-12), np.hypot(u, v), np.inf))
        return u[best], v[best]

    def peak_power(self, batch: Batch) -> Floats:
        return self._highest_within(self.power(batch, self._ring), np.pi)[0]

    def _highest_within(self, power: Floats, turn: float, listed: bool = False) -> Any:
        reach = np.full(len(power), max(turn / self._step, 0.25))
        return highest_between(power, -reach, reach, listed)

    def _read(self, batch: Batch, wanted: Wanted, listed: bool = False) -> tuple[Records, Floats]:
        """Return the lobes and, if `listed`, one design's sidelobe peaks as sample numbers."""
        power = self.power(batch, self._ring)
        lobes = np.zeros(batch.size, LOBES)
        (size, count) = power.shape
        step = self._step
        lobes["look"] = (
            self._highest_within(power, self._beam_turn)[0] if self.beam else power[:, 0]
        )
        if Wanted.PEAK in wanted:
            lobes["peak"] = self._highest_within(power, np.pi)[0]

        # Two rows for each design, from the middle of the beam all the way round: down, then up.
        outward = np.empty((size, 2, count + 1))
        outward[:, 0, 1:] = power[:, ::-1]
        outward[:, 1, :-1] = power
        outward[:, 0, 0] = outward[:, 1, -1] = power[:, 0]
        flanks = outward.reshape(2 * size, -1)
        halves = np.repeat(lobes["look"] / 2, 2)
        edges = np.full(2 * size, int(self._beam_turn / step))
        firsts, half_power = leave_beam(flanks, edges, halves)
        ends = flank_ends(flanks, firsts if self.beam else edges, halves, self.shoulder)
        nulls, starts = ends.T.reshape(2, size, 2)
        if Wanted.NULLS in wanted:
            lobes["nulls"] = _places(step * refined(power, nulls * _SIDES, np.full(size, np.nan)))
        if Wanted.HALF_POWER in wanted:
            near = half_power.reshape(size, 2) * _SIDES
            lobes["half_power"] = _places(step * refined(power, near, lobes["look"] / 2))

        starts = starts if self.to_nulls else np.where(starts == nulls, np.nan, starts)
        starts = np.fmin(np.maximum(starts, self._beam_turn / step), self._cap_turn / step)
        highest, _, peaks = highest_between(
            power, starts[:, 1].copy(), count - starts[:, 0], listed
        )
        lobes["sidelobe"] = resolved(highest, lobes["look"], batch.largest_power)
        return lobes, peaks


def _places(turns: Floats) -> Floats:
    """Return the places of pairs of turns. Both are NaN if one is, as a width needs both."""
    return _EDGE * np.sin((turns + 0 * turns[:, ::-1]) / _EDGE)
