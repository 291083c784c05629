"""A problem's values at fixed points, which show whether two studies mean the same by it."""

from dataclasses import replace

import numpy as np

from arrayswarm.study.records import ProblemInfo
from arrayswarm.study.running.objective import Direct, Objective, violation

_PRIMES = 2, 3, 5, 7
_NEAR = 0.1  # of the way from the informed point to a scattered one


def fingerprinted(problem: ProblemInfo, objective: Objective) -> ProblemInfo:
    """Return the problem with its fingerprint. A user's own objective is not called for this."""
    has_own_code = problem.own_quantities or "build" in problem.settings
    users_own = has_own_code and not problem.source  # only a named case has a source
    if users_own or not isinstance(objective, Direct):
        return problem
    # Square roots are the same on every processor and in every NumPy; random numbers may not be.
    shares = np.sqrt(np.outer(_PRIMES, np.arange(1.0, problem.n_var + 1) ** 3)) % 1
    scattered = objective.lower + shares * (objective.upper - objective.lower)
    start = objective.evaluator.start
    points = np.vstack([scattered, start + _NEAR * (scattered - start)])
    F, G = objective.evaluate(objective.rounded(points))
    return replace(problem, fingerprint=[*F.ravel().tolist(), *violation(G).tolist()])
