"""Find the best design of one problem, or its trade-off front."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from arrayswarm._typing import Floats
from arrayswarm.antenna.design import Design
from arrayswarm.checks import InputError, integer
from arrayswarm.files.problems import load_problem
from arrayswarm.problems.array_problem import ArrayProblem
from arrayswarm.problems.checking.cautions import cautions
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.mask_error import WORST_MISS
from arrayswarm.problems.scale import on_own_scale, real_points
from arrayswarm.solver.convex.optimum import Proof, convex_optimum
from arrayswarm.solver.minimax import fits, least_budget, minimax
from arrayswarm.solver.subproblem import OutOfBudget
from arrayswarm.study.planning.host_objects import unwrapped
from arrayswarm.study.planning.plan import LAST_SEED, plan
from arrayswarm.study.running.counter import BudgetSpent, EvaluationCounter, Progress
from arrayswarm.study.running.monitor import Monitor
from arrayswarm.study.running.objective import Direct

_NO_MISS = 1e-9  # an excess this small is rounding
_MOST_POINTS = 100  # of a front


class Solution(Design):
    """A design, how it was found, and whether it meets each of its problem's requirements."""

    def __init__(
        self,
        problem: ArrayProblem,
        variables: Floats,
        algorithm: str,
        seed: int,
        evaluations: int,
        stopped: str | None = None,
        proof: Proof | None = None,
    ) -> None:
        vars(self).update(vars(problem.design(variables)))
        self.problem, self.variables = problem, variables
        self.algorithm, self.seed, self.evaluations = algorithm, seed, evaluations
        self.stopped, self.proof = stopped, proof
        verification = problem.evaluator.verify(self)
        self.requirements, self.quantities = verification.requirements, verification.quantities
        self.feasible = all(requirement.met for requirement in self.requirements)

    @property
    def bound(self) -> float | None:
        """No design that meets the requirements has a better objective; None without a proof."""
        objective = self.problem.evaluator.specification.objectives[0]
        if self.proof and self.proof.quantity is objective:
            return self.proof.bound
        return 0.0 if self.proof and objective.about == "mask" and self.feasible else None

    @property
    def impossible(self) -> bool:
        """Whether it is proven that no design meets the requirements."""
        return self.proof is not None and self.proof.limit is not None

    @property
    def warnings(self) -> list[str]:
        """What the figures alone would not make plain."""
        return cautions(self, self.measure(), self.problem.evaluator.mask)


@dataclass(frozen=True, eq=False)
class Front(Sequence[Solution]):
    """Solutions of which none beats another in every objective, in order of the first."""

    solutions: tuple[Solution, ...]

    def __len__(self) -> int:
        return len(self.solutions)

    def __getitem__(self, index: Any) -> Any:
        return self.solutions[index]

    @property
    def objectives(self) -> tuple[str, ...]:
        return self.solutions[0].problem.evaluator.objectives

    @property
    def values(self) -> Floats:
        """A row for each solution and a column for each objective, in its natural sign."""
        return np.array([[one.quantities[name] for name in self.objectives] for one in self])

    @property
    def knee(self) -> int:
        """The index of the best compromise: the least sum of objectives, each scaled to 0..1."""
        quantities = self[0].problem.evaluator.specification.objectives
        front = self.values * [one.sign for one in quantities]
        sums = on_own_scale(front, quantities).sum(axis=1)
        return int(np.where(real_points(front, quantities), sums, np.inf).argmin())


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
    """The best design that can be found or, for several objectives, a `Front` of them.

    Args:
        problem: A case name, a problem file, or one of this package's problems in either host.
        algorithm: Any that `compare` takes. By default "minimax", which may stop early.
        budget: The most evaluations to spend; by default, the problem's own.
        seed: The same seed gives the same result.
        start: Variables, or an earlier result, for minimax to polish first.
        progress: Called with the evaluations spent, and the budget.
        time_limit: Seconds after which the search ends, with the best design so far.

    A design that misses a requirement is returned too: look at its `feasible`.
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
    first_objective, *others = posed.evaluator.objectives
    solutions.sort(key=lambda one: one.quantities[first_objective])
    return Front(tuple(solutions)) if others else solutions[0]


def _so_far(counter: EvaluationCounter | None) -> tuple[Floats, int, None]:
    """Return the best point that a counter holds, or points that cover its front."""
    assert counter is not None and counter.objective.array is not None
    points = counter.x[None]
    if counter.front is not None:
        X, F = counter.front.points()
        array = counter.objective.array
        if len(F):
            points = X[_spread(on_own_scale(F / array.weight, array.specification.objectives))]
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


def _spread(points: Floats) -> list[int]:
    """Rows that cover a large front evenly: each next one is the farthest from those before."""
    chosen = [0]
    distances = np.linalg.norm(points - points[0], axis=1)
    while len(chosen) < _MOST_POINTS and distances.max() > 0:
        chosen.append(int(distances.argmax()))
        distances = np.minimum(distances, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return chosen
