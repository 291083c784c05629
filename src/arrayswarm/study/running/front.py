"""A run's front: the undominated feasible points that it has evaluated, and how they grew."""

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.problems.scale import FrontScale
from arrayswarm.study.indicators import MOST_OBJECTIVES_TRACED, Indicators
from arrayswarm.study.running.objective import violation
from arrayswarm.swarm.core.archive import Undominated
from arrayswarm.swarm.core.points import VALUE, VIOLATION, Points


class GrowingFront:
    """Keeps the front, and a copy of its values at each checkpoint."""

    def __init__(self, objectives: int) -> None:
        self._kept, self._traced = Undominated(objectives), objectives <= MOST_OBJECTIVES_TRACED
        self._history: list[tuple[int, Floats]] = []  # evaluations, and the scores by then
        self._spent, self._checkpoint = 0, 1

    def add(self, spent: int, X: Floats, F: Floats, G: Floats) -> None:
        """Take the points that were evaluated after `spent` evaluations."""
        scores = np.column_stack([violation(G), F])
        scores[~np.isfinite(scores).all(axis=1)] = np.inf
        points = Points(X.copy(), scores)
        while self._traced and self._checkpoint < spent + len(points):
            if (before := self._checkpoint - spent) > 0:
                self._kept.add(points[:before])
                points, spent = points[before:], spent + before
                self._spent = spent
            if self._spent:
                self._history.append((self._checkpoint, self._kept.points().scores))
            self._checkpoint = _next_checkpoint(self._checkpoint)
        if len(points):
            self._kept.add(points)
            self._spent = spent + len(points)

    def points(self) -> tuple[Floats, Floats]:
        """Return X and F, in order of the first objective."""
        kept = self._kept.points()
        kept = kept[kept.scores[:, VIOLATION] == 0]
        kept = kept[np.argsort(kept.scores[:, VALUE], kind="stable")]
        return kept.x, kept.scores[:, VALUE:]

    def trace(self, scale: FrontScale) -> Floats:
        """Return rows of (evaluations, hypervolume, violation), one for each change."""
        if not self._traced:
            return np.empty((0, 3))
        _, front = self.points()
        indicators = Indicators(*scale(front)) if len(front) else None
        rows: list[tuple[float, float, float]] = []
        for spent, scores in (*self._history, (self._spent, self._kept.points().scores)):
            miss = scores[0, VIOLATION]
            volume = indicators.hypervolume(scores[:, VALUE:]) if indicators and not miss else 0.0
            if not rows or (miss, -volume) < (rows[-1][2], -rows[-1][1]):
                rows.append((spent, volume, miss))
        return np.array(rows)


def _next_checkpoint(count: int) -> int:
    """Return the next round number of evaluations, which from 10 on is at most 10% larger."""
    decade = 10 ** (len(str(count)) - 1)
    tenths = 1 if count < 2 * decade else 2 if count < 5 * decade else 5
    return count + max(decade * tenths // 10, 1)
