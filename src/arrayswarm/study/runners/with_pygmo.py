"""Runs pygmo's algorithms, and anyone's written for pygmo."""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np
import pygmo as pg

from arrayswarm._typing import Floats
from arrayswarm.describe import describe, own_attributes
from arrayswarm.problems.scale import FrontScale
from arrayswarm.study.runners.pygmo_needs import Needs, needs
from arrayswarm.study.runners.spec import AlgorithmSpec, Attempt, Baseline, Option, Scope, grid_size
from arrayswarm.study.running.view import View
from arrayswarm.swarm.core.plugin import Plugin

POPULATION = 60  # a pygmo algorithm leaves the size of its population to the caller
# pygmo's algorithms declare neither how many objectives they take, nor that they are local.
FOR_SEVERAL = (pg.nsga2, pg.moead, pg.moead_gen, pg.maco, pg.nspso)
FOR_ANY = (pg.ihs, pg.mbh, object)  # `object` finds those written in Python
LOCAL = ("compass_search", "nlopt", "ipopt", "scipy_optimize")  # a build may lack some
_NO_GAIN = 1e-6  # of the best value, by a whole local search
_COLLAPSED = 1e-5  # the spread of values at which pygmo's own tolerances have ended a search


class Counted:
    """A view of a run's problem, as a pygmo problem."""

    def __init__(self, view: View, attempt: Attempt) -> None:
        self.view, self.attempt = view, attempt

    @property
    def informed_start(self) -> Floats | None:
        return self.attempt.informed_start()

    @property
    def front_scale(self) -> FrontScale | None:
        return self.attempt.scale()

    def fitness(self, x: Floats) -> Floats:
        return self.view.evaluate(x[None])[0]

    def batch_fitness(self, points: Floats) -> Floats:
        return self.view.evaluate(points.reshape(-1, len(self.view.lower))).ravel()

    def gradient(self, x: Floats) -> Floats:
        return self.view.gradient(x).ravel()

    def get_bounds(self) -> tuple[Floats, Floats]:
        return self.view.lower, self.view.upper

    def get_nobj(self) -> int:
        return self.view.n_obj

    def get_nic(self) -> int:
        return self.view.n_constraints

    def get_nix(self) -> int:
        return len(self.view.lower) if self.attempt.counter.objective.binary else 0


def evolve(
    attempt: Attempt, uda: Any, size: int, *, takes_constraints: bool = False, repeat: bool = False
) -> None:
    """Evolve a new population: once, or with `repeat` until the algorithm has stopped."""
    counter, X = attempt.counter, attempt.first_points(size, attempt.rng)
    if counter.objective.binary and isinstance(uda, pg.sga | pg.nsga2):  # these work on bits
        X, counter.remarks["operators"] = counter.objective.rounded(X), "binary"
    F, G = counter.evaluate(X)
    if not (before := counter.remaining):
        return

    def begin(takes_constraints: bool) -> tuple[Any, Any]:
        view = View(counter, takes_constraints=takes_constraints)
        population = pg.population(Counted(view, attempt), seed=attempt.seed)
        for x, values in zip(X, view.shown(F, G), strict=True):
            population.push_back(x, values)
        algorithm = copy.deepcopy(uda) if isinstance(uda, pg.algorithm) else pg.algorithm(uda)
        if algorithm.has_set_seed():
            algorithm.set_seed(attempt.seed)
        if isinstance(swarm := algorithm.extract(object), Plugin):  # as in any study: one whole run
            vars(swarm).update(budget=counter.remaining, gen=None)
        return algorithm, algorithm.evolve(population)

    try:
        algorithm, population = begin(takes_constraints)
    except Exception:  # one written in Python says only now that it takes no constraints
        if counter.remaining < before or not (takes_constraints and G.size):
            raise
        algorithm, population = begin(takes_constraints=False)
    if repeat and counter.remaining == before and attempt.restart == 0:
        raise RuntimeError("evolve() evaluated nothing through population.problem")
    first_cost, local = before - counter.remaining, _is_local(algorithm)
    while repeat and 0 < counter.remaining < before:
        before, old = counter.remaining, population
        population = algorithm.evolve(old)
        if local and np.allclose(population.champion_f, old.champion_f, rtol=_NO_GAIN, atol=0):
            return
        cut_short = 2 * (before - counter.remaining) <= first_cost
        if cut_short and np.ptp(population.get_f(), axis=0).max() < _COLLAPSED:
            return


def _is_local(algorithm: Any) -> bool:
    kinds = [getattr(pg, name) for name in LOCAL if hasattr(pg, name)]
    return any(algorithm.is_(kind) for kind in kinds)


def own(algorithm: Any, population: int | None) -> AlgorithmSpec:
    scope: Scope = "one"
    if any(map(algorithm.is_, FOR_SEVERAL)):
        scope = "several"
    elif any(algorithm.extract(kind) is not None for kind in FOR_ANY):
        scope = "any"
    python = algorithm.extract(object)
    if isinstance(python, Plugin):
        population = population or python.population
    sizes: Sequence[int] = [population] if population else range(POPULATION, 4 * POPULATION)
    if python is None:
        sizes = sizes[
            sizes.index(needs(algorithm, sizes, 2, 2 if scope == "several" else 1, 0).size) :
        ]
    known: dict[tuple[int, int, int], Needs] = {}

    def search(attempt: Attempt) -> None:
        view = View(attempt.counter, takes_constraints=True)
        shape = len(view.lower), view.n_obj, view.n_constraints
        if shape not in known:
            known[shape] = (
                needs(algorithm, sizes, *shape) if python is None else Needs(sizes[0], True)
            )
        size, takes_constraints = known[shape]
        if size != sizes[0]:
            attempt.counter.remarks["population"] = size
        evolve(attempt, algorithm, size, takes_constraints=takes_constraints, repeat=True)

    own = own_attributes(python, vars(python)) if hasattr(python, "__dict__") else {}
    return AlgorithmSpec(
        search=search,
        settings={**describe(algorithm), "population": sizes[0], "own": own},
        population=sizes[0],
        scope=scope,
    )


def _generations(attempt: Attempt, population: int) -> int:
    """More than the budget pays for, so that the counter ends the run."""
    return attempt.counter.remaining // population + 1


def _batched(uda: Any) -> Any:
    uda.set_bfe(pg.bfe(pg.member_bfe()))
    return uda


def _de(attempt: Attempt, population: int, variant: int, F: float, CR: float) -> None:
    gen = _generations(attempt, population)
    evolve(attempt, pg.de(gen, F, CR, variant, ftol=0, xtol=0), population)


def _sade(attempt: Attempt, population: int, variant: int) -> None:
    evolve(attempt, pg.sade(_generations(attempt, population), variant, ftol=0, xtol=0), population)


def _de1220(attempt: Attempt, population: int) -> None:
    evolve(attempt, pg.de1220(_generations(attempt, population), ftol=0, xtol=0), population)


def _sga(attempt: Attempt, population: int, eta_c: float, eta_m: float) -> None:
    size = population - population % 2  # its crossover takes pairs
    gen, rate = _generations(attempt, size), _mutation_rate(attempt)
    evolve(attempt, pg.sga(gen, crossover="sbx", eta_c=eta_c, m=rate, param_m=eta_m), size)


def _cmaes(attempt: Attempt, population: int, sigma: float) -> None:
    size = attempt.doubled(population)
    uda = pg.cmaes(_generations(attempt, size), sigma0=sigma, force_bounds=True)
    evolve(attempt, _batched(uda), size)


def _pso(attempt: Attempt, population: int) -> None:
    evolve(attempt, pg.pso(_generations(attempt, population)), population)


def _gwo(attempt: Attempt, population: int) -> None:
    generations = max(_generations(attempt, population) - 1, 3)  # its steps shrink over these
    evolve(attempt, pg.gwo(generations), population)


def _nsga2(attempt: Attempt, population: int, eta_c: float, eta_m: float) -> None:
    size = population - population % 4  # it takes only multiples of four
    uda = pg.nsga2(_generations(attempt, size), eta_c=eta_c, m=_mutation_rate(attempt), eta_m=eta_m)
    evolve(attempt, _batched(uda), size)


def _moead(attempt: Attempt, population: int, neighbours: int) -> None:
    _, size = grid_size(len(attempt.counter.objective.objectives), population)
    uda = pg.moead(_generations(attempt, size), neighbours=min(neighbours, size - 1))
    evolve(attempt, uda, size)


def _nspso(attempt: Attempt, population: int) -> None:
    # These are pagmo's own defaults. Those of pygmo's keywords (c1 = 0.01) hardly move a particle.
    pulls = {"c1": 2.0, "c2": 2.0, "chi": 1.0, "leader_selection_range": 60}
    evolve(attempt, _batched(pg.nspso(_generations(attempt, population), **pulls)), population)


def _mutation_rate(attempt: Attempt) -> float:
    """One variable a child, on average, as in pymoo."""
    objective = attempt.counter.objective
    draws = 2 if objective.binary else 1  # pygmo draws a bit anew, which flips it half of the time
    return min(0.5, draws / len(objective.lower))


_GENETIC = {"eta_c": Option(15.0, low=1, high=100), "eta_m": Option(20.0, low=1, high=100)}

BASELINES = {
    "pygmo-de": Baseline(
        _de,
        "one",
        population=Option(60, low=6),
        variant=Option(7, low=1, high=10),  # rand/1/bin
        F=Option(0.5, high=1),
        CR=Option(0.9, high=1),
    ),
    "pygmo-sade": Baseline(
        _sade, "one", population=Option(60, low=7), variant=Option(2, low=1, high=18)
    ),
    "pygmo-de1220": Baseline(_de1220, "one", population=Option(60, low=7)),
    "pygmo-sga": Baseline(_sga, "one", population=Option(100, low=2), **_GENETIC),
    "pygmo-cmaes": Baseline(
        _cmaes, "one", population=Option(20, low=5), sigma=Option(0.3, low=1e-9, high=1)
    ),
    "pygmo-pso": Baseline(_pso, "one", population=Option(60, low=5)),
    "pygmo-gwo": Baseline(_gwo, "one", population=Option(30, low=3)),
    "pygmo-nsga2": Baseline(_nsga2, "several", population=Option(100, low=8), **_GENETIC),
    "pygmo-nspso": Baseline(_nspso, "several", population=Option(100, low=4)),
    "pygmo-moead": Baseline(
        _moead, "several", population=Option(100, low=6), neighbours=Option(20, low=2)
    ),
}
