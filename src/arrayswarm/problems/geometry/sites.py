"""The sites of a thinned array: an even line or grid, of which a design fills only some."""

import numpy as np
from scipy.spatial import KDTree

from arrayswarm.antenna.array import Array
from arrayswarm.antenna.distances import least_distance
from arrayswarm.problems.geometry.base import Extent
from arrayswarm.problems.geometry.fixed import SAME_PLACE, Fixed


class Sites(Fixed):
    """Any fixed positions; a design may leave some of them empty."""

    @property
    def spacing(self) -> float:
        return round(least_distance(*self._places.T.copy()), 12)

    def extents(self, design: Array) -> list[Extent]:
        places = np.c_[design.x, design.y]
        # A table may have its origin at the grid's centre, or anywhere if it spans the grid.
        middle = (places.min(axis=0) + places.max(axis=0)) / 2
        sites = KDTree(self._places)
        shift = min(sites.query(places - origin)[0].max() for origin in (0, middle))
        gap = self.spacing - SAME_PLACE
        found = [Extent("distance from the grid", shift, high=SAME_PLACE)]
        if len(places) > 1 and (least := least_distance(design.x, design.y)) < gap:
            found.append(Extent("least distance", least, low=gap))
        if not self.planar:
            found.append(Extent("length", np.ptp(design.x), low=self.size[0]))
        return found
