"""Friedman ranks across problems."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arrayswarm.arrays import Floats
from arrayswarm.report import statistics
from arrayswarm.report.standings import Standing


@dataclass(frozen=True)
class Overall:
    """Algorithms that all ran on the same problems, in order of mean rank."""

    names: list[str]
    problems: list[str]
    places: Floats  # a row per problem and a column per algorithm; ties share their mean
    left_out: list[str]  # the problems or algorithms that lack runs

    @property
    def mean_ranks(self) -> Floats:
        return self.places.mean(axis=0)

    @property
    def too_few_problems(self) -> bool:
        return len(self.problems) < statistics.FEWEST_SAMPLES

    @cached_property
    def p(self) -> float:
        return statistics.friedman_test(self.places)

    @cached_property
    def p_holm(self) -> Floats:
        """Each algorithm against the leader (NaN for itself), corrected over all pairs."""
        pairs = itertools.combinations(range(len(self.names)), 2)
        adjusted = statistics.holm([statistics.mean_rank_test(self.places, *p) for p in pairs])
        return np.concatenate([[np.nan], adjusted[: len(self.names) - 1]])

    @property
    def beaten(self) -> list[bool]:
        """For each algorithm, whether the leader ranks significantly above it."""
        testable = not self.too_few_problems and self.p < statistics.ALPHA
        return [testable and bool(p < statistics.ALPHA) for p in self.p_holm]


def overall(standings: list[Standing]) -> Overall | None:
    """The ranks, given at least two algorithms that ran on the same two problems.

    Friedman's test needs a full table, so where runs are missing either the incomplete problems
    or the incomplete algorithms are left out, whichever keeps more.
    """
    merits = {s.problem.label: {e.name: e.merit for e in s.entries} for s in standings}
    everyone = list(dict.fromkeys(itertools.chain(*merits.values())))
    full_tables = [
        ([problem for problem, row in merits.items() if len(row) == len(everyone)], everyone),
        (list(merits), [name for name in everyone if all(name in row for row in merits.values())]),
    ]
    usable = [table for table in full_tables if min(map(len, table)) > 1]
    if not usable:
        return None
    problems, names = max(usable, key=lambda table: len(table[0]) * len(table[1]))
    places = np.array([statistics.ranks([merits[p][name] for name in names]) for p in problems])
    order = np.argsort(places.mean(axis=0), kind="stable")
    left_out = [p for p in merits if p not in problems] + [n for n in everyone if n not in names]
    return Overall([names[i] for i in order], problems, places[:, order], left_out)
