"""The swarms as pygmo user-defined algorithms."""

import copy
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError, integer
from arrayswarm.swarm.core.plugin import DEFAULT_GENERATIONS, Plugin, instance
from arrayswarm.swarm.core.points import VALUE, VIOLATION
from arrayswarm.swarm.core.search import Search
from arrayswarm.wrappers import takes_batches


class Adapter(Plugin):
    """In pygmo the population given is the first swarm, whatever `population` says.

    Each `evolve` is one run that spends exactly `budget` evaluations, or `gen` for each member
    (by default 999), and returns personal bests. Its random numbers depend on `seed`, on the
    population and on how many runs came before, so islands that share a seed still search
    differently. `callback` is called with the algorithm at each line of `get_log()`, which is
    each generation unless the verbosity says otherwise.
    """

    _host = "arrayswarm.pygmo"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.sampling is not None:
            raise InputError("in pygmo the population is the first swarm, so there is no sampling")
        self._runs = self._verbosity = 0
        self._log: list[tuple[float, ...]] = []

    def acts_as_swarm(self) -> bool:
        return self.callback is None and super().acts_as_swarm()

    def evolve(self, population: Any) -> Any:
        self._check()
        population = copy.copy(population)  # pygmo's own algorithms leave the caller's as it is
        problem, size = population.problem, len(population)
        self.check_objectives(problem.get_nobj())
        fitness = Fitness(problem)
        total = size + (self._evaluations(size) or (DEFAULT_GENERATIONS - 1) * size)
        search = self.begin(
            *problem.get_bounds(),
            budget=total,
            seed=None if self.seed is None else self.seed + (self._runs << 64),
            start=self._start_of(fitness.udp),
            swarm=population.get_x(),
            whole=np.arange(problem.get_nx()) >= problem.get_ncx(),
            scale=self._scale_of(fitness.udp),
        )
        self._runs += 1
        self._log = []
        search.ask(size)
        fitness.tell(search, population.get_f())
        while search.spent < total:
            fitness.tell(search, fitness.of(search.ask(total - search.spent)))
            if self._verbosity or self.callback:
                self._record(search, fitness.objectives)
        swarm = search.kept()[1]
        for i in range(size):
            population.set_xf(i, swarm.x[i], swarm.scores[i, VALUE + fitness.objectives :])
        return population

    def set_seed(self, seed: int) -> None:
        vars(self).update(seed=integer("seed", seed, 0), _runs=0)

    def set_verbosity(self, level: int) -> None:
        """Print and log a line every `level` generations; 0 for none."""
        self._verbosity = integer("verbosity", level, 0)

    def get_log(self) -> list[tuple[float, ...]]:
        """The last run's lines: generation, evaluations, best of each objective, violation."""
        return list(self._log)

    def get_name(self) -> str:
        return f"arrayswarm {type(self).__name__}"

    def get_extra_info(self) -> str:
        return "".join(f"\t{name}: {value}\n" for name, value in self._checked().items())

    def _record(self, search: Search, objectives: int) -> None:
        evaluations = search.spent - search.size
        generation = evaluations // search.size
        if generation < (self._log[-1][0] + (self._verbosity or 1) if self._log else 1):
            return
        if self._verbosity and not self._log:
            titles = ["Gen:", "Fevals:", *["Best:"] * objectives, "Violation:"]
            print("".join(f"{title:>15}" for title in titles))
        scores = search.kept()[0].scores.min(axis=0).tolist()
        line = (generation, evaluations, *scores[VALUE : VALUE + objectives], scores[VIOLATION])
        self._log.append(line)
        if self._verbosity:
            print("".join(f"{value:>15.8g}" for value in line))
        if self.callback:
            self.callback(self)


class Fitness:
    """A problem's fitness vectors: objectives, then equalities, then inequalities."""

    def __init__(self, problem: Any):
        self.problem, self.batched = problem, takes_batches(problem)
        self.udp = problem.extract(object)  # None if it is written in C++
        self.width = problem.get_nf()
        self.objectives, self.equalities = problem.get_nobj(), problem.get_nec()
        self.tolerance = problem.c_tol

    def of(self, x: Floats) -> Floats:
        if not self.batched or len(x) == 1:
            return np.array([self.problem.fitness(row) for row in x])
        if self.udp is None:
            flat = self.problem.batch_fitness(x.ravel())
        else:  # the way through C++ and back would cost as much as an array's evaluation
            flat = self.udp.batch_fitness(x.flatten())
            self.problem.increment_fevals(len(x))
        return np.asarray(flat, float).reshape(len(x), self.width)

    def tell(self, search: Search, rows: Floats) -> None:
        violation = None
        if len(self.tolerance):
            misses = rows[:, self.objectives :].copy()
            misses[:, : self.equalities] = abs(misses[:, : self.equalities])
            violation = np.maximum(misses - self.tolerance, 0).sum(axis=1)
        search.tell(rows[:, : self.objectives], violation, notes=rows)


def get_algorithm(name: str | type, **options: Any) -> Any:
    """Make a swarm for pygmo.

    Args:
        name: A name such as "pso-cf" or "ilpso+decomposed", or the class of your own variant.
        options: The swarm's keywords.

    Returns:
        A user-defined algorithm for pygmo.
    """
    return instance(Adapter, name, options)
