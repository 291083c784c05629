"""One small problem, and the three ways of running an algorithm on it."""

import numpy as np
import pytest
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from arrayswarm.pymoo import get_algorithm
from arrayswarm.swarm.catalog import get_settings

LOWER, UPPER = np.array([-1.0, 0.0, 2.5, -30.0]), np.array([2.0, 1e-3, 2.5, 10.0])  # one is fixed
SIZE = 12


def bowls(X, objectives=1):
    shares = (X - LOWER) / np.where(UPPER > LOWER, UPPER - LOWER, 1)
    return np.column_stack([((shares - at) ** 2).sum(axis=1) for at in (0.3, 1.0)[:objectives]])


class Recorder:
    """A problem that keeps every point it is asked about, through the hosts' deep copies."""

    def __init__(self, name="pso", function=bowls, constraint=None):
        self.objectives = 2 if name == "mopso" or name.endswith("+decomposed") else 1
        self.function, self.constraint, self.batches = function, constraint, []

    def __deepcopy__(self, memo):
        return self

    def __call__(self, X):
        self.batches.append(np.array(X))
        G = self.constraint(X)[:, None] if self.constraint else np.empty((len(X), 0))
        return self.function(X, self.objectives), G

    @property
    def points(self):
        return np.concatenate(self.batches)


class ForPymoo(Problem):
    def __init__(self, recorder):
        constraints = int(recorder.constraint is not None)
        super().__init__(len(LOWER), recorder.objectives, constraints, xl=LOWER, xu=UPPER)
        self.recorder = recorder

    def _evaluate(self, X, out):
        out["F"], out["G"] = self.recorder(X)


class ForPygmo:
    def __init__(self, recorder):
        self.recorder = recorder

    def fitness(self, x):
        return self.batch_fitness(x)

    def batch_fitness(self, flat):
        return np.hstack(self.recorder(flat.reshape(-1, len(LOWER)))).ravel()

    def get_bounds(self):
        return LOWER, UPPER

    def get_nobj(self):
        return self.recorder.objectives

    def get_nic(self):
        return int(self.recorder.constraint is not None)


def through_ask_and_tell(name, recorder, budget, seed, piece=SIZE, **options):
    settings = get_settings(name, population=SIZE, **options)
    search = settings.begin(LOWER, UPPER, budget=budget, seed=seed)
    while search.spent < budget:
        F, G = recorder(search.ask(min(piece, budget - search.spent)))
        search.tell(F, np.maximum(G, 0).sum(axis=1) if G.size else None)
    best = search.kept()[0]
    return best.x, best.scores[:, 1:]


def through_pymoo(name, recorder, budget, seed, **options):
    algorithm = get_algorithm(name, population=SIZE, **options)
    result = minimize(ForPymoo(recorder), algorithm, ("n_eval", budget), seed=seed)
    return np.atleast_2d(result.X), np.atleast_2d(result.F)


def through_pygmo(name, recorder, budget, seed, **options):
    pg = pytest.importorskip("pygmo")
    from arrayswarm.pygmo import get_algorithm

    population = pg.population(ForPygmo(recorder))
    search = get_settings(name, population=SIZE).begin(LOWER, UPPER, budget=budget, seed=seed)
    for x in search.ask(SIZE):
        population.push_back(x)
    algorithm = pg.algorithm(get_algorithm(name, budget=budget - SIZE, seed=seed, **options))
    population = algorithm.evolve(population)
    assert population.problem.get_fevals() == budget
    if recorder.objectives == 1:
        return population.champion_x[None], population.champion_f[None, :1]
    fitness = population.get_f()
    feasible = (fitness[:, 2:] <= 0).all(axis=1)
    return population.get_x()[feasible], fitness[feasible, :2]


def run(settings, function, lower, upper, budget, seed=0, **more):
    """The batches that an ask and tell loop evaluates, and the search."""
    search, batches = settings.begin(lower, upper, budget=budget, seed=seed, **more), []
    while search.spent < budget:
        batches.append(search.ask(budget - search.spent))
        search.tell(np.reshape(function(batches[-1]), (len(batches[-1]), -1)))
    return batches, search
