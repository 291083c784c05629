"""`measure`: every built-in quantity that one design has, without a problem."""

import math
from collections.abc import Iterator, Mapping
from functools import reduce
from operator import or_
from typing import Any

import numpy as np

from arrayswarm.antenna.design import Design, modelled
from arrayswarm.antenna.models.lobes import NOISE
from arrayswarm.checks import InputError
from arrayswarm.problems.quantities.catalog import BUILT_IN
from arrayswarm.problems.quantities.patterns import Patterns, Setup

_WANTED = reduce(or_, (quantity.needs for quantity in BUILT_IN.values() if not quantity.about))


class Metrics(Mapping[str, Any]):
    """A design's metrics, as attributes or as keys. Levels are relative to the look direction.

    As an attribute, a metric that this design does not have is None.
    """

    def __init__(self, metrics: Mapping[str, Any]) -> None:
        vars(self).update(metrics)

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
        """A plain dictionary, with None for what is not finite."""
        return {name: value if math.isfinite(value) else None for name, value in self.items()}


def measure(design: Design) -> Metrics:
    model, batch = modelled(design)
    patterns = Patterns(Setup(model, _WANTED, looks_at_peak=design.scan is None), batch, [design])
    if patterns.lobes.whole["look"][0] <= NOISE * np.abs(batch.weights).sum() ** 2:
        raise InputError(
            f"the pattern has a null in the look direction, "
            f"{'azimuth' if model.azimuth else 'theta'} {model.scan[0]:g}, so no level can be "
            "given relative to it"
        )
    return Metrics(
        {
            name: one.measured(patterns)
            for name, one in BUILT_IN.items()
            if one.is_measured(patterns)
        }
    )
