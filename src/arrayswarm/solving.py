"""Find the best design of one problem, or its trade-off front."""

import operator
from functools import partial
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError, integer
from arrayswarm.files.problems import load_problem
from arrayswarm.problems.array_problem import ArrayProblem
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.mask_error import WORST_MISS
from arrayswarm.problems.scale import shown_rows
from arrayswarm.solver.convex.optimum import Proof, convex_optimum
from arrayswarm.solver.minimax import fits, least_budget, minimax
from arrayswarm.solver.solution import Front, Solution
from arrayswarm.solver.subproblem import OutOfBudget
from arrayswarm.study.planning.host_objects import unwrapped
from arrayswarm.study.planning.plan import LAST_SEED, plan
from arrayswarm.study.running.counter import BudgetSpent, EvaluationCounter, Progress
from arrayswarm.study.running.monitor import Monitor
from arrayswarm.study.running.objective import Direct

_NO_MISS = 1e-9  # an excess this small is rounding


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
    (job,) = plan([problem], ["minimax" if algorithm is None else algorithm], budget, 1, seed).jobs
    if job.objective.array is None or len(job.objective.objectives) != len(
        posed.evaluator.objectives
    ):
        raise InputError("solve needs the problem's own variables and objectives; use compare")
    if start is not None and not job.spec.sees_terms:
        raise InputError(f"only minimax can polish a start, not {job.algorithm}")
    # Only a user's code can hang. Our own ends by itself, after a step that may be long.
    own_functions = posed.evaluator.specification.own_quantities
    supervise = monitor.supervise if own_functions else operator.call
    with monitor.clock:
        if job.spec.sees_terms:
            budget = job.budget if budget else max(job.budget, least_budget(posed.evaluator))
            counter = EvaluationCounter(Direct(posed.evaluator), budget, monitor)
            search = partial(_search, posed, counter, seed, _start(start, posed))
            with threadpool_limits(1):
                points, spent, proof = supervise(search) or _so_far(monitor.counter)
        else:
            job.spend(monitor, supervise=monitor.supervise)
            points, spent, proof = _so_far(monitor.counter)
        found = job.algorithm, seed, spent, monitor.stopped, proof
        solutions = []
        for point in points:
            if (solution := supervise(partial(Solution, posed, point, *found))) is None:
                raise monitor.no_result()
            solutions.append(solution)
    return Front.of(solutions) if len(posed.evaluator.objectives) > 1 else solutions[0]


def _so_far(counter: EvaluationCounter | None) -> tuple[Floats, int, None]:
    """Return the best point that a counter holds, or points that cover its front."""
    assert counter is not None and counter.objective.array is not None
    points = counter.x[None]
    if counter.front is not None:
        X, F = counter.front.points()
        array = counter.objective.array
        if len(F):
            points = X[shown_rows(F / array.weight, array.specification.objectives)]
    return counter.objective.rounded(points), counter.spent, None


def _search(
    posed: ArrayProblem, counter: EvaluationCounter, seed: int, start: Floats | None
) -> tuple[Floats, int, Proof | None]:
    """The convex path, or else minimax; once a mask is met, minimax again for lower sidelobes."""
    rng, further, proof = np.random.default_rng(seed), posed.follow_up(), None
    for evaluator in filter(None, (further, posed.evaluator)):
        counter = counter.handed_on(Direct(evaluator))
        if outcome := convex_optimum(evaluator, counter, start):
            start, proof = outcome.x, outcome.proof
            possible = proof is None or proof.limit is None
            if further and proof and possible:  # the problem's own objective is the mask
                proof = Proof(WORST_MISS, 0.0)
            done = outcome.final and evaluator is (further or evaluator)
            if done or not (counter.remaining and fits(posed.evaluator)):
                return start[None], counter.spent, proof
            break
    counter = counter.handed_on(Direct(posed.evaluator))
    points = _descend(posed.evaluator, counter, rng, start)
    if further and counter.remaining and (further.evaluate(points)[1] <= _NO_MISS).all():
        counter = counter.handed_on(Direct(further))
        points = _descend(further, counter, rng, points[0])
    return points, counter.spent, proof


def _descend(
    evaluator: Evaluator, counter: EvaluationCounter, rng: np.random.Generator, start: Floats | None
) -> Floats:
    try:
        return minimax(evaluator, counter, rng, start)
    except (BudgetSpent, OutOfBudget):  # the monitor cut the budget in the middle of a step
        return counter.x[None]


def _start(start: Any, posed: ArrayProblem) -> Floats | None:
    if start is None:
        return None
    point, n_var = np.array(getattr(start, "variables", start)), posed.evaluator.n_var
    if point.shape != (n_var,) or point.dtype.kind not in "iuf" or not np.isfinite(point).all():
        raise InputError(f"start must be this problem's {n_var} variables, all finite")
    return np.clip(point, posed.evaluator.lower, posed.evaluator.upper)
