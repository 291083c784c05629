"""Particles in a box: the update equations, the speed limit and the walls."""

import math
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.jit import inlined, kernel
from arrayswarm.swarm.core.points import Points
from arrayswarm.swarm.core.search import Task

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
        self.max_speed = max_speed * (task.upper - task.lower)
        self.x = swarm.x.copy()
        self.v = self.random_velocities(self.size)
        self.best = swarm.copy()
        self.inertia = np.zeros(self.size)
        self.r1, self.r2 = np.zeros_like(self.x), np.zeros_like(self.x)
        self.leaders = np.zeros(self.size, np.int64)
        self.placed = np.zeros(self.size, np.bool_)  # these sit out their next move
        if task.start is not None and not (swarm.x == task.start).all(axis=1).any():
            self.place(swarm.order()[-1:], task.start)  # in a given swarm, the worst moves there

    @property
    def rng(self) -> np.random.Generator:
        return self.task.rng

    @property
    def lower(self) -> Floats:
        return self.task.lower

    @property
    def upper(self) -> Floats:
        return self.task.upper

    def random_velocities(self, count: int) -> Floats:
        return self.rng.uniform(-1, 1, (count, len(self.max_speed))) * self.max_speed

    def place(self, rows: np.ndarray, x: Floats) -> None:
        """Start these particles afresh at x, which becomes their best once it is evaluated."""
        self.x[rows], self.placed[rows] = self.task.clip(x), True
        self.v[rows] = self.random_velocities(len(self.x[rows]))

    def move(self, first: int, last: int, c1: float, c2: float, guides: Floats) -> None:
        """Move the particles from `first` up to `last`; i follows `guides[leaders[i]]`."""
        _move(
            self.x, self.v, self.best.x, guides, self.leaders, self.inertia, c1, c2, self.r1,
            self.r2, self.placed, self.task.lower, self.task.upper, self.max_speed, self.walls,
            first, last,
        )  # fmt: skip

    def move_to(self, rows: np.ndarray, targets: Floats) -> None:
        """Move these particles to their targets, as far as the walls allow."""
        _move_to(rows, targets, self.x, self.v, self.task.lower, self.task.upper, self.walls)


def update_velocity(v: Any, x: Any, own: Any, guide: Any, w: Any, c1_r1: Any, c2_r2: Any) -> Any:
    """Liu et al., eq. 1, for arrays or for one variable of one particle."""
    return w * v + c1_r1 * (own - x) + c2_r2 * (guide - x)


_update_velocity = inlined(update_velocity)


@inlined
def _at_walls(
    position: float, v: float, low: float, high: float, walls: int
) -> tuple[float, float]:
    """Return where a particle that heads for `position` ends, and the velocity that is left."""
    inside = min(max(position, low), high)
    if inside == position or walls == INVISIBLE:
        return position, v
    if walls == ABSORBING:
        return inside, 0.0
    return min(max(inside - (position - inside), low), high), -v


@kernel
def _move(
    x: Floats,
    v: Floats,
    own: Floats,
    guides: Floats,
    leaders: np.ndarray,
    inertia: Floats,
    c1: float,
    c2: float,
    r1: Floats,
    r2: Floats,
    placed: np.ndarray,
    lower: Floats,
    upper: Floats,
    max_speed: Floats,
    walls: int,
    first: int,
    last: int,
) -> None:
    for i in range(first, last):
        if placed[i]:
            continue
        w, leader = inertia[i], leaders[i]
        for j in range(x.shape[1]):
            speed = _update_velocity(
                v[i, j], x[i, j], own[i, j], guides[leader, j], w, c1 * r1[i, j], c2 * r2[i, j]
            )
            speed = min(max(speed, -max_speed[j]), max_speed[j])
            position = x[i, j] + speed  # Liu et al., eq. 3
            x[i, j], v[i, j] = _at_walls(position, speed, lower[j], upper[j], walls)


@kernel
def _move_to(
    rows: np.ndarray,
    targets: Floats,
    x: Floats,
    v: Floats,
    lower: Floats,
    upper: Floats,
    walls: int,
) -> None:
    for n, i in enumerate(rows):
        for j in range(x.shape[1]):
            x[i, j], v[i, j] = _at_walls(targets[n, j], v[i, j], lower[j], upper[j], walls)
