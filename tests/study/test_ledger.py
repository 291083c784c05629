import copy
import pickle

import numpy as np
import pytest

from arrayswarm.study.ledger import BudgetSpent, Ledger


class Echo:
    """Its variables are its objectives, followed by two constraints."""

    limits = ("a", "b")

    def __init__(self, n_obj):
        self.objectives = ("f",) * n_obj
        self.lower = np.zeros(n_obj + 2)

    def evaluate(self, X):
        return X[:, :-2].copy(), X[:, -2:].copy()


def spend(ledger, X, rng):
    for batch in np.split(X, np.unique(rng.integers(1, len(X), 30))):
        ledger.evaluate(batch)


@pytest.mark.parametrize("seed", range(10))
def test_the_trace_is_each_improvement_feasible_first(seed):
    rng = np.random.default_rng(seed)
    X = rng.normal(1.5, 1, (400, 3)).round(1)
    X[rng.integers(0, 400, 40), rng.integers(0, 3, 40)] = np.nan
    ledger = Ledger(Echo(1), len(X))
    spend(ledger, X, rng)

    expected = []
    for count, (value, *G) in enumerate(X, 1):
        rank = (sum(max(g, 0) for g in G), value)
        rank = (np.inf, np.inf) if np.isnan(X[count - 1]).any() else rank
        if not expected or rank < expected[-1][:0:-1]:
            expected.append((count, rank[1], rank[0]))
    np.testing.assert_array_equal(ledger.trace, expected)
    np.testing.assert_array_equal(ledger.x, X[expected[-1][0] - 1])


def test_a_trace_may_be_as_long_as_the_run():
    X = np.column_stack([-np.arange(5000.0), np.zeros((5000, 2))])
    ledger = Ledger(Echo(1), 5000)
    spend(ledger, X, np.random.default_rng(0))
    np.testing.assert_array_equal(ledger.trace[:, 1], X[:, 0])


@pytest.mark.parametrize("n_obj", [2, 3])
def test_the_front_is_every_feasible_point_that_none_dominates(n_obj):
    rng = np.random.default_rng(n_obj)
    X = rng.normal(size=(6000, n_obj + 2)).round(1)
    X[::50, 0] = np.nan
    ledger = Ledger(Echo(n_obj), len(X))
    spend(ledger, X, rng)

    F = np.unique(X[(X[:, -2:] <= 0).all(1) & ~np.isnan(X[:, 0]), :-2], axis=0)
    expected = [f for f in F if (f >= F).all(1).sum() == 1]
    points, front = ledger.front.points()
    np.testing.assert_array_equal(np.unique(front, axis=0), expected)
    np.testing.assert_array_equal(points[:, :-2], front)
    assert len(front) == len(expected)


def test_only_the_affordable_rows_are_evaluated():
    shown = []
    ledger = Ledger(Echo(1), 10, lambda *progress: shown.append(progress))
    ledger.charge(7)
    with pytest.raises(BudgetSpent):
        ledger.evaluate(np.column_stack([[5.0, 4, 3, 2, 1], np.zeros((5, 2))]))
    assert ledger.trace.tolist() == [[8, 5, 0], [9, 4, 0], [10, 3, 0]]
    assert shown == [(7, 10), (10, 10)]


def test_derivatives_cannot_overspend():
    ledger = Ledger(Echo(1), 10)
    with pytest.raises(BudgetSpent):
        ledger.charge(11)
    assert ledger.spent == 10


def test_a_ledger_is_never_duplicated():
    ledger = Ledger(Echo(1), 10)
    assert copy.deepcopy([ledger])[0] is ledger
    with pytest.raises(TypeError, match="another process"):
        pickle.dumps(ledger)
