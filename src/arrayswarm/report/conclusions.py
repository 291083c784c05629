"""Which is best, and is the difference real? The answers in plain words."""

import math
from typing import NamedTuple

from arrayswarm.report import notes, text
from arrayswarm.report.marks import advantages
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.entries import Entry
from arrayswarm.report.statistics.overall import Overall
from arrayswarm.report.statistics.rankings import Ranking

_ALONE = "nothing to compare"
_UNFINISHED = "runs are missing"


class Conclusion(NamedTuple):
    headline: str
    evidence: str
    brief: str  # the answer to "is the lead real?" for a table
    real: bool = False


def on_problem(ranking: Ranking) -> Conclusion:
    headline, evidence, brief, real = _on_problem(ranking)
    return Conclusion(headline, " ".join([evidence, *_cautions(ranking)]).strip(), brief, real)


def _on_problem(ranking: Ranking) -> Conclusion:
    leader = ranking.leader
    if not ranking.compared:
        return Conclusion("Every run failed.", "", "every run failed")
    if not ranking.best:
        closest = [entry for entry in ranking.compared if ranking.place(entry) == 1]
        return Conclusion(
            "No algorithm found a feasible result in more than half of its runs.",
            f"{_listed(closest)} came closest." if closest else "",
            "no feasible median",
        )
    evidence, others = _medians(ranking), ranking.compared[1:]
    lead = f"{_listed(ranking.best)} {'share' if len(ranking.best) > 1 else 'has'} the best median"
    if ranking.missing:  # quick runs end first, so those that are done are no fair sample
        headline = f"{lead} so far, but {_still_to_do(ranking.missing.total())}."
        return Conclusion(headline, evidence, _UNFINISHED)
    if len(ranking.entries) == 1:
        return Conclusion(f"{leader.label} is the only algorithm here.", evidence, _ALONE)
    if not others:
        return Conclusion(_only_finisher(leader.label), evidence, _ALONE)
    if len(ranking.best) > 1:
        evidence += f" {notes.ties(ranking)}"
        return Conclusion(f"{lead}; there is no clear winner.", evidence, "no, a tie")
    if ranking.too_few_runs:
        count = len(ranking.compared)
        return Conclusion(
            f"{lead}, but there are too few runs to tell whether any lead is real.",
            f"{evidence} Testing {count} algorithms takes at least "
            f"{inference.runs_needed(math.comb(count, 2))} finished runs of each.",
            "too few runs to say",
        )
    against = {entry: ranking.differences[leader, entry] for entry in others}
    if rivals := [entry for entry in others if not against[entry].better]:
        unclear = f"not clearly better than {_listed(rivals, 'or')}"
        if beaten := len(others) - len(rivals):
            evidence += f" The leader is significantly better than {beaten} of the"
            evidence += f" {len(others)} others."
        return Conclusion(f"{lead}, but is {unclear}.", evidence, unclear)
    evidence += (
        f" A run of {leader.label} beats a run of {others[0].label}"
        f" {against[others[0]].vargha_delaney:.0%} of the time. The largest p of its tests is"
        f" {text.p_value(max(found.p_holm for found in against.values()))} after correction."
    )
    everyone = ranking.compared == ranking.entries and not ranking.absent
    among = "" if everyone else " of those that finished"
    headline = f"{leader.label} is best{among}, and the difference is real."
    return Conclusion(headline, evidence, "yes", True)


def _medians(ranking: Ranking) -> str:
    medians = [
        f"{text.amount(ranking.natural(entry.median), ranking.measure)} for {entry.label}"
        for entry in ranking.entries[:2]
        if entry.median < math.inf
    ]
    return f"{ranking.measure.label}: the median is {', against '.join(medians)}."


def _cautions(ranking: Ranking) -> list[str]:
    """What a reader must know before quoting the conclusion on a problem."""
    leader, cautions = ranking.leader, []
    if ranking.compared and leader.feasible < len(leader.runs):
        cautions.append(f"{leader.label} has {leader.feasible} of {len(leader.runs)} feasible.")
    if failing := [entry for entry in ranking.entries if entry.failed]:
        cautions.append(f"Runs of {_listed(failing)} failed.")
    if absent := [label for label in ranking.absent if label not in ranking.declined]:
        cautions.append(f"There are no runs of {text.listed(absent)} here.")
    cautions += notes.declined([ranking])
    sizes = [len(entry.runs) for entry in ranking.entries]
    if min(sizes) < max(sizes):
        cautions.append(f"The algorithms have from {min(sizes)} to {max(sizes)} runs each.")
    return cautions + advantages([entry.algorithm for entry in ranking.best])


def across_problems(ranks: Overall) -> Conclusion:
    labels, means = ranks.labels, ranks.mean_ranks
    evidence = " ".join(
        [
            f"The mean rank is {means[0]:.2f} for {labels[0]} and {means[1]:.2f} for {labels[1]}.",
            *_cautions_across(ranks),
        ]
    )
    if not ranks.best:
        headline = "No algorithm has a feasible median on any problem, so there is no winner."
        return Conclusion(headline, evidence, "no feasible median")
    finishers = {entry.label for ranking in ranks.rankings for entry in ranking.compared}
    others = [label for label in labels[1:] if label in finishers]
    lead = f"{text.listed(ranks.best)} {'rank' if len(ranks.best) > 1 else 'ranks'} best"
    if len(finishers & {*labels}) < len(labels):
        lead += ", of those that finished,"
    lead += f" across {len(ranks.rankings)} problems"
    if ranks.missing:
        return Conclusion(
            f"{lead} so far, but {_still_to_do(ranks.missing)}.", evidence, _UNFINISHED
        )
    if not others:
        return Conclusion(_only_finisher(labels[0]), evidence, _ALONE)
    if ranks.too_few_problems:
        evidence += (
            f" Testing {len(labels)} algorithms takes at least {ranks.problems_needed} problems."
        )
        if any(algorithm.archived for algorithm in ranks.algorithms):
            evidence += " Fewer rivals, chosen beforehand with --against, need fewer."
        return Conclusion(f"{lead}: too few for a general claim.", evidence, "too few problems")
    if len(labels) > 2 and not _gaps(ranks):
        friedman = text.p_value(inference.friedman_test(ranks.ranks))
        evidence += f" Friedman's test of any difference gives p = {friedman}."
    wins, losses, *_ = ranks.records[labels[0], others[0]]
    evidence += f" Against {others[0]}, {labels[0]} wins on {text.plural(wins, 'problem')}"
    evidence += f" and loses on {losses}."
    rivals = [label for label in others if label not in ranks.beaten]
    if len(ranks.best) > 1:
        return Conclusion(f"{lead}; there is no clear winner.", evidence, "no, a tie")
    if rivals:
        if ranks.beaten:
            evidence += f" It ranks significantly above {len(ranks.beaten)} of the"
            evidence += f" {len(others)} others."
        unclear = f"not clearly above {text.listed(rivals, 'or')}"
        return Conclusion(f"{lead}, but {unclear}.", evidence, unclear)
    if ranks.left_out:
        headline = f"{lead}, but that leaves out {text.listed(ranks.left_out)}."
        return Conclusion(headline, evidence, _UNFINISHED)
    return Conclusion(f"{lead}, and the difference is real.", evidence, "yes", True)


def on_focus(ranks: Overall | None, focus: str | None) -> str:
    """Where one algorithm stands across the problems; nothing if it has no rank."""
    if ranks is None or focus is None or focus not in ranks.labels:
        return ""
    index = ranks.labels.index(focus)
    low, high = ranks.place_intervals[index]
    place = (
        f"{focus} has place {ranks.places[index]} of {len(ranks.labels)} (95% interval: {low} to "
        f"{high}), with a mean rank of {ranks.mean_ranks[index]:.2f} across "
        f"{len(ranks.rankings)} problems"
    )
    if ranks.missing:
        return f"{place} so far."
    if ranks.too_few_problems:
        return f"{place}. These are too few problems for a test across them."
    differences = [
        f"{way} than {text.listed(labels, most=len(labels))}"
        for way, labels in (("better", ranks.beaten_by(focus)), ("worse", ranks.beating(focus)))
        if labels
    ]
    found = "It is significantly " + ", and significantly ".join(differences)
    found = found if differences else "It does not differ significantly from any other algorithm"
    return f"{place}. {found} (signed-rank tests, with Holm's correction over all pairs)."


def _gaps(ranks: Overall) -> list[str]:
    """Where the ranks rest on something other than feasible results."""
    gaps = []
    if hard := [ranking.problem.label for ranking in ranks.rankings if not ranking.best]:
        gaps.append(f"No median is feasible on {text.listed(hard)}, so nobody wins there.")
    failing = {entry.label for one in ranks.rankings for entry in one.entries if entry.failed}
    if failing:
        gaps.append(
            f"Runs of {text.listed(sorted(failing))} failed, which lowers a rank but gives nobody"
            " a win."
        )
    return gaps


def _cautions_across(ranks: Overall) -> list[str]:
    cautions = _gaps(ranks)
    if ranks.left_out:
        cautions.append(f"Left out for missing runs: {text.listed(ranks.left_out)}.")
    return cautions + advantages([one for one in ranks.algorithms if one.label in ranks.best])


def _only_finisher(label: str) -> str:
    return f"Only {label} finished any runs, so there is {_ALONE}."


def _still_to_do(runs: int) -> str:
    return f"{text.plural(runs, 'planned run')} {'is' if runs == 1 else 'are'} not done"


def _listed(entries: list[Entry], joint: str = "and") -> str:
    return text.listed([entry.label for entry in entries], joint)
