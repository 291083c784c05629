"""The power of batches of designs in a fixed set of directions."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm.antenna.lanes import WIDTH, padded
from arrayswarm.antenna.sums import array_factor, product_power
from arrayswarm.arrays import Complexes, Floats
from arrayswarm.jit import kernel

_LARGEST_MATRIX = 4_000_000


class Batch(NamedTuple):
    """Designs as rows, centred on the origin and without their steering. One row is shared."""

    x: Floats
    y: Floats
    weights: Complexes


def cosines(theta: ArrayLike, phi: ArrayLike = 0.0) -> tuple[Floats, Floats]:
    """(u, v) of a direction in degrees."""
    sine = np.sin(np.radians(theta))
    return sine * np.sin(np.radians(np.subtract(90, phi))), sine * np.sin(np.radians(phi))


@dataclass(frozen=True, eq=False)
class Directions:
    u: Floats  # less the look direction's
    v: Floats
    gain: Floats  # each power is multiplied by this
    positions: tuple[Floats, Floats] | None = None  # if every design has the same ones

    def power(self, batch: Batch) -> Floats:
        """One row for each design, filled up with zeros to whole lanes."""
        power = np.empty((max(map(len, batch)), padded(len(self.u))))
        if self._steering is None:
            _direct_power(*batch, self.u, self.v, self.gain, power)
        else:
            parts = batch.weights.view(float).reshape(len(power), -1, 2).transpose(1, 0, 2)
            _product_power(parts, self._steering, power)
        return power

    @cached_property
    def _steering(self) -> Floats | None:
        if self.positions is None or self.u.size * self.positions[0].size > _LARGEST_MATRIX:
            return None
        x, y = self.positions
        matrix = np.zeros((x.size, padded(self.u.size)), complex)
        turns = np.outer(x, self.u) + np.outer(y, self.v)
        matrix[:, : self.u.size] = np.exp(2j * np.pi * turns) * np.sqrt(self.gain)
        return matrix.view(float).reshape(x.size, -1, WIDTH, 2).transpose(1, 0, 3, 2).copy()


@kernel
def _direct_power(
    x: Floats, y: Floats, weights: Complexes, u: Floats, v: Floats, gain: Floats, power: Floats
) -> None:
    factor = array_factor(x, y, weights, u, v)
    for row in range(len(power)):
        for k in range(power.shape[1]):
            inside = k < len(u)
            power[row, k] = (
                gain[k] * (factor[row, k].real ** 2 + factor[row, k].imag ** 2) if inside else 0
            )


@kernel
def _product_power(weights: Floats, steering: Floats, power: Floats) -> None:
    product_power(weights, steering, power)
