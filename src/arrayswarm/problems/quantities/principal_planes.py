"""A planar array's figures in the cuts through the look direction along u (E) and along v (H)."""

import math
from dataclasses import dataclass
from typing import Any

from arrayswarm.antenna.directions import decibels
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.beamwidth import FNBW, HPBW, Beamwidth
from arrayswarm.problems.quantities.patterns import Patterns
from arrayswarm.problems.quantities.sidelobe_level import PSLL

_NO_LENGTH = 1e-3


@dataclass(frozen=True, eq=False, kw_only=True)
class InPlane(Quantity):
    whole: Quantity  # the figure that it gives for one cut
    axis: int

    optimisable = False
    needs = Wanted.NULLS | Wanted.HALF_POWER

    @property
    def absent(self) -> Any:  # type: ignore[override]
        return self.whole.absent

    def is_measured(self, patterns: Patterns) -> bool:
        return patterns.model.planar

    def measured(self, patterns: Patterns) -> float:
        if patterns.model.cuts[self.axis].edge < _NO_LENGTH:  # the beam lies at the horizon
            return math.nan
        if isinstance(self.whole, Beamwidth):
            return float(self.whole.in_cuts(patterns, math.nan)[self.axis][0])
        (lobes,) = patterns.lobes.cuts[self.axis]
        return float(decibels(lobes["sidelobe"] / lobes["look"])) if lobes["look"] else math.nan


QUANTITIES = [
    InPlane(
        f"{plane.lower()}_plane_{whole.name}",
        label=f"{plane}-plane {whole.label.lower()}",
        unit=whole.unit,
        whole=whole,
        axis=axis,
    )
    for axis, plane in enumerate("EH")
    for whole in (PSLL, FNBW, HPBW)
]
