import itertools
import math

import numpy as np
import pytest
from scipy import stats

from arrayswarm.report.statistics import inference

INF = math.inf


def p_by_counting(first, second, resolution=0):
    """Twice the smaller tail of wins less losses, over every way to split the pooled values."""

    def lead(a, b):
        return sum(np.sign(y - x) for x in a for y in b if abs(x - y) >= resolution)

    pooled, observed = [*first, *second], lead(first, second)
    null = np.array(
        [
            lead([pooled[i] for i in chosen], np.delete(pooled, chosen))
            for chosen in itertools.combinations(range(len(pooled)), len(first))
        ]
    )
    return min(1, 2 * min(np.mean(null <= observed), np.mean(null >= observed)))


def test_quantiles_are_numpys_on_finite_values():
    rng = np.random.default_rng(0)
    for size, share in itertools.product(range(1, 12), (0, 0.25, 0.5, 0.75, 1)):
        values = rng.normal(size=(size, 3))
        assert inference.quantile(values, share) == pytest.approx(np.quantile(values, share, 0))


@pytest.mark.parametrize(
    ("values", "median"),
    [([1, 2, INF], 2), ([1, INF], INF), ([INF, INF], INF), ([-INF, 3], -INF), ([-INF, INF], INF)],
)
def test_medians_beside_infinities(values, median):
    assert inference.quantile(values, 0.5) == median


@pytest.mark.parametrize("runs", [6, 7, 8, 9, 10, 25, 51])
def test_the_interval_covers_what_it_says_and_is_no_wider_than_it_must_be(runs):
    def coverage(low, high):  # the chance that the median lies between these sorted values
        return sum(math.comb(runs, below) for below in range(low + 1, high + 1)) / 2**runs

    low, high = map(int, inference.median_interval(np.arange(runs)[::-1]))
    assert coverage(low, high) >= 0.95 > coverage(low + 1, high - 1)


def test_the_interval_of_few_or_infeasible_runs():
    assert inference.median_interval(np.array([1, 2, 3, 4, 5, INF, INF])) == (1, INF)
    assert np.isnan(inference.median_interval(np.arange(5.0))).all()


def test_rank_test_on_separate_samples():
    assert inference.rank_test(np.arange(10), np.arange(10, 20), 0) == pytest.approx(2 / 184_756)
    # The normal approximation would call this one significant, at 0.047.
    assert inference.rank_test(np.zeros(3), np.ones(3), 0) == pytest.approx(2 / 20)
    assert inference.rank_test(np.zeros(25), np.zeros(25), 0) == 1


@pytest.mark.parametrize("resolution", [0, 0.3, 1.5])
def test_small_rank_tests_agree_with_counting_every_split(resolution):
    rng = np.random.default_rng(1)
    for digits in (0, 9) * 15:
        first, second = (rng.normal(at, 1, rng.integers(1, 7)).round(digits) for at in (0, 1))
        p = inference.rank_test(first, second, resolution)
        assert p == pytest.approx(p_by_counting(first, second, resolution))


@pytest.mark.parametrize(
    ("sizes", "digits", "method"),
    [((25, 25), 9, "exact"), ((10, 51), 9, "exact"), ((80, 60), 0, "asymptotic")],
)
def test_large_rank_tests_are_scipys(sizes, digits, method):
    rng = np.random.default_rng(2)
    first, second = (rng.normal(i / 2, 1, n).round(digits) for i, n in enumerate(sizes))
    expected = stats.mannwhitneyu(first, second, method=method).pvalue
    assert inference.rank_test(first, second, 1e-12) == pytest.approx(expected)


@pytest.mark.parametrize("runs", [12, 60])
def test_equal_samples_are_seldom_told_apart_when_many_values_tie(runs):
    samples = np.random.default_rng(3).exponential(0.01, (1000, 2, runs))
    alarms = [inference.rank_test(first, second, 0.01) < 0.05 for first, second in samples]
    assert 0.02 < np.mean(alarms) < 0.064  # 0.05, and two standard errors


def test_effect_size_counts_ties_as_half():
    # 1 beats all three; 2.05 ties one and beats two; 5 beats none.
    chance = inference.vargha_delaney(np.array([1, 2.05, 5]), np.array([2, 3, 4]), 0.1)
    assert chance == pytest.approx(5.5 / 9)


def test_holm():
    # In order: 4 x 0.005, 3 x 0.01, 2 x 0.03, and 1 x 0.04 raised to the one before it.
    assert inference.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert inference.holm([0.6, 0.9]).tolist() == [1, 1]
    assert inference.holm([math.nan, 0.01]) == pytest.approx([math.nan, 0.01], nan_ok=True)


def test_runs_needed():
    # 2 / C(2n, n) is 0.1, 0.029, 0.0079, 0.0022, 0.00058 and 0.00016 for n from 3 to 8.
    assert [inference.runs_needed(tests) for tests in (1, 3, 6, 10, 190)] == [4, 5, 5, 6, 8]


def test_expected_evaluations():
    spent = np.full(4, 1000.0)
    assert inference.expected_evaluations(np.array([100, 300, INF, INF]), spent) == 2400 / 2
    assert inference.expected_evaluations(np.full(4, INF), spent) == INF


def test_friedman():
    places = np.array([[1, 2, 3]] * 4 + [[2, 1, 3], [1, 3, 2]], float)
    chi_square = 12 / (6 * 3 * 4) * (7**2 + 12**2 + 17**2) - 3 * 6 * 4
    assert inference.friedman_test(places) == pytest.approx(math.exp(-chi_square / 2))
    assert inference.friedman_test(np.full((6, 3), 2.0)) == 1
    tied = np.vstack([places, [1.5, 1.5, 3]])
    assert inference.friedman_test(tied) == pytest.approx(stats.friedmanchisquare(*tied.T).pvalue)


def test_sign_test():
    assert inference.sign_test(7, 1) == pytest.approx(2 * (1 + 8) / 2**8)
    assert inference.sign_test(0, 0) == inference.sign_test(3, 3) == 1
    # 2 / 2**n is 0.031 at 6, 0.016 at 7 and 0.00024 at 13.
    assert [inference.problems_needed(tests) for tests in (1, 3, 190)] == [6, 7, 13]
