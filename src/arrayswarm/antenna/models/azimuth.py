"""The pattern in the array's own plane, all the way round.

Users' angles are azimuths, from x towards y. Places are still u and v, which here lie on the
horizon, so the field and its derivatives are those of any planar array. Only the lobes are read
differently: along one closed cut. A turn is an angle in radians from the middle of the beam.
"""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats, Records
from arrayswarm.antenna.directions import Directions, cosines
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.flanks import flank_ends, leave_beam, local_maxima
from arrayswarm.antenna.models.lobes import LOBES, NOISE, Cut, Lobes, Wanted
from arrayswarm.antenna.quadrature import hemisphere

_POINTS_PER_LOBE, _FEWEST_POINTS = 12, 96
_RIVAL = 0.9  # of the highest sample; a peak sampled below this cannot be the highest
_STENCIL = np.array([-1.0, 0.0, 1.0])
_NEWTON_STEPS = 0.1, 0.01  # the stencil's width in each, in samples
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

    def turned(self, turns: Floats) -> tuple[Floats, Floats]:
        """The u and v of turns, as offsets from the look direction."""
        azimuths = self.origin + turns
        return np.cos(azimuths) - self.from_look[0], np.sin(azimuths) - self.from_look[1]


class _Reading(NamedTuple):
    lobes: Records
    references: Floats  # each design's turn to which its levels are relative
    sidelobes: Floats  # the turns of all the designs' sidelobe peaks


class Azimuth(PatternModel):
    """Join it with a model for the field, as default.py does. `scan` is (azimuth, 0)."""

    azimuth = True
    half_span = 180

    @staticmethod
    def cosines(theta: ArrayLike, phi: ArrayLike = 0.0) -> tuple[Floats, Floats]:
        return cosines(90.0, theta)

    @cached_property
    def planar(self) -> bool:
        return False  # as in a linear array, one cut holds all the lobes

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
        cap = _EDGE * math.sin(min(self._cap_turn, 2 * np.pi) / _EDGE)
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
            return max(math.radians(np.max(self.main_lobe) / 2), self._beam_turn)
        return self._beam_turn if self.beam and not self.shoulder else math.inf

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
        lobes = self._read(batch, wanted, _RIVAL).lobes
        return Lobes(lobes, (lobes,))

    def sidelobe_peaks(self, design: Batch) -> tuple[Floats, Floats]:
        return self.cuts[0].turned(self._read(design, Wanted.SIDELOBE, 0.0).sidelobes)

    def references(self, batch: Batch) -> tuple[Floats, Floats]:
        if not self.beam:
            return super().references(batch)
        return self.cuts[0].turned(self._read(batch, Wanted.NOTHING, _RIVAL).references)

    def peak(self, design: Batch) -> tuple[float, float]:
        turns = np.append(0.0, self._read(design, Wanted.NOTHING, _RIVAL, whole=True).sidelobes)
        power = self._power_at(design, 0, turns)
        away = np.where(power >= power.max() * (1 - 1e-12), -np.cos(turns), np.inf)
        u, v = self.cuts[0].turned(turns[away.argmin()])
        return float(u), float(v)

    def peak_power(self, batch: Batch) -> Floats:
        return self._read(batch, Wanted.NOTHING, _RIVAL, whole=True).lobes["sidelobe"]

    def _power_at(self, batch: Batch, rows: Any, turns: Floats) -> Floats:
        return self.power_at(batch, rows, *self.cuts[0].turned(turns))

    def _read(self, batch: Batch, wanted: Wanted, rival: float, whole: bool = False) -> _Reading:
        """With `whole` there is no main lobe, so that the highest sidelobe is the peak."""
        power, lobes = self.power(batch, self._ring), np.zeros(batch.size, LOBES)
        closed = np.concatenate([power[:, -1:], power, power[:, :1]], axis=1)
        rows, places = local_maxima(closed)
        tops = rows, (places - 1) * self._step, closed[rows, np.rint(places).astype(int)]
        references, lobes["look"] = np.zeros(batch.size), power[:, 0]
        if self.beam and not whole:
            edges = np.full(batch.size, self._beam_turn)
            rows, turns, levels = self._peaks_between(batch, tops, -edges, edges, _RIVAL)
            order = levels.argsort()  # so that each design's highest is written last
            references[rows[order]], lobes["look"][rows[order]] = turns[order], levels[order]
        ends = np.zeros((batch.size, 2)) if whole else self._flanks(batch, closed, lobes, wanted)
        rows, turns, levels = self._peaks_between(
            batch, tops, ends[:, 1], 2 * np.pi - ends[:, 0], rival
        )
        np.maximum.at(lobes["sidelobe"], rows, levels)
        lobes["sidelobe"] *= lobes["sidelobe"] > NOISE * np.abs(batch.weights).sum(axis=1) ** 2
        if Wanted.PEAK in wanted:
            lobes["peak"] = self.peak_power(batch)
        return _Reading(lobes, references, turns)

    def _flanks(self, batch: Batch, closed: Floats, lobes: Records, wanted: Wanted) -> Floats:
        """Fill in the widths, and return how far the main lobe reaches on each side."""
        outward = np.stack([closed[:, :0:-1], closed[:, 1:]], axis=1).reshape(2 * batch.size, -1)
        halves = np.repeat(lobes["look"] / 2, 2)
        edges = np.full(len(outward), int(self._beam_turn / self._step))
        firsts, half_power = leave_beam(outward, edges, halves)
        ends = flank_ends(outward, firsts if self.beam else edges, halves, self.shoulder)
        nulls, starts = (self._step * ends).T.reshape(2, -1, 2)
        starts = np.where((starts != nulls) | self.to_nulls, starts, np.nan)
        rows = np.arange(batch.size)[:, None]
        if Wanted.NULLS in wanted:
            turns = self._stationary(batch, rows, np.nan_to_num(nulls) * _SIDES) + 0 * nulls
            lobes["nulls"] = _places(turns)
        if Wanted.HALF_POWER in wanted:
            turns = self._step * half_power.reshape(-1, 2) * _SIDES
            found = self._crossing(batch, rows, np.nan_to_num(turns), halves.reshape(-1, 2))
            lobes["half_power"] = _places(found + 0 * turns)
        return np.fmin(np.maximum(starts, self._beam_turn), min(self._cap_turn, 2 * np.pi))

    def _peaks_between(
        self, batch: Batch, tops: Any, firsts: Floats, lasts: Floats, rival: float
    ) -> tuple[Any, Floats, Floats]:
        """The design, turn and power of the peaks in each design's range, and of its two ends."""
        rows, turns, samples = tops
        turns = firsts[rows] + (turns - firsts[rows]) % (2 * np.pi)
        highest, inside = np.zeros(batch.size), turns <= lasts[rows]
        np.maximum.at(highest, rows[inside], samples[inside])
        kept = inside & (samples >= rival * highest[rows])
        rows, (ranged,) = rows[kept], np.nonzero(firsts < lasts - self._step / 2)
        turns = np.clip(self._stationary(batch, rows, turns[kept]), firsts[rows], lasts[rows])
        rows = np.concatenate([rows, ranged, ranged])
        turns = np.concatenate([turns, firsts[ranged], lasts[ranged]])
        return rows, turns, self._power_at(batch, rows, turns)

    def _around(self, batch: Batch, rows: Any, turns: Floats, width: float) -> Floats:
        """The power a little before each turn, at it and after it."""
        power = self._power_at(batch, rows[..., None], turns[..., None] + width * _STENCIL)
        return np.moveaxis(power, -1, 0)

    def _stationary(self, batch: Batch, rows: Any, turns: Floats) -> Floats:
        """The peaks or minima beside these turns, by Newton's method."""
        for share in _NEWTON_STEPS:
            before, now, after = self._around(batch, rows, turns, share * self._step)
            move = share * _ratio(before - after, 2 * (before - 2 * now + after))
            turns = turns + self._step * np.clip(move, -0.5, 0.5)
        return turns

    def _crossing(self, batch: Batch, rows: Any, turns: Floats, level: Floats) -> Floats:
        """Likewise, where the power has that level."""
        for share in _NEWTON_STEPS:
            before, now, after = self._around(batch, rows, turns, share * self._step)
            move = share * _ratio(2 * (level - now), after - before)
            turns = turns + self._step * np.clip(move, -0.5, 0.5)
        return turns


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return top / np.where(bottom == 0, np.inf, bottom)


def _places(turns: Floats) -> Floats:
    """A width needs both of its ends, since a closed cut has no horizon to mirror it in."""
    return _EDGE * np.sin((turns + 0 * turns[:, ::-1]) / _EDGE)
