"""One algorithm's runs on one problem, and how they compare with another's."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.report.statistics import inference
from arrayswarm.study.records import AlgorithmInfo, Run

# A violation adds up several units, so it has no resolution of its own.
_SAME_VIOLATION = {"rel_tol": 1e-3, "abs_tol": 1e-8}


@dataclass(frozen=True, eq=False)
class Entry:
    """One algorithm's runs on one problem."""

    algorithm: AlgorithmInfo
    runs: list[Run]
    scores: Floats  # lower is better; infinite for an infeasible or a failed run
    violations: Floats  # infinite for a failed run

    @classmethod
    def of(
        cls, algorithm: AlgorithmInfo, runs: list[Run], score: Callable[[Run], float]
    ) -> "Entry":
        def outcome(run: Run) -> tuple[float, float]:
            if run.error is not None or math.isnan(run.violation):
                return math.inf, math.inf
            value = score(run) if run.feasible else math.inf
            return math.inf if math.isnan(value) else value, run.violation

        scores, violations = np.array([outcome(run) for run in runs], dtype=float).T
        return cls(algorithm, runs, scores, violations)

    @property
    def label(self) -> str:
        return self.algorithm.label

    @property
    def feasible(self) -> int:
        return int(np.count_nonzero(self.violations == 0))

    @property
    def failed(self) -> int:
        return len(self.runs) - len(self.finished)

    @cached_property
    def finished(self) -> Floats:
        """The scores of the runs that did not fail."""
        return self.scores[[run.error is None for run in self.runs]]

    @cached_property
    def median(self) -> float:
        return self.score(0.5)

    def score(self, share: float) -> float:
        return float(inference.quantile(self.scores, share))

    def violation(self, share: float = 0.5) -> float:
        return float(inference.quantile(self.violations, share))

    @cached_property
    def _median_violation(self) -> float:
        return self.violation()

    def hits(self, targets: Floats) -> Floats:
        """The evaluations each run (row) took to reach each target feasibly; infinite if never."""
        rows = []
        for run in self.runs:
            evaluations, values, violations = run.trace.T[:, :, None]
            reached = (violations == 0) & (values <= targets)
            rows.append(np.where(reached, evaluations, np.inf).min(axis=0, initial=np.inf))
        return np.array(rows)

    def after(self, evaluations: float) -> "Entry":
        """Return the entry as it stood after so many evaluations of each run."""
        rows = []
        for run, *end in zip(self.runs, self.scores, self.violations, strict=True):
            count = np.searchsorted(run.trace[:, 0], evaluations, side="right")
            _, value, violation = run.trace[count - 1] if count else (0, math.inf, math.inf)
            is_over = evaluations >= run.budget or not len(run.trace)
            rows.append(end if is_over else [math.inf if violation else value, violation])
        scores, violations = np.array(rows, float).T
        return replace(self, scores=scores, violations=violations)

    def advantage(self, other: "Entry", resolution: float) -> float:
        """Return A - 0.5 against another entry, as far as it holds with and without failed runs."""
        if not (len(self.finished) and len(other.finished)):
            return 0.0
        with_failed = inference.vargha_delaney(self.scores, other.scores, resolution) - 0.5
        if not (self.failed or other.failed):
            return with_failed
        without = inference.vargha_delaney(self.finished, other.finished, resolution) - 0.5
        return float(np.median([with_failed, without, 0]))

    @property
    def best_run(self) -> Run:
        """The run with the best result; of equals, one whose design an archive has kept."""
        lacking = np.array([run.design is None for run in self.runs], float)
        return self.runs[np.lexsort((lacking, self.scores, self.violations))[0]]

    @property
    def median_run(self) -> Run:
        """The middle run by its result, or the better of the two in the middle."""
        return self.runs[np.lexsort((self.scores, self.violations))[(len(self.runs) - 1) // 2]]

    def places_above(self, other: "Entry", resolution: float) -> bool:
        """The order of a table: by the median or, if both are infeasible, by its violation."""
        if min(self.median, other.median) < math.inf:
            return bool(inference.beats(self.median, other.median, resolution))
        own, others = self._median_violation, other._median_violation
        return own < others and not math.isclose(own, others, **_SAME_VIOLATION)

    def wins(self, other: "Entry", resolution: float) -> bool:
        """Whether its median is feasible and better, and not only because the other's runs fail."""
        if not (inference.beats(self.median, other.median, resolution) and len(other.finished)):
            return False
        own, others = (inference.quantile(entry.finished, 0.5) for entry in (self, other))
        return bool(inference.beats(own, others, resolution))


@dataclass(frozen=True)
class Difference:
    """One entry against another. Only `p_holm` depends on who else takes part."""

    lead: int  # 1 if both the medians and the runs favour the first, -1 if the second, or else 0
    vargha_delaney: float  # the chance that a run of the first beats a run of the second
    p: float  # NaN if the runs allow no test
    p_holm: float = math.nan

    @classmethod
    def of(cls, first: Entry, second: Entry, resolution: float) -> "Difference":
        chance = inference.vargha_delaney(first.scores, second.scores, resolution)
        lead = 0
        if chance > 0.5 and first.wins(second, resolution):
            lead = 1
        elif chance < 0.5 and second.wins(first, resolution):
            lead = -1
        return cls(lead, chance, _p_value(first, second, resolution))

    def reversed(self) -> "Difference":
        return replace(self, lead=-self.lead, vargha_delaney=1 - self.vargha_delaney)

    @property
    def significant(self) -> bool:
        return self.lead != 0 and self.p_holm < inference.ALPHA

    @property
    def better(self) -> bool:
        return self.significant and self.lead > 0


def _p_value(first: Entry, second: Entry, resolution: float) -> float:
    """A failed run says nothing of the search, so a difference must hold with and without it."""
    if not (len(first.finished) and len(second.finished) and (first.feasible or second.feasible)):
        return math.nan
    p = inference.rank_test(first.scores, second.scores, resolution)
    if first.failed or second.failed:
        return max(p, inference.rank_test(first.finished, second.finished, resolution))
    return p
