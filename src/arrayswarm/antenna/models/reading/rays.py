"""Lobes and shoulders beside a planar beam, found along rays from its centre."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from arrayswarm._typing import Complexes, Floats, Records
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import Ellipse
from arrayswarm.antenna.models.reading.flanks import flank_ends, leave_beam, local_maxima
from arrayswarm.antenna.models.reading.refine import refine

if TYPE_CHECKING:
    from arrayswarm.antenna.models.base import PatternModel

_POINTS_PER_LOBE = 12
_FEWEST_POINTS = 32
_RAYS_PER_LOBE = 6  # at the rim
_FEWEST_RAYS = 72
_CLIMB = 0.35  # lobe widths, that a climb may go
_ARRIVED = 0.8  # of that; a peak lies no further from its nearest ray


class Rays:
    """Rays that fill an ellipse, and count whatever lies past a first minimum or a shoulder."""

    def __init__(self, model: "PatternModel", ellipse: Ellipse) -> None:
        self._model = model
        self._ellipse = ellipse
        lobes = max(half * cut.length for half, cut in zip(ellipse.halves, model.cuts, strict=True))
        self._points = max(math.ceil(_POINTS_PER_LOBE * lobes), _FEWEST_POINTS)
        count = max(8 * math.ceil(2 * math.pi * _RAYS_PER_LOBE * lobes / 8), _FEWEST_RAYS)
        turns = np.arange(count // 2 if model.folded else count) / count
        ways = ellipse.outline(turns) - ellipse.centre
        start = ellipse.centre + complex(*model.look)
        ahead = (start / ways).real
        to_horizon = (
            np.sqrt(np.maximum(ahead**2 + (1 - abs(start) ** 2) / abs(ways) ** 2, 0)) - ahead
        )
        self._steps = ways * np.minimum(to_horizon, 1) / self._points
        self._cut_short = to_horizon < 1
        places = ellipse.centre + np.outer(self._steps, np.arange(self._points + 3))
        self._directions = model.at_places(places.real.ravel(), places.imag.ravel())
        self._visible = np.where(np.abs(places + complex(*model.look)) < 1 + 1e-9, 1, np.nan)
        beam = model.beam_ellipse
        self._edges = None if beam is None else np.minimum(beam.holds(places).sum(1), self._points)

    @property
    def size(self) -> int:
        return self._visible.size

    def peaks(self, batch: Batch, lobes: Records, share: float) -> tuple[Any, Floats, Floats]:
        """Return the row, u and v of each peak above `share` of its design's `sidelobe` so far."""
        model = self._model
        rays = len(self._steps)
        power = model.power(batch, self._directions).reshape(-1, *self._visible.shape)
        power = (power * self._visible).reshape(batch.size * rays, -1)
        halves = np.repeat(lobes["look"] / 2, rays)
        firsts = np.zeros(len(power), int)
        if self._edges is not None:
            firsts = leave_beam(power, np.tile(self._edges, batch.size), halves)[0]
        minima, starts = flank_ends(power, firsts, halves, model.shoulder).T

        (broken,) = np.nonzero(starts < self._points)
        lines, at = local_maxima(power[broken])
        ends = broken[self._cut_short[broken % rays]]  # at the horizon
        lines, at = np.append(broken[lines], ends), np.append(at, np.full(len(ends), self._points))
        past_start = at > starts[lines]
        lines, at = lines[past_start], at[past_start]
        (shoulders,) = np.nonzero(np.isfinite(starts) & (starts != minima))
        is_peak = np.arange(len(lines) + len(shoulders)) < len(lines)
        lines, at = np.append(lines, shoulders), np.append(at, starts[shoulders])
        kept = power[lines, at.astype(int)] > share * lobes["sidelobe"][lines // rays]
        kept &= at <= self._points
        if self._edges is not None:
            kept &= at > self._edges[lines % rays]
        rows = lines[kept] // rays
        is_peak = is_peak[kept]
        places = self._ellipse.centre + self._steps[lines[kept] % rays] * at[kept]
        if is_peak.any():
            places[is_peak] = self._climbed(batch, rows[is_peak], places[is_peak])
        return rows, places.real.copy(), places.imag.copy()

    def _climbed(self, batch: Batch, rows: Any, places: Complexes) -> Complexes:
        """Return the top of each lobe, if it is near. A ridge may lead up into the beam instead."""
        model = self._model
        look = complex(*model.look)
        along_u, along_v = (_CLIMB / max(cut.length, 1) for cut in model.cuts)

        def moved(moves: Complexes) -> Complexes:
            there = look + places[:, None] + along_u * moves.real + 1j * along_v * moves.imag
            return there / np.maximum(abs(there), 1) - look

        def power(moves: Complexes) -> Floats:
            at = moved(moves)
            return model.power_at(batch, rows[:, None], at.real, at.imag)

        moves = refine(power, 0 * places, 1.0)
        tops = moved(moves[:, None])[:, 0]
        way = np.maximum(abs((tops - places).real) / along_u, abs((tops - places).imag) / along_v)
        return np.where(way < _ARRIVED, tops, places)
