"""How the algorithms stand on each problem: their order, and which differences are real."""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.indicators import Indicators
from arrayswarm.study.records import AlgorithmInfo, ProblemInfo, Results, Run

HYPERVOLUME = Quantity("Hypervolume", maximize=True)
IGD_PLUS = Quantity("IGD+")
DERIVATIVES_MARK = "†"


@dataclass(frozen=True, eq=False)
class Entry:
    """One algorithm's runs on one problem."""

    algorithm: AlgorithmInfo
    runs: list[Run]
    scores: Floats  # lower is better; infinite for an infeasible or a failed run
    violations: Floats  # infinite for a failed run
    ranks: Floats  # among all runs on the problem: by violation, then by score

    @property
    def name(self) -> str:
        return marked(self.algorithm)

    @property
    def feasible(self) -> int:
        return int(np.count_nonzero(self.violations == 0))

    @property
    def failed(self) -> int:
        return sum(run.error is not None for run in self.runs)

    def score(self, share: float = 0.5) -> float:
        return float(inference.quantile(self.scores, share))

    def violation(self, share: float = 0.5) -> float:
        return float(inference.quantile(self.violations, share))

    @cached_property
    def merit(self) -> tuple[float, ...]:
        """What algorithms are ordered by: the median run, then the mean rank of all runs."""
        return self.violation(), self.score(), float(self.ranks.mean())

    def hits(self, targets: Floats) -> Floats:
        """The evaluations each run (row) took to reach each target feasibly; infinite if never."""
        rows = []
        for run in self.runs:
            evaluations, values, violations = run.trace.T[:, :, None]
            reached = (violations == 0) & (values <= targets)
            rows.append(np.where(reached, evaluations, np.inf).min(axis=0, initial=np.inf))
        return np.array(rows)


@dataclass(frozen=True)
class Difference:
    """One algorithm against another."""

    vargha_delaney: float  # the chance that a run of the first beats a run of the second
    p: float
    p_holm: float

    @property
    def significant(self) -> bool:
        return self.p_holm < inference.ALPHA

    @property
    def better(self) -> bool:
        return self.significant and self.vargha_delaney > 0.5


@dataclass(frozen=True, eq=False)
class Ranking:
    """The algorithms on one problem by one measure, best first."""

    problem: ProblemInfo
    measure: Quantity
    entries: list[Entry]
    indicators: Indicators | None = None  # for several objectives

    @property
    def leader(self) -> Entry:
        return self.entries[0]

    @property
    def pairs(self) -> int:
        return math.comb(len(self.entries), 2)

    def place(self, entry: Entry) -> int:
        return 1 + sum(other.merit < entry.merit for other in self.entries)

    @cached_property
    def differences(self) -> dict[tuple[Entry, Entry], Difference]:
        """Every pair, both ways round. The leader is known only afterwards, so all pairs count."""
        pairs = list(itertools.combinations(self.entries, 2))
        raw = [inference.rank_test(first.ranks, second.ranks) for first, second in pairs]
        return {
            (a, b): Difference(inference.vargha_delaney(a.ranks, b.ranks), p, float(adjusted))
            for pair, p, adjusted in zip(pairs, raw, inference.holm(raw), strict=True)
            for a, b in (pair, pair[::-1])
        }

    @property
    def rivals(self) -> list[Entry]:
        """Those that the leader is not significantly better than."""
        return [e for e in self.entries[1:] if not self.differences[self.leader, e].better]

    @property
    def too_few_runs(self) -> bool:
        """Whether no outcome at all could have set the leader apart from all the others."""
        sizes = [len(entry.runs) for entry in self.entries]
        floors = [inference.smallest_p(n, m) for n, m in itertools.combinations(sizes, 2)]
        return bool(np.any(inference.holm(floors)[: len(sizes) - 1] >= inference.ALPHA))

    @cached_property
    def target(self) -> float | None:
        """What counts as a success: the problem's own target, or else the leader's median."""
        if self.indicators is not None:
            return None
        if self.problem.target is not None:
            return self.problem.target / self.problem.weight
        return self.leader.score() if math.isfinite(self.leader.score()) else None


def marked(algorithm: AlgorithmInfo) -> str:
    return algorithm.label + DERIVATIVES_MARK * algorithm.uses_derivatives


def rankings(results: Results) -> list[list[Ranking]]:
    """For each problem that has runs: its ranking by objective, or by hypervolume and by IGD+."""
    grouped: dict[str, dict[str, list[Run]]] = defaultdict(lambda: defaultdict(list))
    weights = {problem.label: problem.weight for problem in results.problems}
    for run in results.runs:
        grouped[run.problem][run.algorithm].append(_unweighted(run, weights[run.problem]))
    return [
        _rankings(problem, [(a, runs[a.label]) for a in results.algorithms if a.label in runs])
        for problem in results.problems
        if (runs := grouped.get(problem.label))
    ]


def _unweighted(run: Run, weight: float) -> Run:
    """The run in its objectives' own units, where the problem scales them against its penalty."""
    front = None if run.front is None else run.front / weight
    return replace(run, best=run.best / weight, trace=run.trace / (1, weight, 1), front=front)


def _rankings(problem: ProblemInfo, field: list[tuple[AlgorithmInfo, list[Run]]]) -> list[Ranking]:
    if len(problem.objectives) == 1:
        entries = _entries(field, lambda run: run.best)
        return [Ranking(problem, problem.quantity(problem.objectives[0]), entries)]
    scale = Indicators.of(problem, (run for _, runs in field for run in runs))
    return [
        Ranking(problem, HYPERVOLUME, _entries(field, lambda run: -scale.hypervolume(run)), scale),
        Ranking(problem, IGD_PLUS, _entries(field, scale.igd_plus), scale),
    ]


def _entries(
    field: list[tuple[AlgorithmInfo, list[Run]]], score: Callable[[Run], float]
) -> list[Entry]:
    def outcome(run: Run) -> tuple[float, float]:
        if run.error is not None or math.isnan(run.violation):
            return math.inf, math.inf
        value = score(run) if run.feasible else math.inf
        return run.violation, math.inf if math.isnan(value) else value

    outcomes = [[outcome(run) for run in runs] for _, runs in field]
    ends = np.cumsum([len(runs) for _, runs in field])
    ranks = np.split(inference.ranks(list(itertools.chain(*outcomes))), ends[:-1])
    entries = []
    for (algorithm, runs), own, own_ranks in zip(field, outcomes, ranks, strict=True):
        violations, scores = np.array(own, dtype=float).T
        entries.append(Entry(algorithm, runs, scores, violations, own_ranks))
    return sorted(entries, key=lambda entry: entry.merit)
