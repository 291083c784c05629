"""Particle swarm optimisation, in the forms that the other variants build on."""

from typing import Any, Literal

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError, choice, flag, integer, number, positive
from arrayswarm.jit import kernel
from arrayswarm.subclassing import overridden
from arrayswarm.swarm.core.hooks import hook, rows_from, spread
from arrayswarm.swarm.core.particles import (
    INVISIBLE,
    WALLS,
    Particles,
    constriction,
    update_velocity,
)
from arrayswarm.swarm.core.points import VALUE, Points, beats, best_among
from arrayswarm.swarm.core.search import Strategy, Task
from arrayswarm.swarm.core.settings import Settings, pair, variant

Inertia = float | tuple[float, float] | Literal["constriction"]
Walls = Literal["absorbing", "reflecting", "invisible"]

EMPTY_SWEEPS = 20  # with invisible walls, how long the whole swarm may stay outside


@variant
class PSO(Settings):
    """Particle swarm optimisation: Liu et al. (2011), eqs. 1 to 3; Recioui (2011), eqs. 6 to 10.

    Args:
        population: Number of particles; also `pop_size`.
        start: Whether the first swarm lies about the uniform steered array of an array problem.
        inertia: A number; (first, last), a straight line over the budget; or "constriction",
            which scales the whole velocity by Recioui's eq. 10 and needs c1 + c2 > 4.
        c1: Pull towards a particle's own best point.
        c2: Pull towards its leader's.
        max_speed: Longest step, as a share of each variable's range.
        topology: The leader is the best of the swarm ("global") or of the neighbours ("ring").
        neighbours: On a ring, how many others a particle sees, half on each side.
        synchronous: If false, particles move one at a time, each seeing all earlier results.
        walls: "absorbing", "reflecting", or "invisible" (those outside are not evaluated).

    Departures: inertia falls, as Liu et al.'s text says, though their eq. 2 as printed rises,
    and it follows evaluations, not generations. A swarm that stays wholly outside invisible
    walls for 20 sweeps is put back on them, so that a run always ends.
    """

    inertia: Inertia = (0.9, 0.4)
    c1: float = 2.0
    c2: float = 2.0
    max_speed: float = 0.2
    topology: Literal["global", "ring"] = "global"
    neighbours: int = 2
    synchronous: bool = True
    walls: Walls = "absorbing"

    def _checked(self) -> dict[str, Any]:
        c1, c2 = number("c1", self.c1, 0, 10), number("c2", self.c2, 0, 10)
        if integer("neighbours", self.neighbours, 2) % 2:
            raise InputError(f"neighbours must be even, half on each side, not {self.neighbours}")
        return super()._checked() | {
            "inertia": _checked_inertia(self.inertia, c1 + c2),
            "c1": c1,
            "c2": c2,
            "max_speed": positive("max_speed", self.max_speed, 1),
            "topology": choice("topology", self.topology, ("global", "ring")),
            "neighbours": int(self.neighbours),
            "synchronous": flag("synchronous", self.synchronous),
            "walls": choice("walls", self.walls, WALLS),
        }

    def _strategy(self, task: Task, swarm: Points) -> Strategy:
        return Swarm(self, task, swarm)

    # The steps that a variant may override.

    def prepare(self, swarm: "Swarm") -> None:
        """Once for each run, when its first swarm is evaluated: add any state of your own to it."""

    def before_sweep(self, swarm: "Swarm") -> None:
        """Before the particles move: draw r1 and r2, and set each particle's inertia."""
        swarm.spread_terms()
        swarm.rng.random(out=swarm.r1)
        swarm.rng.random(out=swarm.r2)
        first, last = swarm.schedule
        swarm.inertia.fill(first + (last - first) * swarm.progress)  # eq. 2

    def update_velocity(self, swarm: "Swarm", rows: np.ndarray) -> Floats:
        """The new velocities of the particles whose turn it is, before the speed limit."""
        swarm.spread_terms()
        own, guides = swarm.best_x[rows], swarm.best_x[swarm.leaders[rows]]
        w, r1, r2 = swarm.inertia[rows, None], swarm.r1[rows], swarm.r2[rows]
        return update_velocity(
            swarm.v[rows], swarm.x[rows], own, guides, w, swarm.c1 * r1, swarm.c2 * r2
        )

    def update_position(self, swarm: "Swarm", rows: np.ndarray) -> Floats:
        """The new positions of those particles, before the walls. Their velocities are new."""
        return swarm.x[rows] + swarm.v[rows]

    def after_sweep(self, swarm: "Swarm") -> None:
        """When every particle has moved and has been evaluated."""


def _checked_inertia(inertia: Any, phi: float) -> Any:
    if isinstance(inertia, tuple | list):
        return pair("inertia", inertia, 0, 2)
    if not isinstance(inertia, str):
        return number("inertia", inertia, 0, 2)
    choice("inertia", inertia, ["constriction"])
    if phi <= 4:
        raise InputError(f"constriction needs c1 + c2 above 4, not {phi:g}; 2.05 each is usual")
    return inertia


class Swarm(Particles, Strategy):
    """One PSO run. A sweep moves every particle once: all together, or one by one."""

    def __init__(self, pso: PSO, task: Task, swarm: Points):
        super().__init__(task, swarm, pso.max_speed, pso.walls)
        self.c1, self.c2 = pso.c1, pso.c2
        if isinstance(pso.inertia, str):  # Recioui's eq. 8 is eq. 6 with every term scaled
            k = constriction(pso.c1 + pso.c2)
            self.schedule, self.c1, self.c2 = (k, k), k * pso.c1, k * pso.c2
        else:
            self.schedule = pso.inertia if isinstance(pso.inertia, tuple) else (pso.inertia,) * 2
        self.reach = pso.neighbours // 2 if pso.topology == "ring" else self.size
        self.stride = self.size if pso.synchronous else 1
        self.scores = swarm.scores.copy()  # of the present positions
        self.spent = self.size
        self.turn = 0
        self.everyone = self.asked = np.arange(self.size)
        self._pso = pso
        self._own_moves = bool(overridden(pso, PSO, ["update_velocity", "update_position"]))
        self._update_position = hook(pso, "update_position")
        self._after_sweep = hook(pso, "after_sweep")
        self._in_sweep = False
        self._proposals: list[tuple[np.ndarray, Floats]] = []  # particles, and points for them
        self._proposed: Floats | None = None  # those that await their scores
        pso.prepare(self)

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        return min(self.spent / self.task.budget, 1)

    @property
    def best_x(self) -> Floats:
        return self.best.x

    @property
    def best_values(self) -> Floats:
        return self.best.scores[:, VALUE]

    @property
    def values(self) -> Floats:
        return self.scores[:, VALUE]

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
        self.asked = self._next_turn() if self.walls != INVISIBLE else self._next_turn_inside()
        return self.x.take(self.asked, axis=0)

    def tell(self, scores: Floats) -> None:
        self.spent += len(scores)
        if self._proposed is not None:
            self._accept_better(Points(self._proposed, scores))
            self._proposed = None
            return
        best = self.best
        _remember(self.asked, scores, self.x, self.scores, best.x, best.scores, self.placed)
        if self.turn == 0:
            self._end_sweep()

    def remembered(self) -> Points:
        return self.best

    def _accept_better(self, proposed: Points) -> None:
        for kept in (Points(self.x, self.scores), self.best):
            for index, row in enumerate(self.asked.tolist()):
                if proposed.key(index) < kept.key(row):
                    kept[row] = proposed[index]

    def _end_sweep(self) -> None:
        if self._in_sweep:
            self._in_sweep = False
            self._after_sweep(self)

    def _next_turn(self) -> np.ndarray:
        if self.turn == 0:
            self._begin_sweep()
        first, last = self.turn, self.turn + self.stride
        self.turn = last % self.size
        _find_leaders(self.best.scores, self.reach, first, last, self.leaders)
        rows = self.everyone[first:last]
        if self._own_moves:
            self._move_by_hooks(rows)
        else:
            self.move(first, last, self.c1, self.c2, self.best.x)
        return rows

    def _begin_sweep(self) -> None:
        self._end_sweep()  # no tell has ended it if its last particles were outside the walls
        self._in_sweep = True
        self._pso.before_sweep(self)
        if not self._own_moves:
            self.spread_terms()

    def _move_by_hooks(self, rows: np.ndarray) -> None:
        v = rows_from(self._pso.update_velocity, self, rows)
        moving = ~self.placed[rows]
        self.v[rows[moving]] = v[moving].clip(-self.max_speed, self.max_speed)
        x = rows_from(self._update_position, self, rows)
        moving = ~self.placed[rows]  # that hook too may have placed some
        self.move_to(rows[moving], x[moving])

    def _next_turn_inside(self) -> np.ndarray:
        for _ in range(EMPTY_SWEEPS * self.size // self.stride):
            rows = self._next_turn()
            inside = _inside(rows, self.x, self.task.lower, self.task.upper, self.scores)
            if len(inside):
                return inside
        self.x[:], self.v[:] = self.task.clip(self.x), 0
        return rows


@kernel
def _find_leaders(scores: Floats, reach: int, first: int, last: int, leaders: np.ndarray) -> None:
    sees_all = 2 * reach + 1 >= len(scores)
    overall = best_among(scores, 0, len(scores)) if sees_all else -1
    for i in range(first, last):
        leaders[i] = overall if sees_all else best_among(scores, i - reach, i + reach + 1)


@kernel
def _inside(
    rows: np.ndarray, x: Floats, lower: Floats, upper: Floats, scores: Floats
) -> np.ndarray:
    """Those of the rows that are in the box. The others' present scores become the worst."""
    found, count = np.empty(len(rows), np.int64), 0
    for i in rows:
        inside = True
        for j in range(x.shape[1]):
            inside &= lower[j] <= x[i, j] <= upper[j]
        if inside:
            found[count] = i
            count += 1
        else:
            for k in range(VALUE + 1):
                scores[i, k] = np.inf
    return found[:count]


@kernel
def _remember(
    rows: np.ndarray,
    new: Floats,
    x: Floats,
    scores: Floats,
    best_x: Floats,
    best_scores: Floats,
    placed: np.ndarray,
) -> None:
    for n, i in enumerate(rows):
        for k in range(new.shape[1]):
            scores[i, k] = new[n, k]
        if placed[i] or beats(scores, i, best_scores, i):
            placed[i] = False
            for k in range(new.shape[1]):
                best_scores[i, k] = new[n, k]
            for j in range(x.shape[1]):
                best_x[i, j] = x[i, j]
