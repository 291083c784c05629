"""Particles in a box: the update equations, the speed limit and the walls."""

import math

import numpy as np

from arrayswarm.arrays import Floats
from arrayswarm.jit import kernel
from arrayswarm.swarm.points import Points
from arrayswarm.swarm.search import Task

WALLS = ("absorbing", "reflecting", "invisible")
ABSORBING, REFLECTING, INVISIBLE = range(len(WALLS))


def constriction(phi: float) -> float:
    """The constriction factor for c1 + c2 = phi > 4 (Recioui, eq. 10)."""
    return 2 / abs(2 - phi - math.sqrt(phi * phi - 4 * phi))


class Particles:
    """Positions, velocities and personal bests, and the terms of each particle's next move."""

    def __init__(self, task: Task, swarm: Points, max_speed: float, walls: str):
        self.task, self.size = task, len(swarm)
        self.walls = WALLS.index(walls)
        self.limits = np.array([task.lower, task.upper, max_speed * (task.upper - task.lower)])
        self.x = swarm.x.copy()
        self.v = self.random_velocities(self.size)
        self.best = swarm.copy()
        self.inertia = np.zeros(self.size)
        self.chance = np.zeros((2, *self.x.shape))  # r1 and r2
        self.leaders = np.zeros(self.size, np.int64)
        self.placed = np.zeros(self.size, np.bool_)  # these sit out their next move

    def random_velocities(self, count: int) -> Floats:
        return self.task.rng.uniform(-1, 1, (count, self.limits.shape[1])) * self.limits[2]

    def fly(self, first: int, last: int, c1: float, c2: float, guides: Floats) -> None:
        """Move the particles from `first` up to `last`; i follows `guides[leaders[i]]`."""
        _fly(
            self.x, self.v, self.best.x, guides, self.leaders, self.inertia, self.chance,
            self.placed, self.limits, self.walls, c1, c2, first, last,
        )  # fmt: skip


@kernel
def _fly(
    x: Floats,
    v: Floats,
    own: Floats,
    guides: Floats,
    leaders: np.ndarray,
    inertia: Floats,
    chance: Floats,
    placed: np.ndarray,
    limits: Floats,
    walls: int,
    c1: float,
    c2: float,
    first: int,
    last: int,
) -> None:
    for i in range(first, last):
        if placed[i]:
            continue
        w, leader = inertia[i], leaders[i]
        for j in range(x.shape[1]):
            low, high, max_speed = limits[0, j], limits[1, j], limits[2, j]
            speed = (  # Liu et al., eq. 1
                w * v[i, j]
                + c1 * chance[0, i, j] * (own[i, j] - x[i, j])
                + c2 * chance[1, i, j] * (guides[leader, j] - x[i, j])
            )
            speed = min(max(speed, -max_speed), max_speed)
            position = x[i, j] + speed  # eq. 3
            inside = min(max(position, low), high)
            if walls == ABSORBING:
                speed = speed if inside == position else 0.0
                position = inside
            elif walls == REFLECTING:
                speed = speed if inside == position else -speed
                position = min(max(inside - (position - inside), low), high)
            x[i, j], v[i, j] = position, speed
