"""Runs pymoo's algorithms, and anyone's written for pymoo."""

import copy
from typing import Any

import numpy as np
from pymoo.algorithms.moo.cmopso import CMOPSO
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.algorithm import Algorithm
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.decomposition.tchebicheff import Tchebicheff
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.util.display.single import SingleObjectiveOutput
from pymoo.util.ref_dirs import get_reference_directions

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.describe import describe, own_attributes
from arrayswarm.problems.scale import FrontScale
from arrayswarm.references import is_instance
from arrayswarm.study.runners.spec import AlgorithmSpec, Attempt, Baseline, Option, Scope, grid_size
from arrayswarm.study.running.objective import PymooObjective
from arrayswarm.study.running.view import View
from arrayswarm.subclassing import overridden
from arrayswarm.swarm.core.plugin import Plugin

CMAES = "pymoo.algorithms.soo.nonconvex.cmaes:CMAES"
_MOST_IDLE_STEPS = 1000
CMA_SEED_FOR_ZERO = 2**31  # cma reads a seed of 0 as "use the clock"


class Counted(Problem):
    """A view of a run's problem, as a pymoo problem."""

    def __init__(self, view: View, attempt: Attempt) -> None:
        super().__init__(len(view.lower), view.n_obj, view.n_constraints, 0, view.lower, view.upper)
        self._view, self._attempt = view, attempt
        objective = view.counter.objective
        self.vtype: Any = bool if objective.binary else None
        if isinstance(objective, PymooObjective):  # operators may read the problem's own data
            self.__dict__ = vars(objective.problem) | vars(self)
            self.vtype = objective.problem.vtype

    @property
    def informed_start(self) -> Floats | None:
        return self._attempt.informed_start()

    @property
    def front_scale(self) -> FrontScale | None:
        return self._attempt.scale()

    def ideal_point(self, *args: Any, **kwargs: Any) -> Floats | None:
        scale = self.front_scale
        return scale.ideal if scale else None

    def nadir_point(self, *args: Any, **kwargs: Any) -> Floats | None:
        scale = self.front_scale
        return scale.nadir if scale else None

    def _evaluate(self, X: Floats, out: dict[str, Floats], *args: Any, **kwargs: Any) -> None:
        X, n_obj = np.asarray(X, dtype=float), self.n_obj
        if out.keys() & {"F", "G"}:
            values = self._view.evaluate(X)
            out["F"], out["G"] = values[:, :n_obj], values[:, n_obj:]
        if out.keys() & {"dF", "dG"}:
            jacobians = np.array([self._view.gradient(x) for x in X])
            out["dF"], out["dG"] = jacobians[:, :n_obj], jacobians[:, n_obj:]


def minimize(attempt: Attempt, algorithm: Any) -> None:
    """Run a copy of an algorithm, with the budget as its termination."""
    is_cma = is_instance(algorithm, CMAES)  # it stalls on infeasible points
    seed = attempt.seed or (CMA_SEED_FOR_ZERO if is_cma else 0)
    options: dict[str, Any] = {"termination": ("n_eval", attempt.counter.remaining), "seed": seed}
    if is_swarm := isinstance(algorithm, Plugin):
        options |= {"budget": None, "gen": None, "start": attempt.start}

    def set_up(takes_constraints: bool) -> Any:
        view, ready = (
            View(attempt.counter, takes_constraints=takes_constraints),
            copy.deepcopy(algorithm),
        )
        ready.setup(Counted(view, attempt), **options)
        return ready

    try:
        ready = set_up(takes_constraints=not is_cma)
    except Exception:  # pymoo does not say who takes constraints; any other error comes again
        ready = set_up(takes_constraints=False)
    with np.errstate(invalid="ignore"):  # its bookkeeping subtracts infinite values
        if attempt.informed and not is_swarm:
            _begin_informed(attempt, ready)
        _run(attempt, ready)


def _begin_informed(attempt: Attempt, algorithm: Any) -> None:
    """pymoo has no one way to give a first population, so the one that it asks for is replaced."""
    if (first := algorithm.ask()) is None:
        raise InputError("it asks for no first population, so it cannot be given a start")
    each = first if isinstance(first, Population) else Population.create(first)
    points = attempt.first_points(len(each), attempt.rng)
    each.set("X", points > 0.5 if each.get("X").dtype == bool else points)
    algorithm.evaluator.eval(algorithm.problem, first, algorithm=algorithm)
    algorithm.tell(infills=first)


def _run(attempt: Attempt, algorithm: Any) -> None:
    if overridden(algorithm, Algorithm, ["run"]):
        algorithm.run()
        return
    idle = 0
    while algorithm.has_next():
        before = attempt.counter.remaining
        algorithm.next()
        idle = idle + 1 if attempt.counter.remaining == before else 0
        if idle == _MOST_IDLE_STEPS:
            raise RuntimeError(f"the algorithm evaluated nothing in {idle:,} steps in a row")


def own(algorithm: Any) -> AlgorithmSpec:
    if algorithm.problem is not None:
        raise InputError("it has already been set up on a problem; pass a new one")
    population = getattr(algorithm, "pop_size", None)
    return AlgorithmSpec(
        search=lambda attempt: minimize(attempt, algorithm),
        settings=describe(algorithm) | {"own": own_attributes(algorithm, vars(algorithm))},
        population=population if isinstance(population, int) else 1,
        scope=_scope(algorithm),
    )


def _scope(algorithm: Any) -> Scope:
    """pymoo's algorithms do not declare it, but each knows which table it would print."""
    if isinstance(algorithm, MOEAD):
        return "several"
    return "one" if isinstance(algorithm.output, SingleObjectiveOutput) else "any"


def _de(attempt: Attempt, population: int, variant: str, F: float, CR: float) -> None:
    minimize(attempt, DE(pop_size=population, variant=variant, F=F, CR=CR))


def _operators(attempt: Attempt) -> dict[str, Any]:
    """Those that pymoo has for bits, if the problem is binary."""
    if not attempt.counter.objective.binary:
        return {}
    attempt.counter.remarks["operators"] = "binary"
    return {
        "sampling": BinaryRandomSampling(),
        "crossover": TwoPointCrossover(),
        "mutation": BitflipMutation(),
    }


def _ga(attempt: Attempt, population: int) -> None:
    minimize(attempt, GA(pop_size=population, **_operators(attempt)))


def _pso(attempt: Attempt, population: int) -> None:
    minimize(attempt, PSO(pop_size=population))


def _nsga2(attempt: Attempt, population: int) -> None:
    minimize(attempt, NSGA2(pop_size=population, **_operators(attempt)))


def _nsga3(attempt: Attempt, population: int) -> None:
    minimize(attempt, NSGA3(_directions(attempt, population), population, **_operators(attempt)))


def _smsemoa(attempt: Attempt, population: int) -> None:
    minimize(attempt, SMSEMOA(pop_size=population, **_operators(attempt)))


def _cmopso(attempt: Attempt, population: int) -> None:
    minimize(attempt, CMOPSO(pop_size=population))


def _directions(attempt: Attempt, population: int) -> Floats:
    n_obj = len(attempt.counter.objective.objectives)
    divisions, _ = grid_size(n_obj, population)
    return get_reference_directions("uniform", n_obj, n_partitions=divisions)


def _moead(attempt: Attempt, population: int, neighbours: int) -> None:
    weights = _directions(attempt, population)
    options = {"decomposition": Tchebicheff(), **_operators(attempt)}
    minimize(attempt, MOEAD(weights, n_neighbors=neighbours, **options))


DE_VARIANTS = tuple(
    f"DE/{base}/{differences}/{crossover}"
    for base in ("rand", "best", "target-to-best")
    for differences in (1, 2)
    for crossover in ("bin", "exp")
)

BASELINES = {
    "pymoo-de": Baseline(
        _de,
        "one",
        population=Option(60, low=6),
        variant=Option("DE/rand/1/bin", names=DE_VARIANTS),
        F=Option(0.5, high=2),
        CR=Option(0.9, high=1),
    ),
    "pymoo-ga": Baseline(_ga, "one", population=Option(100, low=2)),
    "pymoo-pso": Baseline(_pso, "one", population=Option(25, low=3)),
    "pymoo-nsga2": Baseline(_nsga2, "several", population=Option(100, low=2)),
    "pymoo-nsga3": Baseline(_nsga3, "several", population=Option(100, low=6)),
    "pymoo-smsemoa": Baseline(_smsemoa, "several", population=Option(100, low=2)),
    "pymoo-cmopso": Baseline(_cmopso, "several", population=Option(100, low=4)),
    "pymoo-moead": Baseline(
        _moead, "several", population=Option(100, low=6), neighbours=Option(20, low=2)
    ),
}
