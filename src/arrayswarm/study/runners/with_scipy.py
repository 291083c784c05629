"""Runs scipy's differential evolution on a counter."""

import numpy as np
from scipy.optimize import Bounds, differential_evolution

from arrayswarm.study.runners.spec import Attempt, Baseline, Option
from arrayswarm.study.running.counter import View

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
            init=rng.uniform(view.lower, view.upper, (population, len(view.lower))),
            maxiter=attempt.counter.remaining,
            tol=0,
            atol=-1,  # tol=0 alone still stops on a plateau
            polish=False,
            vectorized=True,
            updating="deferred",
            rng=rng,
        )


BASELINES = {
    "scipy-de": Baseline(
        _de,
        "one",
        population=Option(60, low=6),
        strategy=Option("best1bin", names=STRATEGIES),
        CR=Option(0.7, high=1),
    )
}
