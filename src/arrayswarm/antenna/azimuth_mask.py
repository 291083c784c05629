"""A mask whose angles are azimuths, so that a region may run across 0 and 360 degrees."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.antenna.beam import Beams, azimuth_range
from arrayswarm.antenna.mask import Mask, Region, as_region
from arrayswarm.checks import InputError

_SLACK = 1e-9


class AzimuthMask(Mask):
    """Each region runs up from its start to its stop: (350, 10) is the same as (-10, 10)."""

    @staticmethod
    def _read(given: Any) -> Region:
        if isinstance(given, Mapping) and {"start", "stop"} <= given.keys():
            start, stop = azimuth_range("a mask region", given["start"], given["stop"])
            given = {**given, "start": start, "stop": stop}
        elif isinstance(given, list | tuple) and len(given) > 2:
            given = [*azimuth_range("a mask region", *given[:2]), *given[2:]]
        region = as_region(given)
        if region.phi is not None or region.cosecant is not None:
            raise InputError("a mask in azimuth takes no phi and no cosecant")
        start, stop = azimuth_range("a mask region", region.start, region.stop)
        return replace(region, start=start, stop=stop)

    @property
    def corners(self) -> Floats:
        """From -180 to 180."""
        return np.unique((super().corners + 180) % 360 - 180)

    def limits(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> tuple[Floats, Floats]:
        """The upper and the lower limit at each azimuth `theta`."""
        azimuths = np.atleast_1d(np.asarray(theta, float)) % 360
        upper, lower = super().limits(np.add.outer([-360, 0, 360], azimuths))
        return upper.min(axis=0), lower.max(axis=0)

    def shaped_beam(self) -> Beams:
        """The shortest arc that holds every lower limit, unless those are all at one angle."""
        ends = [(one.start, one.stop - one.start) for one in self.regions if one.lower is not None]
        arcs = [
            (max((start - first) % 360 + span for start, span in ends), first) for first, _ in ends
        ]
        span, first = min(arcs, default=(0, 0))
        return ((first, first + span),) if 0 < span < 360 - _SLACK else ()
