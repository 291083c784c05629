"""The directions that a problem suppresses, from the forms in which users give them."""

import warnings
from collections.abc import Iterable, Mapping
from itertools import islice
from numbers import Real
from typing import Any, NamedTuple

from arrayswarm.checks import InputError, keywords, number

USUAL_NULL = -60.0
MAX_NULLS = 2_000
_HIGHEST_LIKELY_LEVEL = -30.0
_NULL_KEYS = ("angle", "theta", "phi", "level")


class Null(NamedTuple):
    """A direction in degrees, and the highest level in dB that is allowed there."""

    theta: float
    phi: float
    level: float

    def __str__(self) -> str:
        return f"null at {self.theta:g}" + (f", phi {self.phi:g}" if self.phi else "")


def read_nulls(nulls: Any, planar: bool, widest: float = 90) -> tuple[Null, ...]:
    """Read nulls from angles, (theta, level), (theta, phi, level) or {angle: level}."""
    if isinstance(nulls, Mapping):
        nulls = [(*(at if isinstance(at, tuple) else [at]), level) for at, level in nulls.items()]
    if isinstance(nulls, str) or not isinstance(nulls, Iterable | None):
        raise InputError(f"nulls must be a list, such as [(9, -60)], not {nulls!r}")
    nulls = [] if nulls is None else list(islice(nulls, MAX_NULLS + 1))
    if len(nulls) > MAX_NULLS:
        raise InputError(
            f"there are more than the limit of {MAX_NULLS:,} nulls; suppress a sector with a mask"
        )
    read = tuple(_null(null, planar, widest) for null in nulls)
    if _looks_like_angle_and_level(nulls):
        warnings.warn(
            f"nulls {nulls} are two angles; an angle with its level is [{nulls}]", stacklevel=2
        )
    return read


def _looks_like_angle_and_level(nulls: list[Any]) -> bool:
    """Return whether these are two numbers of which the second is more likely a level."""
    if len(nulls) != 2 or not all(isinstance(null, Real) for null in nulls):
        return False
    first, second = nulls
    return second <= _HIGHEST_LIKELY_LEVEL and second != -first


def null_parts(null: Any) -> Any:
    """Return a null with named parts as a list of them; any other as it is."""
    if not isinstance(null, Mapping):
        return null
    keywords(null, _NULL_KEYS, "key of a null")
    if len(null.keys() & {"angle", "theta"}) != 1 or "level" not in null:
        raise InputError(f"expected an angle and a level, not {null!r}")
    return [null[key] for key in _NULL_KEYS if key in null]


def _null(null: Any, planar: bool, widest: float) -> Null:
    parts = list(null_parts(null)) if isinstance(null, Iterable) else [null, USUAL_NULL]
    if len(parts) != 2 + planar:
        form = "(theta, phi, level in dB)" if planar else "an angle or (angle, level in dB)"
        raise InputError(f"each of nulls must be {form}, not {null!r}")
    theta = number("a null's angle", parts[0], -widest, widest)
    phi = number("a null's phi", parts[1], -360, 360) if planar else 0.0
    return Null(theta, phi, number(f"the level in dB of the null at {theta:g}", parts[-1], -200, 0))
