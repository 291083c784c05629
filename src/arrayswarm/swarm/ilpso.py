"""Inheritance learning: cycles of short PSO runs, each cycle starting from the last one's best."""

import math
from dataclasses import replace
from typing import Any

from arrayswarm._typing import Floats
from arrayswarm.checks import integer
from arrayswarm.swarm.core.points import Points, join
from arrayswarm.swarm.core.search import Strategy, Task
from arrayswarm.swarm.core.settings import variant
from arrayswarm.swarm.pso import PSO, Swarm

USUAL_GENERATIONS = 200  # the paper's, for arrays
USUAL_RUNS = 10  # the paper's, for test functions


@variant
class ILPSO(PSO):
    """Inheritance learning PSO: Liu et al. (2011), section 3.2, around eqs. 1 to 3.

    A cycle is several independent PSO runs. In the first cycle each starts at random. In later
    ones all start from one swarm: the best point of each run of the last cycle, filled up with
    random points. Cycles follow one another until the budget ends. PSO's keywords set the runs.

    Args:
        runs: Runs in a cycle. By default from 2 to 10, as many as leave room for two cycles.
        generations: Length of a run. By default about 200, fitted so that whole cycles, and at
            least two, fill the budget.

    Departures: the paper's array settings (runs=50, generations=200) cost 600,000 evaluations a
    cycle, so the defaults are fitted to the budget. The shared swarm is evaluated once a cycle,
    and inherited points not again. The paper gives no c1, c2, speed limit or walls.
    """

    runs: int | None = None
    generations: int | None = None

    def _checked(self) -> dict[str, Any]:
        return super()._checked() | {
            "runs": None if self.runs is None else integer("runs", self.runs, 1),
            "generations": (
                None if self.generations is None else integer("generations", self.generations, 2)
            ),
        }

    def _strategy(self, task: Task, swarm: Points) -> Strategy:
        return Cycles(self, task, swarm)

    def plan(self, budget: int, population: int) -> tuple[int, int]:
        """Fit the cycles to a budget.

        Args:
            budget: The evaluations of the whole search.
            population: The number of particles.

        Returns:
            The runs in a cycle, and the generations in a run.
        """
        total = budget / population
        room = int(total // (self.generations or USUAL_GENERATIONS))
        runs = self.runs or max(2, min(room // 2, USUAL_RUNS, population // 2))
        cycles = max(2, room // runs)
        return runs, self.generations or max(2, math.ceil(total / (runs * cycles)))


class Cycles(Strategy):
    """One PSO run after another, and what each cycle hands on to the next."""

    def __init__(self, ilpso: ILPSO, task: Task, swarm: Points):
        self.ilpso, self.size = ilpso, len(swarm)
        self.runs, generations = ilpso.plan(task.budget, self.size)
        self.task = replace(task, budget=generations * self.size)  # that of one run
        self.run = Swarm(ilpso, self.task, swarm)
        self.winners: list[Points] = []  # of this cycle's finished runs
        self.inherited = swarm[:0]  # from the last cycle
        self.shared: Points | None = None  # the swarm that this cycle's runs start from
        self.newcomers: Floats | None = None  # random points that await their scores

    def ask(self) -> Floats:
        if self.run.spent < self.task.budget:
            return self.run.ask()
        self.winners.append(self.run.best.best())
        if len(self.winners) == self.runs:
            self.inherited = join(*self.winners).best(self.size - 1)
            self.winners, self.shared = [], None
        if self.shared is None:
            self.newcomers = self.task.draw(self.size - len(self.inherited))
            return self.newcomers
        self.run = Swarm(self.ilpso, self.task, self.shared)
        return self.run.ask()

    def tell(self, scores: Floats) -> None:
        if self.newcomers is None:
            self.run.tell(scores)
            return
        swarm = join(self.inherited, Points(self.newcomers, scores))
        self.newcomers = None
        self.shared = swarm if len(self.inherited) else None
        self.run = Swarm(self.ilpso, self.task, swarm)

    def remembered(self) -> Points:
        return join(self.run.best, self.shared or self.inherited, *self.winners)
