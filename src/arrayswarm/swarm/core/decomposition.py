"""Decomposition: a front, as a series of problems that have one objective each.

The objectives are scaled from 0 at the ideal point to 1 at the nadir point. Each subproblem shifts
them in its own way, and minimises the largest (Tchebycheff's function). Its optimum lies where one
of several parallel lines meets the front. The first subproblems look for the ends of the front in
the whole box. The later ones search ever smaller boxes, each around its best point so far. Every
point that is evaluated may join the front.

comparisons/decomposition.py measures the settings below, on problems outside the suites.
"""

from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import integer
from arrayswarm.jit import kernel
from arrayswarm.swarm.core.archive import Undominated, finite_values
from arrayswarm.swarm.core.points import VALUE, VIOLATION, Points
from arrayswarm.swarm.core.search import Range, Task

SUBPROBLEMS = 8  # for each objective
SEEDS = 10  # the best points so far, with which a subproblem begins
LAST_REACH = 0.03  # the half-width towards which the boxes shrink, as a share of each range
SMOOTHING = 0.1  # rounds the function's ridge, along which most algorithms make slow progress
# How far the lines spread, as a multiple of the scale: those for the ends, and the others. A scale
# that comes from the front so far is too narrow, so there the lines reach well beyond it.
WIDTHS, OWN_WIDTHS = (1.0, 1.2), (4.0, 1.5)
_LEAST_GENERATIONS = 10  # of a subproblem; a short budget has fewer subproblems
_AUGMENTATION = 1e-3  # of the sum of the objectives, so that no dominated point is optimal


def checked_decomposed(value: Any) -> int | None:
    """Return the keyword `decomposed` in its plain form: None, True, or a number of subproblems."""
    if value is None or isinstance(value, bool | np.bool_):
        return True if value else None
    return integer("decomposed, if it is not true or false,", value, 2, 10_000)


class Subproblem(NamedTuple):
    """One line in the space of the objectives, with a box to search and a budget."""

    origin: Floats
    span: Floats
    lower: Floats
    upper: Floats
    seeds: Points  # in that box, the best first
    budget: int

    def scores(self, scores: Floats) -> Floats:
        """Return rows of the violation and one value, for rows with every objective."""
        return _tchebycheff(scores, self.origin, self.span, SMOOTHING)


class Decomposition:
    """The subproblems of one run, and the front that they have found.

    `count` is the number of subproblems, or True for the usual number.
    """

    def __init__(self, task: Task, population: int, count: int) -> None:
        self.front = Undominated(task.objectives)
        wanted = SUBPROBLEMS * task.objectives if count is True else count
        self._count = min(wanted, max(task.budget // (_LEAST_GENERATIONS * population), 1))
        self._task, self._scale = task, task.scale or Range()
        self._most_seeds = min(SEEDS, population // 2)
        self._begun = 0

    def next(self, spent: int) -> Subproblem:
        """Return the next subproblem. If a host goes on beyond the budget, they begin again."""
        task, front, turn = self._task, self.front.points(), self._begun % self._count
        self._begun += 1
        ideal, nadir = self._scale(finite_values(front.scores, task.objectives))
        for_ends, for_others = OWN_WIDTHS if self._scale.fixed is None else WIDTHS
        ends = task.objectives if self._count > task.objectives else 0
        if turn < ends:
            place, width = np.eye(task.objectives)[turn], for_ends
        else:
            place, width = _in_simplex(turn - ends, task.objectives), for_others
        span = nadir - ideal
        origin = ideal + width * (place - 1 / task.objectives) * span
        best = front[Points(front.x, _tchebycheff(front.scores, origin, span, SMOOTHING)).order()]
        lower, upper = self._box(best.x[0], turn)
        inside = ((lower <= best.x) & (best.x <= upper)).all(axis=1)
        # The best is a seed even if a host's first swarm lay outside the bounds.
        seeds = best[np.union1d([0], np.flatnonzero(inside))[: self._most_seeds]]
        end = task.budget * self._begun // self._count
        return Subproblem(origin, span, lower, upper, seeds, max(end - spent, 1))

    def _box(self, middle: Floats, turn: int) -> tuple[Floats, Floats]:
        """Return the bounds of one subproblem. An integer variable keeps its whole range."""
        task, progress = self._task, turn / self._count
        share = 1.0 if turn < task.objectives else LAST_REACH**progress
        reach = np.where(task.whole, 1.0, share) * (task.upper - task.lower)
        middle = task.clip(middle)
        return task.clip(middle - reach), task.clip(middle + reach)


def _in_simplex(number: int, objectives: int) -> Floats:
    """Return one of a series of points that fills a simplex evenly."""
    steps = _golden_ratio(objectives - 1) ** -np.arange(1.0, objectives)
    return np.diff(np.sort((0.5 + number * steps) % 1), prepend=0, append=1)


def _golden_ratio(dimensions: int) -> float:
    """Return the root of x^(d + 1) = x + 1, whose powers spread points well in d dimensions."""
    root = 2.0
    for _ in range(50):
        root = (1 + root) ** (1 / (dimensions + 1))
    return root


@kernel
def _tchebycheff(scores: Floats, origin: Floats, span: Floats, smoothing: float) -> Floats:
    found = np.empty((len(scores), VALUE + 1))
    for row in range(len(scores)):
        largest, total = -np.inf, 0.0
        for k in range(len(origin)):
            scaled = (scores[row, VALUE + k] - origin[k]) / span[k]
            largest, total = np.logaddexp(largest, scaled / smoothing), total + scaled
        value = smoothing * largest + _AUGMENTATION * total
        found[row, VIOLATION] = scores[row, VIOLATION]
        found[row, VALUE] = np.inf if np.isnan(value) else value
    return found
