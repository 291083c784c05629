"""An algorithm as a study runs it, whoever wrote it."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import choice, integer, keywords, number
from arrayswarm.problems.scale import FrontScale
from arrayswarm.study.running.counter import EvaluationCounter
from arrayswarm.study.running.view import UndefinedPoint
from arrayswarm.swarm.core.search import near

Scope = Literal["one", "several", "any"]  # how many objectives an algorithm takes


class Attempt(NamedTuple):
    """One start of an algorithm. Another follows if it stops before the budget is spent."""

    counter: EvaluationCounter
    seed: int
    restart: int
    start: bool | None = None  # the entry's option: whether to begin at the informed point
    seeds: Floats | None = None  # the best points so far for this subproblem of a front

    @property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    @property
    def informed(self) -> bool:
        """Whether it begins at given points. A local search would repeat itself in a restart."""
        return (bool(self.start) or self.seeds is not None) and self.restart == 0

    def informed_start(self) -> Floats | None:
        """The problem's informed point, unless the entry declines it. The run is marked for it."""
        if self.seeds is not None:
            return self.seeds[0].copy()
        start = self.counter.objective.start
        if start is None or self.start is False:
            return None
        self.counter.remarks["uses_start"] = True
        return start.copy()

    def scale(self) -> FrontScale | None:
        """Return the scale of several objectives. The run is marked, as it now depends on that."""
        if self.counter.objective.scale is not None:
            self.counter.remarks["uses_scale"] = True
        return self.counter.objective.scale

    def first_points(self, count: int, rng: np.random.Generator) -> Floats:
        """Return a first population: uniform, with any seeds; or about the informed point."""
        lower, upper = self.counter.objective.lower, self.counter.objective.upper
        if self.informed and self.seeds is not None:
            return np.vstack([self.seeds, rng.uniform(lower, upper, (count, len(lower)))])[:count]
        if self.informed and (start := self.informed_start()) is not None:
            return near(start, lower, upper, count, rng)
        return rng.uniform(lower, upper, (count, len(lower)))

    def doubled(self, population: int) -> int:
        """The population of an IPOP restart (Auger and Hansen's rule)."""
        return population * 2 ** min(self.restart, 9)


@dataclass(frozen=True, kw_only=True)
class AlgorithmSpec:
    """How to run one algorithm, what it can take, and the settings that a study records."""

    search: Callable[[Attempt], object]
    settings: dict[str, Any]
    population: int = 1  # the smallest budget
    scope: Scope = "one"
    uses_derivatives: bool = False
    start: bool | None = None  # the entry's option
    sees_terms: bool = False  # as `minimax` does, which needs one of our problems unchanged
    # If the algorithm is made anew for each number of objectives: its spec for that number.
    for_objectives: "Callable[[int], AlgorithmSpec] | None" = None


@dataclass(frozen=True)
class Option:
    """A baseline's setting: its default, and its range or the names that it may take."""

    default: float | str | None  # None is a count that depends on the problem
    low: float = 0.0
    high: float = math.inf
    names: tuple[str, ...] = ()

    def check(self, name: str, value: Any) -> float | str | None:
        if value is None is self.default:
            return None
        if self.names:
            return choice(name, value, self.names)
        check = number if isinstance(self.default, float) else integer
        return check(name, value, self.low, self.high)


class Baseline:
    """A host's own algorithm, with the settings that a study may change."""

    def __init__(self, search: Callable[..., object], scope: Scope, **options: Option) -> None:
        self.search, self.scope, self.options = search, scope, options

    def spec(self, name: str, given: Mapping[str, Any]) -> AlgorithmSpec:
        keywords(given, self.options, "option")
        options: dict[str, Any] = {
            key: option.check(key, given.get(key, option.default))
            for key, option in self.options.items()
        }

        def search(attempt: Attempt) -> None:
            with suppress(UndefinedPoint):  # it has broken down, so it starts again
                self.search(attempt, **options)

        return AlgorithmSpec(
            search=search,
            settings={"name": name, **options},
            population=options.get("population") or 1,
            scope=self.scope,
        )


def grid_size(n_obj: int, population: int) -> tuple[int, int]:
    """MOEA/D's finest even grid of weights that a population can hold: (divisions, weights)."""
    divisions = 1
    while math.comb(divisions + n_obj, n_obj - 1) <= population:
        divisions += 1
    return divisions, math.comb(divisions + n_obj - 1, n_obj - 1)
