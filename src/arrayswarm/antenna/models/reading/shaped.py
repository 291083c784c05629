"""The lobes along a cut with shaped beams, each of which is main lobe whatever its ripples."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from arrayswarm._typing import Floats, Records
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import LOBES, NOISE, Cut
from arrayswarm.antenna.models.reading.flanks import flank_ends, leave_beam, local_maxima

if TYPE_CHECKING:
    from arrayswarm.antenna.models.base import PatternModel

_POINTS_PER_LOBE = 32
_FEWEST_LOBES = 8


class Reading(NamedTuple):
    """What is found in a batch along one cut."""

    lobes: Records  # in which `look` is the highest power in the beams
    beam_peaks: Floats  # for each design, the place of that
    sidelobe_peaks: Floats  # of all the designs together


class ShapedCut:
    """Reads dense samples, and then asks the model for the exact power at each candidate."""

    def __init__(self, model: "PatternModel", cut: Cut) -> None:
        self._model = model
        self._cut = cut
        count = model.density * _POINTS_PER_LOBE * max(2 * cut.length, _FEWEST_LOBES)
        self._places = np.linspace(*cut.ends, math.ceil(count) + 1)
        self._step = self._places[1] - self._places[0]
        self.size = len(self._places)
        self._directions = model.at_places(*cut.direction(self._places))

    def read(self, batch: Batch) -> Reading:
        """Find each design's beam peak, main lobe and sidelobes."""
        cut = self._cut
        power = self._model.power(batch, self._directions)
        rows, places = local_maxima(power)
        fixed = [*cut.ends, *(edge for beam in cut.beams for edge in beam.edges)]
        edges = np.tile(np.clip(fixed, *cut.ends), (batch.size, 1))
        rows, places = _joined(rows, cut.ends[0] + self._step * places, edges)
        levels = self._model.power_at(batch, rows, *cut.direction(places))

        lobes = np.zeros(batch.size, LOBES)
        np.maximum.at(lobes["peak"], rows, levels)
        in_beams = np.any([beam.holds(places) for beam in cut.beams], axis=0)
        order = np.lexsort((np.where(in_beams, levels, -1), rows))
        tops = order[np.searchsorted(rows[order], np.arange(batch.size), "right") - 1]
        lobes["look"] = levels[tops]
        beam_peaks = places[tops]

        starts = np.empty((batch.size, len(cut.beams), 2))
        nearest_last = np.argsort([-abs(sum(beam.edges)) for beam in cut.beams])
        for k in nearest_last:  # the widths are those of the beam nearest to the look direction
            for side in range(2):
                starts[:, k, side] = self._read_flank(power, lobes, k, side)
        rows, places = _joined(rows, places, starts.reshape(batch.size, -1))
        low, high = starts[rows].transpose(2, 1, 0)
        outside = np.isfinite(places) & ~((low < places) & (places < high)).any(axis=0)
        rows, places = rows[outside], places[outside]
        levels = self._model.power_at(batch, rows, *cut.direction(places))
        np.maximum.at(lobes["sidelobe"], rows, levels)
        lobes["sidelobe"] *= lobes["sidelobe"] > NOISE * lobes["peak"]
        return Reading(lobes, beam_peaks, places)

    def _read_flank(self, power: Floats, lobes: Records, index: int, side: int) -> Floats:
        """Fill in one side's null and half-power point, and return where its sidelobes start."""
        beam = self._cut.beams[index]
        sign = 1 if side else -1
        end = self._cut.ends[side]
        first = self._nearest_sample(beam.edges[1 - side])
        edge = self._nearest_sample(beam.edges[side])
        outward = np.ascontiguousarray(power[:, first::sign])
        halves = lobes["look"] / 2
        firsts, half_power = leave_beam(outward, np.full(len(power), abs(edge - first)), halves)
        found = np.c_[flank_ends(outward, firsts, halves, self._model.shoulder), half_power]
        null, start, lobes["half_power"][:, side] = (
            self._places[first] + sign * self._step * found.T
        )
        outermost, beside = (-1, -2) if side else (0, 1)
        falls = power[:, outermost] <= power[:, beside]
        lobes["nulls"][:, side] = np.where(np.isnan(null) & falls, end, null)

        start = np.fmin(sign * start if self._model.to_nulls else np.inf, sign * beam.cap[side])
        start = np.maximum(start, sign * beam.edges[side])
        return sign * np.where(start < sign * end - 1e-12, start, np.inf)

    def _nearest_sample(self, place: float) -> int:
        return int(np.abs(self._places - place).argmin())


def _joined(rows: Any, places: Floats, more: Floats) -> tuple[Any, Floats]:
    """Add a row of further places for each design to the rows and places so far."""
    return np.r_[rows, np.indices(more.shape)[0].ravel()], np.r_[places, more.ravel()]
