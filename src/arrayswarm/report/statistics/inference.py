"""Statistics on samples in which lower is better, and infinity stands for a run without a value."""

import functools
import itertools
import math
import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from arrayswarm._typing import Floats

ALPHA = 0.05
FEWEST_FOR_INTERVAL = 6  # even the whole range of 5 runs misses the median once in 16 times
RESAMPLES = 2000
LARGEST_EXACT_SAMPLE = 50
MOST_PERMUTATIONS = 1000


def quantile(values: ArrayLike, share: float) -> Floats:
    """NumPy's linear quantile along the first axis, but without its NaN beside an infinity."""
    ordered = np.sort(values, axis=0)
    position = share * (len(ordered) - 1)
    low, high = ordered[math.floor(position)], ordered[math.ceil(position)]
    with np.errstate(invalid="ignore"):
        between = low + (high - low) * (position % 1)
    return np.where(np.isinf(high), high, np.where(np.isinf(low), low, between))


def median_interval(values: Floats) -> tuple[float, float]:
    """The 95% percentile bootstrap interval of the median; NaN for too small a sample."""
    if len(values) < FEWEST_FOR_INTERVAL:
        return math.nan, math.nan
    with warnings.catch_warnings(action="ignore"):  # scipy's own interval fails on infinities
        medians = stats.bootstrap(
            (np.sort(values),), np.median, n_resamples=RESAMPLES, method="percentile", rng=0
        ).bootstrap_distribution
    return float(quantile(medians, ALPHA / 2)), float(quantile(medians, 1 - ALPHA / 2))


def ranks(keys: Sequence[tuple[float, ...]]) -> Floats:
    """Ranks from 1 in the order of the tuples; equal ones share the mean of their ranks."""
    order = {key: index for index, key in enumerate(sorted(set(keys)))}
    return stats.rankdata([order[key] for key in keys])


def vargha_delaney(first: Floats, second: Floats) -> float:
    """Vargha and Delaney's A: the chance that `first` is the lower of a pair, ties as half."""
    return float(np.mean(first[:, None] < second) + np.mean(first[:, None] == second) / 2)


def rank_test(first: Floats, second: Floats) -> float:
    """The two-sided p-value of the Mann-Whitney U test."""
    _, levels = np.unique(np.concatenate([first, second]), return_inverse=True)
    samples = np.split(levels, [len(first)])
    return _mann_whitney(*(tuple(np.sort(sample).tolist()) for sample in samples))


@functools.lru_cache(maxsize=4096)  # many pairs of a large study interleave in the same way
def _mann_whitney(first: tuple[int, ...], second: tuple[int, ...]) -> float:
    n, m = len(first), len(second)
    distinct = len({*first, *second})
    if distinct == 1:
        return 1.0
    if distinct == n + m and max(n, m) <= LARGEST_EXACT_SAMPLE:
        return float(stats.mannwhitneyu(first, second, method="exact").pvalue)
    if math.comb(n + m, n) <= MOST_PERMUTATIONS and min(n, m) > 1:
        every_order = stats.PermutationMethod(n_resamples=MOST_PERMUTATIONS)
        return float(stats.mannwhitneyu(first, second, method=every_order).pvalue)
    # With many ties the approximation can fall below what any exact test could give.
    approximate = stats.mannwhitneyu(first, second, method="asymptotic").pvalue
    return max(float(approximate), smallest_p(n, m))


def smallest_p(n: int, m: int) -> float:
    """The rank test's p-value when every run of one sample beats every run of the other."""
    return 2 / math.comb(n + m, n)


def runs_needed(tests: int) -> int:
    """The fewest runs each at which one of so many corrected rank tests can be significant."""
    return next(n for n in itertools.count(1) if smallest_p(n, n) * tests < ALPHA)


def holm(p_values: ArrayLike) -> Floats:
    """Holm's step-down adjustment, in the order given."""
    p = np.asarray(p_values, dtype=float)
    order = np.argsort(p)
    adjusted = np.empty_like(p)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1.0)


def expected_evaluations(hits: Floats, spent: Floats) -> float:
    """Evaluations per success, were each unsuccessful run followed by a new one (ERT)."""
    successes = np.count_nonzero(np.isfinite(hits))
    return float(np.minimum(hits, spent).sum() / successes) if successes else math.inf


def friedman_test(places: Floats) -> float:
    """The p-value that none of three or more algorithms (columns) tends to place above another."""
    if np.all(places == places[:, :1]):
        return 1.0
    return float(stats.friedmanchisquare(*places.T).pvalue)


@functools.cache
def sign_test(wins: int, losses: int) -> float:
    """The exact two-sided p-value of so many wins and losses between equals."""
    return float(stats.binomtest(wins, wins + losses).pvalue) if wins + losses else 1.0


def problems_needed(tests: int) -> int:
    """The fewest problems on which one of so many corrected sign tests can be significant."""
    return next(n for n in itertools.count(1) if sign_test(n, 0) * tests < ALPHA)
