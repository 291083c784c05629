"""Adaptive PSO: particles that have settled on the best value are drawn again."""

from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import integer, number
from arrayswarm.jit import kernel
from arrayswarm.swarm.core.points import VALUE, Points, best_among
from arrayswarm.swarm.core.search import Strategy, Task
from arrayswarm.swarm.core.settings import settings
from arrayswarm.swarm.pso import PSO, Swarm


@settings
class APSO(PSO):
    """Adaptive PSO: Chaker, Meriah and Bendimerad (2012), eqs. 6 and 7 and Fig. 1.

    A particle other than the best, whose value F stays so close to the best value G that
    |F - G| / min(|F|, |G|) < tolerance, is inactive. It gets a new position and velocity, and
    forgets its personal best. PSO's keywords apply too.

    Args:
        tolerance: The paper's epsilon.
        patience: The paper's Tc: a particle goes once it is inactive for more steps in a row.

    Departures: equal values count as close, which settles a zero denominator. With constraints
    the violations must be close too. The paper gives no speed limit or walls.
    """

    tolerance: float = 1e-4
    patience: int = 3

    def _checked(self) -> dict[str, Any]:
        return super()._checked() | {
            "tolerance": number("tolerance", self.tolerance, 0),
            "patience": integer("patience", self.patience, 0),
        }

    def _strategy(self, task: Task, swarm: Points) -> Strategy:
        return AdaptiveSwarm(self, task, swarm)


class AdaptiveSwarm(Swarm):
    """A swarm that counts each particle's inactive steps."""

    def __init__(self, apso: APSO, task: Task, swarm: Points):
        super().__init__(apso, task, swarm)
        self.tolerance, self.patience = apso.tolerance, apso.patience
        self.streaks = np.zeros(self.size, np.int64)

    def begin_sweep(self) -> None:
        super().begin_sweep()
        longest = _count_inactive(self.scores, self.best.scores, self.tolerance, self.streaks)
        if longest > self.patience:
            rows = (self.streaks > self.patience).nonzero()[0]
            self.streaks[rows] = 0
            self.place(rows, self.task.draw(len(rows)))


@kernel
def _count_inactive(scores: Floats, best: Floats, tolerance: float, streaks: np.ndarray) -> int:
    """Lengthen or end each particle's streak of inactive steps, and return the longest."""
    leader, longest = best_among(best, 0, len(best)), 0
    for i in range(len(scores)):
        close = i != leader
        for k in range(VALUE + 1):
            f, g = scores[i, k], best[leader, k]
            close &= f == g or abs(f - g) < tolerance * min(abs(f), abs(g))
        streaks[i] = streaks[i] + 1 if close else 0
        longest = max(longest, streaks[i])
    return longest
