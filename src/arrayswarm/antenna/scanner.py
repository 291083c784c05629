"""What scans of a cut and of the whole plane share: their columns, and how fine a grid they use."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from arrayswarm.arrays import Floats

# Columns of a scan: three powers, two pairs of places along a cut, and the depth.
LOOK, SIDE, PEAK, NULLS, HALVES, DEPTH, COLUMNS = 0, 1, 2, 3, 5, 7, 8
# What to find besides the highest sidelobe.
WITH_NULLS, WITH_HALVES, WITH_PEAK = 1, 2, 4

NOISE = 1e-17  # of the largest possible power; a lobe below this is rounding, not pattern
NO_LIST = np.zeros(1)

Grid = tuple[Floats, Floats]  # a kernel's settings, the number of points first; the element on it


@dataclass(frozen=True, eq=False, kw_only=True)
class Scanner:
    density: int = 1  # of the first grid, as a multiple of the usual one
    _grids: dict[int, Grid] = field(default_factory=dict, init=False, repr=False)

    _FINER: ClassVar[int]
    _FINEST: ClassVar[int]
    _MOST_POINTS: ClassVar[int]  # a grid this large resolves any lobe, so it is not refined

    def _grid(self, density: int) -> Grid:
        raise NotImplementedError

    def _fill(self, grid: Grid, lobes: Floats, *arguments: Any) -> float:
        """Fill `lobes` and return the least DEPTH: highest sidelobe over largest possible power."""
        raise NotImplementedError

    def _resolve(
        self, batch: tuple[Any, ...], wanted: int, crests: Floats, fine: int = 1
    ) -> Floats:
        """Scan a batch, and scan the designs with very low sidelobes again on a finer grid.

        By Bernstein's inequality a lobe of relative power p can be as narrow as p ** (1 / 4).
        """
        grid = self._grids.get(fine) or self._grids.setdefault(
            fine, self._grid(fine * self.density)
        )
        lobes = np.empty((max(map(len, batch)), COLUMNS))
        depth, resolved = self._fill(grid, lobes, *batch, wanted, crests), 1e-4 / fine**4
        if depth < resolved and fine < self._FINEST and grid[0][0] < self._MOST_POINTS:
            deep = lobes[:, DEPTH] < resolved
            batch = tuple(rows[deep] if len(rows) > 1 else rows for rows in batch)
            lobes[deep] = self._resolve(batch, wanted, crests, fine * self._FINER)
        return lobes
