"""Runs scipy's differential evolution and SLSQP."""

import functools
import warnings

import numpy as np
from scipy.optimize import Bounds, differential_evolution, minimize

from arrayswarm._typing import Floats
from arrayswarm.study.runners.spec import Attempt, Baseline, Option
from arrayswarm.study.running.view import View

_MARGIN = 2e-6  # SLSQP ends up to 1e-6 outside a constraint, which would not be feasible
STRATEGIES = tuple(
    mutation + crossover
    for mutation in ("best1", "rand1", "randtobest1", "currenttobest1", "best2", "rand2")
    for crossover in ("bin", "exp")
)


def _de(attempt: Attempt, population: int, strategy: str, CR: float) -> None:
    # scipy evaluates constraints apart from the objective, which would make two evaluations of one.
    view, rng = View(attempt.counter, takes_constraints=False), attempt.rng
    with np.errstate(invalid="ignore", over="ignore"):  # its convergence test meets infinite values
        differential_evolution(
            lambda columns: view.evaluate(columns.T)[:, 0].copy(),
            Bounds(view.lower, view.upper),
            strategy=strategy,
            recombination=CR,
            init=attempt.first_points(population, rng),
            maxiter=attempt.counter.remaining,
            tol=0,
            atol=-1,  # tol=0 alone still stops on a plateau
            polish=False,
            vectorized=True,
            updating="deferred",
            rng=rng,
        )


def _slsqp(attempt: Attempt) -> None:
    """One local search, in variables scaled to 0..1, which its first step takes for granted."""
    view = View(attempt.counter, takes_constraints=True)
    span = view.upper - view.lower

    @functools.lru_cache(maxsize=1)  # scipy asks for the objective's and the constraints' apart
    def jacobian(*shares: float) -> Floats:
        return view.gradient(view.lower + span * shares) * span

    def values(shares: Floats) -> Floats:
        return view.at(view.lower + span * shares)

    limits = {
        "type": "ineq",
        "fun": lambda z: -values(z)[1:] - _MARGIN,
        "jac": lambda z: -jacobian(*z)[1:],
    }
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        minimize(
            lambda z: values(z)[0],
            (attempt.first_points(1, attempt.rng)[0] - view.lower) / span,
            jac=lambda z: jacobian(*z)[0],
            method="SLSQP",
            bounds=Bounds(0, 1),
            constraints=[limits] if view.n_constraints else [],
            options={"maxiter": attempt.counter.remaining},
        )


BASELINES = {
    "scipy-slsqp": Baseline(_slsqp, "one"),
    "scipy-de": Baseline(
        _de,
        "one",
        population=Option(60, low=6),
        strategy=Option("best1bin", names=STRATEGIES),
        CR=Option(0.7, high=1),
    ),
}
