"""Which figures the report holds, and their captions."""

from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

from matplotlib.figure import Figure

from arrayswarm.report import marks, text
from arrayswarm.report.figures import attainment, outcomes, progress
from arrayswarm.report.figures.looks import Looks
from arrayswarm.report.statistics.overall import Overall, ran_on_all
from arrayswarm.report.statistics.rankings import Ranking


class Drawing(NamedTuple):
    name: str
    title: str
    caption: str
    figure: Figure | None  # none where there is nothing to show


def across_problems(
    ranks: Overall | None, rankings: list[Ranking], looks: Looks
) -> Iterator[Drawing]:
    if ranks:
        caption = "Large dots are mean ranks, and small dots the ranks on each problem."
        if ranks.beaten:
            caption += " A hollow dot is significantly behind the leader."
        yield Drawing("ranks", "Ranks", caption, outcomes.mean_ranks(ranks, looks))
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
        figure = progress.pooled_runtimes(traced, labels, looks)
        yield Drawing("runtimes", "Runtime distribution (ECDF) over all problems", caption, figure)


def of_problem(rankings: list[Ranking], looks: Looks) -> Iterator[Drawing]:
    first = rankings[0]
    for ranking in rankings:
        name = ranking.measure.label
        yield Drawing(
            text.for_file_name(name.lower().replace("+", "-plus")) if first.indicators else "final",
            name if first.indicators else "Final results",
            "A dot for each feasible run, a mark at the median, a bar between feasible quartiles.",
            outcomes.finals(ranking, looks),
        )
    if first.indicators:
        yield from _attainments(first, looks)
        return
    yield Drawing(
        "convergence",
        "Convergence",
        "The median of the best feasible result so far, in a band between the quartiles. Each "
        "starts once enough runs are feasible.",
        progress.convergence(first, looks),
    )
    yield Drawing(
        "runtimes",
        "Runtime distribution (ECDF)",
        f"{_targets(first)} Higher and further left is better.",
        progress.runtimes(first, looks),
    )
    yield from _best_design(first)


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
    for pair in attainment.objective_pairs(ranking.problem):
        name = f"attainment-{pair[0] + 1}-{pair[1] + 1}"
        yield Drawing(name, "Attainment", caption, attainment.attainment(ranking, pair, looks))


def _best_design(ranking: Ranking) -> Iterator[Drawing]:
    problem = ranking.problem
    outcomes_of_runs = (
        ((violation, score, run.design is None), entry, run)  # an archive keeps few designs
        for entry in ranking.entries
        for violation, score, run in zip(entry.violations, entry.scores, entry.runs, strict=True)
    )
    _, entry, run = min(outcomes_of_runs, key=itemgetter(0))
    design = problem.design(run)
    if design is None:
        return
    levels = {
        "PSLL": run.metrics.get("psll_db"),
        "published": problem.published,
        "best known": problem.best_known,
    }
    found = [f"{name} {level:.2f} dB" for name, level in levels.items() if level is not None]
    for name in problem.own_quantities:
        found.append(f"{name} {text.amount(run.metrics[name], problem.quantity(name))}")
    source = entry.label + marks.symbols(marks.marks_of(entry.algorithm))
    caption = f"From {source}, seed {run.seed}: {'; '.join(found)}."
    if not run.feasible:
        caption += f" It misses its limits, by {run.violation:.3g} in all."
    title = "Best design" if run.feasible else "Closest design (infeasible)"
    yield Drawing("design", title, caption, outcomes.best_design(problem, design))
