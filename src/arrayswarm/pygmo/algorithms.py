"""The swarms as pygmo user-defined algorithms."""

import copy
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError, integer
from arrayswarm.swarm import apso, fpso, hpso, ilpso, mopso, pso
from arrayswarm.swarm.core.plugin import DEFAULT_GENERATIONS, Plugin, plugin, suggested_start
from arrayswarm.swarm.core.points import VALUE, VIOLATION
from arrayswarm.swarm.core.search import Search


class Adapter(Plugin):
    """In pygmo the population given is the first swarm, whatever `population` says.

    Each `evolve` is one run that spends exactly `budget` evaluations (by default 999 for each
    member) and returns personal bests. Its random numbers depend on `seed`, on the population
    and on how many runs came before, so islands that share a seed still search differently.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        self._runs = self._verbosity = 0
        self._log: list[tuple[float, ...]] = []

    def evolve(self, population: Any) -> Any:
        self._check()
        population = copy.copy(population)  # pygmo's own algorithms leave the caller's as it is
        problem, size = population.problem, len(population)
        self.check_objectives(problem.get_nobj())
        if problem.get_nix():
            raise InputError(f"{type(self).__name__} takes only continuous variables")
        fitness = Fitness(problem)
        total = size + (self.budget or (DEFAULT_GENERATIONS - 1) * size)
        search = self.begin(
            *problem.get_bounds(),
            budget=total,
            seed=None if self.seed is None else self.seed + (self._runs << 64),
            start=suggested_start(fitness.udp),
            swarm=population.get_x(),
        )
        self._runs += 1
        self._log = []
        search.ask(size)
        fitness.tell(search, population.get_f())
        while search.spent < total:
            fitness.tell(search, fitness.of(search.ask(total - search.spent)))
            if self._verbosity:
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
        if generation < (self._log[-1][0] + self._verbosity if self._log else 1):
            return
        if not self._log:
            titles = ["Gen:", "Fevals:", *["Best:"] * objectives, "Violation:"]
            print("".join(f"{title:>15}" for title in titles))
        scores = search.kept()[0].scores.min(axis=0).tolist()
        line = (generation, evaluations, *scores[VALUE : VALUE + objectives], scores[VIOLATION])
        self._log.append(line)
        print("".join(f"{value:>15.8g}" for value in line))


class Fitness:
    """A problem's fitness vectors: objectives, then equalities, then inequalities."""

    def __init__(self, problem: Any):
        self.problem, self.batched = problem, problem.has_batch_fitness()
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


@plugin
class PSO(pso.PSO, Adapter): ...


@plugin
class ILPSO(ilpso.ILPSO, Adapter): ...


@plugin
class HPSO(hpso.HPSO, Adapter): ...


@plugin
class HPSOS(hpso.HPSOS, Adapter): ...


@plugin
class APSO(apso.APSO, Adapter): ...


@plugin
class FPSO(fpso.FPSO, Adapter): ...


@plugin
class MOPSO(mopso.MOPSO, Adapter): ...


def get_algorithm(name: str, **options: Any) -> Adapter:
    """The swarm of this name, such as "pso-cf"; `options` are its class's keywords."""
    return Adapter.named(name, options)
