"""Which solvers `solve` gives a problem to, and in which order."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.built.beams import BeamTable
from arrayswarm.families.base import ArrayProblem
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.mask_error import WORST_MISS
from arrayswarm.solver.assumptions import with_assumptions
from arrayswarm.solver.beams.table import search_beams, unrounded
from arrayswarm.solver.convex.optimum import Proof, convex_optimum
from arrayswarm.solver.minimax import fits, minimax
from arrayswarm.solver.robust import robust_designs
from arrayswarm.solver.subproblem import Budget, Reserving

_NO_MISS = 1e-9  # an excess this small is rounding

# Gives what is left of one budget, to be spent on the points of this evaluator.
Budgets = Callable[[Evaluator], Budget]


class Found(NamedTuple):
    """The variables of the best design or of a front's, as rows; and what is proven of them."""

    points: Floats
    proof: Proof | None = None
    beams: BeamTable | None = None  # of the one design


def best_designs(
    problem: ArrayProblem, budgets: Budgets, rng: np.random.Generator, start: Floats | None
) -> Found:
    """Find the best designs, and say what any proof of them rests on."""
    own, further = problem.evaluator, problem.follow_up()
    is_single = len(own.objectives) == 1
    if is_single and own.model.operating and own.model.operating.scan_step:
        return _with_beams(own, further, budgets, rng, start)
    points, proof, _ = _with_any_errors(own, further, budgets, rng, start)
    return Found(points, proof and with_assumptions(problem, proof, budgets(own)))


def _with_beams(
    own: Evaluator,
    further: Evaluator | None,
    budgets: Budgets,
    rng: np.random.Generator,
    start: Floats | None,
) -> Found:
    """Find the taper without the steps of the phase shifters, and then each beam's codes."""
    (point,) = _with_any_errors(
        unrounded(own), further and unrounded(further), _half_of(budgets, own), rng, start
    ).points
    return Found(point[None], beams=search_beams(further or own, point, budgets(own), rng))


def _half_of(budgets: Budgets, own: Evaluator) -> Budgets:
    reserve = budgets(own).remaining // 2
    return lambda evaluator: Reserving(budgets(evaluator), reserve)


def _with_any_errors(
    own: Evaluator,
    further: Evaluator | None,
    budgets: Budgets,
    rng: np.random.Generator,
    start: Floats | None,
) -> Found:
    """Solve without errors first. What that proves says nothing of the built arrays."""
    if own.specification.errors is None or len(own.objectives) > 1:
        return _searched(own, further, budgets, rng, start)
    if start is None:
        nominal = own.with_errors(None), further and further.with_errors(None)
        (start,) = _searched(*nominal, _half_of(budgets, own), rng, None).points
    return Found(robust_designs(further or own, budgets, rng, start))


def _searched(
    own: Evaluator,
    further: Evaluator | None,
    budgets: Budgets,
    rng: np.random.Generator,
    start: Floats | None,
) -> Found:
    """Take the convex path, or else minimax. Once a mask is met, go on to the `further` problem."""
    proof = None
    for evaluator in filter(None, (further, own)):
        budget = budgets(evaluator)
        if outcome := convex_optimum(evaluator, budget, start):
            start = outcome.x
            proof = outcome.proof
            if further and proof and proof.limit is None:  # the problem's own objective is the mask
                proof = Proof(WORST_MISS, 0.0)
            done = outcome.final and evaluator is (further or own)
            if done or not (budget.remaining and fits(own)):
                return Found(start[None], proof)
            break
    budget = budgets(own)
    points = minimax(own, budget, rng, start)
    if further and budget.remaining and (further.evaluate(points)[1] <= _NO_MISS).all():
        points = minimax(further, budgets(further), rng, points[0])
    return Found(points, proof)
