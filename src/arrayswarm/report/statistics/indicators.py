"""Hypervolume and IGD+, under one scaling for every run on a problem."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import moocore
import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.problems.scale import own_scale
from arrayswarm.study.records import ProblemInfo, Run

REFERENCE_POINT = 1.1  # in every scaled objective: the ideal point is 0 and the nadir point 1


@dataclass(frozen=True)
class Indicators:
    """The yardstick for a problem's fronts. Objectives are in minimised form."""

    ideal: Floats
    nadir: Floats
    origin: Literal["problem", "exact front", "runs"]  # of those two points
    best_front: Floats  # the exact front, or else the non-dominated points of all runs

    @classmethod
    def of(cls, problem: ProblemInfo, runs: Iterable[Run]) -> "Indicators":
        if problem.exact_front is not None:
            front = np.array(problem.exact_front, dtype=float)
        else:
            front = np.vstack([points(run, len(problem.objectives)) for run in runs])
            front = moocore.filter_dominated(front) if len(front) else front
        if problem.reference is not None:
            ideal, nadir = np.array(problem.reference, dtype=float)
            return cls(ideal, nadir, "problem", front)
        corners = front if len(front) else np.zeros((1, front.shape[1]))
        ideal, nadir = own_scale(corners, list(map(problem.quantity, problem.objectives)))
        origin: Literal["exact front", "runs"] = "exact front" if problem.exact_front else "runs"
        return cls(ideal, nadir, origin, front)

    @property
    def reference_point(self) -> Floats:
        return self.ideal + REFERENCE_POINT * (self.nadir - self.ideal)

    def hypervolume(self, run: Run) -> float:
        front = self._scaled(points(run, len(self.ideal)))
        return float(moocore.hypervolume(front, ref=REFERENCE_POINT)) if len(front) else np.nan

    def igd_plus(self, run: Run) -> float:
        """The mean distance by which the run falls short of the best front's points in range."""
        front, best = self._scaled(points(run, len(self.ideal))), self._scaled(self.best_front)
        in_range = best[np.all(best <= REFERENCE_POINT, axis=1)]
        reference = in_range if len(in_range) else best
        return float(moocore.igd_plus(front, ref=reference)) if len(front) else np.nan

    def _scaled(self, front: Floats) -> Floats:
        # Beyond the ideal earns nothing more, or one extreme point would outweigh a whole front.
        return np.maximum((front - self.ideal) / (self.nadir - self.ideal), 0.0)


def points(run: Run, objectives: int) -> Floats:
    """The finite points of a run's front; none if it failed or found nothing feasible."""
    if run.front is None or not len(run.front):
        return np.empty((0, objectives))
    return run.front[np.isfinite(run.front).all(axis=1)]
