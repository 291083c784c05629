"""From points of a box to arrays: a geometry's variables, then an excitation's."""

from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.array import Array
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.checks import InputError
from arrayswarm.problems.clipping import clip_rows
from arrayswarm.problems.encodings.excitation import Excitation
from arrayswarm.problems.geometry.base import Geometry


class Encoding:
    """Turns points of a box into arrays, and derivatives by the elements into those by a point.

    `look`, a value of u, makes the phase variables absolute: they then hold the steering too.
    """

    discrete = False  # whether weights take only some values, so that derivatives tell little
    binary = False  # whether every variable is 0 or 1
    phase_step = 0.0  # degrees, between the phases that can be set

    def __init__(self, geometry: Geometry, excitation: Excitation, look: float = 0.0) -> None:
        self.geometry = geometry
        self.excitation = excitation
        self.split = len(geometry.lower)
        self.lower = np.r_[geometry.lower, excitation.lower]
        self.upper = np.r_[geometry.upper, excitation.upper]
        self.tapers = excitation.free[0]  # whether the amplitudes vary
        self._steering = 360 * look  # in degrees for each wavelength along x
        self.start = self.from_relative_phase(np.r_[geometry.start, excitation.start])
        if not np.any(self.lower < self.upper):
            raise InputError(
                "there is nothing to optimise: the limits fix every position, amplitude and phase"
            )
        if geometry.mirrored:
            excitation.require_symmetry()

    def known(self) -> dict[str, Any]:
        """Return what a pattern model may assume of every design."""
        return {
            "columns": self.geometry.columns,
            "mirrored": self.geometry.mirrored,
            "real": self.excitation.real,
            "positions": self.geometry.positions,
            "centre": self.geometry.centre,
        }

    def counts(self) -> tuple[float, float]:
        """Return the fewest and the most elements of a design."""
        return self.geometry.count, self.geometry.count

    def subarrays_of(self, design: Array) -> Integers | None:
        """Return the subarray that each element of any design has in this problem."""
        return None

    def as_excited(self, design: Batch) -> Complexes | None:
        """Return the weights that the excitation's limits hold for; None if it has no limits."""
        return design.weights

    def hardware_errors(self, design: Array) -> list[tuple[str, float, str]]:
        """Return how far a design's weights are from those that can be set: name, size, unit."""
        return []

    def check_shape(self, points: Floats) -> None:
        if points.ndim != 2 or points.shape[1] != len(self.lower):
            raise InputError(
                f"this problem has {len(self.lower)} variables, but got shape {points.shape}"
            )

    def decode(self, points: Floats) -> Batch:
        """Return the array of each row. A variable outside the box counts as on its wall."""
        self.check_shape(points)
        points = np.array(points, float, order="C")
        if not clip_rows(points, self.lower, self.upper):
            raise InputError("a variable is NaN")
        places = self.geometry.repair(np.ascontiguousarray(points[:, : self.split]))
        weights = np.ascontiguousarray(points[:, self.split :])
        if self._steering:
            self._shift(weights, self.geometry.place(places)[0], 1)
        return self.assemble(places, weights)

    def assemble(self, places: Floats, variables: Floats) -> Batch:
        """Return the arrays of a geometry's repaired variables, and an excitation's relative ones.

        An encoding that builds its arrays in another way overrides this and `pull_back`.
        """
        x, y = self.geometry.place(places)
        return Batch(x, y, self.excitation.weights(variables))

    def pull_back(
        self, places: Floats, variables: Floats, by_x: Floats, by_y: Floats, by_weights: Complexes
    ) -> tuple[Floats, Complexes]:
        """Turn derivatives by one array's elements into those by `places` and excited weights."""
        return self.geometry.vjp_at(places, by_x, by_y), by_weights

    def _shift(self, variables: Floats, x: Floats, sign: int) -> Floats:
        """Add the steering to absolute phases, which are the last variables, or take it off."""
        variables[..., -x.shape[-1] :] += sign * self._steering * x
        return variables

    def to_relative_phase(self, point: Floats, sign: int = 1) -> Floats:
        """Return a point with its phases relative to the steered beam."""
        if not self._steering:
            return point
        x = self.geometry.place(self.geometry.repair(point[None, : self.split]))[0]
        return self._shift(point.copy(), x[0], sign)

    def from_relative_phase(self, point: Floats) -> Floats:
        """Return the reverse, with phases that go all the way round brought back into the box."""
        point = self.to_relative_phase(point, -1).copy()
        excitation = self.excitation
        if excitation.phase_wraps:
            least = excitation.phase[0]
            phases = point[-excitation.count :]
            phases[:] = (phases - least) % 360 + least
        return np.clip(point, self.lower, self.upper)

    def vjp(self, point: Floats, by_x: Floats, by_y: Floats, by_weights: Complexes) -> Floats:
        """Return rows of derivatives by the elements, as derivatives by one point's variables."""
        places, variables = np.split(self.to_relative_phase(point), [self.split])
        repaired = self.geometry.repair(places[None])[0]
        by_repaired, by_weights = self.pull_back(repaired, variables, by_x, by_y, by_weights)
        by_excitation = self.excitation.vjp(variables, by_weights)
        if self._steering:  # an absolute phase changes its meaning as its element moves
            by_path = self._steering * by_excitation[:, -by_x.shape[1] :]
            by_repaired = by_repaired + self.geometry.vjp_at(repaired, by_path, 0 * by_path)
        return np.hstack([self.geometry.vjp_repair(places, by_repaired), by_excitation])
