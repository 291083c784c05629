"""Upper and lower limits on a pattern, in dB below its peak."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError, keywords, number, suggests_keywords

_RIPPLE = 3.0  # dB; a mask drawn about 0 dB may reach this far above it

Level = float | tuple[float, float] | None


@suggests_keywords
@dataclass(frozen=True)
class Region:
    """Limits from theta `start` to `stop`, both included, in degrees from broadside.

    A limit is a level in dB, or the levels at `start` and `stop` with a straight line between.
    `cosecant=A` adds 20 log10(sin A / sin theta) to both. In a planar array the region holds in
    the cut at `phi`, or in those at 0 and 90 degrees.
    """

    start: float
    stop: float
    upper: Level = None
    lower: Level = None
    cosecant: float | None = None
    phi: float | None = None

    def __post_init__(self) -> None:
        number("a mask region's start", self.start, -90, 90)
        number("a mask region's stop", self.stop, self.start, 90)
        if self.upper is None and self.lower is None:
            raise InputError(f"{self._name} needs an upper or a lower limit")
        for side in ("upper", "lower"):
            object.__setattr__(self, side, _level(f"{side} in {self._name}", getattr(self, side)))
        if self.upper is not None and self.cosecant is None and np.min(self.upper) > _RIPPLE:
            raise InputError(
                f"upper in {self._name} is above the peak; levels below it are negative"
            )
        if self.phi is not None:
            number(f"phi in {self._name}", self.phi, -360, 360)
        if self.cosecant is not None:
            angle = number(f"cosecant in {self._name}", self.cosecant, -90, 90)
            if min(angle * self.start, angle * self.stop) <= 0:
                raise InputError(f"{self._name} and its cosecant angle must lie on one side of 0")

    @property
    def _name(self) -> str:
        return f"the mask region from {self.start:g} to {self.stop:g}"

    def _limit(self, level: float | tuple[float, float], theta: Floats) -> Floats:
        line = np.interp(theta, [self.start, self.stop], np.broadcast_to(level, 2))
        if self.cosecant is None:
            return line
        return line + 20 * np.log10(np.sin(np.radians(self.cosecant)) / np.sin(np.radians(theta)))


@dataclass(frozen=True)
class Mask:
    """Regions, or mappings of their keywords. Where they overlap, the tightest limits hold."""

    regions: tuple[Region, ...]

    def __init__(self, regions: "Mask | Iterable[Region | Mapping[str, Any]]") -> None:
        regions = regions.regions if isinstance(regions, Mask) else regions
        if isinstance(regions, str | Mapping) or not isinstance(regions, Iterable):
            raise InputError(f"a mask must be a list of regions, not {regions!r}")
        object.__setattr__(self, "regions", tuple(map(_region, regions)))
        if not self.regions:
            raise InputError("a mask needs at least one region")
        for phi in self.cuts(planar=True):
            upper, lower = self.limits(self.corners, phi)
            if (lower > upper).any():
                theta = self.corners[np.argmax(lower > upper)]
                raise InputError(f"the mask's lower limit is above its upper at {theta:g} degrees")

    @property
    def corners(self) -> Floats:
        return np.unique([(region.start, region.stop) for region in self.regions]).astype(float)

    def beam(self, planar: bool) -> tuple[float, float]:
        """Theta and phi where the mask asks most: the middle of its highest lower limit."""
        theta = np.union1d(self.corners, (self.corners[1:] + self.corners[:-1]) / 2)
        phi = max(self.cuts(planar), key=lambda phi: self.limits(theta, phi)[1].max())
        lower = self.limits(theta, phi)[1]
        highest = theta[lower == lower.max()]
        return (
            (float(highest[(len(highest) - 1) // 2]), phi) if lower.max() > -np.inf else (0.0, 0.0)
        )

    def cuts(self, planar: bool) -> list[float]:
        """The values of phi at which the mask says something."""
        usual = (0.0, 90.0) if planar else (0.0,)
        cuts = [usual if region.phi is None else (region.phi,) for region in self.regions]
        return sorted(set().union(*cuts))

    def limits(self, theta: ArrayLike, phi: float = 0.0) -> tuple[Floats, Floats]:
        """The upper and lower limit at each angle; 0 and -inf where the mask says nothing."""
        theta = np.atleast_1d(np.asarray(theta, float))
        upper, lower = np.zeros(theta.shape), np.full(theta.shape, -np.inf)
        for region in self.regions:
            if phi not in ((0, 90) if region.phi is None else (region.phi,)):
                continue
            held = (theta >= region.start - 1e-9) & (theta <= region.stop + 1e-9)
            if region.upper is not None:
                upper[held] = np.minimum(upper[held], region._limit(region.upper, theta[held]))
            if region.lower is not None:
                lower[held] = np.maximum(lower[held], region._limit(region.lower, theta[held]))
        return upper, lower


def _level(name: str, level: Any) -> Level:
    if isinstance(level, list | tuple) and len(level) == 2:
        return number(name, level[0]), number(name, level[1])
    return None if level is None else number(name, level)


def _region(region: Any) -> Region:
    if isinstance(region, Region):
        return region
    if isinstance(region, Mapping):
        keywords(region, [field.name for field in fields(Region)], "key of a mask region")
        if {"start", "stop"} <= region.keys():
            return Region(**region)
    elif isinstance(region, list | tuple) and 3 <= len(region) <= 4:
        return Region(*region)
    raise InputError(f"a mask region needs start, stop, and upper or lower; not {region!r}")
