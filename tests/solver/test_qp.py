"""One step of the descent, by arithmetic and against a general solver."""

import numpy as np
import pytest
from pytest import approx

from arrayswarm.problems.quantities.derivatives import Terms
from arrayswarm.solver.qp import ELASTIC, solve_qp


def test_a_step_down_one_slope():
    # t = 3 d, so t + t²/2 + 2 d²/2 is least at d = -3/11.
    free = Terms(np.empty(0), np.empty((0, 1)))
    step = solve_qp(np.array([[2.0]]), 2.0, free, [Terms(np.array([5.0]), np.array([[6.0]]))])
    assert (*step.move, step.gain, step.excess) == approx((-3 / 11, 9 / 11, 0))


@pytest.mark.parametrize("seed", range(8))
def test_random_programmes_match_cvxpy(seed):
    cvxpy = pytest.importorskip("cvxpy")
    rng = np.random.default_rng(seed)
    root, size = rng.normal(size=(4, 4)) + 3 * np.eye(4), rng.uniform(0.5, 2)
    objective, limit, box = (
        Terms(rng.uniform(*values, count), rng.normal(size=(count, 4)))
        for values, count in (((0, 1), 6), ((-0.5, 0.1 * seed), 7), ((-0.3, 0), 3))
    )
    d, t, s = cvxpy.Variable(4), cvxpy.Variable(), cvxpy.Variable(nonneg=True)
    held = [
        (objective.values - objective.values.max() + objective.jacobian @ d) / size <= t,
        limit.values + limit.jacobian @ d <= s,
        box.values + box.jacobian @ d <= 0,
    ]
    cost = t + t**2 / 2 + cvxpy.sum_squares(root.T @ d) / 2 + ELASTIC * (s + s**2 / 2)
    cvxpy.Problem(cvxpy.Minimize(cost), held).solve(solver="CLARABEL")

    step = solve_qp(root @ root.T, size, box, [objective, limit])
    assert [*step.move, step.gain, step.excess] == approx([*d.value, -t.value, s.value], abs=1e-4)
    for ours, theirs in zip(step.multipliers, held[:2], strict=True):
        assert ours == approx(theirs.dual_value, abs=1e-2)
