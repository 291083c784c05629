"""Friedman ranks across problems, and the test of each pair of algorithms across them."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from arrayswarm._typing import Floats, Integers
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.rankings import Ranking, ranks
from arrayswarm.study.records import AlgorithmInfo

SHARES_OF_BUDGET = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)


class Record(NamedTuple):
    """One algorithm against another, on all the problems that both ran."""

    wins: int  # by the median
    losses: int
    r_plus: float  # the signed-rank test of each problem's A - 0.5, which has no unit
    r_minus: float
    p: float
    p_holm: float = math.nan

    @classmethod
    def of(cls, rankings: list[Ranking], first: str, second: str) -> "Record":
        shared = [
            (one.by_label[first], one.by_label[second], one.resolution)
            for one in rankings
            if first in one.by_label and second in one.by_label
        ]
        return cls(
            sum(own.wins(other, resolution) for own, other, resolution in shared),
            sum(other.wins(own, resolution) for own, other, resolution in shared),
            *inference.signed_rank_test(
                [a.advantage(b, resolution) for a, b, resolution in shared]
            ),
        )

    def reversed(self) -> "Record":
        return Record(self.losses, self.wins, self.r_minus, self.r_plus, self.p, self.p_holm)

    @property
    def significant(self) -> bool:
        return self.p_holm < inference.ALPHA

    @property
    def better(self) -> bool:
        return self.significant and self.r_plus > self.r_minus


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

    @cached_property
    def places(self) -> Integers:
        """Each algorithm's place by mean rank: one more than the number with a better one."""
        return 1 + np.sum(self.mean_ranks < self.mean_ranks[:, None], axis=1)

    @cached_property
    def place_intervals(self) -> Integers:
        return inference.place_intervals(self.ranks)

    @cached_property
    def records(self) -> dict[tuple[str, str], Record]:
        """Every pair, both ways round, with Holm's correction over all the pairs.

        A test of mean ranks would depend on who else takes part: among 20 algorithms, it cannot
        tell one that wins all of 27 problems from the runner-up.
        """
        pairs = list(itertools.combinations(self.labels, 2))
        raw = [Record.of(self.every_ranking, *pair) for pair in pairs]
        adjusted = inference.holm([record.p for record in raw])
        found = {}
        for (first, second), record, p_holm in zip(pairs, raw, adjusted.tolist(), strict=True):
            found[first, second] = record._replace(p_holm=p_holm)
            found[second, first] = found[first, second].reversed()
        return found

    def beaten_by(self, label: str) -> list[str]:
        """Return those that an algorithm is significantly better than, in order of mean rank."""
        others = (other for other in self.labels if other != label)
        return [other for other in others if self.records[label, other].better]

    def beating(self, label: str) -> list[str]:
        """Return those that are significantly better than an algorithm."""
        return [other for other in self.labels if label in self.beaten_by(other)]

    @property
    def beaten(self) -> list[str]:
        """Those that the leader beats."""
        return self.beaten_by(self.labels[0])

    @property
    def groups(self) -> list[tuple[int, int]]:
        """The first and last index of each longest row of neighbours of whom no two differ."""
        groups, last = [], 0
        for first in range(len(self.labels)):
            end = max(last, first)
            while end + 1 < len(self.labels) and not any(
                self.records[label, self.labels[end + 1]].significant
                for label in self.labels[first : end + 1]
            ):
                end += 1
            if end > max(last, first):
                groups.append((first, end))
            last = end
        return groups

    @cached_property
    def by_budget(self) -> dict[float, Floats]:
        """The mean ranks after each of some shares of the budget; empty without traces."""
        if not all(ranking.is_traced for ranking in self.rankings):
            return {}

        def ranks_after(share: float, ranking: Ranking) -> Floats:
            evaluations = share * ranking.problem.budget
            entries = [ranking.by_label[label].after(evaluations) for label in self.labels]
            return ranks(entries, ranking.resolution)

        return {
            share: np.mean([ranks_after(share, ranking) for ranking in self.rankings], axis=0)
            for share in SHARES_OF_BUDGET
        }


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
