"""How the algorithms stand on each problem: their order, and which differences are real."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.entries import Difference, Entry
from arrayswarm.report.statistics.targets import Targets, front_targets, targets
from arrayswarm.study.records import ProblemInfo, Results, Run
from arrayswarm.study.yardstick import Yardstick

INDICATOR_RESOLUTION = 1e-4  # of objectives scaled from 0 to 1: about 0.01 dB in a range of 50 dB
HYPERVOLUME = Quantity("Hypervolume", maximize=True, resolution=INDICATOR_RESOLUTION)
IGD_PLUS = Quantity("IGD+", resolution=INDICATOR_RESOLUTION)
EPSILON = Quantity("Epsilon", resolution=INDICATOR_RESOLUTION)


@dataclass(frozen=True, eq=False)
class Ranking:
    """The algorithms on one problem by one measure, best first."""

    problem: ProblemInfo
    measure: Quantity
    resolution: float  # closer results are a tie
    entries: list[Entry]
    missing: Counter[str]  # how many planned runs each algorithm has yet to do
    absent: list[str]  # the study's algorithms that have no runs here
    declined: list[str]  # those of them that cannot take this problem
    yardstick: Yardstick | None = None  # for several objectives

    @property
    def leader(self) -> Entry:
        return self.entries[0]

    @cached_property
    def by_label(self) -> dict[str, Entry]:
        return {entry.label: entry for entry in self.entries}

    @property
    def pairs(self) -> int:
        return math.comb(len(self.entries), 2)

    def place(self, entry: Entry) -> int:
        return 1 + sum(other.places_above(entry, self.resolution) for other in self.entries)

    @cached_property
    def best(self) -> list[Entry]:
        """Those with the best feasible median, or one that ties with it."""
        return [e for e in self.entries if e.median < math.inf and self.place(e) == 1]

    @cached_property
    def differences(self) -> dict[tuple[Entry, Entry], Difference]:
        """Every pair, both ways round. The leader is known only afterwards, so all pairs count."""
        pairs = list(itertools.combinations(self.entries, 2))
        raw = [Difference.of(first, second, self.resolution) for first, second in pairs]
        adjusted = inference.holm([difference.p for difference in raw])
        found = {}
        for (first, second), difference, p_holm in zip(pairs, raw, adjusted, strict=True):
            found[first, second] = replace(difference, p_holm=float(p_holm))
            found[second, first] = found[first, second].reversed()
        return found

    @property
    def compared(self) -> list[Entry]:
        """Those that finished a run, and so can be tested."""
        return [entry for entry in self.entries if len(entry.finished)]

    @property
    def too_few_runs(self) -> bool:
        """Whether no outcome at all could have set the leader apart from all the others."""
        sizes = [len(entry.finished) for entry in self.compared]
        floors = [inference.smallest_p(n, m) for n, m in itertools.combinations(sizes, 2)]
        return bool(np.any(inference.holm(floors)[: len(sizes) - 1] >= inference.ALPHA))

    @property
    def is_traced(self) -> bool:
        """Whether the runs' traces follow its measure."""
        return self.yardstick is None or (self.measure is HYPERVOLUME and self.yardstick.is_traced)

    @cached_property
    def targets(self) -> Targets | None:
        if self.yardstick is None:
            return targets(self.problem, self.measure, self.resolution)
        if self.problem.exact_front is None or not self.is_traced:
            return None
        return front_targets(self.yardstick.indicators)

    def natural(self, score: float) -> float:
        """A score with its quantity's own sign; NaN where a run has no value."""
        return math.nan if score == math.inf else self.measure.sign * score + 0.0


def ranks(entries: list[Entry], resolution: float) -> Floats:
    """Each entry's rank: 1, and 1 more for each entry above it, and a half for each tie."""
    above = np.array([[a.places_above(b, resolution) for b in entries] for a in entries])
    return (len(entries) + 1 + above.sum(axis=0) - above.sum(axis=1)) / 2


def rankings(results: Results) -> list[list[Ranking]]:
    """For each problem that has runs: its ranking by objective, or by each indicator."""
    grouped: dict[str, dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
    for run in results.runs:
        grouped[run.problem][run.algorithm].append(run)
    return [
        _rankings(results, problem, runs)
        for problem in results.problems
        if (runs := grouped.get(problem.label))
    ]


def _as_ranked(run: Run, problem: ProblemInfo) -> Run:
    """Return the run with values that are minimised, and without the weight of a penalty form."""
    if len(problem.objectives) > 1:
        return replace(run, trace=run.trace * (1, -1, 1))
    return replace(run, best=run.best / problem.weight, trace=run.trace / (1, problem.weight, 1))


def _rankings(results: Results, problem: ProblemInfo, runs: dict[str, list[Run]]) -> list[Ranking]:
    field = [
        (one.on(problem), [_as_ranked(run, problem) for run in runs[one.label]])
        for one in results.algorithms
        if one.label in runs
    ]
    absent = [one.label for one in results.algorithms if one.label not in runs]
    declined = [label for where, label, _ in results.declined if where == problem.label]
    missing = Counter(label for where, label, _ in results.missing if where == problem.label)

    def by(
        measure: Quantity, score: Callable[[Run], float], stick: Yardstick | None = None
    ) -> Ranking:
        resolution = measure.resolution if problem.resolution is None else problem.resolution
        entries = _ordered(
            [Entry.of(algorithm, own, score) for algorithm, own in field], resolution
        )
        return Ranking(problem, measure, resolution, entries, missing, absent, declined, stick)

    if len(problem.objectives) == 1:
        return [by(problem.quantity(problem.objectives[0]), lambda run: run.best)]
    stick = Yardstick(problem, [run for own in runs.values() for run in own])
    return [
        by(HYPERVOLUME, lambda run: -stick.score(run), stick),
        by(IGD_PLUS, lambda run: stick.of(run)["igd_plus"], stick),
        by(EPSILON, lambda run: stick.of(run)["epsilon"], stick),
    ]


def _ordered(entries: list[Entry], resolution: float) -> list[Entry]:
    """Those that tie are listed by how often their runs win, and then in the study's order."""
    chances = [
        sum(inference.vargha_delaney(entry.scores, other.scores, resolution) for other in entries)
        for entry in entries
    ]
    failed = [entry.failed / len(entry.runs) for entry in entries]
    order = np.lexsort(np.array([failed, np.negative(chances), ranks(entries, resolution)]))
    return [entries[index] for index in order]
