"""Weights that digital phase shifters and attenuators can set."""

import math
from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.array import Array
from arrayswarm.antenna.built.feed import nearest
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.checks import InputError, number
from arrayswarm.problems.encodings.base import Encoding

DEEPEST = 60.0  # dB; the most that an attenuator takes off, where amplitudes may go down to 0


class Quantised(Encoding):
    """The variables of a `continuous` encoding, whose weights are rounded after the steering.

    Phases are multiples of `phase_step` degrees. Amplitudes lie whole steps of `amplitude_step` dB
    below the largest that is allowed. A step of 0 leaves that part as it is.
    """

    discrete = True

    def __init__(
        self, continuous: Encoding, look: tuple[float, float], phase_step: float, step_db: Any
    ) -> None:
        vars(self).update(vars(continuous))
        self.continuous = continuous
        self._look = look
        excitation = continuous.excitation
        self.phase_step = phase_step
        self.amplitude_step = 0.0 if step_db is None else number("amplitude_step_db", step_db, 0.01)
        low, high = np.power(excitation.amplitude, len(excitation.groups))
        least = low * excitation.taper.min()
        self._largest = high * excitation.taper.max()
        span = 20 * math.log10(self._largest / least) if least > 0 else DEEPEST
        self._most_steps = int(span / self.amplitude_step + 1e-9) if self.amplitude_step else 0
        if self.amplitude_step and not self._most_steps:
            raise InputError(
                f"amplitude_step_db is {step_db:g}, but the amplitudes span only {span:.3g} dB"
            )

    def known(self) -> dict[str, Any]:
        """Return what a pattern model may assume of every design.

        Rounding breaks a product of two lines and, in a steered beam, the phases' symmetry.
        """
        known = self.continuous.known() | {"columns": 0}
        steered = self.phase_step and any(self._look)
        return known | {"mirrored": False, "real": False} if steered else known

    def decode(self, points: Floats) -> Batch:
        x, y, weights, subarrays = self.continuous.decode(points)
        sizes, phases = np.abs(weights), np.angle(weights, deg=True)
        if self.amplitude_step:
            below = -20 * np.log10(np.maximum(sizes / self._largest, 1e-15))
            steps = np.minimum(nearest(below / self.amplitude_step), self._most_steps)
            sizes = self._largest * 10 ** (-self.amplitude_step * steps / 20)
        if self.phase_step:
            steering = 360 * (x * self._look[0] + y * self._look[1])
            phases = self.phase_step * nearest((phases - steering) / self.phase_step) + steering
        return Batch(x, y, sizes * np.exp(1j * np.radians(phases)), subarrays)

    def vjp(self, point: Floats, by_x: Floats, by_y: Floats, by_weights: Complexes) -> Floats:
        """Pass derivatives on only through the parts that are not rounded."""
        free, rounded = (one.decode(point[None]).weights for one in (self.continuous, self))
        turned = by_weights * np.exp(-1j * np.angle(rounded))
        by_size = turned.real * (not self.amplitude_step)
        by_phase = turned.imag * np.abs(rounded)
        if self.phase_step:  # the steering no longer follows an element that moves
            by_x = by_x + 2 * np.pi * self._look[0] * by_phase
            by_y = by_y + 2 * np.pi * self._look[1] * by_phase
            by_phase = 0 * by_phase
        by_free = (by_size + 1j * by_phase / (np.abs(free) + 1e-300)) * np.exp(1j * np.angle(free))
        return self.continuous.vjp(point, by_x, by_y, by_free)

    def counts(self) -> tuple[float, float]:
        return self.continuous.counts()

    def subarrays_of(self, design: Array) -> Integers | None:
        return self.continuous.subarrays_of(design)

    def as_excited(self, design: Batch) -> Complexes | None:
        return self.continuous.as_excited(design)

    def hardware_errors(self, design: Array) -> list[tuple[str, float, str]]:
        rows = np.vstack([design.weights, *(design.beams.weights if design.beams else ())])
        ratios = (rows / rows[:, [np.abs(design.weights).argmax()]])[:, design.weights != 0]
        parts = [
            ("phase", np.angle(ratios, deg=True), self.phase_step, "deg"),
            ("amplitude", 20 * np.log10(np.abs(ratios)), self.amplitude_step, "dB"),
        ]
        return self.continuous.hardware_errors(design) + [
            (f"{name} off its steps", np.abs(values - step * np.rint(values / step)).max(), unit)
            for name, values, step, unit in parts
            if step
        ]
