"""The weights of a thinned array: each symmetry group of elements is on or off."""

import itertools
from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.array import Array
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.checks import InputError, integer
from arrayswarm.jit import kernel
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.encodings.excitation import Excitation
from arrayswarm.problems.geometry.base import Geometry


class Switches(Encoding):
    """One variable for each group, from the centre out. A group is on if its variable is over 0.5.

    A line's two ends are always on, and have no variable. If the count is not within `active`, the
    outermost groups that are on are switched off, or the innermost that are off are switched on.
    """

    binary = discrete = True

    def __init__(self, geometry: Geometry, active: Any) -> None:
        assert geometry.positions is not None
        (groups,) = geometry.groups
        (distances,) = np.hypot(*geometry.positions)
        kept = [] if geometry.planar else groups[[0, -1]]
        outward = dict.fromkeys(groups[np.argsort(distances, kind="stable")].tolist())
        free = [group for group in outward if group not in kept]
        if not free:
            raise InputError("there is nothing to optimise: a line keeps both of its ends")
        variables = np.full(groups.max() + 1, len(free))
        variables[free] = np.arange(len(free))
        super().__init__(
            geometry, Excitation(np.c_[variables[free]].T, np.ones(len(free)), (0, 1), 0)
        )
        self.owners = variables[groups]  # each element's variable; one past the last if it has none
        self.sizes = np.bincount(self.owners)[: len(free)]
        self.always_on = geometry.count - int(self.sizes.sum())
        self.active = (0, geometry.count) if active is None else _counts(active, geometry.count)
        self._limited = active is not None
        self._classes = [np.flatnonzero(self.sizes == size) for size in np.unique(self.sizes)]
        self._allowed = self._allowed_counts()
        if not len(self._allowed[0]):
            rule = "mirrored elements switch together" if geometry.mirrored else ""
            ends = "a line keeps both ends" if self.always_on else ""
            raise InputError(
                f"no design has active = {active}, as {' and '.join(filter(None, [rule, ends]))}"
            )
        self.start = self.repair(self.start[None])[0]

    def _allowed_counts(self) -> tuple[Integers, Integers, Integers]:
        """Return rows of how many groups of each smaller size are on, and the largest's range."""
        *smaller, largest = self._classes
        counts = np.array([*itertools.product(*(range(len(one) + 1) for one in smaller))], int)
        rest = self.always_on + counts @ self.sizes[[one[0] for one in smaller]]
        size = self.sizes[largest[0]]
        least = np.maximum(-((rest - self.active[0]) // size), 0)
        most = np.minimum((self.active[1] - rest) // size, len(largest))
        return counts[least <= most], least[least <= most], most[least <= most]

    def repair(self, points: Floats) -> Floats:
        """Round to zeros and ones, and switch the fewest elements that make the count right."""
        on = points > 0.5
        (smaller, least, most) = self._allowed
        have = np.column_stack([on[:, members].sum(axis=1) for members in self._classes])
        options = np.empty((len(on), len(smaller), len(self._classes)), int)
        options[..., :-1] = smaller
        options[..., -1] = np.clip(have[:, -1:], least, most)
        switched = np.abs(options - have[:, None]) @ self.sizes[[one[0] for one in self._classes]]
        wanted = options[np.arange(len(on)), switched.argmin(axis=1)]
        for members, count, missing in zip(self._classes, wanted.T, (wanted - have).T, strict=True):
            own = on[:, members]
            stays = own.cumsum(axis=1) <= count[:, None]
            on[:, members] = np.where(own, stays, (~own).cumsum(axis=1) <= missing[:, None])
        return on.astype(float)

    def decode(self, points: Floats) -> Batch:
        self.check_shape(points)
        if np.isnan(points).any():
            raise InputError("a variable is NaN")
        assert self.geometry.positions is not None
        weights = _weights(self.repair(points) if self._limited else points, self.owners)
        return Batch(*self.geometry.positions, weights)

    def vjp(self, point: Floats, by_x: Floats, by_y: Floats, by_weights: Complexes) -> Floats:
        return np.zeros((len(by_x), len(point)))  # a small step switches nothing

    def known(self) -> dict[str, Any]:
        return super().known() | {"thinned": True, "both_axes": self.geometry.mirrored}

    def counts(self) -> tuple[int, int]:
        return self.active

    def hardware_errors(self, design: Array) -> list[tuple[str, float, str]]:
        sizes = np.abs(design.weights[design.weights != 0])
        return [("range of amplitudes", 20 * np.log10(sizes.max() / sizes.min()), "dB")]


def _counts(active: Any, count: int) -> tuple[int, int]:
    if not isinstance(active, list | tuple):
        return (integer("active", active, 1, count),) * 2
    if len(active) != 2:
        raise InputError(f"active must be a count or (min, max), not {active!r}")
    least = integer("the minimum of active", active[0], 0, count)
    return least, integer("the maximum of active", active[1], max(least, 1), count)


@kernel
def _weights(points: Floats, owners: Integers) -> Complexes:
    weights = np.empty((len(points), len(owners)), np.complex128)
    on = np.ones(points.shape[1] + 1)
    for row in range(len(points)):
        for k in range(points.shape[1]):
            on[k] = points[row, k] > 0.5
        for n in range(len(owners)):
            weights[row, n] = on[owners[n]]
    return weights
