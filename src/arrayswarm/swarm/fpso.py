"""Feedback PSO: a particle's inertia follows how far its best value is from the optimum."""

from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import number, positive
from arrayswarm.jit import kernel
from arrayswarm.swarm.core.points import VALUE, VIOLATION, Points, best_among
from arrayswarm.swarm.core.search import Strategy, Task
from arrayswarm.swarm.core.settings import pair, settings
from arrayswarm.swarm.pso import PSO, Swarm


@settings
class FPSO(PSO):
    """Feedback PSO: Han and Wang (2016), eqs. 4, 5 and 7.

    With F a particle's best value, its inertia is the middle of the `inertia` range plus half
    that range times gamma cbrt(F - optimum - kappa), kept within the range. On an array problem
    the swarm starts from the uniform steered array. PSO's keywords apply too.

    Args:
        inertia: The highest and the lowest inertia.
        gamma: Slope of the feedback. The paper uses 0.4 with kappa=16, and 0.8 with kappa=2.
        kappa: How far above the optimum the inertia is midway.
        optimum: The value expected at the optimum. By default the paper's 0, or the best value
            so far once that is negative, as levels in dB are.

    Departures: one particle starts on the uniform array, and the others one random step from
    it; in a swarm that is given, the worst particle moves there. An infeasible particle has the
    highest inertia. The paper gives 1.5 to 2.05 for c1 and c2, and no speed limit or walls.
    """

    population: int = 100
    inertia: tuple[float, float] = (0.7, 0.4)
    gamma: float = 0.4
    kappa: float = 16.0
    optimum: float | None = None

    def _checked(self) -> dict[str, Any]:
        inertia = pair("inertia", self.inertia, 0, 2)
        return super()._checked() | {
            "inertia": inertia,
            "gamma": positive("gamma", self.gamma),
            "kappa": number("kappa", self.kappa),
            "optimum": None if self.optimum is None else number("optimum", self.optimum),
        }

    def _first_swarm(self, task: Task) -> Floats:
        if task.start is None:
            return super()._first_swarm(task)
        steps = task.rng.uniform(-1, 1, (self.population, len(task.start)))
        steps[0] = 0
        return task.clip(task.start + steps * self.max_speed * (task.upper - task.lower))

    def _strategy(self, task: Task, swarm: Points) -> Strategy:
        return FeedbackSwarm(self, task, swarm)


class FeedbackSwarm(Swarm):
    """A swarm in which each particle has its own inertia."""

    def __init__(self, fpso: FPSO, task: Task, swarm: Points):
        super().__init__(fpso, task, swarm)
        optimum = np.nan if fpso.optimum is None else fpso.optimum
        self.feedback = (*sorted(fpso.inertia), fpso.gamma, fpso.kappa, optimum)
        if task.start is not None:
            start = task.clip(task.start)
            if not (swarm.x == start).all(axis=1).any():
                self.place(swarm.order()[-1:], start)

    def set_inertia(self) -> None:
        _feed_back(self.best.scores, self.inertia, *self.feedback)


@kernel
def _feed_back(
    best: Floats,
    inertia: Floats,
    low: float,
    high: float,
    gamma: float,
    kappa: float,
    optimum: float,
) -> None:
    if np.isnan(optimum):
        optimum = min(0.0, best[best_among(best, 0, len(best)), VALUE])
    for i in range(len(best)):
        excess = best[i, VALUE] - optimum - kappa
        if best[i, VIOLATION] > 0 or np.isnan(excess):
            inertia[i] = high
        else:
            swing = min(max(gamma * np.cbrt(excess), -1.0), 1.0)
            inertia[i] = (high + low) / 2 + (high - low) / 2 * swing  # eq. 7
