"""Which is best, and is the difference real? The answers in plain words."""

import math
from typing import NamedTuple

from arrayswarm.report import text
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.indicators import REFERENCE_POINT
from arrayswarm.report.statistics.overall import Overall
from arrayswarm.report.statistics.rankings import Ranking

NEGLIGIBLE_DB = 0.01  # the accuracy of the pattern levels


class Conclusion(NamedTuple):
    headline: str
    evidence: str
    brief: str  # the answer to "is the lead real?" for a table
    real: bool = False


def on_problem(ranking: Ranking) -> Conclusion:
    leader, others = ranking.leader, ranking.entries[1:]
    if all(entry.failed == len(entry.runs) for entry in ranking.entries):
        return Conclusion("Every run failed.", "", "every run failed")
    if leader.score() == math.inf:
        return Conclusion(
            "No algorithm found a feasible result in more than half of its runs.",
            f"{leader.name} came closest, with {leader.feasible} of {len(leader.runs)} feasible.",
            "no feasible median",
        )
    evidence = _medians(ranking)
    if not others:
        return Conclusion(
            f"{leader.name} is the only algorithm here.", evidence, "nothing to compare"
        )
    level = [entry.name for entry in ranking.entries if entry.score() == leader.score()]
    lead = f"{text.listed(level)} {'share' if len(level) > 1 else 'has'} the best median"
    if ranking.too_few_runs:
        return Conclusion(
            f"{lead}, but there are too few runs to tell whether any lead is real.",
            f"{evidence} Testing {len(ranking.entries)} algorithms takes at least "
            f"{inference.runs_needed(ranking.pairs)} runs of each.",
            "too few runs to say",
        )
    rivals = [entry.name for entry in ranking.rivals]
    if rivals:
        unclear = f"not clearly better than {text.listed(rivals, 'or')}"
        beaten = len(others) - len(rivals)
        if beaten:
            evidence += f" The leader is significantly better than {beaten} of the"
            evidence += f" {len(others)} others."
        headline = f"{lead}, but is {unclear}."
        if len(level) > 1:
            headline = f"{lead}; there is no clear winner."
        return Conclusion(headline, evidence, unclear)
    against = [ranking.differences[leader, entry] for entry in others]
    evidence += (
        f" A run of {leader.name} beats a run of {others[0].name}"
        f" {against[0].vargha_delaney:.0%} of the time. Against every other algorithm, p is at most"
        f" {text.p_value(max(difference.p_holm for difference in against))} after correction."
    )
    if ranking.measure.unit == "dB" and others[0].score() - leader.score() < NEGLIGIBLE_DB:
        size = f"under {NEGLIGIBLE_DB} dB"
        headline = f"{leader.name} is consistently ahead, but its median leads by {size}."
        return Conclusion(headline, evidence, f"yes, but {size}")
    return Conclusion(f"{leader.name} is best, and the difference is real.", evidence, "yes", True)


def _medians(ranking: Ranking) -> str:
    measure = ranking.measure
    medians = [
        f"{text.amount(measure.sign * entry.score(), measure)} for {entry.name}"
        for entry in ranking.entries[:2]
        if entry.score() < math.inf
    ]
    return f"{measure.label}: the median is {', against '.join(medians)}."


def across_problems(ranks: Overall) -> Conclusion:
    names, means = ranks.names, ranks.mean_ranks
    level = [name for name, mean in zip(names, means, strict=True) if mean == means[0]]
    lead = f"{text.listed(level)} {'rank' if len(level) > 1 else 'ranks'} best"
    lead += f" across {len(ranks.problems)} problems"
    evidence = f"The mean rank is {means[0]:.2f} for {names[0]} and {means[1]:.2f} for {names[1]}."
    if ranks.left_out:
        evidence += f" Left out for missing runs: {text.listed(ranks.left_out)}."
    if ranks.too_few_problems:
        evidence += (
            f" Testing {len(names)} algorithms takes at least {ranks.problems_needed} problems."
        )
        return Conclusion(f"{lead}: too few for a general claim.", evidence, "too few problems")
    if len(names) > 2:
        friedman = text.p_value(inference.friedman_test(ranks.places))
        evidence += f" Friedman's test of any difference gives p = {friedman}."
    evidence += f" {names[0]} places above {names[1]} on {ranks.record(0, 1)[0]} of the problems."
    rivals = [name for name, beaten in zip(names, ranks.beaten, strict=True) if not beaten][1:]
    if not rivals:
        return Conclusion(f"{lead}, and the difference is real.", evidence, "yes", True)
    if any(ranks.beaten):
        evidence += f" It ranks significantly above {sum(ranks.beaten)} of the"
        evidence += f" {len(names) - 1} others."
    unclear = f"not clearly above {text.listed(rivals, 'or')}"
    ending = "; there is no clear winner" if len(level) > 1 else f", but {unclear}"
    return Conclusion(f"{lead}{ending}.", evidence, unclear)


def scaling(ranking: Ranking) -> str:
    """How a problem's fronts are measured; nothing for one objective."""
    scale = ranking.indicators
    if scale is None:
        return ""
    quantities = [ranking.problem.quantity(name) for name in ranking.problem.objectives]
    ranges = [
        f"{q.label} from {q.sign * ideal + 0:.6g} to {q.sign * nadir + 0:.6g} {q.unit}".rstrip()
        for q, ideal, nadir in zip(quantities, scale.ideal, scale.nadir, strict=True)
    ]
    origin = {
        "problem": "fixed by the problem",
        "exact front": "the ends of the exact front",
        "runs": "the ends of this study's combined front, so they change with its runs",
    }[scale.origin]
    front = "the exact front" if ranking.problem.exact_front else "this study's combined front"
    return (
        f"Objectives are scaled from 0 to 1: {'; '.join(ranges)} ({origin}). The hypervolume's "
        f"reference point is {REFERENCE_POINT} in each. IGD+ is measured from {front}."
    )
