"""The bottoms of a pattern's dips, which may lie far below the samples on each side."""

from typing import NamedTuple

import numpy as np

from arrayswarm._typing import Floats, Integers
from arrayswarm.antenna.directions import Directions
from arrayswarm.antenna.models.reading.flanks import local_maxima


class Dips(NamedTuple):
    """Samples along a cut, with a lower limit at each, and those between which dips are sought."""

    samples: Directions
    lower: Floats
    sought: np.ndarray

    def find(self, power: Floats) -> tuple[Integers, Floats, Floats, Floats, Floats]:
        """Return each dip's row of `power`, its sample number, its u and v, and the limit there.

        Near its bottom the power is a parabola, however deep the dip is.
        """
        rows, places = local_maxima(-power)
        before = places.astype(int)
        inside = self.sought[before] & self.sought[before + 1]
        rows, places, before = rows[inside], places[inside], before[inside]
        u, v, lower = (
            each[before] + (places - before) * (each[before + 1] - each[before])
            for each in (self.samples.u, self.samples.v, self.lower)
        )
        return rows, places, u, v, lower
