"""Domains: the directions in which a pattern is read, and the angles that users give for them.

The keywords `scan`, `main_lobe`, `beam` and `scan_range` are read here.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.antenna.directions import angles, cosines
from arrayswarm.antenna.mask import Mask
from arrayswarm.checks import InputError, number, positive

Angles = float | tuple[float, float]
Interval = tuple[float, float]
Beams = tuple[Interval, ...]  # a planar array has one beam: along x, and then along y


@dataclass(frozen=True)
class Domain(ABC):
    """Unless a subclass says otherwise, a direction is theta from broadside, and phi."""

    planar: ClassVar[bool] = False  # if not, one cut holds all the lobes
    half_span: ClassVar[int] = 90  # angles along a cut run from minus this to plus this
    widest_angle: ClassVar[int] = 90  # that a user may give
    angle_name: ClassVar[str] = "theta"
    angles_are: ClassVar[str] = "from broadside"
    closed: ClassVar[bool] = False  # whether its cut goes all the way round, and so has no ends
    scan_shifts: ClassVar[bool] = True  # whether a scan only shifts an array factor within it
    needs_every_phi: ClassVar[bool] = False  # of the element's pattern
    mask: ClassVar[type[Mask]] = Mask

    def cosines(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> tuple[Floats, Floats]:
        """Return the u and v of angles as users give them."""
        return cosines(*self.spherical(theta, phi))

    def angles(self, u: Floats, v: Floats) -> tuple[Floats, Floats]:
        """Return the angles of true u and v, as users give them; the reverse of `cosines`."""
        return angles(u, v)

    def spherical(self, theta: Any, phi: Any) -> tuple[Any, Any]:
        """Return the true theta and phi of angles as users give them."""
        return theta, phi

    def read_scan(self, scan: Any) -> tuple[float, float]:
        """Return the look direction as two angles."""
        theta, phi = scan_parts(scan)
        return number("scan", theta, -90, 90), number("phi of scan", phi, -360, 360)

    def read_direction(self, name: str, given: Sequence[float]) -> tuple[float, float]:
        """Return the two angles of any direction, from one angle or from two."""
        if len(given) > 2:
            raise InputError(f"{name} takes theta, or theta and phi; not {len(given)} angles")
        theta, phi, *_ = *given, 0.0
        return number(f"theta in {name}", theta, -90, 90), number(f"phi in {name}", phi, -360, 360)

    def offset(self, scan: tuple[float, float], places: Any) -> Any:
        """Return the angle in degrees from `scan` to each true u + jv, times exp(j its bearing)."""
        theta, phi = np.radians(scan)
        there = places * np.exp(-1j * phi)
        height = np.sqrt(np.maximum(1 - abs(there) ** 2, 0))
        across = there.real * np.cos(theta) - height * np.sin(theta) + 1j * there.imag
        along = there.real * np.sin(theta) + height * np.cos(theta)
        return np.degrees(np.arctan2(abs(across), along)) * np.exp(1j * np.angle(across))

    def check_main_lobe(self, main_lobe: Any) -> None:
        pair = self.planar and isinstance(main_lobe, list | tuple) and len(main_lobe) == 2
        for width in () if main_lobe is None else main_lobe if pair else [main_lobe]:
            positive("main_lobe", width, 2 * self.half_span)

    def holds(self, scan_range: Any, theta: float) -> bool:
        """Return whether a scan range takes the beam to this angle."""
        return scan_range[0] <= theta <= scan_range[1]

    @abstractmethod
    def read_beam(self, beam: Any) -> Beams:
        """Return the shaped beams, from one pair of angles or from several."""

    @abstractmethod
    def middle_of(self, beams: Beams) -> tuple[float, float]:
        """Return the two angles of the middle of the first beam."""

    @abstractmethod
    def read_scan_range(self, scan_range: Any) -> Interval | float:
        """Return the checked scan range."""

    @abstractmethod
    def in_words(self, theta: float, phi: float) -> str:
        """Return a direction as a message names it."""


class Line(Domain):
    """The plane of a linear array, in which theta has a sign."""

    def angles(self, u: Floats, v: Floats) -> tuple[Floats, Floats]:
        return np.sign(u) * angles(u, 0.0)[0], np.zeros_like(u)

    def read_scan(self, scan: Any) -> tuple[float, float]:
        theta, phi = super().read_scan(scan)
        if phi:
            raise InputError("a linear array's scan is one angle, from -90 to 90, with no phi")
        return theta, phi

    def read_beam(self, beam: Any) -> Beams:
        pairs = tuple(map(_pair, beam_parts(beam)))
        if any(one[1] >= other[0] for one, other in pairwise(sorted(pairs))):
            raise InputError(f"the beams {beam!r} overlap; give them as one")
        return pairs

    def middle_of(self, beams: Beams) -> tuple[float, float]:
        return sum(beams[0]) / 2, 0.0

    def read_scan_range(self, scan_range: Any) -> Interval:
        form = "a linear array's scan_range is (from, to) in degrees, such as (-30, 30)"
        return read_interval("scan_range", scan_range, form, -90, 90)

    def in_words(self, theta: float, phi: float) -> str:
        return f"{theta:.1f} degrees"


class Plane(Domain):
    """The hemisphere in front of a planar array."""

    planar = needs_every_phi = True

    def read_beam(self, beam: Any) -> Beams:
        pairs = tuple(map(_pair, beam_parts(beam)))
        (start, stop), *others = pairs
        if not others and start in (0, -stop):
            return ((-stop, stop),) * 2
        if len(others) != 1:
            raise InputError(
                "a planar array's beam is a disc about broadside, such as (0, 20), or an ellipse "
                f"with (start, stop) along x and along y, such as ((10, 40), (-5, 5)); not {beam!r}"
            )
        return pairs

    def middle_of(self, beams: Beams) -> tuple[float, float]:
        theta, phi = angles(*cosines(beams)[0].mean(axis=1))
        return float(theta), float(phi)

    def read_scan_range(self, scan_range: Any) -> float:
        if isinstance(scan_range, list | tuple) or np.ndim(scan_range):
            raise InputError(
                "a planar array's scan_range is one number, the largest theta, and holds at every "
                f"phi; not {scan_range!r}"
            )
        return positive("scan_range", scan_range, 90)

    def holds(self, scan_range: Any, theta: float) -> bool:
        return abs(theta) <= scan_range

    def in_words(self, theta: float, phi: float) -> str:
        return f"theta {theta:.1f}, phi {phi:.1f}"


def in_front(planar: bool) -> Domain:
    """Return the usual domain of a planar or a linear array."""
    return Plane() if planar else Line()


def scan_parts(scan: Any) -> tuple[Any, Any]:
    """Return the two angles of `scan`, unchecked. The second is 0 unless it is given."""
    scan = scan.tolist() if isinstance(scan, np.ndarray) else scan
    theta, phi = scan if isinstance(scan, list | tuple) and len(scan) == 2 else (scan, 0)
    return theta, phi


def beam_parts(beam: Any) -> list[Any]:
    """Return each pair of angles in `beam`, unchecked."""
    beam = beam.tolist() if isinstance(beam, np.ndarray) else beam
    several = isinstance(beam, list | tuple) and beam and isinstance(beam[0], list | tuple)
    return list(beam) if several else [beam]


def read_interval(name: str, given: Any, form: str, least: float, most: float) -> Interval:
    """Return two numbers in order. `form` tells the user what was expected."""
    pair = given.tolist() if isinstance(given, np.ndarray) else given
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise InputError(f"{form}; not {given!r}")
    low, high = (number(name, end, least, most) for end in pair)
    if low > high:
        raise InputError(f"{form}, with the lower first; not {given!r}")
    return low, high


def _pair(pair: Any) -> Interval:
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise InputError(f"a beam is (start, stop) in degrees, not {pair!r}")
    start, stop = (number("an angle of beam", angle, -90, 90) for angle in pair)
    if start >= stop:
        raise InputError(f"a beam's start, {start:g}, must be below its stop, {stop:g}")
    return start, stop
