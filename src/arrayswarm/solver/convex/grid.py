"""Fast products with the rows of an array whose elements lie on a grid, and whose field is real.

The field at some places is then a non-uniform Fourier transform of the weights. The product of two
elements' fields depends only on the sum of their positions, so one more transform gives every
entry of the normal equations. These products only guide the search: no proof uses them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.sparse import csc_array, csr_array

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.jit import kernel
from arrayswarm.solver.convex.rows import Rows

_FEWEST_VARIABLES = 200  # with fewer, dense products are as fast
_MOST_CELLS = 16  # for each element
_EXACTLY = 1e-10  # wavelengths
_ACCURACY = 1e-15  # of a transform, for each cell along its longer side; finufft refuses much less


class _Members(NamedTuple):
    """The elements of each variable in turn; those of variable k begin at `starts[k]`."""

    starts: Any
    addends: Any  # of two elements, these add up to the cell of the sum of their positions
    weights: Complexes


class Grid:
    """Equal cells about the origin, and the weight that each variable puts in each of them."""

    def __init__(self, indices: list[Integers], basis: csr_array) -> None:
        """`indices` are each element's along x and along y, and the weights are `basis` @ z."""
        self.shape = tuple(int(along.max()) + 1 for along in indices)
        self.shape_of_sums = tuple(2 * count - 1 for count in self.shape)
        cells = np.ravel_multi_index(indices, self.shape)
        count = math.prod(self.shape)
        entries = basis.tocoo()
        places = cells[entries.row], entries.col
        self.basis = csr_array((entries.data, places), (count, basis.shape[1]))
        self.transposed = self.basis.T

        addends = np.ravel_multi_index(indices, self.shape_of_sums)
        self.members = _members(basis, addends)
        # Opposite elements have conjugate fields, so one of each pair can count twice.
        shares = 1 + np.sign(2 * cells - (count - 1))
        self.half_of_members = _members(basis * shares[:, None], addends)

    def rows(self, array: Floats, model: PatternModel, u: Floats, v: Floats, sizes: Floats) -> Rows:
        """Return `array` with fast products. It holds the array factor at places, times `sizes`."""
        assert model.positions is not None
        steps = [
            np.ptp(along) / max(count - 1, 1)
            for along, count in zip(model.positions, self.shape, strict=True)
        ]
        return GridRows(array, self, 2 * np.pi * np.array([steps[0] * u, steps[1] * v]), sizes)


def _members(basis: csr_array, addends: Integers) -> _Members:
    columns = csc_array(basis)
    columns.eliminate_zeros()
    # With unsigned indices, the kernel need not test for negative ones.
    starts = columns.indptr.astype(np.uint64)
    return _Members(starts, addends[columns.indices].astype(np.uint64), columns.data)


def grid_of(positions: tuple[Floats, Floats], basis: csr_array) -> Grid | None:
    """Return the grid of an array that is centred on the origin; None if none would save time."""
    elements, variables = basis.shape
    # The dense normal equations take several times variables³ operations, and these take nnz².
    if variables < _FEWEST_VARIABLES or variables**3 < basis.nnz**2:
        return None
    indices = []
    for along in positions:
        offsets = along.ravel() - along.min()
        gaps = np.diff(np.sort(offsets))
        step = gaps[gaps > _EXACTLY].min(initial=offsets.max() or 1)
        index = np.rint(offsets / step).astype(int)
        if np.abs(index * offsets.max() / max(index.max(), 1) - offsets).max() > _EXACTLY:
            return None
        indices.append(index)
    if math.prod(int(index.max()) + 1 for index in indices) > _MOST_CELLS * elements:
        return None
    return Grid(indices, basis)


@dataclass(frozen=True, eq=False)
class GridRows(Rows):
    """Row k is `sizes[k]` times the array factor, whose phase grows by `angles[:, k]` a cell."""

    exact = False

    grid: Grid
    angles: Floats  # [axis, row]
    sizes: Floats

    def scaled(self, factor: float) -> Rows:
        return replace(self, array=self.array * factor, sizes=self.sizes * factor)

    def joined(self, others: Sequence[Self]) -> Rows:
        angles = np.hstack([one.angles for one in (self, *others)])
        sizes = np.hstack([one.sizes for one in (self, *others)])
        return GridRows(super().joined(others).array, self.grid, angles, sizes)

    def times(self, z: Floats) -> Floats:
        weights = (self.grid.basis @ z).reshape(self.grid.shape)
        return (self._to_places.execute(weights) * self._factors).real[:, None]

    def transposed_times(self, values: Floats) -> Floats:
        in_cells = self._to_cells.execute(values[:, 0] * self._factors)
        return (self.grid.transposed @ in_cells.ravel()).real

    def add_gram(self, factors: Floats, tails: Floats, normal: Floats) -> None:
        if len(self) < len(normal):  # a few nulls, which a dense product handles faster
            super().add_gram(factors, tails, normal)
            return
        strengths = (factors * self.sizes) ** 2 * (1 + 2 * tails[:, 0] ** 2)
        by_sum = self._to_sums.execute(strengths.astype(complex)).ravel()
        _add_pairs(by_sum, self.grid.half_of_members, self.grid.members, normal)

    @cached_property
    def _factors(self) -> Complexes:
        """The sizes, turned because a transform's origin is half a cell off an even grid's."""
        offsets = [count // 2 - (count - 1) / 2 for count in self.grid.shape]
        return self.sizes * np.exp(1j * (offsets @ self.angles))

    @cached_property
    def _to_places(self) -> Any:
        return self._transform(2, self.grid.shape)

    @cached_property
    def _to_cells(self) -> Any:
        return self._transform(1, self.grid.shape)

    @cached_property
    def _to_sums(self) -> Any:
        return self._transform(1, self.grid.shape_of_sums)

    def _transform(self, kind: int, shape: tuple[int, ...]) -> Any:
        import finufft

        accuracy = _ACCURACY * max(shape)
        plan = finufft.Plan(kind, shape, eps=accuracy, isign=1, nthreads=1, upsampfac=2.0)
        within_a_turn = (self.angles + np.pi) % (2 * np.pi) - np.pi
        plan.setpts(*within_a_turn)
        return plan


@kernel
def _add_pairs(by_sum: Complexes, left: _Members, right: _Members, normal: Floats) -> None:
    """Add up the pairs of each two variables' members, in the upper triangle of `normal`."""
    for column in range(len(normal)):
        for one in range(left.starts[column], left.starts[column + 1]):
            shifted = by_sum[left.addends[one] :]
            weight = left.weights[one]
            for row in range(column + 1):
                total = 0j
                for other in range(right.starts[row], right.starts[row + 1]):
                    total += right.weights[other] * shifted[right.addends[other]]
                normal[row, column] += (weight * total).real
