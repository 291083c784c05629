"""The swarms as pymoo algorithms."""

import math
from typing import Any

import numpy as np
from pymoo.core.algorithm import Algorithm
from pymoo.core.individual import Individual
from pymoo.core.initialization import Initialization
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.termination import TerminateIfAll, TerminateIfAny, Termination
from pymoo.termination.collection import TerminationCollection
from pymoo.termination.default import DefaultTermination
from pymoo.termination.max_eval import MaximumFunctionCallTermination
from pymoo.termination.max_gen import MaximumGenerationTermination
from pymoo.util.display.multi import MultiObjectiveOutput
from pymoo.util.display.single import SingleObjectiveOutput

from arrayswarm.checks import InputError
from arrayswarm.swarm import apso, fpso, hpso, ilpso, mopso, pso
from arrayswarm.swarm.core.plugin import DEFAULT_GENERATIONS, Plugin, plugin, suggested_start
from arrayswarm.swarm.core.points import Points


class Adapter(Plugin, Algorithm):
    """In pymoo a generation is `population` evaluations, and `pop` holds personal bests.

    The budget is the termination's ("n_eval" or "n_gen"), or `budget` if that is lower, and is
    spent exactly. Without either, schedules run over 1,000 generations and then hold. `seed`
    may be given here or to `minimize`, which also takes the first swarm as `sampling`: an array,
    a Population or one of pymoo's sampling operators.
    """

    sampling: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        output = MultiObjectiveOutput() if self.multi_objective else SingleObjectiveOutput()
        Algorithm.__init__(self, seed=self.seed, output=output)

    def setup(self, problem: Problem, *args: Any, **options: Any) -> Algorithm:
        # pymoo's default would stop at the first lull, such as the start of an ILPSO run.
        if options.get("termination", self.termination) is None:
            options["termination"] = (
                "n_eval",
                self.budget or DEFAULT_GENERATIONS * self.population,
            )
        return super().setup(problem, *args, **options)

    def _setup(self, problem: Problem, **options: Any) -> None:
        self._check()  # `minimize` may have set any attribute
        self.check_objectives(problem.n_obj)
        if hasattr(problem, "vars") or problem.vtype in (int, bool):
            raise InputError(f"{type(self).__name__} takes only continuous variables")
        self._given = self._given_swarm(problem)
        size = self.population if self._given is None else len(self._given)
        # Points that come evaluated cost nothing.
        self._free = 0 if self._given is None else sum("F" in i.evaluated for i in self._given)
        limit = self._limit(size)
        self._search = self.begin(
            problem.xl,
            problem.xu,
            budget=DEFAULT_GENERATIONS * size if limit == math.inf else int(limit),
            seed=self.seed,
            start=suggested_start(problem),
            swarm=None if self._given is None else self._given.get("X"),
        )
        self._individuals: dict[int, Individual] = {}  # by the number of their evaluation

    def _given_swarm(self, problem: Problem) -> Population | None:
        if self.sampling is None or not problem.has_bounds():
            return None
        sampling = np.array(self.sampling) if isinstance(self.sampling, list) else self.sampling
        swarm = Initialization(sampling).do(
            problem, self.population, random_state=self.random_state
        )
        x = swarm.get("X")
        if x.shape[1:] != (problem.n_var,) or (x < problem.xl).any() or (x > problem.xu).any():
            raise InputError(f"sampling must give points of {problem.n_var} variables, in bounds")
        return swarm

    def _limit(self, size: int) -> float:
        """How many points the search may see in all. A resumed run may have a new termination."""
        own = self.budget + self._free if self.budget else math.inf
        return min(own, _allowance(self.termination, size, self._free))

    def _initialize_infill(self) -> Population:
        drawn = self._infill()
        return drawn if self._given is None else self._given

    def _initialize_advance(self, infills: Any = None, **options: Any) -> None:
        self._advance(infills)

    def _infill(self) -> Population:
        search = self._search
        left = self._limit(search.size) - search.spent
        points = search.ask(math.ceil(left) if 0 < left < search.size else search.size)
        return Population([Individual(X=x.copy()) for x in points])

    def _advance(self, infills: Any = None, **options: Any) -> bool:
        """Whether a generation has ended."""
        search, before = self._search, self._search.spent
        told = [infills] if isinstance(infills, Individual) else np.ravel(infills).tolist()
        if not all(each is not None and np.size(each.F) for each in told):
            raise InputError("tell needs the individuals from ask, evaluated")
        violation = np.array([each.cv for each in told]) if self.problem.n_constr else None
        numbers = np.arange(before, before + len(told), dtype=float).reshape(-1, 1)
        search.tell(np.array([each.F for each in told]), violation, notes=numbers)
        self._individuals.update(enumerate(told, before))
        if search.spent >= self._limit(search.size):
            self.termination.terminate()
            return True
        return search.spent // search.size > before // search.size

    def _set_optimum(self) -> None:
        best, swarm = self._search.kept()
        self.opt = Population([self._individuals[n] for n in _numbers(best)])
        self.pop = Population([self._individuals[n] for n in _numbers(swarm)])
        self._individuals = {n: self._individuals[n] for n in _numbers(self._search.remembered())}


def _numbers(points: Points) -> list[int]:
    return points.scores[:, -1].astype(int).tolist()


def _allowance(termination: Termination, size: int, free: int) -> float:
    """The most points that a termination lets a search see, `free` of them unpaid."""
    if isinstance(termination, MaximumFunctionCallTermination):
        return math.inf if termination.n_max_evals is None else termination.n_max_evals + free
    if isinstance(termination, MaximumGenerationTermination):
        return math.inf if termination.n_max_gen is None else termination.n_max_gen * size
    if isinstance(termination, TerminationCollection):
        parts = termination.terminations
    elif isinstance(termination, TerminateIfAny | TerminateIfAll | DefaultTermination):
        parts = termination.criteria
    else:
        return math.inf
    combine = max if isinstance(termination, TerminateIfAll) else min
    return combine(_allowance(part, size, free) for part in parts)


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
