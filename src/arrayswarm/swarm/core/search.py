"""Ask and tell: the one way in which hosts and studies drive an algorithm."""

import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.swarm.core.archive import covering, finite_values, front, undominated
from arrayswarm.swarm.core.points import Points, as_scores, join

_NO_VIOLATION, _NO_ROWS = np.empty(0), np.empty((0, 0))
_FAR_OUT = 1.1  # of the way from the ideal to the nadir point; few points beyond are worth keeping
START_REACH = 0.2  # of each variable's range


def near(
    start: Floats,
    lower: Floats,
    upper: Floats,
    count: int,
    rng: np.random.Generator,
    reach: float = START_REACH,
) -> Floats:
    """An informed first population: the start itself, and points one random step from it."""
    steps = rng.uniform(-1, 1, (count, len(start)))
    steps[0] = 0
    return np.clip(start + steps * reach * (upper - lower), lower, upper)


def rounded(x: Floats, whole: np.ndarray, lower: Floats, upper: Floats) -> Floats:
    """A copy in which the variables marked `whole` are the nearest integers within the box."""
    return np.where(whole, np.clip(np.rint(x), np.ceil(lower), np.floor(upper)), x)


class Scale(Protocol):
    """What a problem knows of the range of its objectives."""

    @property
    def fixed(self) -> object | None:
        """None if the scale depends on the front."""

    def __call__(self, front: Floats, /) -> tuple[Floats, Floats]:
        """Return the ideal and the nadir point, given the values of the front so far."""


class Range:
    """The scale of a problem that knows nothing of it: the range of the front so far."""

    fixed = None

    def __call__(self, front: Floats) -> tuple[Floats, Floats]:
        ideal, nadir = front.min(axis=0), front.max(axis=0)
        return ideal, np.where(nadir > ideal, nadir, ideal + np.maximum(np.abs(ideal), 1))


@dataclass(frozen=True)
class Task:
    """What an algorithm knows of its run."""

    lower: Floats
    upper: Floats
    budget: int  # evaluations that schedules are laid over, the first swarm's included
    rng: np.random.Generator
    start: Floats | None = None  # a point in the box to begin about
    objectives: int = 1
    whole: Any = False  # which variables are integers
    scale: Scale | None = None  # of several objectives, if the problem knows more than their range

    def draw(self, count: int) -> Floats:
        """Points uniform in the box."""
        shares = self.rng.random((count, len(self.lower)))
        return self.clip(self.lower + shares * (self.upper - self.lower))

    def clip(self, x: Floats) -> Floats:
        return np.clip(x, self.lower, self.upper)


class Strategy(ABC):
    """The state of one algorithm, from the moment its first swarm has been evaluated."""

    keeps_whole_front = False  # if not, its front has at most as many points as its swarm

    @abstractmethod
    def ask(self) -> Floats:
        """A new array of one or more points in the box."""

    @abstractmethod
    def tell(self, scores: Floats) -> None:
        """Take the scores of all the points last asked."""

    @abstractmethod
    def remembered(self) -> Points:
        """At least a swarm's worth of evaluated points, the best so far among them."""

    def guess(self, limit: int) -> Floats | None:
        """Return up to `limit` points that its next asks will probably give, and change nothing."""
        return None

    def confirm(self, scores: Floats) -> int:
        """Take the scores of the last guess, and return how many of its first points were right.

        The state is then as if just those had been asked for and told, one at a time.
        """
        raise NotImplementedError


class Search:
    """One run. It hands out its strategy's batches in pieces as small as the caller wants.

    Particles move freely in integer variables too, and are rounded only as they are handed out.
    """

    def __init__(
        self,
        task: Task,
        swarm: Floats,
        launch: Callable[[Task, Points], Strategy],
        whole: ArrayLike | None = None,
    ):
        self._whole = np.asarray(whole, bool) if whole is not None and np.any(whole) else None
        self.size = len(swarm)
        self.spent = 0
        self._task, self._launch = task, launch
        self._strategy: Strategy | None = None
        self._batch = swarm
        self._scores: list[Floats] = []  # of the batch's pieces told so far
        self._told = self._asked = 0

    def ask(self, limit: int) -> Floats:
        """From one to `limit` points to evaluate. Until `tell`, it offers the same ones."""
        if limit < 1:
            raise InputError(f"ask for at least one point, not {limit}")
        if self._strategy is not None and not len(self._batch):
            self._batch = self._strategy.ask()
        points = self._batch[self._told : self._told + limit]
        self._asked = len(points)
        return points if self._whole is None else self._rounded(points)

    def _rounded(self, x: Floats) -> Floats:
        task = self._task
        return x if self._whole is None else rounded(x, self._whole, task.lower, task.upper)

    def tell(self, F: Floats, violation: Floats | None = None, notes: Floats | None = None) -> None:
        """Take a row of objectives for each point asked, and its violation (0 if feasible).

        A row of `notes` stays with its point, at the end of its scores.
        """
        count = self._asked
        self._scores.append(_checked_scores(count, F, violation, notes))
        self.spent += count
        self._told += count
        self._asked = 0
        if self._told == len(self._batch):
            self._finish_batch(np.shape(F)[1])

    def guess(self, limit: int) -> Floats | None:
        """Return up to `limit` points that will probably be asked for next, one at a time.

        It is for a caller who can evaluate them together, and can discard the wrong ones unseen.
        """
        if self._strategy is None or len(self._batch):
            return None
        points = self._strategy.guess(limit)
        return None if points is None else self._rounded(points)

    def confirm(self, F: Floats, violation: Floats | None = None) -> int:
        """Take the values of the last guess, and return how many of its first points count."""
        assert self._strategy is not None
        count = self._strategy.confirm(_checked_scores(len(F), F, violation))
        self.spent += count
        return count

    def remembered(self) -> Points:
        """Every point that may yet be among those `kept`."""
        parts = [self._strategy.remembered()] if self._strategy else []
        if self._scores:
            parts.append(Points(self._batch[: self._told], np.concatenate(self._scores)))
        points = join(*parts)
        return Points(self._rounded(points.x), points.scores)

    def kept(self) -> tuple[Points, Points]:
        """The best point or the front so far, and a swarm of good points that begins with it."""
        pool = self.remembered()
        order = pool.order()
        if self._task.objectives == 1:
            return pool[order[:1]], pool[order[: self.size]]
        best, chosen = self._front(pool.scores)
        others = order[~np.isin(order, chosen)]
        return pool[best], pool[np.concatenate([chosen, others])[: self.size]]

    def _front(self, scores: Floats) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows of the front, and of at most a swarm's worth of it."""
        objectives = self._task.objectives
        if not (self._strategy and self._strategy.keeps_whole_front):
            rows = front(scores, objectives, self.size)
            return rows, rows
        rows = undominated(scores, objectives)
        values = finite_values(scores[rows], objectives)
        ideal, nadir = (self._task.scale or Range())(values)
        scaled = ((values - ideal) / (nadir - ideal)).clip(0, _FAR_OUT)
        return rows, rows[covering(scaled, self.size)]

    def _finish_batch(self, objectives: int) -> None:
        pieces = self._scores
        scores = pieces[0] if len(pieces) == 1 else np.concatenate(pieces)
        if self._strategy is None:
            rng = _stream_for(self._batch, self._task.rng)
            self._task = replace(self._task, rng=rng, objectives=objectives)
            self._strategy = self._launch(self._task, Points(self._batch, scores))
        else:
            self._strategy.tell(scores)
        self._batch, self._scores, self._told = _NO_ROWS, [], 0


def _checked_scores(
    count: int, F: Floats, violation: Floats | None, notes: Floats | None = None
) -> Floats:
    F = np.ascontiguousarray(F, float)
    violation = _NO_VIOLATION if violation is None else np.ascontiguousarray(violation, float)
    notes = _NO_ROWS if notes is None else np.ascontiguousarray(notes, float)
    rows = (0, count)
    if F.ndim != 2 or len(F) != count or len(violation) not in rows or len(notes) not in rows:
        raise InputError(f"tell needs one row for each of the {count} points last asked for")
    return as_scores(F, violation, notes)


def _stream_for(swarm: Floats, seeded: np.random.Generator) -> np.random.Generator:
    """Random numbers that depend on the seed and the first swarm, not on who drew that swarm.

    So hosts agree with one another, while islands that share a seed do not.
    """
    entropy = seeded.bit_generator.seed_seq.entropy  # type: ignore[attr-defined]
    sequence = np.random.SeedSequence(entropy, spawn_key=[zlib.crc32(swarm.tobytes())])
    return np.random.Generator(np.random.SFC64(sequence))  # NumPy's fastest
