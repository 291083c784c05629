"""A user's function, variant and objective, as the manual of release 0.2.0 teaches them."""

import arrayswarm
from arrayswarm.pymoo import PositionOnly
from arrayswarm.swarm import PSO, variant

BATCH = 20


@arrayswarm.optimizer
def guess(problem, rng):
    while problem.remaining:
        problem(rng.uniform(problem.lower, problem.upper, (BATCH, len(problem.lower))))


@variant
class Timid(PSO):
    share: float = 0.5

    def update_velocity(self, swarm, rows):
        return self.share * super().update_velocity(swarm, rows)


def length(design):
    return design.x.max() - design.x.min()


def short():
    return PositionOnly(6, objectives=arrayswarm.Quantity("length", length))
