"""Statistics on samples in which lower is better, and infinity stands for a run without a value."""

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from arrayswarm._typing import Floats, Integers

ALPHA = 0.05
FEWEST_FOR_INTERVAL = 6  # even the whole range of 5 runs misses the median once in 16 times
MOST_RUNS_FOR_EXACT_TEST = 102  # of both samples; 51 each is a common choice
MOST_PROBLEMS_FOR_EXACT_TEST = 200
RESAMPLES = 2000
# In floating point, two values one step apart can differ by a little less than that step.
_ALMOST = 1 - 1e-6


def quantile(values: ArrayLike, share: float) -> Floats:
    """NumPy's linear quantile along the first axis, but without its NaN beside an infinity."""
    ordered = np.sort(values, axis=0)
    position = share * (len(ordered) - 1)
    low, high = ordered[math.floor(position)], ordered[math.ceil(position)]
    with np.errstate(invalid="ignore"):
        between = low + (high - low) * (position % 1)
    return np.where(np.isinf(high), high, np.where(np.isinf(low), low, between))


def median_interval(values: Floats) -> tuple[float, float]:
    """The closest k-th lowest and k-th highest values that hold the median 95% of the time or more.

    This is true of any distribution. Both are NaN for too small a sample.
    """
    count = len(values)
    if count < FEWEST_FOR_INTERVAL:
        return math.nan, math.nan
    k = np.count_nonzero(stats.binom.cdf(np.arange(count), count, 0.5) <= ALPHA / 2)
    ordered = np.sort(values)
    return float(ordered[k - 1]), float(ordered[-k])


def beats(first: ArrayLike, second: ArrayLike, resolution: float) -> NDArray[np.bool_]:
    """Whether the first is lower by the resolution or more.

    Values are always compared two at a time. Rounding them would part close values at a boundary,
    and grouping them would join distant ones through those between.
    """
    return np.less(np.add(first, _ALMOST * resolution), second)


def outcomes(first: Floats, second: Floats, resolution: float) -> Integers:
    """For each of `first` (a row) against each of `second`: 1 for a win, 0 a tie and -1 a loss."""
    rows = first[:, None]
    return beats(rows, second, resolution).astype(int) - beats(second, rows, resolution)


def vargha_delaney(first: Floats, second: Floats, resolution: float) -> float:
    """Vargha and Delaney's A: the chance that `first` wins a pair, with ties as half."""
    return float(1 + outcomes(first, second, resolution).mean()) / 2


def rank_test(first: Floats, second: Floats, resolution: float) -> float:
    """The two-sided p-value of the Mann-Whitney U test, in which close values tie.

    Each value scores its wins less its losses against all the others, as in Gehan's test. The
    scores do not depend on which sample a value is from, so their permutations give a valid test.
    """
    first, second = sorted((first, second), key=len)
    pooled, n, m = np.concatenate([first, second]), len(first), len(second)
    scores = outcomes(pooled, pooled, resolution).sum(axis=1)
    if not scores.any():
        return 1.0
    if n + m > MOST_RUNS_FOR_EXACT_TEST:
        deviation = math.sqrt(n * m * np.mean(scores**2.0) / (n + m - 1))
        p = 2 * stats.norm.sf((abs(scores[:n].sum()) - 1) / deviation)  # 1 is for continuity
    else:
        steps = scores - scores.min()
        steps //= np.gcd.reduce(steps)
        chances, observed = _sums(tuple(np.sort(steps).tolist()), n), steps[:n].sum()
        p = 2 * min(chances[: observed + 1].sum(), chances[observed:].sum())
    # With many ties the approximation can fall below what any exact test could give.
    return float(np.clip(p, smallest_p(n, m), 1))


@functools.lru_cache(maxsize=256)  # all pairs of samples without ties have the same scores
def _sums(scores: tuple[int, ...], drawn: int) -> Floats:
    """The chance of each sum, from 0 up, of so many of these sorted scores drawn at random."""
    size = sum(scores[-drawn:]) + 1
    ways = np.zeros((drawn + 1, size))  # by how many are drawn, and by their sum
    ways[0, 0] = 1
    for score in scores:
        ways[1:, score:] += ways[:-1, : size - score].copy()
    return ways[drawn] / ways[drawn].sum()


def smallest_p(n: int, m: int) -> float:
    """The rank test's p-value when every run of one sample beats every run of the other."""
    return 2 / math.comb(n + m, n)


def runs_needed(tests: int) -> int:
    """The fewest runs each at which one of so many corrected rank tests can be significant."""
    return next(n for n in itertools.count(1) if smallest_p(n, n) * tests < ALPHA)


def holm(p_values: ArrayLike) -> Floats:
    """Holm's step-down adjustment, in the order given. NaN stands for no test, and stays."""
    p = np.asarray(p_values, dtype=float)
    tests = np.count_nonzero(~np.isnan(p))
    order = np.argsort(p)[:tests]
    adjusted = p.copy()
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(tests, 0, -1))
    return np.minimum(adjusted, 1.0)


def expected_evaluations(hits: Floats, spent: Floats) -> float:
    """Evaluations per success, were each unsuccessful run followed by a new one (ERT)."""
    successes = np.count_nonzero(np.isfinite(hits))
    return float(np.minimum(hits, spent).sum() / successes) if successes else math.inf


def friedman_test(ranks: Floats) -> float:
    """The p-value that no algorithm (column) tends to rank above another.

    The ranks are used as they are: scipy would rank them again, and lose their ties.
    """
    freedom = ranks.shape[1] - 1
    centred = ranks - ranks.mean()
    if not centred.any():
        return 1.0
    statistic = freedom * np.sum(centred.sum(axis=0) ** 2) / np.sum(centred**2)
    return float(stats.chi2.sf(statistic, freedom))


@functools.cache
def sign_test(wins: int, losses: int) -> float:
    """The exact two-sided p-value of so many wins and losses between equals."""
    return float(stats.binomtest(wins, wins + losses).pvalue) if wins + losses else 1.0


class SignedRanks(NamedTuple):
    """Wilcoxon's test: the sums of the ranks of the positive and the negative values, and its p."""

    plus: float
    minus: float
    p: float


def signed_rank_test(differences: ArrayLike) -> SignedRanks:
    """Return Wilcoxon's two-sided signed-rank test. Zeros are left out, and ties share a rank.

    The p-value is exact with ties too: between equals, each rank is as likely to have either sign.
    """
    values = np.asarray(differences, float).round(12)  # so that equal fractions tie
    values = values[values != 0]
    ranks = stats.rankdata(np.abs(values))
    plus, minus = float(ranks[values > 0].sum()), float(ranks[values < 0].sum())
    if len(values) > MOST_PROBLEMS_FOR_EXACT_TEST:
        tail = stats.norm.sf(abs(plus - minus) / math.sqrt(np.sum(ranks**2)))
    else:
        chances = np.ones(1)  # of each sum of doubled ranks, which are whole numbers
        for step in (2 * ranks).astype(int):
            chances = (np.r_[chances, np.zeros(step)] + np.r_[np.zeros(step), chances]) / 2
        tail = chances[: int(2 * min(plus, minus)) + 1].sum()
    return SignedRanks(plus, minus, min(2 * float(tail), 1.0))


def place_intervals(ranks: Floats) -> Integers:
    """Return a row for each column of ranks: the ends of a 95% interval for its place by mean rank.

    The problems (rows) are drawn again with replacement, always from the same seed. Algorithms
    that tie in a draw cover all the places that they share.
    """
    problems, algorithms = ranks.shape
    if problems < FEWEST_FOR_INTERVAL:  # even equals may keep one order on so few
        return np.tile([1, algorithms], (algorithms, 1))
    draws = np.random.default_rng(0).multinomial(problems, [1 / problems] * problems, RESAMPLES)
    ends = []
    for method, share in (("min", ALPHA / 2), ("max", 1 - ALPHA / 2)):
        places = stats.rankdata(draws @ ranks, method, axis=1)
        ends.append(np.quantile(places, share, axis=0, method="inverted_cdf"))
    return np.column_stack(ends).astype(int)


def problems_needed(tests: int) -> int:
    """The fewest problems on which one of so many signed-rank tests can be significant."""
    return next(n for n in itertools.count(1) if 2 / 2**n * tests < ALPHA)
