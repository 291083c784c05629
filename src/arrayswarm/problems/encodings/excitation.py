"""The weights, as a function of some variables."""

from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.weights import FREE, polar_weights
from arrayswarm.checks import InputError, number, positive
from arrayswarm.problems.geometry.base import Gather, interval

_SCALES = 1e-30, 1e30  # beyond these, powers and their derivatives overflow


class Excitation:
    """The weights: each symmetry group has a complex factor, and these multiply the taper.

    The variables are the factors' amplitudes, if free, then their phases, if free. A phase is in
    degrees, and adds to the one that steers the beam.
    """

    def __init__(self, groups: Integers, taper: Floats, amplitude: Any, phase: Any) -> None:
        self.groups = groups
        self.taper = taper
        self.count = int(groups.max()) + 1
        self.amplitude, self.phase = interval("amplitude", amplitude, 0), interval("phase", phase)
        positive("the largest amplitude", self.amplitude[1])
        number("the largest amplitude", self.amplitude[1], *_SCALES)
        number("the range of phase", self.phase[1] - self.phase[0], high=360)
        self.free = self.amplitude[0] < self.amplitude[1], self.phase[0] < self.phase[1]
        self.phase_wraps = self.phase[1] - self.phase[0] == 360
        self.real = not self.free[1] and self.phase[0] == 0
        ranges = np.repeat([self.amplitude, self.phase], np.multiply(self.free, self.count), axis=0)
        self.lower, self.upper = ranges.T.copy()
        middle = 0.0 if self.phase[0] < 0 < self.phase[1] else np.mean(self.phase)
        self.start = self.variables(np.clip(1, *self.amplitude), middle)
        self._gather = Gather(groups.ravel())
        self._fixed = [FREE if low < high else low for low, high in (self.amplitude, self.phase)]
        self._shared = None if any(self.free) else self._weights(np.empty((1, 0)))

    def require_symmetry(self) -> None:
        if not np.allclose(self.taper, self.taper[::-1], rtol=1e-9):
            raise InputError("the taper is not symmetric, so the array needs symmetric=False")

    def variables(self, amplitudes: Any, phases: Any) -> Floats:
        parts = [np.broadcast_to(part, self.count) for part in (amplitudes, phases)]
        return np.array(parts, float)[list(self.free)].ravel()

    def polar(self, variables: Floats) -> tuple[Floats, Floats]:
        """Return one point's amplitudes and phases, free or not."""
        parts = np.outer(self._fixed, np.ones(self.count))
        parts[list(self.free)] = variables.reshape(-1, self.count)
        return parts[0], parts[1]

    def weights(self, variables: Floats) -> Complexes:
        return self._weights(variables) if self._shared is None else self._shared

    def _weights(self, variables: Floats) -> Complexes:
        amplitude, phase = self._fixed
        return polar_weights(variables, amplitude, phase, self.count, self.groups, self.taper)

    def vjp_factors(self, factors: Any, by_weights: Complexes) -> Complexes:
        """Return rows of derivatives by the weights, as derivatives by the factors."""
        if len(self.groups) == 1:
            return self._gather(by_weights * self.taper)
        others = self.taper * np.conj(factors[self.groups[::-1]])
        return self._gather(np.hstack([by_weights * other for other in others]))

    def vjp(self, variables: Floats, by_weights: Complexes) -> Floats:
        """Return rows of derivatives by the weights, as derivatives by one point's variables."""
        if not any(self.free):
            return by_weights.real[:, :0]
        amplitudes, phases = self.polar(variables)
        units = np.exp(1j * np.radians(phases))
        turned = self.vjp_factors(amplitudes * units, by_weights) * np.conj(units)
        parts = turned.real, np.radians(turned.imag * amplitudes)
        return np.hstack([part for part, free in zip(parts, self.free, strict=True) if free])
