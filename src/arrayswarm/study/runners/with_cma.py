"""pymoo's CMA-ES. It stands apart because importing cma takes every worker over a second."""

from pymoo.algorithms.soo.nonconvex.cmaes import CMAES

from arrayswarm.study.runners.spec import Attempt, Baseline, Option
from arrayswarm.study.runners.with_pymoo import minimize


def _cmaes(attempt: Attempt, population: int, sigma: float) -> None:
    minimize(attempt, CMAES(pop_size=attempt.doubled(population), sigma=sigma))


BASELINES = {
    "pymoo-cmaes": Baseline(
        _cmaes, "one", population=Option(20, low=4), sigma=Option(0.3, low=1e-9, high=1)
    )
}
