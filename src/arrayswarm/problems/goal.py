"""What is asked of a pattern: objectives, limits, nulls and a mask, checked and in one form."""

import warnings
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, NamedTuple

from arrayswarm.antenna.mask import Mask
from arrayswarm.checks import InputError, keywords, number, positive
from arrayswarm.problems.quantities import DIRECTIONLESS, FITS, MASKED, QUANTITIES, quantity_name

USUAL_NULL = -60.0
_NULL_KEYS = ("angle", "theta", "phi", "level")


class Null(NamedTuple):
    theta: float
    phi: float
    level: float

    def __str__(self) -> str:
        return f"null at {self.theta:g}" + (f", phi {self.phi:g}" if self.phi else "")


class Limit(NamedTuple):
    """A quantity may not be worse than `bound`. Of `null_db`, each null has its own limit."""

    quantity: str
    bound: float
    weight: float  # in the penalty
    null: int | None = None


class Goal(NamedTuple):
    objectives: tuple[str, ...]
    weight: float  # of the objectives in the penalty form
    limits: tuple[Limit, ...]
    nulls: tuple[Null, ...]
    mask: Mask | None
    mask_step: float | None

    @property
    def quantities(self) -> set[str]:
        return {*self.objectives, *(limit.quantity for limit in self.limits)}

    @property
    def shaped(self) -> bool:
        """Whether a mask alone shapes the beam, which then looks wherever its peak is."""
        return self.mask is not None and self.quantities <= set(DIRECTIONLESS)


def make_goal(
    objectives: Any,
    limits: Mapping[str, float],
    penalty: Any,
    nulls: tuple[Null, ...],
    mask: Mask | None,
    mask_step: float | None,
) -> Goal:
    """Nulls and a mask are limits, unless an objective takes care of them."""
    if objectives is None:
        objectives = "mask_error" if mask else "psll_db"
    given = objectives if isinstance(objectives, list | tuple) else [objectives]
    names = tuple(quantity_name("objective", name) for name in given)
    if not names or len(set(names)) < len(names):
        raise InputError(f"objectives must name one or more quantities, each once: {objectives!r}")
    if (set(names) & set(FITS) and len(names) > 1) or set(limits) & set(FITS):
        raise InputError("a null fitness (fit1, fit2 or fit3) can only be the sole objective")

    weights = dict(table("penalty", penalty))
    own = positive("the penalty weight of the objective", weights.pop("objective", 1))
    weights = {
        quantity_name("penalty weight", name): positive(f"the penalty weight of {name}", weight)
        for name, weight in weights.items()
    }
    weights.setdefault("mask_worst_db", weights.get("mask_error", 10.0))

    def limit(name: str, bound: float, null: int | None = None) -> Limit:
        usual = QUANTITIES[name].weight or 100 / positive(f"the limit on {name}", bound)
        return Limit(name, bound, weights.get(name, usual), null)

    for name in limits.keys() & {"psll_db", "null_db"}:
        number(f"the limit on {name}", limits[name], high=0)
    made = [limit(name, bound) for name, bound in limits.items()]
    asked = {*names, *limits}
    if not asked & {"null_db", *FITS}:
        made += [limit("null_db", null.level, k) for k, null in enumerate(nulls)]
    if mask and not asked & set(MASKED):
        made.append(limit("mask_worst_db", 0.0))
    for keyword, value, needed_by in (("nulls", nulls, {"null_db", *FITS}), ("mask", mask, MASKED)):
        if not value and (needy := sorted(asked.intersection(needed_by))):
            raise InputError(f"{needy[0]} needs the keyword {keyword}")
    step = None if mask_step is None else number("mask_step", mask_step, 1e-3, 90)
    return Goal(names, own, tuple(made), nulls, mask, step)


def table(name: str, given: Any) -> Mapping[str, Any]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"{name} must map names to numbers, not {given!r}")
    return given or {}


def read_nulls(nulls: Any, planar: bool) -> tuple[Null, ...]:
    """Nulls from angles, from (theta, level) or (theta, phi, level), or from {angle: level}."""
    if isinstance(nulls, Mapping):
        nulls = [(*(at if isinstance(at, tuple) else [at]), level) for at, level in nulls.items()]
    if isinstance(nulls, str) or not isinstance(nulls, Iterable | None):
        raise InputError(f"nulls must be a list, such as [(9, -60)], not {nulls!r}")
    nulls = [] if nulls is None else list(nulls)
    if [isinstance(null, Real) for null in nulls] == [True] * 2 and -nulls[0] != nulls[1] <= -30:
        warnings.warn(
            f"nulls {nulls} are two angles; an angle with its level is [{nulls}]", stacklevel=2
        )
    return tuple(_null(null, planar) for null in nulls)


def null_parts(null: Any) -> Any:
    """A null with named parts as a list of them; any other as it is."""
    if not isinstance(null, Mapping):
        return null
    keywords(null, _NULL_KEYS, "key of a null")
    if len(null.keys() & {"angle", "theta"}) != 1 or "level" not in null:
        raise InputError(f"expected an angle and a level, not {null!r}")
    return [null[key] for key in _NULL_KEYS if key in null]


def _null(null: Any, planar: bool) -> Null:
    parts = list(null_parts(null)) if isinstance(null, Iterable) else [null, USUAL_NULL]
    if len(parts) != 2 + planar:
        form = "(theta, phi, level in dB)" if planar else "an angle or (angle, level in dB)"
        raise InputError(f"each of nulls must be {form}, not {null!r}")
    theta = number("a null's angle", parts[0], -90, 90)
    phi = number("a null's phi", parts[1], -360, 360) if planar else 0.0
    return Null(theta, phi, number(f"the level in dB of the null at {theta:g}", parts[-1], -200, 0))
