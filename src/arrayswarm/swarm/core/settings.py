"""What all algorithms share: frozen, checked keywords, and the way to begin a search."""

from dataclasses import dataclass
from typing import Any, ClassVar, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.checks import Class, InputError, flag, integer, number, suggests_keywords
from arrayswarm.swarm.core.decomposed import Decomposed
from arrayswarm.swarm.core.decomposition import checked_decomposed
from arrayswarm.swarm.core.hooks import check_hooks
from arrayswarm.swarm.core.points import Points
from arrayswarm.swarm.core.search import START_REACH, Scale, Search, Strategy, Task, near


@dataclass_transform(frozen_default=True, kw_only_default=True, eq_default=False)
def variant(cls: Class) -> Class:
    """Make the annotated attributes of a swarm's class its keywords.

    Args:
        cls: A subclass of one of the swarms in `arrayswarm.swarm`.

    Returns:
        The same class, as a frozen dataclass.
    """
    if hasattr(cls, "_joined") and "_joined" not in vars(cls):
        adapter, swarm = getattr(cls, "_joined")  # noqa: B009
        raise InputError(
            f"{cls.__name__} extends {adapter._host}.{swarm.__name__}, which belongs to one host. "
            f"A variant extends arrayswarm.swarm.{swarm.__name__}; "
            f"{adapter._host}.get_algorithm({cls.__name__}) then gives it to that host"
        )
    dataclass(cls, frozen=True, kw_only=True, eq=False)
    return suggests_keywords(cls)


@variant
class Settings:
    """The keywords of one algorithm. A run's state is kept apart, in a `Strategy`."""

    population: int = 60
    pop_size: int | None = None  # pymoo's word for it
    start: bool | None = None  # whether to begin about the point that the problem suggests
    decomposed: bool | int | None = None  # for several objectives; a number is that of subproblems

    multi_objective: ClassVar[bool] = False
    usual_start: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_hooks(self)
        self._check()

    def _check(self) -> None:
        vars(self).update(self._checked())

    def _checked(self) -> dict[str, Any]:
        """Each keyword in its plain form, or an error."""
        population = integer("population", self.population, 2)
        if self.pop_size is not None:
            size = integer("pop_size", self.pop_size, 2)
            if population not in (size, type(self).population):
                raise InputError("population and pop_size are the same thing; give one of them")
            population = size
        start = None if self.start is None else flag("start", self.start)
        decomposed = checked_decomposed(self.decomposed)
        if decomposed and self.multi_objective:
            name = type(self).__name__
            raise InputError(
                f"{name} takes several objectives as it is, so it cannot be decomposed"
            )
        return {"population": population, "start": start, "decomposed": decomposed}

    @property
    def finds_front(self) -> bool:
        return self.multi_objective or bool(self.decomposed)

    @property
    def uses_start(self) -> bool:
        return self.usual_start if self.start is None else self.start

    @property
    def _start_reach(self) -> float:
        return START_REACH

    def _strategy(self, task: Task, swarm: Points) -> Strategy:
        """The algorithm's state, given its evaluated first swarm."""
        raise NotImplementedError

    def _first_swarm(self, task: Task) -> Floats:
        if task.start is None:
            return task.draw(self.population)
        return near(
            task.start, task.lower, task.upper, self.population, task.rng, self._start_reach
        )

    def begin(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        budget: int,
        seed: int | None,
        start: Floats | None = None,
        swarm: ArrayLike | None = None,
        whole: ArrayLike | None = None,
        scale: Scale | None = None,
    ) -> Search:
        """Begin a search of the box, with schedules laid over `budget` evaluations.

        `start` is a point to begin about. `swarm` gives the first positions, and so the
        population; without it they are drawn. `whole` marks the integer variables. `scale`
        gives the ideal and the nadir point of several objectives, from the front so far.
        """
        low, high = _box(lower, upper)
        rng = np.random.default_rng(None if seed is None else integer("seed", seed, 0))
        task = Task(
            low,
            high,
            integer("budget", budget, 1),
            rng,
            None if start is None else np.clip(start, low, high),
            whole=np.asarray(False if whole is None else whole, bool),
            scale=scale,
        )
        first = self._first_swarm(task) if swarm is None else _positions(swarm, len(low))
        if budget < len(first):
            raise InputError(f"a budget of {budget} is below the population of {len(first)}")
        return Search(task, first, self._launch, whole)

    def check_objectives(self, count: int) -> None:
        """Refuse a problem with a number of objectives that this algorithm cannot take."""
        name = type(self).__name__
        if self.decomposed and count < 2:
            raise InputError(f"a decomposed {name} needs several objectives; the problem has one")
        if self.multi_objective and count < 2:
            raise InputError(f"{name} needs several objectives, but the problem has one; use PSO")
        if not self.finds_front and count > 1:
            raise InputError(
                f"{name} takes one objective, but the problem has {count} objectives; use MOPSO, "
                "or add decomposed=True"
            )

    def _launch(self, task: Task, swarm: Points) -> Strategy:
        self.check_objectives(task.objectives)
        if self.decomposed:
            return Decomposed(self._strategy, self.decomposed, task, swarm)
        return self._strategy(task, swarm)


def pair(name: str, value: Any, low: float, high: float) -> tuple[float, float]:
    """Two numbers, each from `low` to `high`."""
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise InputError(f"{name} must be a pair of numbers, not {value!r}")
    return number(name, value[0], low, high), number(name, value[1], low, high)


def _box(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    low, high = np.array(lower, float), np.array(upper, float)
    if low.ndim != 1 or low.shape != high.shape or not low.size:
        raise InputError("the problem needs bounds: a lower and an upper one for each variable")
    for index, (a, b) in enumerate(zip(low.tolist(), high.tolist(), strict=True)):
        if not 0 <= b - a < np.inf:
            raise InputError(
                f"bounds must be finite and in order, but variable {index} has {a} to {b}"
            )
    return low, high


def _positions(swarm: ArrayLike, variables: int) -> Floats:
    x = np.array(swarm, float, order="C")
    if x.ndim != 2 or len(x) < 2 or x.shape[1] != variables:
        raise InputError(
            f"the population must be at least 2 points of {variables} variables, "
            f"but its shape is {x.shape}"
        )
    if not np.isfinite(x).all():
        raise InputError("the population holds a NaN or infinite variable")
    return x
