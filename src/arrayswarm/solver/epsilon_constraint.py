"""The epsilon-constraint method: a front, by minimising one objective under caps on the others."""

import itertools
import math
from contextlib import suppress

import moocore
import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.solver.multistart import improve, search
from arrayswarm.solver.subproblem import Budget, OutOfBudget, Point, Subproblem

_POINTS = 48
_LEAST_SPAN = 3.0  # dB
_STEPS = 80  # of one descent
_PATIENCE = 6  # descents without a gain, in the search for an end of the front
_KINDS_OF_START = 3

Caps = dict[int, float]  # upper bounds on minimised objectives, by number


class EpsilonConstraint:
    """Finds the ends of the front, then fills a grid of caps between them."""

    def __init__(self, evaluator: Evaluator, budget: Budget, rng: np.random.Generator) -> None:
        self.evaluator = evaluator
        self.budget = budget
        self.rng = rng
        quantities = evaluator.specification.objectives
        self.lowest, self.highest = np.array([one.front_range for one in quantities], float).T
        self.resolutions = np.array([one.resolution for one in quantities])
        self.lead = quantities.index(PSLL) if PSLL in quantities else 0
        self.others = [k for k in range(len(quantities)) if k != self.lead]
        self.found: list[Point] = []

    def run(self, start: Floats | None) -> Floats:
        """Return the variables of the front's points."""
        subproblem = Subproblem(self.evaluator, self.budget)
        start = self.evaluator.start if start is None else start
        self.found.append(first := subproblem.evaluate(subproblem.coordinates.of(start)))
        ends = np.array([point.objectives for point in self._ends()] or [first.objectives])
        side = math.ceil(_POINTS ** (1 / len(self.others)))
        axes = [
            np.unique(np.linspace(ends[:, k].min(), ends[:, k].max(), side)) for k in self.others
        ]
        grid = [dict(zip(self.others, caps, strict=True)) for caps in itertools.product(*axes)]
        with suppress(OutOfBudget):
            self._fill(grid)
        chosen = [self._best_within(caps, self.lead) for caps in grid]
        chosen = [point for point in chosen if not point.violation] or chosen[:1]
        steps = np.round([point.objectives / self.resolutions for point in chosen], 2)
        return np.array([point.x for point in chosen])[moocore.is_nondominated(steps)]

    def _ends(self) -> list[Point]:
        """Find for each objective a point that is as good in it as is useful, then in the next."""
        count = len(self.lowest)
        ends = []
        share = self.budget.remaining // (6 * count)
        for k in (self.lead, *self.others):
            caps = {j: most for j, most in enumerate(self.highest) if j != k and most < math.inf}
            end = self._search(k, caps, share)
            if end is None:
                continue
            best = end.objectives[k]
            if best > self.highest[k] - _LEAST_SPAN:  # little or nothing is useful
                self.highest[k] = math.inf
            following = (k + 1) % count if k == self.lead else self.lead
            caps.pop(following, None)
            caps[k] = max(best + 1e-4 * abs(best) + self.resolutions[k] / 10, self.lowest[k])
            ends.append(self._search(following, caps, share) or end)
        return ends

    def _search(self, chosen: int, caps: Caps, share: int) -> Point | None:
        subproblem = Subproblem(self.evaluator, self.budget, chosen, caps)
        subproblem.reserve = self.budget.remaining - share
        objective = subproblem.objective
        useful = objective.minimised(objective.sign * self.lowest[chosen])
        subproblem.stop_at = max(subproblem.stop_at, useful)
        with suppress(OutOfBudget):
            first = subproblem.evaluate(self._best_within(caps, chosen).z)
            search(subproblem, self.rng, first, _PATIENCE)
        if subproblem.best is None:
            return None
        self.found.append(subproblem.best)
        return subproblem.best if subproblem.best.feasible else None

    def _fill(self, grid: list[Caps]) -> None:
        """Go over the grid in random order, so that a short budget still spans the front."""
        idle = 0
        for round_ in itertools.count():
            gains = [
                self._improve(grid, index, round_) for index in self.rng.permutation(len(grid))
            ]
            idle = 0 if max(gains) > self.resolutions[self.lead] else idle + 1
            if idle == _KINDS_OF_START:
                return

    def _improve(self, grid: list[Caps], index: int, round_: int) -> float:
        """Return one descent under one set of caps, and what it gained."""
        subproblem = Subproblem(self.evaluator, self.budget, self.lead, grid[index])
        before = subproblem.evaluate(self._best_within(grid[index], self.lead).z)
        beside = self._best_within(grid[(index + self.rng.choice([-1, 1])) % len(grid)], self.lead)
        starts = before.z, subproblem.coordinates.draw(self.rng), beside.z
        try:
            first = subproblem.evaluate(starts[round_ % _KINDS_OF_START]) if round_ else before
            improve(subproblem, first, _STEPS)
        finally:
            self.found.append(best := subproblem.best or before)
        return before.objectives[self.lead] - best.objectives[self.lead] if best.feasible else 0.0

    def _best_within(self, caps: Caps, chosen: int) -> Point:
        """Return the best point so far within the caps, or else the nearest to them."""

        def rank(point: Point) -> tuple[float, ...]:
            over = sum(max(point.objectives[k] - most, 0) for k, most in caps.items())
            return point.violation, over, point.objectives[chosen]

        return min(self.found, key=rank)
