"""A swarm for one objective, run on each subproblem of a front in turn."""

from collections.abc import Callable
from dataclasses import replace

from arrayswarm._typing import Floats
from arrayswarm.swarm.core.decomposition import Decomposition
from arrayswarm.swarm.core.points import Points, join
from arrayswarm.swarm.core.search import Strategy, Task


class Decomposed(Strategy):
    """Each subproblem has a new swarm: the best points for it so far, and random ones."""

    keeps_whole_front = True

    def __init__(
        self, launch: Callable[[Task, Points], Strategy], count: int, task: Task, swarm: Points
    ) -> None:
        self._launch, self._task, self._first = launch, task, swarm
        self._plan = Decomposition(task, len(swarm), count)
        self._plan.front.add(swarm)
        self._subproblem = self._plan.next(0)
        self._spent, self._end = len(swarm), self._subproblem.budget
        self._run: Strategy | None = self._launched(swarm)
        self._task = replace(task, start=None)  # the seeds take its place

    def ask(self) -> Floats:
        if self._run is not None and self._spent < self._end:
            self._asked = self._run.ask()
        else:
            self._subproblem = self._plan.next(self._spent)
            self._run, self._end = None, self._spent + self._subproblem.budget
            self._asked = self._part.draw(len(self._first) - len(self._subproblem.seeds))
        return self._asked

    def tell(self, scores: Floats) -> None:
        points = Points(self._asked.copy(), scores)
        self._plan.front.add(points)
        self._spent += len(points)
        if self._run is None:
            self._run = self._launched(join(self._subproblem.seeds, points))
        else:
            self._run.tell(self._subproblem.scores(scores))

    def remembered(self) -> Points:
        return join(self._plan.front.points(), self._first)

    @property
    def _part(self) -> Task:
        """The task of the present subproblem."""
        own, size = self._subproblem, len(self._first)
        budget = max(own.budget, size)
        return replace(self._task, lower=own.lower, upper=own.upper, budget=budget, objectives=1)

    def _launched(self, swarm: Points) -> Strategy:
        return self._launch(self._part, Points(swarm.x, self._subproblem.scores(swarm.scores)))
