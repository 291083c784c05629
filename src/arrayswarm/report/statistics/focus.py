"""One algorithm against each of the others, problem by problem."""

import math
from collections import Counter
from collections.abc import Iterable

from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.entries import Entry
from arrayswarm.report.statistics.rankings import Ranking

BETTER, SAME, WORSE, UNTESTED = "+", "=", "-", "?"


def signs(ranking: Ranking, focus: str, *, corrected: bool = False) -> dict[str, str]:
    """How the focus does against each other algorithm that ran on this problem.

    Without the correction, which is Holm's over these comparisons, a sign depends on the runs of
    its two algorithms alone.
    """
    own = ranking.by_label.get(focus)
    if own is None:
        return {}
    others = [entry for entry in ranking.entries if entry is not own]
    tested = [other for other in others if _testable(ranking, own, other)]
    p_values = [ranking.differences[own, other].p for other in tested]
    found = {other.label: UNTESTED for other in others}
    for other, p in zip(tested, inference.holm(p_values) if corrected else p_values, strict=True):
        lead = ranking.differences[own, other].lead if p < inference.ALPHA else 0
        found[other.label] = {1: BETTER, 0: SAME, -1: WORSE}[lead]
    return found


def counts(
    rankings: Iterable[Ranking], focus: str, other: str, *, corrected: bool = False
) -> Counter[str]:
    """On how many problems the focus has each sign against another algorithm."""
    return Counter(
        signs(ranking, focus, corrected=corrected).get(other, UNTESTED) for ranking in rankings
    )


def _testable(ranking: Ranking, own: Entry, other: Entry) -> bool:
    """Whether the runs could show a difference; if not, "=" would claim too much."""
    return (
        not (ranking.missing[own.label] or ranking.missing[other.label])
        and min(own.median, other.median) < math.inf
        and inference.smallest_p(len(own.finished), len(other.finished)) < inference.ALPHA
    )
