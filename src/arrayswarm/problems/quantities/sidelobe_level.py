"""The peak sidelobe level (PSLL): the highest level outside the main lobe.

The pattern model finds the sidelobes: see `find_lobes` in antenna/models/base.py.
"""

from arrayswarm._typing import Floats
from arrayswarm.antenna.directions import decibels
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.checks import number
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.derivatives import Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns, Setup, level_db


class SidelobeLevel(Quantity):
    aliases = ("psll", "sidelobe_level")
    needs = Wanted.SIDELOBE
    penalty_weight = 10.0
    is_level = never_negative = worst_at_ends = True
    front_range = (-60, -10)
    absent = "no sidelobe"

    def values(self, patterns: Patterns) -> Floats:
        lobes = patterns.lobes.whole
        return level_db(lobes["sidelobe"], lobes["look"])

    def numbers_per_design(self, setup: Setup) -> int:
        return setup.model.samples_per_design

    def measured(self, patterns: Patterns) -> float:
        (lobes,) = patterns.lobes.whole
        return float(decibels(lobes["sidelobe"] / lobes["look"]))

    def terms(self, derivatives: Derivatives) -> Terms:
        return derivatives.sidelobes().over(derivatives.look)

    def check_bound(self, bound: float) -> None:
        number(f"the limit on {self.name}", bound, high=0)


PSLL = SidelobeLevel("psll_db", label="Peak sidelobe level", unit="dB")
QUANTITIES = [PSLL]
