"""A multi-objective swarm that follows an archive of undominated points."""

from typing import Any, ClassVar

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError, number, positive
from arrayswarm.jit import kernel
from arrayswarm.swarm.core.archive import covers, front
from arrayswarm.swarm.core.particles import constriction
from arrayswarm.swarm.core.points import Points, join
from arrayswarm.swarm.core.search import Strategy, Task
from arrayswarm.swarm.core.settings import Settings, pair, variant
from arrayswarm.swarm.core.sweeps import Hooks, Sweeps


@variant
class MOPSO(Hooks, Settings):
    """SMPSO, the speed-constrained multi-objective PSO (MCDM 2009, doi:10.1109/MCDM.2009.4938830).

    Each particle follows the less crowded of two points picked from an archive of undominated
    points. It draws c1 and c2 anew for each move, and is constricted when their sum is above 4.
    As in jMetalPy's SMPSO, that factor has no absolute value, so such a move is a short retreat.

    Args:
        population: Number of particles, and the size of the archive; also `pop_size`.
        start: As in PSO. MOPSO needs no `decomposed`, and refuses it.
        inertia: Weight of the last velocity.
        pull: The range from which c1 and c2 are drawn.
        max_speed: Longest step, as a share of each variable's range.
        mutation: The chance that a particle undergoes polynomial mutation after its move.
        mutation_index: Its distribution index; a higher one makes shorter steps.

    Departures from jMetalPy's: walls absorb, the particles to mutate are picked at random, and
    the archive is thinned once a generation, not at each entry.
    """

    population: int = 100
    inertia: float = 0.1
    pull: tuple[float, float] = (1.5, 2.5)
    max_speed: float = 0.5
    mutation: float = 0.15
    mutation_index: float = 20.0
    multi_objective: ClassVar[bool] = True

    def _checked(self) -> dict[str, Any]:
        return super()._checked() | {
            "inertia": number("inertia", self.inertia, 0, 2),
            "pull": tuple(sorted(pair("pull", self.pull, 0, 10))),
            "max_speed": positive("max_speed", self.max_speed, 1),
            "mutation": number("mutation", self.mutation, 0, 1),
            "mutation_index": number("mutation_index", self.mutation_index, 0),
        }

    def _strategy(self, task: Task, swarm: Points) -> Strategy:
        return ArchiveSwarm(self, task, swarm)

    def before_sweep(self, swarm: "ArchiveSwarm") -> None:
        """Before the particles move: choose their leaders, and draw the terms of their moves."""
        swarm.spread_terms()
        rng, size = swarm.rng, swarm.size
        # The archive lists the least crowded first, so the lower row wins a tournament.
        swarm.leaders = rng.integers(len(swarm.archive), size=(2, size)).min(axis=0)
        c = rng.uniform(*self.pull, (2, size))
        chi = np.array([-constriction(phi) if phi > 4 else 1.0 for phi in c.sum(0).tolist()])
        swarm.inertia = chi * self.inertia
        swarm.r1[:], swarm.r2[:] = (chi * c * rng.random((2, size)))[..., None]


class ArchiveSwarm(Sweeps):
    """Particles whose leaders come from an archive of the front so far."""

    def __init__(self, mopso: MOPSO, task: Task, swarm: Points):
        super().__init__(mopso, task, swarm, mopso.max_speed, "absorbing")
        self.mopso = mopso
        self.v[:] = 0
        self.archive = self._front(swarm)
        mopso.prepare(self)

    @property
    def guides(self) -> Floats:
        return self.archive.x

    def remembered(self) -> Points:
        return join(self.archive, self.best)

    def _move_next(self) -> np.ndarray:
        self._begin_sweep()
        self.leaders = np.ascontiguousarray(self.leaders, np.int64)
        count = len(self.archive)  # the compiled move does not check its indices
        if self.leaders.shape != (self.size,) or (self.leaders // count).any():
            raise InputError(
                f"swarm.leaders must hold a row of the {count} guides for each particle"
            )
        rows = self._move(0, self.size)
        self._mutate()
        return rows

    def _take_moved(self, scores: Floats) -> None:
        moved, self.scores[:] = Points(self.x, scores), scores
        rows = self.placed | _not_dominated_by(scores, self.best.scores, self.task.objectives)
        self.best[rows], self.placed[:] = moved[rows], False
        self.archive = self._front(join(self.archive, moved))
        self._end_sweep()

    def _take_proposed(self, proposed: Points) -> None:
        """Here a point is better if it dominates. Any may enter the archive."""
        for kept in (Points(self.x, self.scores), self.best):
            for index, row in enumerate(self.asked.tolist()):
                old, new = kept.scores[[row]], proposed.scores[[index]]
                if not _not_dominated_by(old, new, self.task.objectives)[0]:
                    kept[row] = proposed[index]
        self.archive = self._front(join(self.archive, proposed))

    def _front(self, points: Points) -> Points:
        return points[front(points.scores, self.task.objectives, self.size)]

    def _mutate(self) -> None:
        """Polynomial mutation of some particles, in one variable each on average."""
        task, variables = self.task, self.x.shape[1]
        rows = (task.rng.random(self.size) < self.mopso.mutation).nonzero()[0]
        u, choice = task.rng.random((2, len(rows), variables))
        power = 1 / (self.mopso.mutation_index + 1)
        step = np.where(u < 0.5, (2 * u) ** power - 1, 1 - (2 - 2 * u) ** power)
        step *= (choice < 1 / variables) * (task.upper - task.lower)
        step[self.placed[rows]] = 0
        self.x[rows] = task.clip(self.x[rows] + step)


@kernel
def _not_dominated_by(scores: Floats, best: Floats, objectives: int) -> np.ndarray:
    """Which new scores replace their particle's best: all that it does not dominate."""
    replaces = np.empty(len(scores), np.bool_)
    for i in range(len(scores)):
        replaces[i] = covers(scores, i, best, i, objectives) or not covers(
            best, i, scores, i, objectives
        )
    return replaces
