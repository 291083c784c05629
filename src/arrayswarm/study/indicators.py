"""How good a front is: its hypervolume, IGD+ and epsilon indicator, on one scale."""

from dataclasses import dataclass
from functools import cached_property

import moocore
import numpy as np

from arrayswarm._typing import Floats

REFERENCE_POINT = 1.1  # in every scaled objective: the ideal point is 0 and the nadir point 1
MOST_OBJECTIVES_TRACED = 4  # the time for a hypervolume grows steeply with their number
NAMES = ("hypervolume", "distance_to_box", "igd_plus", "epsilon")


@dataclass(frozen=True, eq=False)
class Indicators:
    """Measures fronts, whose objectives are in minimised form. One with no points gets NaN."""

    ideal: Floats
    nadir: Floats
    best_front: Floats | None = None  # from which IGD+ and the epsilon indicator are measured

    @property
    def reference_point(self) -> Floats:
        return self.ideal + REFERENCE_POINT * (self.nadir - self.ideal)

    def of(self, front: Floats) -> dict[str, float]:
        """Return every indicator of a front, by the name of its column in runs.csv."""
        if not len(front):
            return dict.fromkeys(NAMES, np.nan)
        scaled, best = self.scaled(front), self._best_in_range
        beyond = np.maximum(scaled - REFERENCE_POINT, 0)
        return {
            "hypervolume": self.hypervolume(front),
            "distance_to_box": float(np.linalg.norm(beyond, axis=1).min()),
            "igd_plus": float(moocore.igd_plus(scaled, ref=best)),
            "epsilon": float(moocore.epsilon_additive(scaled, ref=best)),
        }

    def hypervolume(self, front: Floats) -> float:
        """Return the scaled volume that a front dominates, up to the reference point."""
        if not len(front):
            return 0.0
        return float(moocore.hypervolume(self.scaled(front), ref=REFERENCE_POINT))

    def scaled(self, front: Floats) -> Floats:
        # Beyond the ideal earns nothing more, or one extreme point would outweigh a whole front.
        return np.maximum((front - self.ideal) / (self.nadir - self.ideal), 0.0)

    @cached_property
    def _best_in_range(self) -> Floats:
        assert self.best_front is not None
        best = self.scaled(self.best_front)
        in_range = best[np.all(best <= REFERENCE_POINT, axis=1)]
        return in_range if len(in_range) else best
