"""A swarm that moves in sweeps, and the steps of it that a user's variant may override."""

from abc import abstractmethod
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.subclassing import overridden
from arrayswarm.swarm.core.hooks import hook, rows_from, spread
from arrayswarm.swarm.core.particles import Particles, update_velocity
from arrayswarm.swarm.core.points import VALUE, Points
from arrayswarm.swarm.core.search import Strategy, Task


class Hooks:
    """The steps that a variant may override."""

    def prepare(self, swarm: "Sweeps") -> None:
        """Once for each run, when its first swarm is evaluated: add any state of your own to it."""

    def before_sweep(self, swarm: Any) -> None:
        """Before the particles move: draw r1 and r2, and set each particle's inertia."""
        raise NotImplementedError

    def update_velocity(self, swarm: "Sweeps", rows: np.ndarray) -> Floats:
        """The new velocities of the particles whose turn it is, before the speed limit."""
        swarm.spread_terms()
        own, guides = swarm.best_x[rows], swarm.guides[swarm.leaders[rows]]
        w, r1, r2 = swarm.inertia[rows, None], swarm.r1[rows], swarm.r2[rows]
        return update_velocity(
            swarm.v[rows], swarm.x[rows], own, guides, w, swarm.c1 * r1, swarm.c2 * r2
        )

    def update_position(self, swarm: "Sweeps", rows: np.ndarray) -> Floats:
        """The new positions of those particles, before the walls. Their velocities are new."""
        return swarm.x[rows] + swarm.v[rows]

    def after_sweep(self, swarm: "Sweeps") -> None:
        """When every particle has moved and has been evaluated."""


class Sweeps(Particles, Strategy):
    """One run, as its hooks see it. A sweep moves every particle once."""

    c1 = c2 = 1.0

    def __init__(self, hooks: Hooks, task: Task, swarm: Points, max_speed: float, walls: str):
        super().__init__(task, swarm, max_speed, walls)
        self.scores = swarm.scores.copy()  # of the present positions
        self.spent = self.size
        self.everyone = self.asked = np.arange(self.size)
        self._hooks = hooks
        self._own_moves = bool(overridden(hooks, Hooks, ["update_velocity", "update_position"]))
        self._update_position = hook(hooks, "update_position")
        self._after_sweep = hook(hooks, "after_sweep")
        self._in_sweep = False
        self._proposals: list[tuple[np.ndarray, Floats]] = []  # particles, and points for them
        self._proposed: Floats | None = None  # those that await their scores
        # With several objectives, a particle has a row of values.
        self._columns = VALUE if task.objectives == 1 else slice(VALUE, VALUE + task.objectives)

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        return min(self.spent / self.task.budget, 1)

    @property
    def best_x(self) -> Floats:
        return self.best.x

    @property
    def guides(self) -> Floats:
        """The points that the particles may follow; `leaders` holds a row number for each."""
        return self.best.x

    @property
    def best_values(self) -> Floats:
        return self.best.scores[:, self._columns]

    @property
    def values(self) -> Floats:
        return self.scores[:, self._columns]

    def propose(self, rows: Any, x: Floats) -> None:
        """Have a point evaluated for each of these particles, which moves there if it is better."""
        rows = self.everyone[rows].reshape(-1)
        points = spread("propose(rows, x): x", x, (len(rows), len(self.lower)))
        if np.isnan(points).any():
            raise InputError("propose takes points with no NaN")
        if len(rows):
            self._proposals.append((rows, self.task.clip(points)))

    def spread_terms(self) -> None:
        """Give inertia, r1 and r2 their full shapes again, since a hook may set one to a number."""
        self.inertia = spread("inertia", self.inertia, (self.size,))
        self.r1, self.r2 = spread("r1", self.r1, self.x.shape), spread("r2", self.r2, self.x.shape)

    def ask(self) -> Floats:
        if self._proposals:
            self.asked, self._proposed = self._proposals.pop(0)
            return self._proposed.copy()
        self.asked = self._move_next()
        return self.x.take(self.asked, axis=0)

    def tell(self, scores: Floats) -> None:
        self.spent += len(scores)
        if self._proposed is None:
            self._take_moved(scores)
        else:
            self._take_proposed(Points(self._proposed, scores))
            self._proposed = None

    @abstractmethod
    def _move_next(self) -> np.ndarray:
        """Move the particles whose turn it is, and return those that are to be evaluated."""

    @abstractmethod
    def _take_moved(self, scores: Floats) -> None:
        """Take the scores of those particles, and end the sweep after its last ones."""

    @abstractmethod
    def _take_proposed(self, proposed: Points) -> None:
        """Take the evaluated points that a hook proposed for the particles in `asked`."""

    def _begin_sweep(self) -> None:
        self._end_sweep()  # no tell has ended it if its last particles were outside the walls
        self._in_sweep = True
        self._hooks.before_sweep(self)
        if not self._own_moves:
            self.spread_terms()

    def _end_sweep(self) -> None:
        if self._in_sweep:
            self._in_sweep = False
            self._after_sweep(self)

    def _move(self, first: int, last: int) -> np.ndarray:
        """Move the particles from `first` up to `last`, and return their rows."""
        rows = self.everyone[first:last]
        if not self._own_moves:
            self.move(first, last, self.c1, self.c2, self.guides)
            return rows
        v = rows_from(self._hooks.update_velocity, self, rows)
        moving = ~self.placed[rows]
        self.v[rows[moving]] = v[moving].clip(-self.max_speed, self.max_speed)
        x = rows_from(self._update_position, self, rows)
        moving = ~self.placed[rows]  # that hook too may have placed some
        self.move_to(rows[moving], x[moving])
        return rows
