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
from arrayswarm.solver.beams.table import Table, search_beams, unrounded
from arrayswarm.solver.convex.optimum import Proof, convex_optimum
from arrayswarm.solver.minimax import fits, minimax
from arrayswarm.solver.robust import robust_designs
from arrayswarm.solver.subproblem import Budget, Reserving

_NO_MISS = 1e-9  # an excess this small is rounding
_MOST_TABLES = 4
_LEAST_FOR_A_TABLE = 1000  # evaluations
_FURTHER = 1.3  # times a table's miss, by which the next taper stays inside that limit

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
    """Find the taper without the steps of the phase shifters, and then each beam's codes.

    The steps may push that taper over a limit, which the next attempt then stays further from.
    """
    judge = further or own
    smooth = unrounded(judge)
    problems = unrounded(own), further and smooth
    tables: list[Table] = []
    while len(tables) < _MOST_TABLES:
        (point,) = _with_any_errors(*problems, _half_of(budgets, own), rng, start).points
        tables.append(search_beams(judge, point, _half_of(budgets, own)(own), rng))
        misses = np.maximum(tables[-1].excess, 0)
        is_within_reach = (smooth.evaluate(point[None])[1] <= _NO_MISS).all()
        if not (misses.any() and is_within_reach and budgets(own).remaining > _LEAST_FOR_A_TABLE):
            break
        smooth = smooth.changed(specification=smooth.specification.tightened(_FURTHER * misses))
        problems = smooth, None
    best = min(tables, key=lambda table: table.rank)
    return Found(best.point[None], beams=best.beams)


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
