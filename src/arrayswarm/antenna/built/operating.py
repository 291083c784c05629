"""The keywords `scan_range`, `scan_step` and `band`: where a design has to work."""

import math
from typing import Any, NamedTuple

import numpy as np

from arrayswarm.antenna.built.feed import Feed
from arrayswarm.antenna.domain import Domain, Interval, read_interval
from arrayswarm.checks import InputError, number

_WIDEST_BAND = 0.1, 10.0
_SAME_ANGLE = 1e-6
_USUAL_STEPS = 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0
_HALF_POWER = 50.8  # degrees, of a uniform array that is one wavelength long
_MOST_BEAMS = 10_000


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
    scan_step: float | None = None  # if the beam takes only the directions of a table

    def ends(self, scan: tuple[float, float]) -> tuple[Interval, Interval, Interval]:
        """Return the ranges of theta, phi and the frequency, for a design that looks at `scan`."""
        band = self.band or (1.0, 1.0)
        if self.scan_range is None:
            return (scan[0], scan[0]), (scan[1], scan[1]), band
        if isinstance(self.scan_range, tuple):
            return self.scan_range, (0.0, 0.0), band
        return (0.0, self.scan_range), (0.0, 360.0), band

    def beam_count(self) -> float:
        """Return about how many `beams` there are, without listing them."""
        assert self.scan_step is not None
        (first, last), (_, turn), _ = self.ends((0.0, 0.0))
        rings = (last - first) / self.scan_step + 1
        return rings * max(turn * math.sin(math.radians(last / 2)) / self.scan_step, 1)

    def beams(self) -> list[tuple[float, float]]:
        """Return the theta and phi of each beam of a table. Both ends of the range have one."""
        assert self.scan_step is not None
        (first, last), (_, turn), _ = self.ends((0.0, 0.0))
        steps = np.arange(first, last - _SAME_ANGLE, self.scan_step)
        found = []
        for theta in np.append(steps, last).round(9).tolist():
            # Each ring of a planar array has beams in both principal planes.
            quarter = turn * math.sin(math.radians(theta)) / self.scan_step / 4
            count = 4 * max(round(quarter), 1) if quarter else 1
            found += [(theta, round(turn * k / count, 9)) for k in range(count)]
        return found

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


def read_range(
    domain: Domain, length: float, feed: Feed, scan_range: Any, band: Any, scan_step: Any
) -> OperatingRange | None:
    """Return the range that these keywords give; None if it is a single point.

    The array's `length` sets the usual `scan_step`.
    """
    has_table = scan_range is not None and feed.phase_bits is not None
    if scan_step is not None and not has_table:
        raise InputError("scan_step is for a scan_range with phase_bits; give those too")
    if scan_range is None and band is None:
        return None
    if scan_range is not None:
        scan_range = domain.read_scan_range(scan_range)
    if band is not None:
        form = "band is (low, high) as shares of the design frequency, such as (0.95, 1.05)"
        band = read_interval("band, in shares of the design frequency,", band, form, *_WIDEST_BAND)
    step = _scan_step(scan_step, length) if has_table else None
    found = OperatingRange(scan_range, band, domain, step)
    if step and (found.beam_count() > _MOST_BEAMS):
        raise InputError(
            f"a scan_step of {step:g} gives over {_MOST_BEAMS:,} beams; give a larger one"
        )
    return found


def _scan_step(given: Any, length: float) -> float:
    """Return the step that was given, or else a round one within the half-power width."""
    if given is not None:
        return number("scan_step", given, _USUAL_STEPS[0], 360)
    fitting = [step for step in _USUAL_STEPS if step * length <= _HALF_POWER]
    return max(fitting, default=_USUAL_STEPS[0])


def range_keywords(operating: OperatingRange | None) -> dict[str, Any]:
    """Return the keywords that give a range; the reverse of `read_range`."""
    names = "scan_range", "band", "scan_step"
    return {name: operating and getattr(operating, name) for name in names}
