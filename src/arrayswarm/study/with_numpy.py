"""Runs the algorithms that need no host: the swarms, `minimax` and random search."""

from dataclasses import fields
from typing import cast

from arrayswarm.problems.synthesis import Synthesis
from arrayswarm.study.contender import Attempt, Baseline, Contender
from arrayswarm.study.describe import describe
from arrayswarm.study.objective import violation
from arrayswarm.swarm.settings import Settings

RANDOM_BATCH = 256


def swarm(settings: Settings) -> Contender:
    def search(attempt: Attempt) -> None:
        ledger, objective = attempt.ledger, attempt.ledger.objective
        constrained = objective.explicit and bool(objective.limits)
        flight = settings.begin(
            objective.lower,
            objective.upper,
            budget=ledger.remaining,
            seed=attempt.seed,
            start=objective.start,
        )
        while ledger.remaining:
            F, G = ledger.evaluate(flight.ask(ledger.remaining))
            flight.tell(F, violation(G) if constrained else None)

    options = {field.name: describe(getattr(settings, field.name)) for field in fields(settings)}
    return Contender(
        search=search,
        settings={"name": type(settings).__name__, **options},
        population=settings.population,
        scope="several" if settings.multi_objective else "one",
    )


def minimax() -> Contender:
    from arrayswarm.solver.minimax import minimax as solve

    def search(attempt: Attempt) -> None:
        solve(cast(Synthesis, attempt.ledger.objective), attempt.ledger, attempt.rng)

    settings = {"name": "minimax"}
    return Contender(search=search, settings=settings, scope="any", uses_derivatives=True)


def _random(attempt: Attempt) -> None:
    ledger, rng = attempt.ledger, attempt.rng
    lower, upper = ledger.objective.lower, ledger.objective.upper
    while ledger.remaining:
        ledger.evaluate(rng.uniform(lower, upper, (RANDOM_BATCH, len(lower))))


BASELINES = {"random": Baseline(_random, "any")}
