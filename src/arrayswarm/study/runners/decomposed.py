"""Runs any algorithm for one objective on each subproblem of a front in turn.

The swarms do this by themselves, with the same subproblems, so that they can in a host too.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.study.runners.spec import AlgorithmSpec, Attempt
from arrayswarm.study.running.counter import EvaluationCounter
from arrayswarm.study.running.objective import Objective, violation
from arrayswarm.study.running.restarts import spend_budget
from arrayswarm.swarm.core.decomposition import Decomposition, Subproblem
from arrayswarm.swarm.core.points import VALUE, Points, as_scores
from arrayswarm.swarm.core.search import Task

Scorer = Callable[[Floats], tuple[Floats, Floats]]  # from points to their scores and their G

_SMALLEST_SAMPLE = 20  # points, from which the first subproblem gets its seeds and its scale
_NO_NOTES = np.empty((0, 0))


class Scalarised(Objective):
    """One subproblem. The whole run's counter pays for each of its evaluations."""

    objectives = ("tchebycheff",)

    def __init__(self, subproblem: Subproblem, whole: Objective, score: Scorer) -> None:
        self.lower, self.upper, self.integer = subproblem.lower, subproblem.upper, whole.integer
        self.n_limits = whole.n_limits if whole.explicit else 0
        self._subproblem, self._score = subproblem, score

    def evaluate(self, X: Floats) -> tuple[Floats, Floats]:
        scores, G = self._score(X)
        return np.ascontiguousarray(self._subproblem.scores(scores)[:, VALUE:]), G


def decomposed(inner: AlgorithmSpec, count: int) -> AlgorithmSpec:
    """Return the algorithm for several objectives. `count` is True or the number of subproblems."""
    if inner.scope == "several" or inner.sees_terms:
        raise InputError("it takes several objectives as it is, so it cannot be decomposed")
    size = max(inner.population, _SMALLEST_SAMPLE)

    def search(attempt: Attempt) -> None:
        counter, whole, rng = attempt.counter, attempt.counter.objective, attempt.rng
        task = Task(
            whole.lower,
            whole.upper,
            counter.budget,
            rng,
            objectives=len(whole.objectives),
            whole=whole.integer,
            scale=attempt.scale(),
        )
        plan = Decomposition(task, size, count)

        def score(X: Floats) -> tuple[Floats, Floats]:
            F, G = counter.evaluate(X)
            G = G if whole.explicit else np.empty((len(G), 0))  # a penalty form shows no limits
            scores = as_scores(F, violation(G), _NO_NOTES)
            plan.front.add(Points(X.copy(), scores))
            return scores, G

        score(attempt.first_points(size, rng))
        while counter.remaining:
            subproblem = plan.next(counter.spent)
            budget = max(subproblem.budget, inner.population)
            part = EvaluationCounter(Scalarised(subproblem, whole, score), budget)
            part.remarks = counter.remarks
            spend_budget(inner, part, int(rng.integers(2**31)), subproblem.seeds.x)

    settings = inner.settings | {"decomposed": count}
    return replace(inner, search=search, settings=settings, scope="several")
