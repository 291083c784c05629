"""The swarms as pymoo algorithms."""

import math
import operator
from collections import defaultdict
from contextlib import suppress
from typing import Any

import numpy as np
from pymoo.constraints.adaptive import AdaptiveConstraintHandling
from pymoo.core.algorithm import Algorithm
from pymoo.core.callback import Callback
from pymoo.core.evaluator import Evaluator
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
from arrayswarm.pymoo.populations import QuickEvaluator, individuals_at, population_of
from arrayswarm.swarm.core.plugin import DEFAULT_GENERATIONS, Plugin, instance
from arrayswarm.swarm.core.points import Points

_UNEVALUATED = "tell needs the individuals from ask, evaluated"


class Adapter(Plugin, Algorithm):
    """In pymoo a generation is `population` evaluations, and `pop` holds personal bests.

    The budget is the termination's ("n_eval" or "n_gen"), or `budget` or `gen` if that is lower,
    and is spent exactly. Without either, schedules run over 1,000 generations and then hold.
    `seed`, `callback` and `sampling` may be given here or to `minimize`. The last is the first
    swarm: an array, a Population or one of pymoo's sampling operators.
    """

    _host = "arrayswarm.pymoo"
    _state = tuple(vars(Algorithm()))

    def __post_init__(self) -> None:
        super().__post_init__()
        output = MultiObjectiveOutput() if self.finds_front else SingleObjectiveOutput()
        Algorithm.__init__(
            self, seed=self.seed, output=output, callback=self.callback, evaluator=QuickEvaluator()
        )

    def acts_as_swarm(self) -> bool:
        self.check_wrappers()
        untouched = type(self.callback) is Callback and self.sampling is None is self.archive
        plain = type(self.evaluator) in (Evaluator, QuickEvaluator)
        evaluator = plain and vars(self.evaluator) == vars(Evaluator())
        return untouched and evaluator and super().acts_as_swarm()

    def check_wrappers(self) -> None:
        if isinstance(self, AdaptiveConstraintHandling):
            raise InputError(
                f"{type(self).__name__} changes what is feasible during a run, but a swarm judges "
                "each point only once; use the swarm alone, which ranks feasible points first"
            )

    def setup(self, problem: Problem, *args: Any, **options: Any) -> Algorithm:
        # pymoo's default would stop at the first lull, such as the start of an ILPSO run.
        if options.get("termination", self.termination) is None:
            usual = self._evaluations(self.population) or DEFAULT_GENERATIONS * self.population
            options["termination"] = "n_eval", usual
        super().setup(problem, *args, **options)
        self._check()  # `minimize` may have set any attribute
        self.check_wrappers()
        self.check_objectives(problem.n_obj)
        if getattr(problem, "vars", None) is not None:
            raise InputError(
                f"{type(self).__name__} takes continuous or integer variables, given by n_var, xl, "
                "xu and vtype; not mixed ones (vars=)"
            )
        if not self.is_initialized:  # one from a run's history goes on with its swarm
            self._begin(problem)
        return self

    def _begin(self, problem: Problem) -> None:
        self._given = self._given_swarm(problem)
        size = self.population if self._given is None else len(self._given)
        # Points that come evaluated cost nothing.
        self._free = 0 if self._given is None else sum("F" in i.evaluated for i in self._given)
        limit, self._vtype = self._limit(size), np.dtype(problem.vtype or float)
        self._search = self.begin(
            problem.xl,
            problem.xu,
            budget=DEFAULT_GENERATIONS * size if limit == math.inf else int(limit),
            seed=self.seed,
            start=self._start_of(problem),
            swarm=None if self._given is None else self._given.get("X"),
            whole=self._vtype.kind in "biu",
            scale=self._scale_of(problem),
        )
        self._individuals: dict[int, Individual] = {}  # by the number of their evaluation
        self._asked: list[Individual] = []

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
        own = self.budget + self._free if self.budget else self._evaluations(size) or math.inf
        return min(own, _allowance(self.termination, size, self._free))

    def _initialize_infill(self) -> Population:
        drawn = self._infill()
        if self._given is None:
            return drawn
        self._asked = list(self._given)
        return self._given

    def _initialize_advance(self, infills: Any = None, **options: Any) -> None:
        Adapter._advance(self, infills)

    def _infill(self) -> Population:
        search = self._search
        left = self._limit(search.size) - search.spent
        points = search.ask(math.ceil(left) if 0 < left < search.size else search.size)
        kind = self._vtype if self._vtype.kind in "biu" else float
        self._asked = individuals_at(points.astype(kind))
        return population_of(self._asked)

    def _advance(self, infills: Any = None, **options: Any) -> bool:
        """Whether a generation has ended."""
        search, before = self._search, self._search.spent
        told = [infills] if isinstance(infills, Individual) else np.ravel(infills).tolist()
        if None in told:
            raise InputError(_UNEVALUATED)
        told = _in_order(told, self._asked)
        values = _values(told)
        violation = np.array([each.cv for each in told]) if self.problem.n_constr else None
        numbers = np.arange(before, before + len(told), dtype=float).reshape(-1, 1)
        search.tell(values, violation, notes=numbers)
        self._individuals.update(enumerate(told, before))
        if search.spent >= self._limit(search.size):
            self.termination.terminate()
            return True
        return search.spent // search.size > before // search.size

    def _set_optimum(self) -> None:
        best, swarm = self._search.kept()
        self.opt = population_of([self._individuals[n] for n in _numbers(best)])
        self.pop = population_of([self._individuals[n] for n in _numbers(swarm)])
        search = self._search
        latest = range(max(search.spent - search.size, 0), search.spent)  # for HPSO's simplex
        needed = (*_numbers(search.remembered()), *latest)
        self._individuals = {n: self._individuals[n] for n in needed}


def _in_order(told: list[Individual], asked: list[Individual]) -> list[Individual]:
    """In the order in which they were asked for: known as objects or, if copied, by their X."""
    if len(told) != len(asked) or all(map(operator.is_, told, asked)):
        return told
    for key in (id, lambda each: np.asarray(each.X, float).tobytes()):
        waiting = defaultdict(list)
        for each in told:
            waiting[key(each)].append(each)
        with suppress(IndexError):
            return [waiting[key(each)].pop(0) for each in asked]
    return told


def _values(told: list[Individual]) -> np.ndarray:
    with suppress(ValueError):  # the rows differ in length if only some are evaluated
        values = np.array([each.F for each in told])
        if values.size or not told:
            return values
    raise InputError(_UNEVALUATED)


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


def get_algorithm(name: str | type, **options: Any) -> Any:
    """Make a swarm for pymoo.

    Args:
        name: A name such as "pso-cf" or "ilpso+decomposed", or the class of your own variant.
        options: The swarm's keywords.

    Returns:
        A pymoo algorithm.
    """
    return instance(Adapter, name, options)
