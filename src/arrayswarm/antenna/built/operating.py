"""The keywords `scan_range`, `band` and `steering`: where a design has to work."""

import math
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.directions import cosines
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.checks import InputError, choice, number, positive

STEERINGS = ("phase", "delay")

Interval = tuple[float, float]

_WIDEST_BAND = 0.1, 10.0


class OperatingPoint(NamedTuple):
    """One look direction in degrees, at one share of the design frequency."""

    theta: float
    phi: float
    frequency: float


class OperatingRange(NamedTuple):
    """The operating points over which each figure is the worst."""

    scan_range: Interval | float | None  # in a planar array, the largest theta
    band: Interval | None
    steering: str  # "phase" shifters keep their phases over the band, and a "delay" its time

    def ends(self, scan: tuple[float, float]) -> tuple[Interval, Interval, Interval]:
        """Of theta, phi and the frequency, for a design that looks along `scan`."""
        band = self.band or (1.0, 1.0)
        if self.scan_range is None:
            return (scan[0], scan[0]), (scan[1], scan[1]), band
        if isinstance(self.scan_range, tuple):
            return self.scan_range, (0.0, 0.0), band
        return (0.0, self.scan_range), (0.0, 360.0), band

    def holds(self, theta: float) -> bool:
        """Whether the beam is scanned to this theta."""
        if isinstance(self.scan_range, tuple):
            return self.scan_range[0] <= theta <= self.scan_range[1]
        return self.scan_range is not None and abs(theta) <= self.scan_range

    def _squint(self, batch: Batch, point: OperatingPoint) -> tuple[Any, Floats]:
        """The shifters' error of phase: for each wavelength along x and y, and at each element."""
        rates = 2 * math.pi * (point.frequency - 1) * np.array(cosines(point.theta, point.phi))
        return rates, rates[0] * batch.x + rates[1] * batch.y

    def squints(self, point: OperatingPoint) -> bool:
        return self.steering == "phase" and point.frequency != 1 and point.theta != 0

    def ever_squints(self, scan: tuple[float, float]) -> bool:
        return any(self.squints(OperatingPoint(*corner)) for corner in product(*self.ends(scan)))

    def moved(self, batch: Batch, point: OperatingPoint) -> Batch:
        """The same hardware at an operating point, in that point's wavelengths."""
        if point.frequency == 1:
            return batch
        weights = batch.weights
        if self.squints(point):
            weights = weights * np.exp(1j * self._squint(batch, point)[1])
        return Batch(batch.x * point.frequency, batch.y * point.frequency, weights)

    def vjp(
        self, design: Batch, point: OperatingPoint, by_x: Floats, by_y: Floats, by_weights: Any
    ) -> tuple[Floats, Floats, Complexes]:
        """Derivatives by the elements of the `moved` design, as those by the design's own."""
        by_x, by_y = by_x * point.frequency, by_y * point.frequency
        if self.squints(point):
            rates, phases = self._squint(design, point)
            by_weights = by_weights * np.exp(-1j * phases)
            by_phase = (by_weights * design.weights.conj()).imag
            by_x, by_y = by_x + rates[0] * by_phase, by_y + rates[1] * by_phase
        return by_x, by_y, by_weights

    def place(self, point: OperatingPoint) -> dict[str, float]:
        """What varies of an operating point, as results name it."""
        found = {}
        if self.scan_range is not None:
            found["scan_deg"] = point.theta
        if isinstance(self.scan_range, float):
            found["scan_phi_deg"] = point.phi
        return found | ({"frequency": point.frequency} if self.band else {})


def place_text(place: dict[str, float]) -> str:
    """What `OperatingRange.place` gives, in words."""
    forms = {"scan_deg": "scan {:z.1f}", "scan_phi_deg": "phi {:.0f}", "frequency": "{:.4g} f0"}
    return ", ".join(forms[key].format(value) for key, value in place.items())


def read_range(scan_range: Any, band: Any, steering: Any, planar: bool) -> OperatingRange | None:
    choice("steering", steering, STEERINGS)
    if scan_range is None and band is None:
        return None
    if scan_range is not None and planar:
        if np.ndim(scan_range):
            raise InputError(
                "a planar array's scan_range is one number, the largest theta, and holds at every "
                f"phi; not {scan_range!r}"
            )
        scan_range = positive("scan_range", scan_range, 90)
    elif scan_range is not None:
        form = "a linear array's scan_range is (from, to) in degrees, such as (-30, 30)"
        scan_range = _interval("scan_range", scan_range, form, -90, 90)
    if band is not None:
        form = "band is (low, high) as shares of the design frequency, such as (0.95, 1.05)"
        band = _interval("band, in shares of the design frequency,", band, form, *_WIDEST_BAND)
    return OperatingRange(scan_range, band, steering)


def _interval(name: str, given: Any, form: str, least: float, most: float) -> Interval:
    pair = given.tolist() if isinstance(given, np.ndarray) else given
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise InputError(f"{form}; not {given!r}")
    low, high = (number(name, end, least, most) for end in pair)
    if low > high:
        raise InputError(f"{form}, with the lower first; not {given!r}")
    return low, high
