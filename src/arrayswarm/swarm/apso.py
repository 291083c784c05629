"""Adaptive PSO: particles that have settled on the best value are drawn again."""

from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import integer, number
from arrayswarm.jit import kernel
from arrayswarm.swarm.core.points import VALUE, best_among
from arrayswarm.swarm.core.settings import variant
from arrayswarm.swarm.pso import PSO


@variant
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

    def prepare(self, swarm: Any) -> None:
        swarm.streaks = np.zeros(swarm.size, np.int64)  # of inactive steps

    def before_sweep(self, swarm: Any) -> None:
        super().before_sweep(swarm)
        longest = _count_inactive(swarm.scores, swarm.best.scores, self.tolerance, swarm.streaks)
        if longest > self.patience:
            rows = (swarm.streaks > self.patience).nonzero()[0]
            swarm.streaks[rows] = 0
            swarm.place(rows, swarm.task.draw(len(rows)))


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
