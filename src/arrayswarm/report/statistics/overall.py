"""Friedman ranks across problems."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.rankings import Ranking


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
    def problems_needed(self) -> int:
        return inference.problems_needed(math.comb(len(self.names), 2))

    @property
    def too_few_problems(self) -> bool:
        return len(self.problems) < self.problems_needed

    def record(self, first: int, second: int) -> tuple[int, int]:
        """On how many problems one algorithm places above another, and on how many below."""
        lead = self.places[:, second] - self.places[:, first]
        return int(np.sum(lead > 0)), int(np.sum(lead < 0))

    @cached_property
    def p_holm(self) -> Floats:
        """Each algorithm against the leader (NaN for itself), corrected over all pairs.

        These are sign tests. A test of mean ranks would depend on who else takes part: among 20
        algorithms, it cannot tell one that wins all of 27 problems from the runner-up.
        """
        pairs = itertools.combinations(range(len(self.names)), 2)
        adjusted = inference.holm([inference.sign_test(*self.record(*pair)) for pair in pairs])
        return np.concatenate([[np.nan], adjusted[: len(self.names) - 1]])

    @property
    def beaten(self) -> list[bool]:
        """For each algorithm, whether the leader places above it significantly often."""
        records = [self.record(0, other) for other in range(len(self.names))]
        return [
            wins > losses and bool(p < inference.ALPHA)
            for (wins, losses), p in zip(records, self.p_holm, strict=True)
        ]


def overall(rankings: list[Ranking]) -> Overall | None:
    """The ranks, given at least two algorithms that ran on the same two problems.

    Friedman's test needs a full table, so where runs are missing either the incomplete problems
    or the incomplete algorithms are left out, whichever keeps more.
    """
    merits = {s.problem.label: {e.name: e.merit for e in s.entries} for s in rankings}
    everyone = list(dict.fromkeys(itertools.chain(*merits.values())))
    full_tables = [
        ([problem for problem, row in merits.items() if len(row) == len(everyone)], everyone),
        (list(merits), [name for name in everyone if all(name in row for row in merits.values())]),
    ]
    usable = [table for table in full_tables if min(map(len, table)) > 1]
    if not usable:
        return None
    problems, names = max(usable, key=lambda table: len(table[0]) * len(table[1]))
    places = np.array([inference.ranks([merits[p][name] for name in names]) for p in problems])
    order = np.argsort(places.mean(axis=0), kind="stable")
    left_out = [p for p in merits if p not in problems] + [n for n in everyone if n not in names]
    return Overall([names[i] for i in order], problems, places[:, order], left_out)
