"""The pattern model for fixed positions whose elements each have a pattern of their own."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from arrayswarm._typing import Complexes, Floats, Records
from arrayswarm.antenna.built.embedded import Embedded, polarisation
from arrayswarm.antenna.directions import Directions, steering
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import Cut
from arrayswarm.antenna.models.plain import NumpyModel

_POINTS_PER_LOBE, _FEWEST_POINTS = 24, 721  # of a line's table; its splines then err by 1e-6


class EmbeddedModel(NumpyModel):
    """The power is that of both polarisations together. `PatternModel` says what the methods do.

    Its `element` is an `Embedded`, whose `gain` is the mean of the elements' powers.
    """

    @property
    def is_array_factor(self) -> bool:
        return False

    @property
    def _embedded(self) -> Embedded:
        assert isinstance(self.element.source, Embedded)
        return self.element.source

    def element_fields(self, u: Floats, v: Floats) -> Complexes:
        assert self.positions is not None
        (x,), (y,) = self.positions
        fields = self._embedded.fields(u + self.look[0], v + self.look[1])
        return np.ascontiguousarray(fields * self.phasors(x, y, u, v)[:, None])

    def pattern(self, design: Batch, u: Floats, v: Floats) -> Floats:
        if not self.planar:
            return self._along_line(design)(u)
        x, y, weights = design.single()
        steered = weights * steering(x, y, self.look)
        total = self._embedded.total(x, y, steered, *np.add(self.look, np.c_[u.flat, v.flat]).T)
        return _power(total).reshape(u.shape)

    @cached_property
    def _line(self) -> BSpline:
        """Each element's field against the angle in radians, with its position's phase."""
        count = max(math.ceil(_POINTS_PER_LOBE * math.pi * self.diameter), _FEWEST_POINTS)
        theta = np.linspace(-np.pi / 2, np.pi / 2, count)
        return make_interp_spline(
            theta, self.element_fields(np.sin(theta) - self.look[0], 0 * theta)
        )

    def _along_line(self, design: Batch) -> Any:
        """Return a line's power as a function of u. The elements' splines are summed first."""
        line = self._line
        summed = (line.c.reshape(-1, line.c.shape[2]) @ design.weights[0]).reshape(len(line.c), -1)
        field = BSpline.construct_fast(line.t, summed, line.k)
        return lambda u: _power(field(np.arcsin(np.clip(u + self.look[0], -1, 1))))

    def _power_along(self, cut: Cut, design: Batch) -> Any:
        return super()._power_along(cut, design) if self.planar else self._along_line(design)

    def _read_cut(self, cut: Cut, design: Batch) -> tuple[Records, Floats]:
        """Read a cut, and remember it: the solver asks for its lobes and then for their peaks."""
        key = (cut.axis, design.weights.tobytes())
        last = vars(self).get("_last", (None, None))
        if last[0] != key:
            last = vars(self)["_last"] = key, super()._read_cut(cut, design)
        return last[1]

    def power_at(self, batch: Batch, rows: Any, u: Floats, v: Floats) -> Floats:
        rows = np.broadcast_to(rows, u.shape)
        power = np.empty(u.shape)
        for row in np.unique(rows):
            own = rows == row
            power[own] = self.pattern(batch.design(row), u[own], v[own])
        return power

    def directions(self, u: Floats, v: Floats, gain: Floats | None = None) -> Directions:
        found = super().directions(u, v, gain)
        if u.size * len(self._embedded.ports) > self.largest_matrix:
            return found
        matrix: Any = self.element_fields(found.u, found.v)
        return found._replace(steering=matrix)

    @cached_property
    def sphere(self) -> Directions:
        """These are no true directions, but the powers add up to the same."""
        assert self.positions is not None
        (x,), (y,) = self.positions
        radiated = self._embedded.table.radiated[:, None, self._embedded.order]
        matrix: Any = radiated * steering(x, y, self.look)
        nowhere = np.zeros(len(matrix))
        matrix = np.ascontiguousarray(matrix)
        return Directions(nowhere, nowhere, nowhere + 1, matrix)

    def sphere_fields(self) -> Iterator[Any]:
        yield self.sphere.steering

    def power(self, batch: Batch, directions: Directions) -> Floats:
        u, v, _, matrix = directions
        designs = map(batch.design, range(batch.size))
        if matrix is None:
            return np.array([self.pattern(design, u, v) for design in designs])
        return np.array([_power(matrix @ design.weights[0]) for design in designs])

    def responses(self, design: Batch, u: Floats, v: Floats) -> Complexes:
        return _along_field(self.element_fields(u, v), design.weights[0])

    def norm(self, design: Batch, directions: Directions, exponent: float) -> tuple[float, Any]:
        u, v, _, matrix = directions
        rows = _along_field(
            self.element_fields(u, v) if matrix is None else matrix, design.weights[0]
        )
        field = rows @ design.weights[0] + 1e-150
        value = float(np.linalg.norm(field, exponent))
        by_weights = ((np.abs(field) / value) ** exponent * value / field) @ rows
        return value, (0 * design.x, 0 * design.y, by_weights.conj()[None])


def _power(fields: Complexes) -> Floats:
    return (fields.real**2 + fields.imag**2).sum(axis=-1)


def _along_field(matrix: Any, weights: Complexes) -> Complexes:
    """Return each element's part in the total field's own polarisation: [place, element]."""
    return (polarisation(matrix @ weights).conj()[:, None] @ matrix)[:, 0]
