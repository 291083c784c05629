"""The field of a batch of designs: its definition in NumPy."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.directions import Directions
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.view import View
from arrayswarm.antenna.quadrature import hemisphere, rings

LEAST_POWER = 1e-30  # keeps the level of an exact null finite
_TERMS_AT_ONCE = 1_000_000
_NEGLIGIBLE = 1e-12  # of the largest term of a sum


class FieldModel(View):
    """An element pattern times an array factor, in given directions."""

    @property
    def is_array_factor(self) -> bool:
        """Whether the field is one element pattern times the array factor of the driven weights.

        Shortcuts that rest on symmetry, or on a term for each element, must ask this first.
        """
        return self.coupling is None

    def radiating(self, driven: Batch) -> Batch:
        """Return the designs with the currents that flow, in place of the driven weights."""
        return driven if self.coupling is None else self.coupling.currents(driven, self.look)

    @staticmethod
    def phasors(x: Floats, y: Floats, u: Floats, v: Floats) -> Complexes:
        """Return exp(j 2 pi (x u + y v)), with a row for each direction."""
        return np.exp(2j * np.pi * (np.outer(u, x) + np.outer(v, y)))

    @classmethod
    def array_factor(cls, batch: Batch, u: Floats, v: Floats) -> Complexes:
        """Return a row for each design, and a column for each direction."""
        factor = np.empty((batch.size, len(u)), complex)
        most = _TERMS_AT_ONCE // batch.x.shape[1]
        for row in range(batch.size):
            x, y, weights = batch.design(row).single()
            for part in (slice(first, first + most) for first in range(0, len(u), most)):
                factor[row, part] = cls.phasors(x, y, u[part], v[part]) @ weights
        return factor

    @classmethod
    def factor_of_rows(cls, batch: Batch, rows: Any, u: Floats, v: Floats) -> Complexes:
        """Return the array factor of design rows[k] at place k."""
        factor = np.empty(len(u), complex)
        for row in np.unique(rows):
            own = rows == row
            factor[own] = cls.array_factor(batch.design(row), u[own], v[own])[0]
        return factor

    def power_at(self, batch: Batch, rows: Any, u: Floats, v: Floats) -> Floats:
        """Return the power of design rows[k] at place k, for places of any shape."""
        rows = np.broadcast_to(rows, u.shape).flatten()
        factor = self.factor_of_rows(batch, rows, u.flatten(), v.flatten()).reshape(u.shape)
        power = factor.real**2 + factor.imag**2
        return power if self.element.isotropic else power * self.gain(u, v)

    def vjp(
        self, design: Batch, u: Floats, v: Floats, shares: Complexes
    ) -> tuple[Floats, Floats, Complexes]:
        """Return the derivatives of Re(sum of shares * array factor) by x, y and the weights.

        A weight's is that by its real part plus j times that by its imaginary part.
        """
        terms = self.phasors(design.x[0], design.y[0], u, v) * shares[:, None]
        by_phase = -2 * np.pi * (terms * design.weights).imag
        return u[None] @ by_phase, v[None] @ by_phase, terms.conj().sum(axis=0)[None]

    def responses(self, design: Batch, u: Floats, v: Floats) -> Complexes:
        """Return the field of each of a design's elements at weight 1, in a row for each place."""
        phasors = self.phasors(design.x[0], design.y[0], u, v)
        if not self.element.isotropic:
            phasors *= np.sqrt(self.gain(u, v))[:, None]
        return phasors

    def element_fields(self, u: Floats, v: Floats) -> Complexes:
        """Return the fields of elements at fixed positions: [place, polarisation, element]."""
        return self._fixed_fields(u, v, self.gain(u, v))

    def sphere_fields(self) -> Iterator[Complexes]:
        """Yield those of `sphere`, a part at a time."""
        u, v, gain, _ = self.sphere
        for part in self.parts(len(u)):
            yield self._fixed_fields(u[part], v[part], gain[part])

    def _fixed_fields(self, u: Floats, v: Floats, gain: Floats) -> Complexes:
        assert self.positions is not None
        (x,), (y,) = self.positions
        return (self.phasors(x, y, u, v) * np.sqrt(gain)[:, None])[:, None]

    def parts(self, count: int) -> list[slice]:
        """Split so many places into one or more parts, each small enough for `element_fields`."""
        assert self.positions is not None
        most = _TERMS_AT_ONCE // self.positions[0].size
        return [slice(first, first + most) for first in range(0, max(count, 1), most)]

    def norm(self, design: Batch, directions: Directions, exponent: float) -> tuple[float, Any]:
        """Return the p-norm of the field in these directions, and its derivatives as in `vjp`."""
        u, v, gain, _ = directions
        factor = self.array_factor(design, u, v)[0]
        power = (factor.real**2 + factor.imag**2) * gain + 1e-300
        terms = (power / power.max()) ** (exponent / 2)
        value = np.sqrt(power.max()) * terms.sum() ** (1 / exponent)
        used = np.flatnonzero(terms > _NEGLIGIBLE)
        shares = value / terms.sum() * (terms * gain / power * factor.conj())[used]
        return value, self.vjp(design, u[used], v[used], shares)

    def directions(self, u: Floats, v: Floats, gain: Floats | None = None) -> Directions:
        """Return directions by their true u and v; `gain` replaces the element's."""
        gain = self.element.power(u, v) if gain is None else gain
        return Directions(u - self.look[0], v - self.look[1], gain)

    def at_places(self, u: Floats, v: Floats) -> Directions:
        return self.directions(u + self.look[0], v + self.look[1])

    @cached_property
    def sphere(self) -> Directions:
        """Directions whose powers add up to the mean over the sphere."""
        return self.directions(*(hemisphere if self.planar else rings)(self.diameter, self.element))

    def power(self, batch: Batch, directions: Directions) -> Floats:
        """Return a row for each design, and a column for each direction."""
        return np.abs(self.array_factor(batch, directions.u, directions.v)) ** 2 * directions.gain

    def mean_field(self, batch: Batch, directions: Directions) -> Floats:
        return np.sqrt(self.power(batch, directions)).mean(axis=1)

    def mask_misses(
        self, batch: Batch, directions: Directions, upper: Floats, lower: Floats, peaks: Floats
    ) -> Floats:
        """Return rows of the sum of squares, the sum and the worst of each design's misses in dB.

        Levels are relative to a design's highest sample, or to its entry of `peaks` if higher.
        """
        power = np.maximum(self.power(batch, directions), LEAST_POWER)
        levels = 10 * np.log10(power / np.maximum(power.max(axis=1), peaks)[:, None])
        misses = np.maximum(np.maximum(levels - upper, lower - levels), 0)
        return np.array([(misses**2).sum(axis=1), misses.sum(axis=1), misses.max(axis=1)])
