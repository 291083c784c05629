"""The solver's entry: one design for one objective, and a front for several."""

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.mask_samples import sample_count
from arrayswarm.solver.discrete import DiscreteSearch
from arrayswarm.solver.epsilon_constraint import EpsilonConstraint
from arrayswarm.solver.multistart import search
from arrayswarm.solver.subproblem import Budget, Subproblem

MAX_VARIABLES = 2_000
_LARGEST_JACOBIAN = 40_000_000


def check_size(evaluator: Evaluator) -> None:
    """The solver's matrices are dense, so it refuses what would not fit in memory."""
    if evaluator.encoding.binary:  # the discrete search needs none of them
        return
    count, (width, height) = evaluator.encoding.geometry.count, evaluator.model.size
    rows = max(count, 2 * width * max(2 * height, 1))  # about one for each sidelobe
    if evaluator.mask:
        rows = max(rows, sample_count(evaluator.setup))
    if evaluator.n_var > MAX_VARIABLES or rows * count > _LARGEST_JACOBIAN:
        raise InputError(
            f"this problem, with {evaluator.n_var:,} variables and {count:,} elements, is too "
            "large for minimax; choose another algorithm, such as ilpso"
        )


def minimax(
    evaluator: Evaluator, budget: Budget, rng: np.random.Generator, start: Floats | None = None
) -> Floats:
    """The variables of the best design, or of a front's, as rows. `start` is polished first."""
    check_size(evaluator)
    if evaluator.encoding.discrete:
        return DiscreteSearch(evaluator, budget, rng).run(start, minimax)
    if len(evaluator.objectives) > 1:
        return EpsilonConstraint(evaluator, budget, rng).run(start)
    subproblem = Subproblem(evaluator, budget)
    first = subproblem.coordinates.draw(rng) if start is None else subproblem.coordinates.of(start)
    patience = int(np.clip(3000 / evaluator.n_var, 24, 60))  # large problems' descents are dear
    search(subproblem, rng, subproblem.evaluate(first), patience, insist=True)
    assert subproblem.best is not None
    return subproblem.best.x[None]
