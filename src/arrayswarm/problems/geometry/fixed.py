"""Fixed positions: a planar grid, or the user's own."""

from typing import Any

import numpy as np
from scipy.spatial import KDTree

from arrayswarm._typing import Floats, Integers
from arrayswarm.antenna.array import Array
from arrayswarm.antenna.built.ports import centred
from arrayswarm.antenna.distances import least_distance
from arrayswarm.antenna.size import check_size
from arrayswarm.checks import InputError
from arrayswarm.problems.geometry.base import Extent, Geometry
from arrayswarm.problems.geometry.planar import widths

SAME_PLACE = 1e-3  # wavelengths; allows for a table that was rounded
_EXACTLY = 1e-12


class Fixed(Geometry):
    """Positions in the order given. If symmetric, mirror images share their weight."""

    def __init__(self, x: Floats, y: Floats, symmetric: bool) -> None:
        self.count = len(x)
        self.size = (np.ptp(x), np.ptp(y))
        check_size(self.count, *self.size)
        places = np.c_[x, y]
        centre = (places.min(axis=0) + places.max(axis=0)) / 2
        self._places = places - centre
        self.centre = (float(centre[0]), float(centre[1]))
        self.positions = self._places[None, :, 0].copy(), self._places[None, :, 1].copy()
        images = [np.arange(self.count)]
        for signs in [(-1, 1), (1, -1), (-1, -1)] if symmetric else []:
            distances, image = KDTree(self._places).query(self._places * signs)
            if distances.max() < SAME_PLACE:
                images.append(image)
        self.groups = np.unique(np.min(images, axis=0), return_inverse=True)[1][None]
        opposite = np.abs(self._places + self._places[::-1]).max() < _EXACTLY
        self.mirrored = bool(opposite and np.array_equal(self.groups, self.groups[:, ::-1]))

    def extents(self, design: Array) -> list[Extent]:
        shift = KDTree(centred(design.x, design.y)).query(self._places)[0].max()
        return [Extent("distance from the given positions", shift, high=SAME_PLACE)]


def own_positions(x: Floats, y: Floats, symmetric: bool) -> Fixed:
    if least_distance(x, y) == 0:
        raise InputError("two of the positions are in the same place")
    spreads = np.linalg.svd(np.c_[x - x.mean(), y - y.mean()], compute_uv=False)
    if np.ptp(y) and spreads[1] < SAME_PLACE:
        raise InputError("the positions lie on one line, so give them along x alone")
    geometry = Fixed(x, y, symmetric)
    if symmetric and geometry.groups.max() == geometry.count - 1:
        raise InputError("the positions are not symmetric, so they need symmetric=False")
    return geometry


class Grid(Fixed):
    """Rows of elements; `radius` keeps only those within it. Triangular rows are offset by half."""

    def __init__(
        self, counts: tuple[int, int], symmetric: bool, pitch: Any, triangular: bool, radius: float
    ) -> None:
        rows, columns = np.indices(counts[::-1]).reshape(2, -1)
        steps = 2 * columns + triangular * (rows % 2)  # in half steps, so that mirroring is exact
        x, y = (2 * steps - steps.max()) * pitch[0] / 4, (2 * rows - rows.max()) * pitch[1] / 2
        kept = np.hypot(x, y) <= radius + 1e-9
        if not kept.any() or min(np.ptp(x[kept]), np.ptp(y[kept])) == 0:
            raise InputError(f"a radius of {radius:g} leaves fewer than two rows and two columns")
        self.kept = kept
        self._grid_places = [columns[kept], rows[kept]]
        self.spacing = pitch[0]
        super().__init__(x[kept], y[kept], symmetric)

    def grid_places(self) -> list[Integers]:
        return [axis - axis.min() for axis in self._grid_places]

    def extents(self, design: Array) -> list[Extent]:
        least = round(least_distance(*self._places.T.copy()), 12)
        return [
            Extent("least distance", least_distance(design.x, design.y), low=least),
            *widths(design, self.size),
        ]
