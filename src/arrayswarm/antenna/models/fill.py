"""Null fill: where a mask holds the pattern up beside the beam, no lobe counts as a sidelobe."""

from typing import TYPE_CHECKING

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.mask import Mask
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import Lobes

if TYPE_CHECKING:
    from arrayswarm.antenna.models.base import PatternModel

_REACH = 45.0  # degrees of phi; a planar array's lobes seldom peak in the very plane of a cut


class Fill:
    """The places at which a mask has a lower limit."""

    def __init__(self, model: "PatternModel", mask: Mask) -> None:
        regions = [one for one in mask.regions if one.lower is not None]
        self._model = model
        self._mask = Mask(one.as_area(_REACH) for one in regions) if model.planar else mask

    def sidelobe_peaks(self, design: Batch) -> tuple[Floats, Floats]:
        """Return the u and v of one design's peaks that are outside the main lobe and the fill."""
        model = self._model
        u, v = model.sidelobe_peaks(design)
        _, lower = self._mask.limits(*model.domain.angles(u + model.look[0], v + model.look[1]))
        return u[np.isneginf(lower)], v[np.isneginf(lower)]

    def left_out(self, batch: Batch, lobes: Lobes) -> Lobes:
        """Return the lobes, with each design's highest sidelobe taken from outside the fill."""
        for row in range(batch.size):
            design = batch.design(row)
            power = self._model.power_at(design, 0, *self.sidelobe_peaks(design))
            lobes.whole["sidelobe"][row] = power.max(initial=0)
        return lobes
