"""The solver's entry: one design for one objective, and a front for several."""

from contextlib import suppress

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.distances import OVERLAP
from arrayswarm.problems.quantities.mask_samples import sample_count
from arrayswarm.solver.discrete import DiscreteSearch
from arrayswarm.solver.epsilon_constraint import EpsilonConstraint
from arrayswarm.solver.large.search import NormSearch, suits
from arrayswarm.solver.multistart import improve, search
from arrayswarm.solver.subproblem import Budget, OutOfBudget, Subproblem

MAX_VARIABLES = 2_000
_LARGEST_JACOBIAN = 40_000_000
_SQP_SHARE = 0.5  # the most of the budget that is kept for the SQP, after the p-norm search
_NORM_BUDGET = 10_000_000  # pays for several starts of the p-norm search
_MOST_POLISHED = 300  # variables of a line; with more, each step of the SQP takes seconds
_POLISH_JACOBIANS = 300  # the most that its polish may take


def _sqp_fits(evaluator: Evaluator) -> bool:
    """Return whether its dense matrices fit in memory."""
    count = evaluator.encoding.geometry.count
    (width, height) = evaluator.model.size
    rows = max(count, 2 * width * max(2 * height, 1))  # about one for each sidelobe
    if evaluator.mask:
        rows = max(rows, sample_count(evaluator.setup))
    return evaluator.n_var <= MAX_VARIABLES and rows * count <= _LARGEST_JACOBIAN


def _norm_suffices(evaluator: Evaluator) -> bool:
    """Return whether the p-norm search sees all that is asked for."""
    return suits(evaluator) and all(limit.quantity is OVERLAP for limit in evaluator.limits)


def fits(evaluator: Evaluator) -> bool:
    """Return False if the problem needs the SQP and is too large for it."""
    return evaluator.encoding.binary or _norm_suffices(evaluator) or _sqp_fits(evaluator)


def least_budget(evaluator: Evaluator) -> int:
    """Return what `solve` gives it by default, if the problem's own budget is smaller."""
    return _NORM_BUDGET if _norm_suffices(evaluator) else 0


def check_size(evaluator: Evaluator) -> None:
    if not fits(evaluator):
        raise InputError(
            f"this problem, with {evaluator.n_var:,} variables and "
            f"{evaluator.encoding.geometry.count:,} elements, is too large for minimax; choose "
            "another algorithm, such as ilpso"
        )


def minimax(
    evaluator: Evaluator, budget: Budget, rng: np.random.Generator, start: Floats | None = None
) -> Floats:
    """Return the variables of the best design, or of a front's. `start` is polished first."""
    check_size(evaluator)
    if evaluator.encoding.discrete:
        return DiscreteSearch(evaluator, budget, rng).run(start, minimax)
    if len(evaluator.objectives) > 1:
        return EpsilonConstraint(evaluator, budget, rng).run(start)
    subproblem = Subproblem(evaluator, budget)
    given = None if start is None else subproblem.coordinates.of(start)
    if _norm_suffices(evaluator):
        _search_large(subproblem, rng, given)
    else:
        if given is None and suits(evaluator):
            first = NormSearch(subproblem, int(_SQP_SHARE * budget.remaining)).run(rng)
        else:
            drawn = subproblem.coordinates.draw(rng) if given is None else given
            first = subproblem.evaluate(drawn)
        patience = int(np.clip(3000 / evaluator.n_var, 24, 60))  # large problems' descents are dear
        patience *= evaluator.encoding.geometry.patience
        search(subproblem, rng, first, patience, insist=True)
    assert subproblem.best is not None
    return subproblem.best.x[None]


def _search_large(subproblem: Subproblem, rng: np.random.Generator, start: Floats | None) -> None:
    """Run the p-norm search, and polish only a short line: others gain little from minutes."""
    evaluator = subproblem.evaluator
    reserve = 0
    if not evaluator.model.planar and evaluator.n_var <= _MOST_POLISHED and _sqp_fits(evaluator):
        most = int(_SQP_SHARE * subproblem.budget.remaining)
        reserve = min(_POLISH_JACOBIANS * evaluator.n_var, most)
    NormSearch(subproblem, reserve).run(rng, start)
    assert subproblem.best is not None
    subproblem.reserve = max(subproblem.budget.remaining - reserve, 0)
    with suppress(OutOfBudget):
        improve(subproblem, subproblem.best)
