"""Runs the algorithms that need no host: the swarms, `minimax` and random search."""

from dataclasses import fields
from typing import cast

from arrayswarm.describe import describe
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.study.runners.spec import AlgorithmSpec, Attempt, Baseline
from arrayswarm.study.running.objective import violation
from arrayswarm.swarm.core.settings import Settings

RANDOM_BATCH = 256


def swarm(settings: Settings) -> AlgorithmSpec:
    def search(attempt: Attempt) -> None:
        counter, objective = attempt.counter, attempt.counter.objective
        constrained = objective.explicit and bool(objective.limits)
        flight = settings.begin(
            objective.lower,
            objective.upper,
            budget=counter.remaining,
            seed=attempt.seed,
            start=objective.start,
        )
        while counter.remaining:
            F, G = counter.evaluate(flight.ask(counter.remaining))
            flight.tell(F, violation(G) if constrained else None)

    options = {field.name: describe(getattr(settings, field.name)) for field in fields(settings)}
    return AlgorithmSpec(
        search=search,
        settings={"name": type(settings).__name__, **options},
        population=settings.population,
        scope="several" if settings.multi_objective else "one",
    )


def minimax() -> AlgorithmSpec:
    from arrayswarm.solver.minimax import minimax as solve

    def search(attempt: Attempt) -> None:
        solve(cast(Evaluator, attempt.counter.objective), attempt.counter, attempt.rng)

    settings = {"name": "minimax"}
    return AlgorithmSpec(
        search=search, settings=settings, scope="any", uses_derivatives=True, sees_terms=True
    )


def _random(attempt: Attempt) -> None:
    counter, rng = attempt.counter, attempt.rng
    lower, upper = counter.objective.lower, counter.objective.upper
    while counter.remaining:
        counter.evaluate(rng.uniform(lower, upper, (RANDOM_BATCH, len(lower))))


BASELINES = {"random": Baseline(_random, "any")}
