"""Coordinates in which a problem is smoother than in its own variables."""

import numpy as np

from arrayswarm import differences
from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.problems.encodings.base import Encoding

_ELEMENTS_AT_ONCE = 256  # bounds the memory of the preconditioner
_POSITION_HOP, _WEIGHT_HOP = 0.6, 1.5  # the ranges of a perturbation
_WHOLE_HOP = 4.0


class Coordinates:
    """The geometry's variables within its limits, then the excitation's with phases in radians.

    A phase that may go all the way round has no bounds. A weight that may be any complex number is
    its real and imaginary part, in which a fixed array's sidelobes are convex. The largest weight
    is then always at its limit, so that form is used only if the weights' scale cannot matter.
    """

    def __init__(
        self, encoding: Encoding, any_scale: bool, spread: Floats, has_null_in_beam: bool = False
    ) -> None:
        """`spread` is how far a shaped beam reaches along u and v, or else zeros."""
        self._spread = spread
        self._has_null_in_beam = has_null_in_beam
        self.encoding = encoding
        self.split = encoding.split
        self.geometry = encoding.geometry
        self.excitation = encoding.excitation
        excitation = self.excitation
        size = len(encoding.lower)
        self._cartesian = any_scale and excitation.phase_wraps and excitation.amplitude[0] == 0
        self._units = np.r_[
            np.full(self.split, self.geometry.units),
            excitation.variables(excitation.amplitude[1], np.degrees(1)),
        ]
        self.lower, self.upper = encoding.lower / self._units, encoding.upper / self._units
        if excitation.phase_wraps:
            unbounded = slice(self.split if self._cartesian else size - excitation.count, size)
            self.lower[unbounded], self.upper[unbounded] = -np.inf, np.inf

    def of(self, point: Floats) -> Floats:
        """Return the coordinates of the problem's own variables."""
        return self._of_relative(self.encoding.to_relative_phase(point))

    def _of_relative(self, point: Floats) -> Floats:
        z = point / self._units
        if self._cartesian:
            amplitudes, phases = z[self.split :].reshape(2, -1)
            z[self.split :] = np.r_[amplitudes * np.cos(phases), amplitudes * np.sin(phases)]
        return self.repaired(z)

    def point(self, z: Floats) -> Floats:
        """Return the problem's own variables."""
        return self.encoding.from_relative_phase(self._relative(z))

    def _relative(self, z: Floats) -> Floats:
        point = z.copy()
        if self._cartesian:
            factors = self._factors(z)
            point[self.split :] = np.r_[np.abs(factors) / np.abs(factors).max(), np.angle(factors)]
        return point * self._units

    def neighbours(self, z: Floats) -> tuple[Batch, Floats]:
        """Return designs for finite differences. No repair hides the slope across a limit."""
        steps = np.full(len(z), differences.STEP)
        places, weights = np.hsplit(
            np.array([*map(self._relative, z + np.diag(steps))]), [self.split]
        )
        return self.encoding.assemble(places.copy(), weights.copy()), steps

    def repaired(self, z: Floats) -> Floats:
        z = np.clip(z, self.lower, self.upper)
        units = self._units[: self.split]
        z[: self.split] = self.geometry.repair(z[None, : self.split] * units)[0] / units
        return z

    def _factors(self, z: Floats) -> Complexes:
        real, imaginary = z[self.split :].reshape(2, -1)
        return (real + 1j * imaginary + 1e-300).astype(complex)

    def vjp(self, z: Floats, by_x: Floats, by_y: Floats, by_weights: Complexes) -> Floats:
        """Return rows of derivatives by the elements of z's design, as derivatives by z."""
        point = self._relative(z)
        places, variables = point[: self.split], point[self.split :]
        by_places, by_weights = self.encoding.pull_back(places, variables, by_x, by_y, by_weights)
        by_places = by_places * self._units[: self.split]
        if self._cartesian:
            scale = self.excitation.amplitude[1] / np.abs(self._factors(z)).max()
            by = scale * self.excitation.vjp_factors(scale * self._factors(z), by_weights)
            return np.hstack([by_places, by.real, by.imag])
        by_excitation = self.excitation.vjp(variables, by_weights)
        return np.hstack([by_places, by_excitation * self._units[self.split :]])

    def preconditioner(self, z: Floats, design: Batch) -> Floats:
        """Return the mean square change of the normalised pattern, as a quadratic form in z."""
        sizes = np.abs(design.weights[0])
        reach = np.pi * (sizes + 0.1 * sizes.max())
        preconditioner = np.zeros((len(z), len(z)))
        for first in range(0, len(sizes), _ELEMENTS_AT_ONCE):
            each = np.eye(min(_ELEMENTS_AT_ONCE, len(sizes) - first), len(sizes), first)
            moved = reach * each
            none = 0 * each
            for change in (
                (moved, none, 0j * each),
                (none, moved, 0j * each),
                (none, none, each + 0j),
                (none, none, 1j * each),
            ):
                rows = self.vjp(z, *change) / sizes.sum()
                preconditioner += rows.T @ rows
        return preconditioner + np.diag(
            1e-3 * np.diag(preconditioner) + 1e-6 * preconditioner.max() + 1e-12
        )

    def draw(self, rng: np.random.Generator) -> Floats:
        """Draw a start that is near enough to a uniform steered array to have a beam."""
        excitation = self.excitation
        amplitudes, phases = excitation.polar(excitation.start)
        amplitudes = amplitudes * rng.uniform(0.6, 1, excitation.count)
        phases = phases + 10 ** rng.uniform(0.3, 1.6) * rng.standard_normal(excitation.count)
        places = self.geometry.draw(rng)
        if self._spread.any() and excitation.free == (
            False,
            True,
        ):  # phases alone must shape the beam
            phases = phases + rng.uniform(0.7, 1.4) * self._defocus(places)
        if self._has_null_in_beam and excitation.phase_wraps:
            phases = phases + self._opposed(places, rng)
        return self._of_relative(np.r_[places, excitation.variables(amplitudes, phases)])

    def _opposed(self, places: Floats, rng: np.random.Generator) -> Floats:
        """Return phases that set one part of the array against the rest, for a difference beam."""
        positions = np.vstack(self.geometry.place(self.geometry.repair(places[None])))
        along = positions[rng.integers(1 + self.geometry.planar)]
        groups = self.excitation.groups[0]
        if len(np.unique(groups)) < len(groups):  # mirror images cannot differ
            along = np.abs(along)
        phases = np.zeros(self.excitation.count)
        phases[groups] = 180 * (along > np.median(along))
        return phases

    def _defocus(self, places: Floats) -> Floats:
        """Return quadratic phases, so that each part of the array lights its part of the beam."""
        positions = np.vstack(self.geometry.place(self.geometry.repair(places[None])))
        rates = self._spread / np.maximum(np.ptp(positions, axis=1), 1e-9)
        along = 360 * rates[:, None] * positions**2
        groups = self.excitation.groups
        phases = np.zeros(self.excitation.count)
        phases[groups] = along if len(groups) == 2 else along.sum(axis=0)
        return phases - phases.mean()

    def perturb(self, z: Floats, rng: np.random.Generator) -> Floats:
        """Return a hop to a basin nearby: a few coordinates jump, or all of them tremble."""
        ranges = np.minimum(
            self.upper - self.lower,
            np.where(np.arange(len(z)) < self.split, _POSITION_HOP, _WEIGHT_HOP),
        )
        ranges[np.array(self.geometry.whole, int)] = _WHOLE_HOP
        share = rng.choice([min(1, 3 / len(z)), 0.3, 1.0])
        moved = rng.random(len(z)) < share
        moved[rng.integers(len(z))] = True
        return self.repaired(z + moved * ranges * (0.6 - 0.4 * share) * rng.standard_normal(len(z)))
