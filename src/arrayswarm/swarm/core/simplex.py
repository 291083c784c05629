"""The downhill simplex of Nelder and Mead, one evaluation at a time."""

import bisect

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.jit import kernel
from arrayswarm.swarm.core.points import VALUE, VIOLATION, Points, join
from arrayswarm.swarm.core.search import Strategy, Task

# Where a trial lies on the line from the worst vertex (-1) through the others' centroid (0).
REFLECT, EXPAND, CONTRACT_OUTSIDE, CONTRACT_INSIDE = 1.0, 2.0, 0.5, -0.5
_GUESSED_REFLECTIONS = 6


class Simplex(Strategy):
    """Descends from the best distinct points of a swarm; too few are made up near the best."""

    def __init__(self, task: Task, swarm: Points):
        self.task = task
        count = max(2, int(np.sum(task.upper > task.lower)) + 1)
        distinct = swarm[np.unique(swarm.x, axis=0, return_index=True)[1]].best(count)
        self.vertices = distinct[np.arange(count) % len(distinct)]
        self.ranking: list[tuple[float, float, int]] = []  # violation, value, row; best first
        self.step = REFLECT
        self.reflection = self.vertices[:0]
        self.stale = np.arange(len(distinct), count)  # vertices that move to `targets` next
        spread = np.maximum(swarm.x.std(axis=0), 1e-6 * (task.upper - task.lower))
        scatter = spread * task.rng.standard_normal((len(self.stale), len(spread)))
        self.targets = task.clip(distinct.x[0] + scatter)
        self._rank()

    def ask(self) -> Floats:
        if not len(self.stale):
            self.targets = self._trials(self._worst(1))
        return self.targets

    def tell(self, scores: Floats) -> None:
        trial = Points(self.targets, scores)
        if len(self.stale):
            self.vertices[self.stale] = trial
            self.stale = self.stale[:0]
            self._rank()
        elif self.step == REFLECT:
            self._after_reflection(trial)
        elif self.step == EXPAND:
            self._accept(min(self.reflection, trial, key=_key))
        elif _key(trial) < min(_key(self.reflection), self.ranking[-1][:2]):
            self._accept(trial)
        else:
            self._shrink()

    def guess(self, limit: int) -> Floats | None:
        """Reflect the worst vertices in turn, as if each were replaced by a better one."""
        if len(self.stale) or self.step != REFLECT or limit < 2:
            return None
        self._reflected = self._worst(min(limit, _GUESSED_REFLECTIONS))
        self.targets = self._trials(self._reflected)
        return self.targets

    def confirm(self, scores: Floats) -> int:
        for n, row in enumerate(self._reflected):
            if self.step != REFLECT or row != self.ranking[-1][2]:
                return n
            self._after_reflection(Points(self.targets[n : n + 1], scores[n : n + 1]))
        return len(scores)

    def remembered(self) -> Points:
        return join(self.vertices, self.reflection)

    def _worst(self, count: int) -> list[int]:
        """Return the rows of so many vertices, the worst first."""
        return [row for _, _, row in reversed(self.ranking[-count:])]

    def _trials(self, rows: list[int]) -> Floats:
        task = self.task
        return _trials(self.vertices.x, np.array(rows), self.step, task.lower, task.upper)

    def _after_reflection(self, trial: Points) -> None:
        self.reflection, key = trial, _key(trial)
        if key < self.ranking[0][:2]:
            self.step = EXPAND
        elif key < self.ranking[-2][:2]:
            self._accept(trial)
        else:
            self.step = CONTRACT_OUTSIDE if key < self.ranking[-1][:2] else CONTRACT_INSIDE

    def _accept(self, point: Points) -> None:
        row = self.ranking.pop()[2]
        self.vertices[row] = point
        bisect.insort(self.ranking, (*_key(point), row))
        self.step = REFLECT

    def _shrink(self) -> None:
        x, best = self.vertices.x, self.ranking[0][2]
        self.stale = np.delete(np.arange(len(x)), best)
        self.targets = self.task.clip((x[self.stale] + x[best]) / 2)
        self.step = REFLECT

    def _rank(self) -> None:
        scores = self.vertices.scores.tolist()
        self.ranking = sorted((row[VIOLATION], row[VALUE], i) for i, row in enumerate(scores))


def _key(point: Points) -> tuple[float, float]:
    return point.key(0)


@kernel
def _trials(x: Floats, rows: np.ndarray, step: float, lower: Floats, upper: Floats) -> Floats:
    """Return a trial for each of these vertices, with the earlier trials in place of theirs."""
    x = x.copy()
    trials = np.zeros((len(rows), x.shape[1]))
    for n, worst in enumerate(rows):
        for i in range(len(x)):
            if i != worst:
                for j in range(x.shape[1]):
                    trials[n, j] += x[i, j]
        for j in range(x.shape[1]):
            centroid = trials[n, j] / (len(x) - 1)
            trial = centroid + step * (centroid - x[worst, j])
            trials[n, j] = x[worst, j] = min(max(trial, lower[j]), upper[j])
    return trials
