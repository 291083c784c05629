"""Which figures the report holds, and their captions."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from arrayswarm.report import marks, notes, text
from arrayswarm.report.figures import (
    attainment,
    attainment_maps,
    designs,
    grids,
    outcomes,
    progress,
)
from arrayswarm.report.figures import ranks as rank_figures
from arrayswarm.report.figures.looks import Looks
from arrayswarm.report.statistics.overall import Overall, ran_on_all
from arrayswarm.report.statistics.rankings import Ranking
from arrayswarm.report.tables.designs import KNEE


class Drawing(NamedTuple):
    name: str
    title: str
    caption: str
    figure: Figure | None  # none where there is nothing to show


def across_problems(
    ranks: Overall | None, rankings: list[Ranking], looks: Looks
) -> Iterator[Drawing]:
    if ranks:
        yield from _ranks(ranks, looks)
    traced = [ranking for ranking in (ranks.rankings if ranks else rankings) if ranking.targets]
    labels = ranks.labels if ranks else ran_on_all(traced)
    if len(rankings) > 1 and traced and labels:
        caption = (
            f"The share of targets reached, over all runs on {text.plural(len(traced), 'problem')}."
            " Each problem counts equally, and a run reaches nothing more after its budget. Higher"
            " and further left is better."
        )
        if left_out := [ranking.problem.label for ranking in rankings if ranking not in traced]:
            caption += f" Left out for lack of targets or of runs: {text.listed(left_out)}."
        caption += f" {looks.choice(labels)}"
        figure = progress.pooled_runtimes(traced, labels, looks)
        yield Drawing("runtimes", "Runtime distribution (ECDF) over all problems", caption, figure)


def _ranks(ranks: Overall, looks: Looks) -> Iterator[Drawing]:
    caption = (
        "A bar joins algorithms of which no two differ significantly, by the signed-rank test with "
        "Holm's correction. Some that no bar joins do not differ either."
    )
    figure = rank_figures.critical_difference(ranks, looks)
    yield Drawing("critical-difference", "Mean ranks", caption, figure)
    caption = "Large dots are mean ranks, and small dots the ranks on each problem."
    if ranks.beaten:
        caption += " A hollow dot is significantly behind the leader."
    yield Drawing("ranks", "Ranks", caption, rank_figures.mean_ranks(ranks, looks))
    caption = f"{notes.PART_OF_A_RUN} {looks.choice(ranks.labels)}"
    title = "Ranks as the budget is spent"
    yield Drawing("ranks-by-budget", title, caption, rank_figures.by_budget(ranks, looks))
    spread = np.vstack([ranks.mean_ranks, np.quantile(ranks.ranks, (0.25, 0.75), axis=0)])
    by_label = dict(zip(ranks.labels, spread.T.tolist(), strict=True))
    yield Drawing(
        "grid",
        "The mean rank against each setting",
        "Each bar lies between the quartiles of the ranks on the problems.",
        grids.against_settings(ranks.algorithms, by_label, "Mean rank (1 is best)"),
    )


def of_problem(rankings: list[Ranking], looks: Looks) -> Iterator[Drawing]:
    first = rankings[0]
    for ranking in rankings:
        name = ranking.measure.label
        yield Drawing(
            text.for_file_name(name.lower().replace("+", "-plus")) if first.yardstick else "final",
            name if first.yardstick else "Final results",
            "A dot for each feasible run, a mark at the median, a bar between feasible quartiles.",
            outcomes.finals(ranking, looks),
        )
    yield from _grid(first)
    if first.yardstick:
        yield from _attainments(first, looks)
    if first.is_traced:
        yield from _progress(first, looks)
    yield from _best_design(first, looks)


def _progress(first: Ranking, looks: Looks) -> Iterator[Drawing]:
    choice = looks.choice(list(first.by_label))
    yield Drawing(
        "convergence",
        "Convergence",
        "The median of the best feasible result so far, in a band between the quartiles. Each "
        f"starts once enough runs are feasible. {choice}",
        progress.convergence(first, looks),
    )
    yield Drawing(
        "runtimes",
        "Runtime distribution (ECDF)",
        f"{_targets(first)} Higher and further left is better. {choice}",
        progress.runtimes(first, looks),
    )


def _targets(ranking: Ranking) -> str:
    targets, measure = ranking.targets, ranking.measure
    if targets is None or targets.best is None:
        return "The share of runs that have succeeded."
    least, most = (text.step(step, measure) for step in targets.values[[0, -1]] - targets.best)
    return (
        f"The share reached, over all runs, of {text.plural(len(targets.values), 'target')} from "
        f"{most} to {least} short of the best known value, "
        f"{text.amount(ranking.natural(targets.best), measure)}."
    )


def _attainments(ranking: Ranking, looks: Looks) -> Iterator[Drawing]:
    caption = "What half of the runs attain, in a band from a quarter to three quarters of them."
    if len(ranking.problem.objectives) > 2:
        caption += " The fronts are projected onto these two objectives."
    caption += f" {looks.choice(list(ranking.by_label))}"
    for pair in attainment.objective_pairs(ranking.problem):
        name = f"attainment-{pair[0] + 1}-{pair[1] + 1}"
        yield Drawing(name, "Attainment", caption, attainment.attainment(ranking, pair, looks))
    yardstick, entries, count = ranking.yardstick, ranking.by_label, len(ranking.problem.objectives)
    assert yardstick is not None
    if len(entries) > 1:
        first, second = sorted(entries, key=lambda label: label != looks.focus)[:2]
        caption = (
            f"Blue trade-offs are attained in more of the runs of {first}, and orange ones in more "
            f"of those of {second}, the first of the others by rank."
        )
        if count > 2:
            caption += " The fronts are projected onto these two objectives."
        figure = attainment_maps.difference(entries[first], entries[second], yardstick, looks)
        yield Drawing("attainment-difference", "Where two algorithms differ", caption, figure)
    if count == 3:
        chosen = looks.chosen(list(entries), attainment_maps.MOST_PANELS - 1)
        caption = (
            "Each place is a pair of limits on two objectives. Its colour is the best value of the "
            "third that half of the runs attain within them. White is out of reach."
        )
        figure = attainment_maps.surfaces([entries[label] for label in chosen], yardstick, looks)
        yield Drawing("attainment-surface", "All three objectives", caption, figure)


def _grid(ranking: Ranking) -> Iterator[Drawing]:
    quartiles = {
        entry.label: [ranking.natural(entry.score(share)) for share in (0.5, 0.25, 0.75)]
        for entry in ranking.entries
    }
    algorithms = [entry.algorithm for entry in ranking.entries]
    figure = grids.against_settings(algorithms, quartiles, ranking.measure.heading)
    caption = (
        "The median result, with a bar between the quartiles. An infeasible median is left out."
    )
    yield Drawing("grid", "The result against each setting", caption, figure)


def _best_design(ranking: Ranking, looks: Looks) -> Iterator[Drawing]:
    """The focus's best design, or without one the best of all, beside its best ranked rivals'."""
    problem = ranking.problem
    entries = [entry for entry in ranking.entries if entry.best_run.design is not None]
    if not entries:
        return
    first = min(entries, key=lambda one: (one.label != looks.focus, one.violation(0), one.score(0)))
    rivals = [entry for entry in entries if entry is not first][: len(designs.RIVALS)]
    run = first.best_run
    levels = {
        "PSLL": run.metrics.get("psll_db"),
        "published": problem.published,
        "best known": problem.best_known,
    }
    found = [f"{name} {level:.2f} dB" for name, level in levels.items() if level is not None]
    for name in problem.own_quantities:
        found.append(f"{name} {text.amount(run.metrics[name], problem.quantity(name))}")
    source = first.label + marks.symbols(marks.marks_of(first.algorithm))
    caption = f"From {source}, seed {run.seed}: {'; '.join(found)}."
    if ranking.yardstick:
        caption += f" {KNEE}"
    if not run.feasible:
        caption += f" It misses its limits, by {run.violation:.3g} in all."
    if rivals:
        names = text.listed([entry.label for entry in rivals])
        caption += (
            f" Under its pattern are the best designs of {names}, first of the others by rank."
        )
    title = "Best design" if run.feasible else "Closest design (infeasible)"
    drawn = {
        one.label: design for one in (first, *rivals) if (design := problem.design(one.best_run))
    }
    yield Drawing("design", title, caption, designs.best_design(problem, drawn, looks))
