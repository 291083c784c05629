"""The fronts in an archive.

On a named case, a run keeps its exact indicators, and the points of its front that `solve` would
show. On any other problem it keeps its whole front, since the scale may depend on the other runs.
Only each algorithm's median run keeps its variables.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from arrayswarm.checks import InputError
from arrayswarm.problems.scale import shown_rows
from arrayswarm.study.indicators import NAMES
from arrayswarm.study.records import ProblemInfo, Run
from arrayswarm.study.yardstick import Yardstick, thins_fronts

_KEPT_BITS = 16  # of the significand of each value in a thinned front


def reduced(problem: ProblemInfo, runs: Sequence[Run]) -> tuple[list[Run], int]:
    """Return one algorithm's runs on a problem as an archive keeps them, and which is the best."""
    measured = all(run.metrics.keys() >= {*NAMES} for run in runs)  # as those of an archive are
    if thins_fronts(problem) and problem.exact_front is None and not measured:
        raise InputError(
            f"the study lacks the reference front of {problem.label!r}; repeat its compare "
            "command, which adds that without doing its runs again"
        )
    yardstick = Yardstick(problem, runs)
    scores = np.nan_to_num([-yardstick.score(run) for run in runs], nan=np.inf)
    order = np.lexsort((scores, np.array([run.violation for run in runs]))).tolist()
    median = order[(len(runs) - 1) // 2]
    kept = [run if k == median else replace(run, front_x=None) for k, run in enumerate(runs)]
    if thins_fronts(problem):
        kept = [_thinned(run, yardstick) for run in kept]
    return kept, order[0]


def _thinned(run: Run, yardstick: Yardstick) -> Run:
    problem, front, points = yardstick.problem, run.front, run.front_x
    assert front is not None
    if len(front):
        rows = shown_rows(front / problem.weight, list(map(problem.quantity, problem.objectives)))
        front, points = front[rows], None if points is None else points[rows]
    if points is None:  # rounded up, so that nothing seems to be attained that was not
        fractions, exponents = np.frexp(front)
        front = np.ldexp(np.ceil(fractions * 2**_KEPT_BITS), exponents - _KEPT_BITS)
    return replace(run, front=front, front_x=points, metrics=run.metrics | yardstick.of(run))
