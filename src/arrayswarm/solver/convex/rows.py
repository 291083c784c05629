"""The rows of some norms, and the products that the interior-point method takes with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.linalg.blas import dsyrk

from arrayswarm._typing import Floats

_ROWS_AT_ONCE = 2048


@dataclass(frozen=True, eq=False)
class Rows:
    """Norm k is |array[k] @ z|. A subclass may find the products faster, but less exactly."""

    exact = True

    array: Floats  # [norm, component, variable]

    def __len__(self) -> int:
        return len(self.array)

    @property
    def components(self) -> int:
        return self.array.shape[1]

    @property
    def matrix(self) -> Floats:
        return self.array.reshape(-1, self.array.shape[2])

    def scaled(self, factor: float) -> "Rows":
        return Rows(self.array * factor)

    def joined(self, others: Sequence[Self]) -> "Rows":
        """Return these rows, followed by the others."""
        return Rows(np.concatenate([one.array for one in (self, *others)]))

    def times(self, z: Floats) -> Floats:
        """Return an array of [norm, component]."""
        return (self.matrix @ z).reshape(self.array.shape[:2])

    def transposed_times(self, values: Floats) -> Floats:
        return values.ravel() @ self.matrix

    def add_gram(self, factors: Floats, tails: Floats, normal: Floats) -> None:
        """Add A' (I + 2 tail tail') A factor² to the upper triangle, for each norm's rows A."""
        # The root of the matrix in brackets is I + bent tail'.
        bent = tails * (2 / (1 + np.sqrt(1 + 2 * (tails**2).sum(axis=1))))[:, None]
        for first in range(0, len(tails), _ROWS_AT_ONCE):
            part = slice(first, first + _ROWS_AT_ONCE)
            rows = self.array[part]
            if self.components == 1:
                rows = rows * (factors[part, None] * (1 + bent[part] * tails[part]))[:, None]
            else:
                along = tails[part, None] @ rows
                rows = (rows + bent[part, :, None] * along) * factors[part, None, None]
            dsyrk(1.0, rows.reshape(-1, len(normal)).T, 1.0, normal, overwrite_c=True)
