import copy
import pickle

import numpy as np
import pytest

from arrayswarm.study.running.counter import BudgetSpent, EvaluationCounter


class Echo:
    """Its variables are its objectives, followed by two constraints."""

    n_limits = 2

    def __init__(self, n_obj):
        self.objectives = ("f",) * n_obj
        self.lower = np.zeros(n_obj + 2)

    def evaluate(self, X):
        return X[:, :-2].copy(), X[:, -2:].copy()


def spend(counter, X, rng):
    for batch in np.split(X, np.unique(rng.integers(1, len(X), 30))):
        counter.evaluate(batch)


@pytest.mark.parametrize("seed", range(10))
def test_the_trace_is_each_improvement_feasible_first(seed):
    rng = np.random.default_rng(seed)
    X = rng.normal(1.5, 1, (400, 3)).round(1)
    X[rng.integers(0, 400, 40), rng.integers(0, 3, 40)] = np.nan
    counter = EvaluationCounter(Echo(1), len(X))
    spend(counter, X, rng)

    expected = []
    for count, (value, *G) in enumerate(X, 1):
        rank = (sum(max(g, 0) for g in G), value)
        rank = (np.inf, np.inf) if np.isnan(X[count - 1]).any() else rank
        if not expected or rank < expected[-1][:0:-1]:
            expected.append((count, rank[1], rank[0]))
    np.testing.assert_array_equal(counter.trace, expected)
    np.testing.assert_array_equal(counter.x, X[expected[-1][0] - 1])


def test_a_trace_may_be_as_long_as_the_run():
    X = np.column_stack([-np.arange(5000.0), np.zeros((5000, 2))])
    counter = EvaluationCounter(Echo(1), 5000)
    spend(counter, X, np.random.default_rng(0))
    np.testing.assert_array_equal(counter.trace[:, 1], X[:, 0])


@pytest.mark.parametrize("n_obj", [2, 3])
def test_the_front_is_every_feasible_point_that_none_dominates(n_obj):
    rng = np.random.default_rng(n_obj)
    X = rng.normal(size=(6000, n_obj + 2)).round(1)
    X[::50, 0] = np.nan
    counter = EvaluationCounter(Echo(n_obj), len(X))
    spend(counter, X, rng)

    F = np.unique(X[(X[:, -2:] <= 0).all(1) & ~np.isnan(X[:, 0]), :-2], axis=0)
    expected = [f for f in F if (f >= F).all(1).sum() == 1]
    points, front = counter.front.points()
    np.testing.assert_array_equal(np.unique(front, axis=0), expected)
    np.testing.assert_array_equal(points[:, :-2], front)
    assert len(front) == len(expected)


def test_only_the_affordable_rows_are_evaluated():
    shown = []
    counter = EvaluationCounter(Echo(1), 10, lambda paid: shown.append((paid.spent, paid.budget)))
    counter.charge(7)
    with pytest.raises(BudgetSpent):
        counter.evaluate(np.column_stack([[5.0, 4, 3, 2, 1], np.zeros((5, 2))]))
    assert counter.trace.tolist() == [[8, 5, 0], [9, 4, 0], [10, 3, 0]]
    assert shown == [(7, 10), (10, 10)]


def test_derivatives_cannot_overspend():
    counter = EvaluationCounter(Echo(1), 10)
    with pytest.raises(BudgetSpent):
        counter.charge(11)
    assert counter.spent == 10


def test_a_ledger_is_never_duplicated():
    counter = EvaluationCounter(Echo(1), 10)
    assert copy.deepcopy([counter])[0] is counter
    with pytest.raises(TypeError, match="another process"):
        pickle.dumps(counter)
