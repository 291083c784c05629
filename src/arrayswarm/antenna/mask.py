"""Upper and lower limits on a pattern, in dB below its peak or as a gain in dBi."""

import copy
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError, flag, keywords, number, suggests_keywords, unknown

SUPPRESSED = -6.0  # dB; where the upper limit is below this, a mask leaves no room for a beam
FAR_ABOVE_DBI = 100.0  # no array has such a gain
MAX_REGIONS = 10_000
UNITS = ("dB", "dBi")
_SLACK = 1e-9
_RIPPLE = 3.0  # dB; a mask drawn about 0 dB may reach this far above it

Level = float | tuple[float, float] | None


@suggests_keywords
@dataclass(frozen=True)
class Region:
    """Limits on the pattern over a range of angles, as one part of a mask.

    Args:
        start, stop: Degrees from broadside, both included. In a circular array they are azimuths.
        upper, lower: A level, or the levels at `start` and `stop` with a straight line
            between.
        cosecant: An angle A, which adds 20 log10(sin A / sin theta) to both limits.
        phi: In a planar array, the cut in which it holds; by default, those at 0 and 90 degrees. It
            holds over an area if this is "all", or (a, b) for every phi on the way up from a to b.
        unit: "dB" for levels relative to the peak, or "dBi" for limits on the directive gain.
        log: Whether a pair of levels is joined by a line against log theta, as in
            32 - 25 log theta.
    """

    start: float
    stop: float
    upper: Level = None
    lower: Level = None
    cosecant: float | None = None
    phi: float | tuple[float, float] | Literal["all"] | None = None
    unit: str = "dB"
    log: bool = False

    def __post_init__(self) -> None:
        start = number("a mask region's start", self.start, -360, 360)
        stop = number("a mask region's stop", self.stop, -360, 720)
        if max(abs(start), abs(stop)) <= 90:  # otherwise they are azimuths, or `Mask` refuses them
            number("a mask region's stop", stop, start)
        if self.upper is None and self.lower is None:
            raise InputError(f"{self._name} needs an upper or a lower limit")
        vars(self).update(  # it is frozen
            upper=_level(f"upper in {self._name}", self.upper),
            lower=_level(f"lower in {self._name}", self.lower),
            phi=None if self.phi is None else _phi(f"phi in {self._name}", self.phi),
            unit=_unit(self.unit),
        )
        relative = self.unit == "dB" and self.cosecant is None
        if relative and self.upper is not None and np.min(self.upper) > _RIPPLE:
            raise InputError(
                f"upper in {self._name} is above the peak; levels below it are negative, and a "
                'gain needs unit = "dBi"'
            )
        if flag("log", self.log) and start * stop <= 0:
            raise InputError(f"with log, {self._name} must lie on one side of 0")
        if self.cosecant is not None:
            angle = number(f"cosecant in {self._name}", self.cosecant, -90, 90)
            if min(angle * self.start, angle * self.stop) <= 0:
                raise InputError(f"{self._name} and its cosecant angle must lie on one side of 0")

    @property
    def _name(self) -> str:
        return f"the mask region from {self.start:g} to {self.stop:g}"

    def keywords(self) -> dict[str, Any]:
        """Return the keywords that are not at their defaults."""
        given = ((field, getattr(self, field.name)) for field in fields(self))
        return {field.name: value for field, value in given if value != field.default}

    def as_area(self, reach: float) -> "Region":
        """Return the area that reaches so many degrees of phi to each side of its cut."""
        if self.sector:
            return self
        if self.phi is None:  # its two cuts then cover every direction
            return replace(self, phi=(-45, 135))
        (phi,) = self._planes(planar=True)
        return replace(self, phi=((phi - reach) % 360, (phi + reach) % 360))

    @property
    def sector(self) -> tuple[float, float] | None:
        """An area's first phi, and by how much it goes on from there; None for cuts."""
        if isinstance(self.phi, tuple):
            return self.phi[0], _span(*self.phi)
        return (0.0, 360.0) if self.phi == "all" else None

    def _planes(self, planar: bool) -> tuple[float, ...]:
        """Return its cuts, or those that show its area best."""
        if isinstance(self.phi, tuple):
            return ((self.phi[0] + _span(*self.phi) / 2) % 360,)
        return (0.0, 90.0)[: 1 + planar] if isinstance(self.phi, str | None) else (self.phi,)

    def _held(self, theta: Floats, phi: Floats) -> Iterator[tuple[Any, Floats]]:
        """Yield where it holds, and with which theta. An area holds from the opposite phi too."""
        sides = [(np.isin(phi, self._planes(planar=True)), theta)]
        if self.sector:
            first, span = self.sector
            sides = [
                (((phi + turn - first + _SLACK) % 360 <= span + 2 * _SLACK) | (own == 0), own)
                for turn, own in ((0, theta), (180, -theta))
            ]
        for within, own in sides:
            held = within & (own >= self.start - _SLACK) & (own <= self.stop + _SLACK)
            yield held, own[held]

    def _limit(self, level: float | tuple[float, float], theta: Floats) -> Floats:
        scale = _signed_log if self.log else np.asarray
        line = np.interp(scale(theta), scale([self.start, self.stop]), np.broadcast_to(level, 2))
        if self.cosecant is None:
            return line
        return line + 20 * np.log10(np.sin(np.radians(self.cosecant)) / np.sin(np.radians(theta)))


@dataclass(frozen=True)
class Mask:
    """Regions, or mappings of their keywords. Where they overlap, the tightest limits hold.

    It gives its limits relative to the peak, so those in dBi need the peak's gain: see `at_gain`.
    """

    regions: tuple[Region, ...]
    peak_dbi: float = 0.0

    def __init__(self, regions: "Mask | Iterable[Region | Mapping[str, Any]]") -> None:
        regions = regions.regions if isinstance(regions, Mask) else regions
        if isinstance(regions, str | Mapping) or not isinstance(regions, Iterable):
            raise InputError(f"a mask must be a list of regions, not {regions!r}")
        regions = list(regions)
        if not 0 < len(regions) <= MAX_REGIONS:
            raise InputError(f"a mask needs at least one region, and at most {MAX_REGIONS:,}")
        vars(self).update(regions=tuple(map(self._read, regions)))  # it is frozen
        for part in self.by_unit().values():
            part.at_gain(FAR_ABOVE_DBI)._refuse_crossed_limits()

    def _refuse_crossed_limits(self) -> None:
        ends = [phi for one in self.regions if isinstance(one.phi, tuple) for phi in one.phi]
        for phi in [*self.planes(planar=True), *ends]:
            upper, lower = self.limits(self.corners, phi)
            if (lower > upper).any():
                theta = self.corners[np.argmax(lower > upper)]
                raise InputError(f"the mask's lower limit is above its upper at {theta:g} degrees")

    @staticmethod
    def _read(given: Any) -> Region:
        region = as_region(given)
        number("a mask region's start", region.start, -90, 90)
        number("a mask region's stop", region.stop, region.start, 90)
        return region

    def _with(self, **changes: Any) -> Self:
        other = copy.copy(self)
        vars(other).update(changes)
        return other

    def at_gain(self, peak_dbi: float) -> Self:
        """Return the mask as it holds for a pattern whose peak has this directive gain."""
        return self._with(peak_dbi=peak_dbi)

    def by_unit(self) -> dict[str, Self]:
        """Return a mask for each unit that its regions have."""
        found = {unit: tuple(one for one in self.regions if one.unit == unit) for unit in UNITS}
        return {unit: self._with(regions=own) for unit, own in found.items() if own}

    @property
    def has_gains(self) -> bool:
        """Whether a limit is in dBi."""
        return any(region.unit == "dBi" for region in self.regions)

    @property
    def corners(self) -> Floats:
        ends = [(region.start, region.stop) for region in self.regions]
        return np.unique(ends + [(-one.start, -one.stop) for one in self.areas]) + 0.0

    @property
    def areas(self) -> list[Region]:
        return [region for region in self.regions if region.sector]

    def beam(self, planar: bool) -> tuple[float, float]:
        """Return theta and phi where the mask asks most: the middle of its highest lower limit."""
        theta = np.union1d(self.corners, (self.corners[1:] + self.corners[:-1]) / 2)
        phi = max(self.planes(planar), key=lambda phi: self.limits(theta, phi)[1].max())
        lower = self.limits(theta, phi)[1]
        (highest,) = np.nonzero(lower == lower.max())
        first_run = highest[highest - highest[0] == np.arange(len(highest))]
        middle = float(theta[first_run[(len(first_run) - 1) // 2]])
        return (middle, phi) if lower.max() > -np.inf else (0.0, 0.0)

    def cuts(self, planar: bool) -> list[float]:
        """Return the values of phi at which regions hold that are no areas."""
        return sorted(
            {phi for one in self.regions if not one.sector for phi in one._planes(planar)}
        )

    def planes(self, planar: bool) -> list[float]:
        """Return those, and one or two through each area."""
        return sorted({phi for one in self.regions for phi in one._planes(planar)})

    def suppresses(self, theta: ArrayLike, phi: ArrayLike) -> bool:
        """Return whether it leaves no room for a beam at one of these angles.

        No beam has less than 0 dBi.
        """
        return bool(self.at_gain(-SUPPRESSED).limits(theta, phi)[0].min() < SUPPRESSED)

    def limits(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> tuple[Floats, Floats]:
        """Return the upper and lower limit at each angle; 0 and -inf where the mask has none."""
        theta, phi = np.broadcast_arrays(np.atleast_1d(np.asarray(theta, float)), phi)
        upper, lower = np.zeros(theta.shape), np.full(theta.shape, -np.inf)
        for region in self.regions:
            peak = self.peak_dbi if region.unit == "dBi" else 0.0
            for held, own in region._held(theta, phi):
                if region.upper is not None:
                    upper[held] = np.minimum(upper[held], region._limit(region.upper, own) - peak)
                if region.lower is not None:
                    lower[held] = np.maximum(lower[held], region._limit(region.lower, own) - peak)
        return upper, lower


def _signed_log(theta: ArrayLike) -> Floats:
    """Return a logarithm that rises with theta on either side of 0."""
    return np.sign(theta) * np.log(np.abs(theta))


def _unit(given: Any) -> str:
    for unit in UNITS:
        if str(given).lower() == unit.lower():
            return unit
    raise InputError(unknown("unit of a mask region", given, UNITS))


def _span(first: float, last: float) -> float:
    return (last - first) % 360 or 360.0


def _phi(name: str, phi: Any) -> Any:
    if isinstance(phi, str):
        if phi != "all":
            raise InputError(f'{name} must be an angle, a pair of angles or "all", not {phi!r}')
        return phi
    if not (isinstance(phi, list | tuple) and len(phi) == 2):
        number(name, phi, -360, 360)
        return phi
    first, last = (number(name, end, -360, 360) for end in phi)
    if not 0 < abs(last - first) <= 360:
        raise InputError(f"the two ends of {name} must differ, by 360 degrees at most")
    return first, last


def _level(name: str, level: Any) -> Level:
    if isinstance(level, list | tuple) and len(level) == 2:
        return number(name, level[0]), number(name, level[1])
    return None if level is None else number(name, level)


def as_region(region: Any) -> Region:
    if isinstance(region, Region):
        return region
    if isinstance(region, Mapping):
        keywords(region, [field.name for field in fields(Region)], "key of a mask region")
        if {"start", "stop"} <= region.keys():
            return Region(**region)
    elif isinstance(region, list | tuple) and 3 <= len(region) <= 4:
        return Region(*region)
    raise InputError(f"a mask region needs start, stop, and upper or lower; not {region!r}")
