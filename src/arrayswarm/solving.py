"""Find the best design of one problem, or its trade-off front."""

import operator
from contextlib import suppress
from functools import partial
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError, integer
from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.problem_file import load_problem
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.scale import shown_rows
from arrayswarm.solver.choosing import Found, best_designs
from arrayswarm.solver.minimax import least_budget
from arrayswarm.solver.solution import Front, Solution
from arrayswarm.solver.subproblem import OutOfBudget
from arrayswarm.study.planning.host_objects import unwrapped
from arrayswarm.study.planning.plan import LAST_SEED, plan
from arrayswarm.study.running.counter import BudgetSpent, EvaluationCounter, Progress
from arrayswarm.study.running.monitor import Monitor
from arrayswarm.study.running.objective import Direct
from arrayswarm.study.running.run import Job

_OUR_SOLVER = "minimax"


def solve(
    problem: str | PathLike[str] | ArrayProblem,
    *,
    algorithm: Any = None,
    budget: int | None = None,
    seed: int = 0,
    start: ArrayLike | Solution | None = None,
    progress: Progress | None = None,
    time_limit: float | None = None,
) -> Solution | Front:
    """Find the best design of a problem or, for several objectives, a front of designs.

    Args:
        problem: A case name, a problem file, or one of this package's problems in either host.
        algorithm: Any that `compare` takes. By default "minimax", which may stop early.
        budget: The most evaluations to spend; by default, the problem's own.
        seed: The same seed gives the same result.
        start: Variables, or an earlier result, for minimax to polish first.
        progress: Called with the evaluations spent, and the budget.
        time_limit: Seconds after which the search ends, with the best design so far.

    Returns:
        A `Design` that also says how it stands against each requirement, or a sequence of them. One
        that misses a requirement is returned too: look at its `feasible`.
    """
    report = None if progress is None else lambda status: progress(status.spent, status.budget)
    return monitored_solve(problem, algorithm, budget, seed, start, Monitor(time_limit, report))


def monitored_solve(
    problem: Any, algorithm: Any, budget: int | None, seed: int, start: Any, monitor: Monitor
) -> Solution | Front:
    seed = integer("seed", seed, 0, LAST_SEED)
    problem = load_problem(problem) if isinstance(problem, str | PathLike) else problem
    if not isinstance(posed := unwrapped(problem), ArrayProblem):
        raise InputError(
            f"solve takes a case, a problem file or an antenna problem, not {problem!r}"
        )
    evaluator = posed.evaluator
    job = _job(problem, algorithm, budget, seed)
    if job and start is not None:
        raise InputError(f"only minimax can polish a start, not {job.algorithm}")
    # Only a user's code can hang. Our own ends by itself, after a step that may be long.
    supervise = monitor.supervise if evaluator.runs_own_code else operator.call
    with monitor.clock:
        if job:
            job.spend(monitor, supervise=monitor.supervise)
            found = None
        else:
            counter = EvaluationCounter(Direct(evaluator), _budget(budget, posed), monitor)
            with threadpool_limits(1):
                found = supervise(partial(_search, posed, counter, seed, _start(start, posed)))
        assert monitor.counter is not None
        points, proof, beams = found or _so_far(monitor.counter)
        name = job.algorithm if job else _OUR_SOLVER
        history = name, seed, monitor.spent, monitor.stopped, proof, beams
        solutions = []
        for point in points:
            if (solution := supervise(partial(Solution, posed, point, *history))) is None:
                raise monitor.no_result()
            solutions.append(solution)
    return Front.of(solutions) if len(evaluator.objectives) > 1 else solutions[0]


def _job(problem: Any, algorithm: Any, budget: int | None, seed: int) -> Job | None:
    """Return an algorithm's run, as a study plans it; None if our own solver is to be used."""
    posed = unwrapped(problem)
    if algorithm is None and posed is problem and posed.is_unchanged():
        return None
    (job,) = plan([problem], [algorithm or _OUR_SOLVER], budget, 1, seed).jobs
    objective = job.objective
    if objective.array is None or len(objective.objectives) != len(posed.evaluator.objectives):
        raise InputError("solve needs the problem's own variables and objectives; use compare")
    return None if job.spec.sees_terms else job


def _budget(given: int | None, posed: ArrayProblem) -> int:
    if given is not None:
        return integer("budget", given, 1)
    own = posed.case.budget if posed.case else posed.evaluator.budget
    return max(own, least_budget(posed.evaluator))


def _search(
    posed: ArrayProblem, counter: EvaluationCounter, seed: int, start: Floats | None
) -> Found | None:
    """Return what our solvers find; None if the monitor cut the budget in the middle of a step."""

    def budgets(evaluator: Evaluator) -> EvaluationCounter:
        nonlocal counter
        counter = counter.handed_on(Direct(evaluator))
        return counter

    with suppress(BudgetSpent, OutOfBudget):
        return best_designs(posed, budgets, np.random.default_rng(seed), start)
    return None


def _so_far(counter: EvaluationCounter) -> Found:
    """Return the best point that a counter holds, or points that cover its front."""
    assert counter.objective.array is not None
    points = counter.x[None]
    if counter.front is not None:
        X, F = counter.front.points()
        array = counter.objective.array
        if len(F):
            points = X[shown_rows(F / array.weight, array.specification.objectives)]
    return Found(counter.objective.rounded(points))


def _start(start: Any, posed: ArrayProblem) -> Floats | None:
    if start is None:
        return None
    point, n_var = np.array(getattr(start, "variables", start)), posed.evaluator.n_var
    if point.shape != (n_var,) or point.dtype.kind not in "iuf" or not np.isfinite(point).all():
        raise InputError(f"start must be this problem's {n_var} variables, all finite")
    return np.clip(point, posed.evaluator.lower, posed.evaluator.upper)
