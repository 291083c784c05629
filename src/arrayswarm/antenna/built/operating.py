"""The keywords `scan_range` and `band`: where a design has to work."""

from typing import Any, NamedTuple

from arrayswarm.antenna.domain import Domain, Interval, read_interval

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
    domain: Domain

    def ends(self, scan: tuple[float, float]) -> tuple[Interval, Interval, Interval]:
        """Return the ranges of theta, phi and the frequency, for a design that looks at `scan`."""
        band = self.band or (1.0, 1.0)
        if self.scan_range is None:
            return (scan[0], scan[0]), (scan[1], scan[1]), band
        if isinstance(self.scan_range, tuple):
            return self.scan_range, (0.0, 0.0), band
        return (0.0, self.scan_range), (0.0, 360.0), band

    def holds(self, theta: float) -> bool:
        """Return whether the beam is scanned to this theta."""
        return self.scan_range is not None and self.domain.holds(self.scan_range, theta)

    def place(self, point: OperatingPoint) -> dict[str, float]:
        """Return what varies of an operating point, as results name it."""
        found = {}
        if self.scan_range is not None:
            found["scan_deg"] = point.theta
        if isinstance(self.scan_range, float):
            found["scan_phi_deg"] = point.phi
        return found | ({"frequency": point.frequency} if self.band else {})


def place_text(place: dict[str, float]) -> str:
    """Return what `OperatingRange.place` gives, in words."""
    forms = {"scan_deg": "scan {:z.1f}", "scan_phi_deg": "phi {:.0f}", "frequency": "{:.4g} f0"}
    return ", ".join(forms[key].format(value) for key, value in place.items())


def read_range(scan_range: Any, band: Any, domain: Domain) -> OperatingRange | None:
    """Return the range that these keywords give; None if it is a single point."""
    if scan_range is None and band is None:
        return None
    if scan_range is not None:
        scan_range = domain.read_scan_range(scan_range)
    if band is not None:
        form = "band is (low, high) as shares of the design frequency, such as (0.95, 1.05)"
        band = read_interval("band, in shares of the design frequency,", band, form, *_WIDEST_BAND)
    return OperatingRange(scan_range, band, domain)


def range_keywords(operating: OperatingRange | None) -> dict[str, Any]:
    """Return the keywords that give a range; the reverse of `read_range`."""
    scan_range, band, *_ = operating or (None, None)
    return {"scan_range": scan_range, "band": band}
