"""The weights, as a function of some variables."""

from typing import Any

import numpy as np

from arrayswarm.antenna.lanes import WIDTH, load, store
from arrayswarm.antenna.series import phasor
from arrayswarm.arrays import Complexes, Floats
from arrayswarm.checks import InputError, number, positive
from arrayswarm.jit import kernel
from arrayswarm.problems.geometry import Gather, interval


class Excitation:
    """Each orbit of elements has a complex factor; a weight is its taper times its factors.

    The variables are the factors' amplitudes, if free, then their phases, if free. A phase is in
    degrees, and adds to the one that steers the beam.
    """

    def __init__(self, orbits: Any, taper: Floats, amplitude: Any, phase: Any) -> None:
        self.orbits, self.taper, self.count = orbits, taper, int(orbits.max()) + 1
        self.amplitude, self.phase = interval("amplitude", amplitude, 0), interval("phase", phase)
        positive("the largest amplitude", self.amplitude[1])
        number("the range of phase", self.phase[1] - self.phase[0], high=360)
        self.free = self.amplitude[0] < self.amplitude[1], self.phase[0] < self.phase[1]
        self.turns = self.phase[1] - self.phase[0] == 360
        self.real = not self.free[1] and self.phase[0] == 0
        ranges = np.repeat([self.amplitude, self.phase], np.multiply(self.free, self.count), axis=0)
        self.lower, self.upper = ranges.T.copy()
        middle = 0.0 if self.phase[0] < 0 < self.phase[1] else np.mean(self.phase)
        self.start = self.variables(np.clip(1, *self.amplitude), middle)
        self._gather = Gather(orbits.ravel())
        self._fixed = np.array([self.amplitude[0], self.phase[0]])
        self._shared = None if any(self.free) else self._weights(np.empty((1, 0)))

    def require_symmetry(self) -> None:
        if not np.allclose(self.taper, self.taper[::-1], rtol=1e-9):
            raise InputError("the taper is not symmetric, so the array needs symmetric=False")

    def variables(self, amplitudes: Any, phases: Any) -> Floats:
        parts = [np.broadcast_to(part, self.count) for part in (amplitudes, phases)]
        return np.array(parts, float)[list(self.free)].ravel()

    def polar(self, variables: Floats) -> tuple[Floats, Floats]:
        """One point's amplitudes and phases, free or not."""
        parts = np.repeat(self._fixed[:, None], self.count, axis=1)
        parts[list(self.free)] = variables.reshape(-1, self.count)
        return parts[0], parts[1]

    def weights(self, variables: Floats) -> Complexes:
        return self._weights(variables) if self._shared is None else self._shared

    def _weights(self, variables: Floats) -> Complexes:
        return _combine(variables, *self.free, self._fixed, self.count, self.orbits, self.taper)

    def pull_to_factors(self, factors: Any, by_weights: Complexes) -> Complexes:
        """Rows of derivatives by the weights, as derivatives by the factors."""
        if len(self.orbits) == 1:
            return self._gather(by_weights * self.taper)
        others = self.taper * np.conj(factors[self.orbits[::-1]])
        return self._gather(np.hstack([by_weights * other for other in others]))

    def pull(self, variables: Floats, by_weights: Complexes) -> Floats:
        if not any(self.free):
            return by_weights.real[:, :0]
        amplitudes, phases = self.polar(variables)
        units = np.exp(1j * np.radians(phases))
        turned = self.pull_to_factors(amplitudes * units, by_weights) * np.conj(units)
        parts = turned.real, np.radians(turned.imag * amplitudes)
        return np.hstack([part for part, free in zip(parts, self.free, strict=True) if free])


@kernel
def _combine(
    variables: Floats,
    free_amplitude: bool,
    free_phase: bool,
    fixed: Floats,
    count: int,
    orbits: Any,
    taper: Floats,
) -> Complexes:
    weights = np.empty((len(variables), len(taper)), np.complex128)
    parts = np.zeros((4, count + WIDTH))  # amplitude, phase, real, imaginary
    parts[0], parts[1] = fixed[0], fixed[1]
    for row in range(len(variables)):
        for k in range(count * free_amplitude):
            parts[0, k] = variables[row, k]
        for k in range(count * free_phase):
            parts[1, k] = variables[row, count * free_amplitude + k]
        for k in range(0, count, WIDTH):
            cos, sin = phasor(load(parts, (1, k)) * (1 / 360))
            store(parts, (2, k), load(parts, (0, k)) * cos)
            store(parts, (3, k), load(parts, (0, k)) * sin)
        for n in range(len(taper)):
            k = orbits[0, n]
            weights[row, n] = complex(parts[2, k] * taper[n], parts[3, k] * taper[n])
        for factor in range(1, len(orbits)):
            for n in range(len(taper)):
                weights[row, n] *= complex(parts[2, orbits[factor, n]], parts[3, orbits[factor, n]])
    return weights
