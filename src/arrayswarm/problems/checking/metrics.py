"""`measure`: every built-in quantity that one design has, without a problem."""

import math
from collections.abc import Iterator, Mapping
from functools import reduce
from operator import or_
from typing import Any
from weakref import WeakKeyDictionary

from arrayswarm.antenna.array import Array, modelled
from arrayswarm.antenna.models.lobes import NOISE, Wanted
from arrayswarm.checks import InputError
from arrayswarm.problems.nulls import Null
from arrayswarm.problems.quantities.catalog import BUILT_IN
from arrayswarm.problems.quantities.null_level import NULL_LEVEL
from arrayswarm.problems.quantities.patterns import Patterns, Setup
from arrayswarm.problems.quantities.worst_case import over_range, worst_places

_WANTED = reduce(or_, (quantity.needs for quantity in BUILT_IN.values() if not quantity.about))


class Metrics(Mapping[str, Any]):
    """A design's metrics, as attributes or as keys. Levels are relative to the look direction.

    As an attribute, a metric that this design does not have is None. Over a scan range or a band
    each is the worst, and `worst_at` has the scan and the frequency of that, by the metric's name.
    """

    __slots__ = ("__dict__", "worst_at")  # which is no metric, so it is kept apart from them

    def __init__(self, metrics: Mapping[str, Any], worst_at: Any = None) -> None:
        vars(self).update(metrics)
        self.worst_at: dict[str, dict[str, float]] = worst_at or {}

    def __getattr__(self, name: str) -> Any:
        if name not in BUILT_IN or BUILT_IN[name].about:
            raise AttributeError(f"there is no metric {name!r}")
        return None

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    def __hash__(self) -> int:
        return hash(tuple(self.items()))

    def __repr__(self) -> str:
        return f"Metrics({', '.join(f'{name}={value!r}' for name, value in self.items())})"

    def to_json(self) -> dict[str, float | bool | None]:
        """Return a plain dictionary, with None for what is not finite."""
        return {name: value if math.isfinite(value) else None for name, value in self.items()}


# Over a scan range or a band they take many patterns, and every plot asks for them.
_remembered: WeakKeyDictionary[Array, Metrics] = WeakKeyDictionary()


def measure(design: Array) -> Metrics:
    """Return every metric that a design has."""
    if design.operating is None:
        return _measured(design)
    if design not in _remembered:
        _remembered[design] = _measured(design)
    return _remembered[design]


def _measured(design: Array) -> Metrics:
    model, batch = modelled(design)
    setup = over_range(
        Setup(model, _WANTED, looks_at_peak=design.scan is None and not model.operating)
    )
    patterns = Patterns(setup, batch)
    if patterns.lobes.whole["look"][0] <= NOISE * patterns.batch.largest_power[0]:
        raise InputError(
            f"the pattern has a null in the look direction, "
            f"{model.domain.angle_name} {model.scan[0]:g}, so no level can be "
            "given relative to it"
        )
    measured = [one for one in BUILT_IN.values() if one.is_measured(patterns)]
    metrics = {one.name: setup.posed(one).measured(patterns) for one in measured}
    known = [one for one in measured if not math.isnan(metrics[one.name])]
    return Metrics(metrics, worst_places(patterns, known))


def worst_level(design: Array, theta: float, phi: float) -> float:
    """Return the level in one direction; over a scan range or a band, the highest."""
    if design.operating is None:
        return float(design.levels(*design.domain.spherical(theta, phi)))
    model, batch = modelled(design)
    setup = over_range(Setup(model, Wanted.NOTHING, (Null(theta, phi, 0.0),)))
    return float(Patterns(setup, batch).values(NULL_LEVEL)[0])
