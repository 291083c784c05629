"""Runs the winners of the CEC and BBOB competitions, as the library minionpy implements them."""

import math
from functools import partial
from typing import Any

import minionpy
import numpy as np

from arrayswarm.study.runners.spec import Attempt, Baseline, Option
from arrayswarm.study.running.view import View

_LARGEST = 1e100  # in place of an infinite value: its weights are ratios of differences
_LAST_SEED = 2**31 - 1  # it takes a C int


def _minimize(attempt: Attempt, method: Any, **options: Any) -> None:
    """Run a method in variables scaled to 0..1, since its CMA-ES has one step size for all."""
    counter, view = attempt.counter, View(attempt.counter, takes_constraints=False)
    span = view.upper - view.lower

    def values(shares: list[list[float]]) -> list[float]:
        with counter.guard():  # the library would turn an error into one without its cause
            found = view.evaluate(view.lower + span * np.array(shares))[:, 0]
        return np.fmin(found, _LARGEST).tolist()

    first = None
    if attempt.informed:
        points = attempt.first_points(options.get("population_size", 1), attempt.rng)
        view.evaluate(points[:1])  # its CMA-ES would only begin about that point
        first = ((points - view.lower) / span).tolist()
    box, seed = [(0.0, 1.0)] * len(span), attempt.seed % _LAST_SEED
    method(values, box, first, maxevals=counter.remaining, seed=seed, options=options).optimize()


def _evolution(method: Any, usual_size: Any, attempt: Attempt, population: int | None) -> None:
    """Run a differential evolution whose population shrinks as the budget is spent."""
    size = population or max(round(usual_size(len(attempt.counter.objective.lower))), 10)
    _minimize(attempt, method, population_size=size, x_tol=-1.0)


def _bipop(attempt: Attempt, sigma: float) -> None:
    _minimize(attempt, minionpy.BIPOP_aCMAES, rel_initial_step=sigma)


# Each with its paper's first population for n variables.
_EVOLUTIONS = {
    "lshade": (minionpy.LSHADE, lambda n: 18 * n),
    "jso": (minionpy.jSO, lambda n: 25 * math.log(n) * math.sqrt(n)),
    "lsrtde": (minionpy.LSRTDE, lambda n: 20 * n),
}
BASELINES = {
    name: Baseline(partial(_evolution, *parts), "one", population=Option(None, low=10))
    for name, parts in _EVOLUTIONS.items()
} | {"bipop-cmaes": Baseline(_bipop, "one", sigma=Option(0.3, low=1e-9, high=1))}
