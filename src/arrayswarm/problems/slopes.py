"""The derivatives of one design's quantities.

Most quantities are the largest of several smooth pieces, such as the crests of the sidelobes. A
crest's place may be taken as fixed, since moving it changes its level only in the second order.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from arrayswarm.antenna.scanner import HALVES, NULLS
from arrayswarm.antenna.survey import Scan
from arrayswarm.arrays import Complexes, Floats
from arrayswarm.problems.fields import TINY, Fields, Pieces, stack
from arrayswarm.problems.figures import NULL_WEIGHT
from arrayswarm.problems.quantities import FITS, QUANTITIES

DB = 20 / np.log(10)  # for each unit of a field's natural logarithm
_ORIGIN = np.zeros(1)
_POLYGON = np.exp(2j * np.pi * (np.arange(16) + 0.5) / 16) / np.cos(
    np.pi / 16
)  # its sides' normals


class Slopes(Fields):
    """The methods that bear a quantity's name give its pieces."""

    watched = np.empty(0, complex)  # places, u + jv, that are sidelobe pieces too

    def pieces(self, quantity: str, null: int | None = None) -> Pieces:
        """As a solver needs them. For a null fitness, without the nulls' own terms."""
        return getattr(self, quantity)() if null is None else self.null(null)

    def gradient(self, quantity: str, null: int | None = None) -> Floats:
        """Of the quantity itself, in its minimised form."""
        nulls = [self.null(k, None) for k in range(len(self.figures.depths))]
        if quantity == "null_db":
            values, slopes, _ = stack(nulls) if null is None else nulls[null]
        else:
            values, slopes, _ = self.pieces(quantity)
        if quantity == "overlap" and values.max() > 0:
            return slopes[values > 0].sum(axis=0)
        top = np.argmax(values)
        gradient = slopes[top] * (DB / (values[top] + TINY) if QUANTITIES[quantity].level else 1)
        if quantity in FITS:
            values, slopes, _ = stack(nulls)
            return gradient + NULL_WEIGHT * np.sign(values - self.figures.depths) @ slopes
        return gradient

    @cached_property
    def _look(self) -> Pieces:
        return self.fields(_ORIGIN, _ORIGIN)

    @cached_property
    def _peak(self) -> Pieces:
        return self.fields(*np.c_[list(self.survey.peak(self.design))])

    @cached_property
    def _scan(self) -> Scan:
        return self.survey.scan(self.design, self.figures.wanted or 0)

    def _sidelobes(self) -> Pieces:
        u, v = self.survey.crests(self.design)
        if not len(u):
            return self.fields(_ORIGIN, _ORIGIN, np.zeros(1, complex))
        lobes = self.fields(np.append(u, self.watched.real), np.append(v, self.watched.imag))
        outside = lobes.values <= lobes.values[: len(u)].max()  # or the main lobe has spread there
        return Pieces(*(part[outside] for part in lobes))

    def highest_crest(self) -> Complexes:
        """Its place, if sidelobes matter and can form ridges."""
        if not (self.survey.planar and self.figures.wanted is not None):
            return np.empty(0, complex)
        lobes = self._sidelobes()
        return lobes.places[[lobes.values.argmax()]]

    def psll_db(self) -> Pieces:
        return self._sidelobes().over(self._look)

    def null(self, index: int, turns: Complexes | None = _POLYGON) -> Pieces:
        """|F| is a cone, whose tip no smooth model fits; so a null is a pyramid inside it."""
        spots, count = self.figures.spots, 1 if turns is None else len(turns)
        field = self.fields(
            np.full(count, spots.u[index + 1]), np.full(count, spots.v[index + 1]), turns
        )
        return field.over(self._peak if self.figures.from_peak else self._look)._replace(
            places=None
        )

    def null_db(self) -> Pieces:
        return stack([self.null(k) for k in range(len(self.figures.depths))])

    def fnbw_deg(self) -> Pieces:
        return self._widths(NULLS)

    def hpbw_deg(self) -> Pieces:
        return self._widths(HALVES)

    def _widths(self, pair: int) -> Pieces:
        """Each end of a width solves an equation in the power, which tells how it moves."""
        slopes = np.zeros((len(self.survey.cuts), self._look.slopes.shape[1]))
        for cut, (lobes,), row in zip(self.survey.cuts, self._scan.cuts, slopes, strict=True):
            ends, step = lobes[pair : pair + 2], 1e-3 / max(cut.length, 1)
            for sign, end in zip((-1, 1), ends, strict=True):
                room = cut.edge**2 - (end + cut.look[cut.axis]) ** 2
                if not room > 1e-9:
                    continue
                field = self.fields(*cut.direction(end + step * np.arange(-1, 2))).over(self._look)
                power, by = field.values**2, 2 * field.values[:, None] * field.slopes
                if pair == NULLS:
                    move = -step * (by[2] - by[0]) / 2 / (np.diff(power, 2) + TINY)
                else:
                    move = -step * 2 * by[1] / (power[2] - power[0] + TINY)
                row += sign * (1 + np.isnan(ends).any()) * np.degrees(move * cut.edge / room**0.5)
        return Pieces(np.ravel(self.figures.widths(self._scan, pair)), slopes)

    def strays(self, margin: float = 0.0, least: float = 0.0) -> Pieces:
        """By how many dB the samples lie outside a mask drawn in by `margin`, if above `least`."""
        mask = self.figures.mask
        u, v = mask.directions.u, mask.directions.v
        power = mask.directions.power(self.design)[0, : len(mask.upper)] + TINY
        top = np.argmax(power, keepdims=True)
        peak = self._peak if self.survey.planar else self.fields(u[top], v[top])
        levels = 10 * np.log10(power / (peak.values**2 if self.survey.planar else power[top]))
        upper, lower = mask.drawn_in(margin)
        over, under = np.where(upper < 0, levels - upper, -np.inf), lower - levels
        strays = np.maximum(over, under)
        rows = np.flatnonzero(strays > least)
        values, slopes, _ = self.fields(u[rows], v[rows])
        slopes = slopes / np.maximum(values, 1e-100)[:, None] - peak.slopes / (peak.values + TINY)
        return Pieces(strays[rows], np.where(over > under, DB, -DB)[rows, None] * slopes, rows)

    def mask_error(self) -> Pieces:
        values, slopes, _ = self.strays()
        share = self.figures.mask.share
        return Pieces(np.array([share * values @ values]), 2 * share * values[None] @ slopes)

    def mask_area(self) -> Pieces:
        (values, slopes, _), step = self.strays(), self.figures.mask.step
        return Pieces(np.array([step * values.sum()]), step * slopes.sum(axis=0)[None])

    def mask_worst_db(self) -> Pieces:
        values, slopes, places = self.strays(least=-3.0)
        around = np.pad(values, 1, constant_values=-np.inf)
        tops = (values >= around[:-2]) & (values >= around[2:])
        rows = tops | np.roll(tops, 1) | np.roll(tops, -1) | (np.diff(places, prepend=-2) > 1)
        level = np.zeros((1, slopes.shape[1]))  # the peak itself, at 0 dB
        return Pieces(np.r_[values[rows], 0.0], np.r_[slopes[rows], level], np.r_[places[rows], -9])

    def directivity_dbi(self) -> Pieces:
        values, slopes, _ = self.power_mean(self.survey.sphere, 2).over(self._look)
        return Pieces(DB * np.log(values), DB * slopes / values)

    def _distances(self, chosen: Callable[[Floats], Any]) -> Pieces:
        points = self.design.x[0] + 1j * self.design.y[0]
        i, j = np.triu_indices(len(points), 1) if self.survey.planar else ([0], [-1])
        distances = np.abs(points[i] - points[j])
        pairs = np.flatnonzero(chosen(distances))
        i, j, rows = np.take(i, pairs), np.take(j, pairs), np.arange(len(pairs))
        by = np.zeros((len(pairs), len(points)), complex)
        by[rows, i] = np.exp(1j * np.angle(points[i] - points[j]))
        by[rows, j] = -by[rows, i]
        return Pieces(distances[pairs], self.pull(by.real, by.imag, 0 * by), pairs)

    def aperture(self) -> Pieces:
        return self._distances(lambda distances: distances > distances.max() - 0.2)

    def overlap(self) -> Pieces:
        least = self.figures.least_distance
        near = self._distances(lambda distances: distances <= max(1.3 * least, distances.min()))
        return Pieces(least - near.values, -near.slopes, near.places)

    def dynamic_range_db(self) -> Pieces:
        weights: Complexes = self.design.weights[0]
        by = np.diag(np.exp(1j * np.angle(weights)))
        sizes = Pieces(np.abs(weights), self.pull(0 * by.real, 0 * by.real, by))
        kinds = np.unique(np.c_[sizes.values, sizes.slopes].round(12), axis=0, return_index=True)[1]
        large, small = (rows.ravel() for rows in np.meshgrid(kinds[-24:], kinds[:24]))
        return sizes.take(large).over(sizes.take(small))._replace(places=large + 1j * small)

    def _mean_field(self) -> Pieces:
        values, slopes, _ = self.power_mean(self.figures.spread, 1)
        return Pieces(values / len(self.figures.spread.u), slopes / len(self.figures.spread.u))

    def _from_peak(self, sidelobes: Pieces) -> Pieces:
        values, slopes, places = sidelobes
        fit = Pieces(values - self._look.values, slopes - self._look.slopes, places).over(
            self._peak
        )
        return fit._replace(values=fit.values + 1)

    def fit1(self) -> Pieces:
        return self._mean_field().over(self._look)

    def fit2(self) -> Pieces:
        return self._from_peak(self._mean_field())

    def fit3(self) -> Pieces:
        return self._from_peak(self._sidelobes())
