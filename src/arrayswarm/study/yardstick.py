"""The one scale and reference front by which all the runs on a problem are measured."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import moocore
import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.study.indicators import NAMES, Indicators
from arrayswarm.study.records import ProblemInfo, Run


@dataclass(frozen=True, eq=False)
class Yardstick:
    """What the problem does not fix comes from the combined front of these runs."""

    problem: ProblemInfo
    runs: Sequence[Run]
    _measured: dict[tuple[str, int], dict[str, float]] = field(default_factory=dict)

    @cached_property
    def indicators(self) -> Indicators:
        scale, front = self.problem.scale, self._best_front()
        assert scale is not None
        corners = front if len(front) else np.zeros((1, front.shape[1]))
        return Indicators(*scale._replace(weight=1.0)(corners), front)

    def points(self, run: Run) -> Floats:
        """Return the finite points of a run's front, without the problem's weight."""
        if run.front is None or not len(run.front):
            return np.empty((0, len(self.problem.objectives)))
        return run.front[np.isfinite(run.front).all(axis=1)] / self.problem.weight

    def of(self, run: Run) -> dict[str, float]:
        """Return a run's indicators. An archive that thins a front keeps those of the whole one."""
        if thins_fronts(self.problem) and run.metrics.keys() >= {*NAMES}:
            return {name: run.metrics[name] for name in NAMES}
        if (key := (run.algorithm, run.seed)) not in self._measured:
            self._measured[key] = self.indicators.of(self.points(run))
        return self._measured[key]

    def score(self, run: Run) -> float:
        """Return the hypervolume or, for a front outside its box, minus the distance to that."""
        found = self.of(run)
        return found["hypervolume"] - found["distance_to_box"]

    @cached_property
    def is_traced(self) -> bool:
        """Whether each run has a trace on this scale."""
        scale = self.problem.scale
        return (
            scale is not None and scale.fixed is not None and all(map(self._ends_well, self.runs))
        )

    def _ends_well(self, run: Run) -> bool:
        if run.error is not None or not len(run.trace):
            return run.error is not None
        volume = np.nan_to_num(self.of(run)["hypervolume"])
        return bool(np.isclose(run.trace[-1, 1], volume, rtol=1e-9, atol=1e-12))

    def _best_front(self) -> Floats:
        if self.problem.exact_front is not None:
            return np.array(self.problem.exact_front, float)
        front = np.vstack([self.points(run) for run in self.runs])
        return moocore.filter_dominated(front) if len(front) else front


def thins_fronts(problem: ProblemInfo) -> bool:
    """Whether an archive may keep indicators in place of whole fronts: a case's never change."""
    return bool(problem.source) and len(problem.objectives) > 1
