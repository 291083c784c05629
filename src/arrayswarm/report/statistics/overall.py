"""Friedman ranks across problems, and the wins and losses of each pair of algorithms."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.rankings import Ranking, ranks
from arrayswarm.study.records import AlgorithmInfo


@dataclass(frozen=True)
class Overall:
    """Algorithms that all ran on the same problems, in order of mean rank."""

    algorithms: list[AlgorithmInfo]
    rankings: list[Ranking]  # of those problems
    ranks: Floats  # a row per problem and a column per algorithm
    every_ranking: list[Ranking]  # with the problems that are left out
    left_out: list[str]  # the problems or algorithms that lack runs
    missing: int  # planned runs that are not done, on any problem

    @property
    def labels(self) -> list[str]:
        return [algorithm.label for algorithm in self.algorithms]

    @property
    def mean_ranks(self) -> Floats:
        return self.ranks.mean(axis=0)

    @property
    def best(self) -> list[str]:
        """Those with the best mean rank; none if no median is feasible on any problem."""
        if not any(ranking.best for ranking in self.rankings):
            return []
        return list(itertools.compress(self.labels, self.mean_ranks == self.mean_ranks[0]))

    def first_places(self, label: str) -> int:
        return sum(ranking.by_label[label] in ranking.best for ranking in self.rankings)

    @property
    def problems_needed(self) -> int:
        return inference.problems_needed(math.comb(len(self.algorithms), 2))

    @property
    def too_few_problems(self) -> bool:
        return len(self.every_ranking) < self.problems_needed

    def record(self, first: str, second: str) -> tuple[int, int]:
        """One algorithm's wins and losses against another, on all the problems that both ran."""
        wins = losses = 0
        for ranking in self.every_ranking:
            own, other = ranking.by_label.get(first), ranking.by_label.get(second)
            if own and other:
                wins += own.wins(other, ranking.resolution)
                losses += other.wins(own, ranking.resolution)
        return wins, losses

    @cached_property
    def pair_tests(self) -> dict[tuple[str, str], float]:
        """The p-value of each pair, in order of mean rank, corrected over all pairs.

        These are sign tests. A test of mean ranks would depend on who else takes part: among 20
        algorithms, it cannot tell one that wins all of 27 problems from the runner-up.
        """
        pairs = list(itertools.combinations(self.labels, 2))
        adjusted = inference.holm([inference.sign_test(*self.record(*pair)) for pair in pairs])
        return dict(zip(pairs, adjusted.tolist(), strict=True))

    @property
    def p_holm(self) -> Floats:
        """Each algorithm against the leader; NaN for itself."""
        return np.array([self.pair_tests.get((self.labels[0], one), np.nan) for one in self.labels])

    def against(self, focus: str) -> tuple[list[str], list[str]]:
        """Those that one algorithm beats significantly often, and those that beat it.

        It was chosen before the results were known, so the correction is over its own pairs alone.
        """
        records = {other: self.record(focus, other) for other in self.labels if other != focus}
        adjusted = inference.holm([inference.sign_test(*record) for record in records.values()])
        different = list(itertools.compress(records.items(), adjusted < inference.ALPHA))
        above = [other for other, (wins, losses) in different if wins > losses]
        return above, [other for other, _ in different if other not in above]

    @cached_property
    def beaten(self) -> list[str]:
        """Those that the leader beats."""
        records = [self.record(self.labels[0], label) for label in self.labels]
        return [
            label
            for label, (wins, losses), p in zip(self.labels, records, self.p_holm, strict=True)
            if wins > losses and p < inference.ALPHA
        ]


def overall(rankings: list[Ranking], missing: int) -> Overall | None:
    """The ranks, given at least two algorithms that ran on the same two problems.

    Friedman's test needs a full table, so where runs are missing either the incomplete problems
    or the incomplete algorithms are left out, whichever keeps more. An archive is there to rank
    the study's own algorithms, so beside one those are kept if they can be.
    """
    everyone = {entry.label: entry.algorithm for one in rankings for entry in one.entries}
    full_tables = [
        ([one for one in rankings if len(one.entries) == len(everyone)], list(everyone)),
        (rankings, ran_on_all(rankings)),
    ]
    usable = [(kept, labels) for kept, labels in full_tables if min(len(kept), len(labels)) > 1]
    if not usable:
        return None
    own = {label for label, algorithm in everyone.items() if not algorithm.archived}
    if len(own) < len(everyone):
        usable = [table for table in usable if own <= {*table[1]}] or usable
    kept, labels = max(usable, key=lambda table: len(table[0]) * len(table[1]))
    table = np.array([ranks([one.by_label[a] for a in labels], one.resolution) for one in kept])
    order = np.argsort(table.mean(axis=0), kind="stable")
    left_out = [one.problem.label for one in rankings if one not in kept]
    left_out += [label for label in everyone if label not in labels]
    problems = [one.problem for one in kept]
    algorithms = [everyone[labels[index]].on(*problems) for index in order]
    return Overall(algorithms, kept, table[:, order], rankings, left_out, missing)


def ran_on_all(rankings: list[Ranking]) -> list[str]:
    """The algorithms that have runs on each of these problems."""
    labels = dict.fromkeys(label for ranking in rankings for label in ranking.by_label)
    return [label for label in labels if all(label in ranking.by_label for ranking in rankings)]
