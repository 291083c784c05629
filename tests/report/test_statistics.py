import itertools
import math

import numpy as np
import pytest

from arrayswarm.report.statistics import inference

INF = math.inf


def p_by_counting(first, second):
    """Twice the smaller tail of U over every way to split the pooled values."""

    def u(a, b):
        return sum((x < y) + (x == y) / 2 for x in a for y in b)

    pooled = [*first, *second]
    null = np.array(
        [
            u([pooled[i] for i in chosen], np.delete(pooled, chosen))
            for chosen in itertools.combinations(range(len(pooled)), len(first))
        ]
    )
    return min(1, 2 * min(np.mean(null <= u(first, second)), np.mean(null >= u(first, second))))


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


def test_bootstrap_interval_matches_the_binomial_law_of_a_resampled_median():
    # A resample's median is at most the k-th of 7 values with P(Bin(7, k/7) >= 4): 0.010 for k = 1
    # and 0.108 for k = 2. So 2.5% falls on the second value.
    assert inference.median_interval(np.arange(1.0, 8)) == (2, 6)
    assert inference.median_interval(np.array([1, 2, 3, 4, 5, INF, INF])) == (2, INF)
    assert inference.median_interval(np.full(6, 3.0)) == (3, 3)
    assert np.isnan(inference.median_interval(np.arange(5.0))).all()


def test_rank_test_on_separate_samples():
    assert inference.rank_test(np.arange(3), np.arange(3, 6)) == pytest.approx(2 / 20)
    assert inference.rank_test(np.arange(10), np.arange(10, 20)) == pytest.approx(2 / 184_756)
    # The normal approximation would call this one significant, at 0.047.
    assert inference.rank_test(np.zeros(3), np.ones(3)) == pytest.approx(2 / 20)
    assert inference.rank_test(np.zeros(25), np.zeros(25)) == 1


def test_small_rank_tests_agree_with_counting_every_split():
    rng = np.random.default_rng(1)
    for levels in (3, 1000) * 15:
        first, second = (rng.integers(levels, size=rng.integers(2, 6)) for _ in range(2))
        assert inference.rank_test(first, second) == pytest.approx(p_by_counting(first, second))


def test_large_rank_test_with_ties_is_the_corrected_normal_approximation():
    first, second = np.repeat([0, 1], [8, 2]), np.repeat([0, 1], [2, 8])
    u = 8 * 8 + (8 * 2 + 2 * 8) / 2
    variance = 10 * 10 / 12 * (21 - 2 * (10**3 - 10) / (20 * 19))
    z = (u - 50 - 0.5) / math.sqrt(variance)
    assert inference.rank_test(first, second) == pytest.approx(math.erfc(z / math.sqrt(2)))


def test_effect_size_counts_ties_as_half():
    # 1 beats all three; 2 ties one and beats two; 5 beats none.
    assert inference.vargha_delaney(np.array([1, 2, 5]), np.array([2, 3, 4])) == pytest.approx(
        5.5 / 9
    )


def test_holm():
    # In order: 4 x 0.005, 3 x 0.01, 2 x 0.03, and 1 x 0.04 raised to the one before it.
    assert inference.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert inference.holm([0.6, 0.9]).tolist() == [1, 1]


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


def test_sign_test():
    assert inference.sign_test(7, 1) == pytest.approx(2 * (1 + 8) / 2**8)
    assert inference.sign_test(0, 0) == inference.sign_test(3, 3) == 1
    # 2 / 2**n is 0.031 at 6, 0.016 at 7 and 0.00024 at 13.
    assert [inference.problems_needed(tests) for tests in (1, 3, 190)] == [6, 7, 13]
