"""What the compiled lobe finders share: a second look, on a finer grid, at low sidelobes."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from arrayswarm._typing import Floats, Records
from arrayswarm.antenna.models.lobes import LOBES

# By Bernstein's inequality a lobe of relative power p can be as narrow as p ** (1 / 4). The first
# grid resolves those down to this depth.
_RESOLVED_DEPTH = 1e-4


class LobeFinder(ABC):
    """Calls a kernel that samples each design's pattern on a grid and refines the highest peaks."""

    finer: ClassVar[int]  # each next grid is so many times as fine
    finest: ClassVar[int]
    most_points: ClassVar[int]  # a grid this large resolves any lobe, so it is not refined

    def __init__(self, density: int) -> None:
        self._density = density  # of the first grid, as a multiple of the usual one
        self._grids: dict[int, tuple[Any, Floats]] = {}

    @abstractmethod
    def grid(self, density: int) -> tuple[Any, Floats]:
        """The kernel's settings, with the number of `points`; and a table that goes with them."""

    @abstractmethod
    def fill(self, grid: Any, lobes: Records, arrays: Any, wanted: int, peaks: Floats) -> float:
        """Run the kernel, which fills `lobes` and returns their least depth."""

    def find(self, arrays: tuple[Any, ...], wanted: int, peaks: Floats, fine: int = 1) -> Records:
        """A record for each row of `arrays`. One design's sidelobe peaks are listed in `peaks`."""
        if fine not in self._grids:
            self._grids[fine] = self.grid(fine * self._density)
        grid, lobes = self._grids[fine], np.empty(max(map(len, arrays)), LOBES)
        depth, resolved = self.fill(grid, lobes, arrays, wanted, peaks), _RESOLVED_DEPTH / fine**4
        if depth < resolved and fine < self.finest and grid[0].points < self.most_points:
            deep = lobes["depth"] < resolved
            arrays = tuple(rows[deep] if len(rows) > 1 else rows for rows in arrays)
            lobes[deep] = self.find(arrays, wanted, peaks, fine * self.finer)
        return lobes
