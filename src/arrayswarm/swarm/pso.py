"""Particle swarm optimisation, in the forms that the other variants build on."""

import math
from typing import Any, Literal

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError, choice, flag, integer, number, positive
from arrayswarm.jit import inlined, kernel
from arrayswarm.swarm.core.particles import INVISIBLE, WALLS, constriction
from arrayswarm.swarm.core.points import VALUE, Points, beats, best_among
from arrayswarm.swarm.core.search import Strategy, Task
from arrayswarm.swarm.core.settings import Settings, pair, variant
from arrayswarm.swarm.core.sweeps import Hooks, Sweeps

Inertia = float | tuple[float, float] | Literal["constriction"]
Walls = Literal["absorbing", "reflecting", "invisible"]

EMPTY_SWEEPS = 20  # with invisible walls, how long the whole swarm may stay outside
# A guess covers this share of the mean number of turns between wrong guesses. About half of that
# share of all the points are then evaluated in vain.
GUESSED_SHARE = 0.3


@variant
class PSO(Hooks, Settings):
    """Particle swarm optimisation: Liu et al. (2011), eqs. 1 to 3; Recioui (2011), eqs. 6 to 10.

    Args:
        population: Number of particles; also `pop_size`.
        start: Whether the first swarm lies about the uniform steered array of an array problem.
        decomposed: If true, it finds a front, by solving a series of problems with one objective.
            A number says how many.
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

    def before_sweep(self, swarm: "Swarm") -> None:
        """Before the particles move: draw r1 and r2, and set each particle's inertia."""
        swarm.spread_terms()
        swarm.rng.random(out=swarm.r1)
        swarm.rng.random(out=swarm.r2)
        first, last = swarm.schedule
        swarm.inertia.fill(first + (last - first) * swarm.progress)  # eq. 2


def _checked_inertia(inertia: Any, phi: float) -> Any:
    if isinstance(inertia, tuple | list):
        return pair("inertia", inertia, 0, 2)
    if not isinstance(inertia, str):
        return number("inertia", inertia, 0, 2)
    choice("inertia", inertia, ["constriction"])
    if phi <= 4:
        raise InputError(f"constriction needs c1 + c2 above 4, not {phi:g}; 2.05 each is usual")
    return inertia


class Swarm(Sweeps):
    """One PSO run. The particles move all together, or one by one."""

    def __init__(self, pso: PSO, task: Task, swarm: Points):
        super().__init__(pso, task, swarm, pso.max_speed, pso.walls)
        self.c1, self.c2 = pso.c1, pso.c2
        if isinstance(pso.inertia, str):  # Recioui's eq. 8 is eq. 6 with every term scaled
            k = constriction(pso.c1 + pso.c2)
            self.schedule, self.c1, self.c2 = (k, k), k * pso.c1, k * pso.c2
        else:
            self.schedule = pso.inertia if isinstance(pso.inertia, tuple) else (pso.inertia,) * 2
        self.reach = pso.neighbours // 2 if pso.topology == "ring" else self.size
        self.stride = self.size if pso.synchronous else 1
        self.turn = 0
        self._wrong_guesses = 0
        pso.prepare(self)

    def remembered(self) -> Points:
        return self.best

    def guess(self, limit: int) -> Floats | None:
        """Move the next particles as if no leader changed, and then put them back.

        A sweep's first and last turns call hooks, so they are never guessed.
        """
        first = self.turn
        if not first or self._proposals or self._own_moves or self.walls == INVISIBLE:
            return None
        worthwhile = math.ceil(GUESSED_SHARE * self.spent / (1 + self._wrong_guesses))
        last = min(first + limit, first + worthwhile, self.size - 1)
        if last - first < 2:
            return None
        rows = slice(first, last)
        before = self.x[rows].copy(), self.v[rows].copy()
        _find_leaders(self.best.scores, self.reach, first, last, self.leaders)
        self._move(first, last)
        self._guessed = self.x[rows].copy(), self.v[rows].copy()
        self.x[rows], self.v[rows] = before
        return self._guessed[0]

    def confirm(self, scores: Floats) -> int:
        first, best = self.turn, self.best
        count = _count_right(scores, best.scores, self.placed, self.leaders, self.reach, first)
        self._wrong_guesses += count < len(scores)
        self.turn += count
        rows = slice(first, self.turn)
        self.x[rows], self.v[rows] = (part[:count] for part in self._guessed)
        self.asked = self.everyone[rows]
        self.tell(scores[:count])
        return count

    def _move_next(self) -> np.ndarray:
        return self._next_turn() if self.walls != INVISIBLE else self._next_turn_inside()

    def _take_moved(self, scores: Floats) -> None:
        best = self.best
        _remember(self.asked, scores, self.x, self.scores, best.x, best.scores, self.placed)
        if self.turn == 0:
            self._end_sweep()

    def _take_proposed(self, proposed: Points) -> None:
        for kept in (Points(self.x, self.scores), self.best):
            for index, row in enumerate(self.asked.tolist()):
                if proposed.key(index) < kept.key(row):
                    kept[row] = proposed[index]

    def _next_turn(self) -> np.ndarray:
        if self.turn == 0:
            self._begin_sweep()
        first, last = self.turn, self.turn + self.stride
        self.turn = last % self.size
        _find_leaders(self.best.scores, self.reach, first, last, self.leaders)
        return self._move(first, last)

    def _next_turn_inside(self) -> np.ndarray:
        for _ in range(EMPTY_SWEEPS * self.size // self.stride):
            rows = self._next_turn()
            inside = _inside(rows, self.x, self.task.lower, self.task.upper, self.scores)
            if len(inside):
                return inside
        self.x[:], self.v[:] = self.task.clip(self.x), 0
        return rows


@inlined
def _sees_all(scores: Floats, reach: int) -> bool:
    return 2 * reach + 1 >= len(scores)


@inlined
def _leader(scores: Floats, reach: int, i: int) -> int:
    if _sees_all(scores, reach):
        return best_among(scores, 0, len(scores))
    return best_among(scores, i - reach, i + reach + 1)


@kernel
def _find_leaders(scores: Floats, reach: int, first: int, last: int, leaders: np.ndarray) -> None:
    for i in range(first, last):
        shared = i > first and _sees_all(scores, reach)
        leaders[i] = leaders[first] if shared else _leader(scores, reach, i)


@kernel
def _count_right(
    new: Floats, scores: Floats, placed: np.ndarray, leaders: np.ndarray, reach: int, first: int
) -> int:
    """Return how many particles from `first` on keep their leaders, as `new` scores come in."""
    scores = scores.copy()
    changed = np.zeros(len(scores), np.bool_)
    for n in range(len(new)):
        i = first + n
        if changed[leaders[i]] or _leader(scores, reach, i) != leaders[i]:
            return n
        changed[i] = placed[i] or beats(new, n, scores, i)
        if changed[i]:
            for k in range(new.shape[1]):
                scores[i, k] = new[n, k]
    return len(new)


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
