"""The keywords `scan_range`, `band` and `steering`: where a design has to work."""

import math
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.domain import Domain, Interval, read_interval
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.checks import choice

STEERINGS = ("phase", "delay")
KEYWORDS = ("scan_range", "band", "steering")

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
    domain: Domain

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
        return self.scan_range is not None and self.domain.holds(self.scan_range, theta)

    def _squint(self, batch: Batch, point: OperatingPoint) -> tuple[Any, Floats]:
        """The shifters' error of phase: for each wavelength along x and y, and at each element."""
        look = np.array(self.domain.cosines(point.theta, point.phi))
        rates = 2 * math.pi * (point.frequency - 1) * look
        return rates, rates[0] * batch.x + rates[1] * batch.y

    def squints(self, point: OperatingPoint) -> bool:
        off_broadside, _ = self.domain.spherical(point.theta, point.phi)
        return self.steering == "phase" and point.frequency != 1 and off_broadside != 0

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


def read_range(scan_range: Any, band: Any, steering: Any, domain: Domain) -> OperatingRange | None:
    """Return the range that these keywords give; None if it is a single point."""
    choice("steering", steering, STEERINGS)
    if scan_range is None and band is None:
        return None
    if scan_range is not None:
        scan_range = domain.read_scan_range(scan_range)
    if band is not None:
        form = "band is (low, high) as shares of the design frequency, such as (0.95, 1.05)"
        band = read_interval("band, in shares of the design frequency,", band, form, *_WIDEST_BAND)
    return OperatingRange(scan_range, band, steering, domain)


def range_keywords(operating: OperatingRange | None) -> dict[str, Any]:
    """Return the keywords that give a range; the reverse of `read_range`."""
    return dict(zip(KEYWORDS, operating or (None, None, "phase"), strict=False))
