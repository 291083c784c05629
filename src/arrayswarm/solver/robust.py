"""The search under random errors: find the design without them, and then move it to suit them."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.problems.checking.tolerance import is_costly
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.solver.minimax import fits, minimax
from arrayswarm.solver.sqp import descend
from arrayswarm.solver.subproblem import Budget, OutOfBudget, Subproblem

# A descent partly learns its draws instead of the errors that they stand for. The mean of several
# descents, each with draws of its own, keeps less of that.
_DESCENTS = 8
_DRAWS = 3_000
_COSTLY_DRAWS = 500
_FIRST_STEPS, _LATER_STEPS = 40, 8
_SAFETY = 3  # standard errors of the share, by which the search aims above the confidence


def robust_designs(
    evaluator: Evaluator,
    budgets: Callable[[Evaluator], Budget],
    rng: np.random.Generator,
    nominal: Floats,
) -> Floats:
    """Return the variables of the best design under errors, from the best one without them."""
    if evaluator.encoding.discrete or not fits(evaluator):
        wary = _wary(evaluator, _COSTLY_DRAWS, rng)
        return minimax(wary, budgets(wary), rng, nominal)
    costly = is_costly(evaluator.design(nominal)) or evaluator.specification.own_quantities

    def descended(starts: list[Floats], steps: int) -> Floats:
        wary = _wary(evaluator, _COSTLY_DRAWS if costly else _DRAWS, rng)
        subproblem = Subproblem(wary, budgets(wary))
        with suppress(OutOfBudget):
            first = min(map(subproblem.evaluate, starts), key=lambda point: point.rank)
            descend(subproblem, first, max_steps=steps, restarts=1)
        return starts[0] if subproblem.best is None else subproblem.best.z

    coordinates = Subproblem(evaluator, budgets(evaluator)).coordinates
    # The nominal optimum may be too delicate to start from, as a superdirective one is.
    found = [descended([coordinates.of(nominal), coordinates.of(evaluator.start)], _FIRST_STEPS)]
    while len(found) < _DESCENTS:
        found.append(descended([np.mean(found, axis=0)], _LATER_STEPS))
    mean = coordinates.point(coordinates.repaired(np.mean(found[1:], axis=0)))[None]
    _, excess = evaluator.with_errors(None).evaluate(mean)
    # A mean may break a limit that is not convex.
    return mean if (excess <= 0).all() else coordinates.point(found[-1])[None]


def _wary(evaluator: Evaluator, draws: int, rng: np.random.Generator) -> Evaluator:
    """Return the problem with so many new draws, and with room for fresh ones to come out worse."""
    errors = evaluator.specification.errors
    assert errors is not None
    share = errors.confidence
    room = _SAFETY * math.sqrt(share * (1 - share) / draws) if evaluator.limits else 0.0
    confidence = share + min(room, (1 - share) / 2)
    seed = (int(rng.integers(2**32)), 1)  # a pair, so never that of a check
    return evaluator.with_errors(replace(errors, draws=draws, confidence=confidence, seed=seed))
