"""What is asked of a design: objectives, limits, nulls and a mask, checked and in one form."""

from collections.abc import Mapping
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import Array
from arrayswarm.antenna.mask import Mask
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.checks import InputError, number, positive
from arrayswarm.problems.nulls import Null
from arrayswarm.problems.quantities.base import Limit, Quantity
from arrayswarm.problems.quantities.beamwidth import FNBW
from arrayswarm.problems.quantities.catalog import BUILT_IN
from arrayswarm.problems.quantities.distances import OVERLAP
from arrayswarm.problems.quantities.errors import Errors
from arrayswarm.problems.quantities.lookup import Lookup
from arrayswarm.problems.quantities.mask_error import MASK_ERROR, WORST_MISS
from arrayswarm.problems.quantities.null_level import null_limits
from arrayswarm.problems.quantities.patterns import Setup
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.problems.quantities.worst_case import over_range

_PER_CENT = 100.0


class Specification(NamedTuple):
    """What a problem minimises, and what it holds a design to."""

    objectives: tuple[Quantity, ...]
    weight: float  # of the objectives in the penalty form
    limits: tuple[Limit, ...]  # in the order of G
    nulls: tuple[Null, ...]
    mask: Mask | None
    mask_step: float | None
    least_distance: float  # between two elements, where the geometry cannot see to it
    design_class: type[Array]  # of the designs that users and their functions are given
    errors: Errors | None = None
    mask_margin: float = 0.0  # dB, by which the mask is drawn in

    @property
    def quantities(self) -> list[Quantity]:
        return list(dict.fromkeys([*self.objectives, *(limit.quantity for limit in self.limits)]))

    @property
    def own_quantities(self) -> list[Quantity]:
        """Those that the user wrote."""
        return [quantity for quantity in self.quantities if quantity.name not in BUILT_IN]

    @property
    def looks_at_peak(self) -> bool:
        """Whether a mask alone shapes the beam, which then looks wherever its peak is."""
        return self.mask is not None and not any(one.needs_look for one in self.quantities)

    @property
    def width_is_free(self) -> bool:
        """Whether low sidelobes are the one objective, and no limit keeps the beam narrow."""
        return self.objectives == (PSLL,) and not any(one.holds_width for one in self.quantities)

    def within(self, quantity: Quantity, bound: float) -> "Specification":
        """Return the same with one more limit, unless that quantity is asked for already."""
        if quantity in self.quantities:
            return self
        limit = Limit(quantity, bound)
        return self._replace(limits=(*self.limits, limit._replace(weight=_usual(limit))))

    def tightened(self, amounts: Floats) -> "Specification":
        """Return the same with each limit stricter by its amount."""
        limits = list(self.limits)
        margin = self.mask_margin
        for k, (limit, amount) in enumerate(zip(limits, amounts.tolist(), strict=True)):
            if limit.quantity is WORST_MISS and limit.bound == 0:  # which it cannot fall below
                margin += amount
            else:
                limits[k] = limit._replace(bound=limit.bound - limit.quantity.sign * amount)
        return self._replace(limits=tuple(limits), mask_margin=margin)

    def setup(self, model: PatternModel) -> Setup:
        """Return what its quantities are computed with, on any model."""
        setup = Setup(
            model,
            wanted=reduce(or_, (quantity.needs for quantity in self.quantities)),
            nulls=self.nulls,
            mask=self.mask,
            mask_step=self.mask_step,
            least_distance=self.least_distance,
            looks_at_peak=self.looks_at_peak,
            design_class=self.design_class,
            errors=self.errors,
            mask_margin=self.mask_margin,
        )
        for quantity in self.quantities:
            setup = quantity.prepare(setup)
        return over_range(setup)


def make_specification(
    *,
    objectives: Any,
    limits: Any,
    beamwidth: Any,
    penalty: Any,
    nulls: tuple[Null, ...],
    mask: Mask | None,
    mask_step: Any,
    least_distance: float,
    design_class: type[Array],
    errors: Errors | None,
) -> Specification:
    """Read a problem's keywords. Nulls and a mask are limits, unless a quantity is about them."""
    lookup = Lookup()
    minimised = _objectives(
        (MASK_ERROR if mask else PSLL) if objectives is None else objectives, lookup
    )
    bounds = _bounds(limits, beamwidth, lookup)
    if least_distance:
        bounds[OVERLAP] = 0.0
    asked = [*minimised, *bounds]
    for quantity in asked:
        if quantity.sole_objective and (len(minimised) > 1 or quantity in bounds):
            raise InputError(f"{quantity.name} can only be the sole objective")
        if quantity.about and not {"nulls": nulls, "mask": mask}[quantity.about]:
            raise InputError(f"{quantity.name} needs the keyword {quantity.about}")

    made = [Limit(*each) for each in bounds.items()]
    covered = {one.about for one in asked}
    if "nulls" not in covered:
        made += null_limits(nulls)
    if mask and "mask" not in covered:
        made.append(Limit(WORST_MISS, 0.0))
    weight, weights = _weights(penalty, lookup)
    made = [
        limit._replace(weight=weights.get(limit.quantity.name) or _usual(limit)) for limit in made
    ]
    step = None if mask_step is None else number("mask_step", mask_step, 1e-3, 90)
    return Specification(
        minimised, weight, tuple(made), nulls, mask, step, least_distance, design_class, errors
    )


def _objectives(given: Any, lookup: Lookup) -> tuple[Quantity, ...]:
    listed = given if isinstance(given, list | tuple) else [given]
    objectives = tuple(lookup.find("objective", each) for each in listed)
    if not objectives or len(set(objectives)) < len(objectives):
        raise InputError(f"objectives must name one or more quantities, each once: {given!r}")
    return objectives


def _bounds(limits: Any, beamwidth: Any, lookup: Lookup) -> dict[Quantity, float]:
    bounds = {}
    for given, bound in _table("limits", limits).items():
        quantity = lookup.find("limit", given)
        bounds[quantity] = number(f"the limit on {quantity.name}", bound)
        quantity.check_bound(bounds[quantity])
    if beamwidth is not None:
        widest = positive("beamwidth", beamwidth, 360)
        bounds[FNBW] = min(widest, bounds.get(FNBW, widest))
    return bounds


def _weights(penalty: Any, lookup: Lookup) -> tuple[float, dict[str, float]]:
    """Return the objectives' weight, and those that were given for limits, by name."""
    given = dict(_table("penalty", penalty))
    own = positive("the penalty weight of the objective", given.pop("objective", 1))
    weights = {}
    for key, weight in given.items():
        name = lookup.name("penalty weight", key)
        weights[name] = positive(f"the penalty weight of {name}", weight)
    if MASK_ERROR.name in weights:  # "mask" also names the limit that a mask becomes
        weights.setdefault(WORST_MISS.name, weights[MASK_ERROR.name])
    return own, weights


def _usual(limit: Limit) -> float:
    return limit.quantity.penalty_weight or _PER_CENT / (abs(limit.bound) or 1)


def _table(name: str, given: Any) -> Mapping[Any, Any]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"{name} must map quantities to numbers, not {given!r}")
    return given or {}
