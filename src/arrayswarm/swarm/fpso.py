"""Feedback PSO: a particle's inertia follows how far its best value is from the optimum."""

from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import flag, number, positive
from arrayswarm.jit import kernel
from arrayswarm.swarm.core.points import VALUE, VIOLATION, best_among
from arrayswarm.swarm.core.settings import pair, variant
from arrayswarm.swarm.pso import PSO, Swarm


@variant
class FPSO(PSO):
    """Feedback PSO: Han and Wang (2016), eqs. 4, 5 and 7.

    With F a particle's best value, its inertia is the middle of the `inertia` range plus half
    that range times gamma cbrt(F - optimum - kappa), kept within the range. On an array problem
    every particle starts on the uniform steered array, with a random velocity, unless `start` is
    false. PSO's keywords apply too.

    Args:
        inertia: The highest and the lowest inertia.
        gamma: Slope of the feedback. The paper uses 0.4 with kappa=16, and 0.8 with kappa=2.
        kappa: How far above the optimum the inertia is midway.
        optimum: The value expected at the optimum. By default the paper's 0, or the best value
            so far once that is negative, as levels in dB are.
        scattered: If true, only one particle starts on the uniform array, and the others one
            random step from it.

    Departures: in a swarm that is given, only the worst particle moves to the uniform array. An
    infeasible particle has the highest inertia. The paper gives 1.5 to 2.05 for c1 and c2, and no
    speed limit or walls.
    """

    population: int = 100
    inertia: tuple[float, float] = (0.7, 0.4)
    gamma: float = 0.4
    kappa: float = 16.0
    optimum: float | None = None
    scattered: bool = False

    usual_start = True

    def _checked(self) -> dict[str, Any]:
        inertia = pair("inertia", self.inertia, 0, 2)
        return super()._checked() | {
            "inertia": inertia,
            "gamma": positive("gamma", self.gamma),
            "kappa": number("kappa", self.kappa),
            "optimum": None if self.optimum is None else number("optimum", self.optimum),
            "scattered": flag("scattered", self.scattered),
        }

    @property
    def _start_reach(self) -> float:
        return self.max_speed if self.scattered else 0.0

    def before_sweep(self, swarm: Swarm) -> None:
        super().before_sweep(swarm)
        (low, high), optimum = (
            sorted(self.inertia),
            np.nan if self.optimum is None else self.optimum,
        )
        _feed_back(swarm.best.scores, swarm.inertia, low, high, self.gamma, self.kappa, optimum)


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
