"""Hybrid PSO: the swarm explores, then a downhill simplex built from it descends."""

from collections import deque
from typing import Any, Literal

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import choice, integer, number
from arrayswarm.swarm.catalog import PAPER_SETTINGS
from arrayswarm.swarm.core.points import VALUE, VIOLATION, Points, join
from arrayswarm.swarm.core.search import Strategy, Task
from arrayswarm.swarm.core.settings import variant
from arrayswarm.swarm.core.simplex import Simplex
from arrayswarm.swarm.pso import PSO, Inertia, Swarm, Walls

LATEST_LAUNCH = 0.8  # as a share of the budget


@variant
class HPSO(PSO):
    """PSO with a downhill simplex: the HPSO paper's eqs. 5 and 6, and its steps i to iii.

    The defaults are that paper's PSO-AG. PSO's keywords apply too.

    Args:
        launch: The value at which the simplex takes over (the paper's F_launch, 9 on its
            problem). By default it takes over when the swarm stagnates, and at the latest for
            the last fifth of the budget.
        patience: Stagnation is this many generations in which the best value improves by less
            than `tolerance`.
        tolerance: A share of the best value.
        vertices: What the simplex is built from: the particles' present "positions", as in the
            paper, or their personal "bests".

    Departures: the vertices are the best distinct ones of those points and the best point so far,
    made up with points near it when there are too few. Trials are clipped to the box.
    The paper's run ends with the simplex; here one that stagnates hands its best point back to
    the swarm, and they take turns until the budget ends.
    """

    population: int = PAPER_SETTINGS["population"]
    inertia: Inertia = PAPER_SETTINGS["inertia"]
    c1: float = PAPER_SETTINGS["c1"]
    c2: float = PAPER_SETTINGS["c2"]
    max_speed: float = PAPER_SETTINGS["max_speed"]
    synchronous: bool = False
    walls: Walls = PAPER_SETTINGS["walls"]
    launch: float | None = None
    patience: int = 50
    tolerance: float = 0.001
    vertices: Literal["positions", "bests"] = "positions"

    def _checked(self) -> dict[str, Any]:
        return super()._checked() | {
            "launch": None if self.launch is None else number("launch", self.launch),
            "patience": integer("patience", self.patience, 1),
            "tolerance": number("tolerance", self.tolerance, 0),
            "vertices": choice("vertices", self.vertices, ("positions", "bests")),
        }

    def _strategy(self, task: Task, swarm: Points) -> Strategy:
        return Hybrid(self, Swarm(self, task, swarm))


@variant
class HPSOS(HPSO):
    """HPSO with tournament selection: the HPSO paper's step ii.3.5. The keywords are HPSO's.

    After each sweep, every place in the swarm goes to the better of two particles picked at
    random, judged by their present values.

    Departures: HPSO's. The paper does not say what a copy carries; here it is the winner's
    position, velocity and personal best. The leader keeps its place, so the best is never lost.
    """

    def before_sweep(self, swarm: Swarm) -> None:
        if swarm.spent > swarm.size:
            order = Points(swarm.x, swarm.scores).order()
            winners = order[swarm.rng.integers(swarm.size, size=(2, swarm.size)).min(axis=0)]
            leader = swarm.best.order()[0]
            winners[leader] = leader
            swarm.x, swarm.v, swarm.scores = (
                swarm.x[winners],
                swarm.v[winners],
                swarm.scores[winners],
            )
            swarm.best = swarm.best[winners]
        super().before_sweep(swarm)


class Hybrid(Strategy):
    """A swarm and a simplex, which take turns."""

    def __init__(self, hpso: HPSO, swarm: Swarm):
        self.swarm, self.launch, self.tolerance = swarm, hpso.launch, hpso.tolerance
        self.active: Strategy = swarm
        self.history: deque[Floats] = deque(maxlen=hpso.patience + 1)  # best scores by generation
        self.spent = self.reviewed = swarm.size
        self.latest = LATEST_LAUNCH * swarm.task.budget
        self.from_bests = hpso.vertices == "bests"
        # The last sweep as it was evaluated: since then, a hook may have moved the particles.
        self.sweep: deque[Points] = deque(maxlen=swarm.size // swarm.stride)

    def ask(self) -> Floats:
        self.asked = self.active.ask()
        return self.asked

    def tell(self, scores: Floats) -> None:
        if self.active is self.swarm:
            self.sweep.append(Points(self.asked, scores))
        self.active.tell(scores)
        self.spent += len(scores)
        if self.spent >= self.reviewed + self.swarm.size:
            self.reviewed = self.spent
            self._review()

    def guess(self, limit: int) -> Floats | None:
        before_review = self.reviewed + self.swarm.size - 1 - self.spent
        self._guessed = self.active.guess(min(limit, before_review))
        return self._guessed

    def confirm(self, scores: Floats) -> int:
        assert self._guessed is not None
        count = self.active.confirm(scores)
        if self.active is self.swarm:
            self.sweep.extend(map(Points, self._guessed[:count, None], scores[:count, None]))
        self.spent += count
        return count

    def remembered(self) -> Points:
        if self.active is self.swarm:
            return self.swarm.best
        return join(self.swarm.best, self.active.remembered())

    def _review(self) -> None:
        """Once a generation, decide whether the other method takes over."""
        swarm, best = self.swarm, self.active.remembered().best()
        scores = best.scores[0]
        self.history.append(scores)
        if self.launch is not None:
            due = scores[VIOLATION] == 0 and scores[VALUE] <= self.launch
        else:
            due = self._stagnant() or self.spent >= self.latest
        if not due:
            return
        self.launch, self.latest = None, np.inf
        self.history.clear()
        if self.active is swarm:
            points = swarm.best if self.from_bests else join(*self.sweep, best)
            self.active = Simplex(swarm.task, points)
        else:
            swarm.best[swarm.best.order()[:1]] = best
            self.active = swarm

    def _stagnant(self) -> bool:
        if len(self.history) != self.history.maxlen:
            return False
        then, now = self.history[0], self.history[-1]
        judged = VIOLATION if then[VIOLATION] > 0 else VALUE
        return bool(np.isclose(then[judged], now[judged], rtol=self.tolerance, atol=0))
