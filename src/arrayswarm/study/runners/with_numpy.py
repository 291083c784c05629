"""Runs the algorithms that need no host: the swarms, `minimax` and random search."""

import copy
from dataclasses import fields
from typing import Any

from arrayswarm.describe import describe, own_attributes, own_code, own_methods
from arrayswarm.study.runners.spec import AlgorithmSpec, Attempt, Baseline
from arrayswarm.study.running.objective import Direct, violation
from arrayswarm.swarm.core.hooks import later_hooks
from arrayswarm.swarm.core.settings import Settings

RANDOM_BATCH = 256
_NO_EFFECT = ("pop_size", "gen", "callback")  # on the result of a run in a study


def swarm(settings: Settings) -> AlgorithmSpec:
    settings = copy.copy(settings)
    settings._check()  # as a host does, since a keyword may have been assigned after it was made

    def search(attempt: Attempt) -> None:
        counter, objective = attempt.counter, attempt.counter.objective
        constrained = objective.explicit and objective.n_limits > 0
        run = settings.begin(
            objective.lower,
            objective.upper,
            budget=counter.remaining,
            seed=attempt.seed,
            start=attempt.informed_start() if attempt.start or settings.uses_start else None,
            whole=objective.integer,
            scale=attempt.scale() if settings.decomposed else None,
        )
        guessing = objective.allows_guesses()
        while counter.remaining:
            guessed = run.guess(counter.remaining) if guessing else None
            if guessed is None:
                F, G = counter.evaluate(run.ask(counter.remaining))
                run.tell(F, violation(G) if constrained else None)
            else:  # wrong guesses are dropped before the swarm or the counter learns from them
                F, G = objective.evaluate(guessed)
                right = run.confirm(F, violation(G) if constrained else None)
                counter.record(guessed[:right], F[:right], G[:right])

    return AlgorithmSpec(
        search=search,
        settings=swarm_settings(settings),
        population=settings.population,
        scope="several" if settings.finds_front else "one",
        start=settings.start,
    )


def swarm_settings(settings: Settings) -> dict[str, Any]:
    """Its keywords, and whatever a user's subclass holds and does besides."""
    keywords = {field.name: getattr(settings, field.name) for field in fields(settings)}
    shown = {name: describe(value) for name, value in keywords.items() if name not in _NO_EFFECT}
    if not settings.decomposed:
        del shown["decomposed"]
    taken = [*keywords, *getattr(settings, "_state", ())]
    own = own_attributes(settings, taken) | own_code(own_methods(settings))
    if hooks := later_hooks(settings):  # so that runs in which release 0.2.0 ignored them differ
        shown["hooks"] = hooks
    return {"name": type(settings).__name__, **shown, "own": own}


def minimax() -> AlgorithmSpec:
    from arrayswarm.solver.minimax import minimax as solve

    def search(attempt: Attempt) -> None:
        objective = attempt.counter.objective
        assert isinstance(objective, Direct)
        solve(objective.evaluator, attempt.counter, attempt.rng)

    settings = {"name": "minimax"}
    return AlgorithmSpec(
        search=search, settings=settings, scope="any", uses_derivatives=True, sees_terms=True
    )


def _random(attempt: Attempt) -> None:
    counter, rng = attempt.counter, attempt.rng
    lower, upper = counter.objective.lower, counter.objective.upper
    counter.evaluate(attempt.first_points(RANDOM_BATCH, rng))
    while counter.remaining:
        counter.evaluate(rng.uniform(lower, upper, (RANDOM_BATCH, len(lower))))


BASELINES = {"random": Baseline(_random, "any")}
