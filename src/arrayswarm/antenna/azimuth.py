"""The domain of a ring: the array's own plane, in which every angle is an azimuth.

A range of azimuths runs upwards from its start to its stop, and may pass 360 degrees.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.antenna.domain import Beams, Domain, Interval, beam_parts, in_front, scan_parts
from arrayswarm.antenna.mask import Mask, Region, as_region
from arrayswarm.checks import InputError, number

_SLACK = 1e-9


def azimuth_range(name: str, start: Any, stop: Any) -> Interval:
    """Return the way up from one azimuth to another, with a stop that is not below the start."""
    start = number(f"the start of {name}", start, -360, 360)
    stop = number(f"the stop of {name}", stop, -360, start + 360 if start > 0 else 360)
    if stop - start > 360:
        raise InputError(f"{name} runs from {start:g} to {stop:g}, which is more than once round")
    return start, stop if stop >= start else start + (stop - start) % 360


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
        if region.phi is not None or region.cosecant is not None or region.log:
            raise InputError("a mask in azimuth takes no phi, no cosecant and no log")
        start, stop = azimuth_range("a mask region", region.start, region.stop)
        return replace(region, start=start, stop=stop)

    @property
    def corners(self) -> Floats:
        """From -180 to 180."""
        return np.unique((super().corners + 180) % 360 - 180)

    def limits(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> tuple[Floats, Floats]:
        """Return the upper and the lower limit at each azimuth `theta`."""
        azimuths = np.atleast_1d(np.asarray(theta, float)) % 360
        upper, lower = super().limits(np.add.outer([-360, 0, 360], azimuths))
        return upper.min(axis=0), lower.max(axis=0)

    def shaped_beam(self) -> Beams:
        """Return the shortest arc that holds every lower limit, unless that is one angle."""
        ends = [(one.start, one.stop - one.start) for one in self.regions if one.lower is not None]
        arcs = [
            (max((start - first) % 360 + span for start, span in ends), first) for first, _ in ends
        ]
        span, first = min(arcs, default=(0, 0))
        return ((first, first + span),) if 0 < span < 360 - _SLACK else ()


class Azimuth(Domain):
    """The horizon, all the way round, from x towards y. The second angle is always 0."""

    half_span = 180
    widest_angle = 360
    angle_name = "azimuth"
    angles_are = "azimuths"
    closed = True
    scan_shifts = False
    needs_every_phi = True
    mask = AzimuthMask

    def angles(self, u: Floats, v: Floats) -> tuple[Floats, Floats]:
        return np.degrees(np.arctan2(v, u)) % 360, np.zeros_like(u)

    def spherical(self, theta: Any, phi: Any) -> tuple[Any, Any]:
        return 90.0, theta

    def read_scan(self, scan: Any) -> tuple[float, float]:
        azimuth, other = scan_parts(scan)
        if other:
            raise InputError(f"in the array's own plane, scan is one azimuth, not {scan!r}")
        return number("scan", azimuth, -360, 360), 0.0

    def read_direction(self, name: str, given: Sequence[float]) -> tuple[float, float]:
        if len(given) > 1:
            raise InputError(f"{name} takes an azimuth in degrees, not {len(given)} angles")
        return number(f"the azimuth in {name}", given[0], -360, 360), 0.0

    def offset(self, scan: tuple[float, float], places: Any) -> Any:
        return np.angle(places / complex(*self.cosines(*scan)), deg=True) + 0j

    def read_beam(self, beam: Any) -> Beams:
        pair, *others = beam_parts(beam)
        if others or not _is_pair(pair):
            raise InputError(f"a beam in azimuth is one (start, stop) in degrees, not {beam!r}")
        start, stop = azimuth_range("beam", *pair)
        if not 0 < stop - start < 360:
            raise InputError(f"the two ends of beam must be different azimuths, not {pair!r}")
        return ((start, stop),)

    def middle_of(self, beams: Beams) -> tuple[float, float]:
        return sum(beams[0]) / 2 % 360, 0.0

    def read_scan_range(self, scan_range: Any) -> Interval:
        if not _is_pair(scan_range):
            raise InputError(
                f"in azimuth, scan_range is (from, to), such as (0, 360); not {scan_range!r}"
            )
        start, stop = azimuth_range("scan_range", *scan_range)
        return (start, stop) if stop <= 360 else (start - 360, stop - 360)

    def holds(self, scan_range: Any, theta: float) -> bool:
        start, stop = scan_range
        return (theta - start) % 360 <= stop - start

    def in_words(self, theta: float, phi: float) -> str:
        return f"azimuth {theta:.1f}"


def domain_of(planar: bool, azimuth: bool) -> Domain:
    """Return the domain of a design that has the keyword `azimuth`."""
    return Azimuth() if azimuth else in_front(planar)


def _is_pair(given: Any) -> bool:
    is_list = isinstance(given, list | tuple) or np.ndim(given) == 1
    return is_list and len(given) == 2 and not isinstance(given[0], list | tuple | np.ndarray)
