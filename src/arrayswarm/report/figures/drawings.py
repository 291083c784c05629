"""Which figures the report holds, and their captions."""

from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.figure import Figure

from arrayswarm.report import text
from arrayswarm.report.figures import attainment, outcomes, progress
from arrayswarm.report.figures.canvas import Looks
from arrayswarm.report.statistics.overall import Overall
from arrayswarm.report.statistics.rankings import Ranking


class Drawing(NamedTuple):
    name: str
    title: str
    caption: str
    figure: Figure | None  # none where there is nothing to show


def across_problems(ranks: Overall, rankings: list[Ranking], styles: Looks) -> Iterator[Drawing]:
    caption = "Large dots are mean ranks, and small dots the ranks on each problem."
    if any(ranks.beaten):
        caption += " A hollow dot is significantly behind the leader."
    yield Drawing("ranks", "Ranks", caption, outcomes.mean_ranks(ranks, styles))
    traced = [s for s in rankings if s.problem.label in ranks.problems and not s.indicators]
    if len(traced) > 1:
        yield Drawing(
            "runtimes",
            "Runtime distribution (ECDF)",
            f"The mean over {len(traced)} problems. Higher and further left is better.",
            progress.pooled_runtimes(traced, ranks.names, styles),
        )


def of_problem(rankings: list[Ranking], styles: Looks) -> Iterator[Drawing]:
    first = rankings[0]
    for ranking in rankings:
        name = ranking.measure.label
        yield Drawing(
            text.for_file_name(name.lower().replace("+", "-plus")) if first.indicators else "final",
            name if first.indicators else "Final results",
            "A dot for each feasible run, a mark at the median, a bar between feasible quartiles.",
            outcomes.finals(ranking, styles),
        )
    if first.indicators:
        yield from _attainments(first, styles)
        return
    yield Drawing(
        "convergence",
        "Convergence",
        "The median of the best feasible result so far, in a band between the quartiles. Each "
        "starts once enough runs are feasible.",
        progress.convergence(first, styles),
    )
    yield Drawing(
        "runtimes",
        "Runtime distribution (ECDF)",
        f"The share reached, over all runs, of {progress.TARGETS} targets spread evenly through "
        "the final results of all algorithms. Higher and further left is better.",
        progress.runtimes(first, styles),
    )
    yield from _best_design(first)


def _attainments(ranking: Ranking, styles: Looks) -> Iterator[Drawing]:
    caption = "What half of the runs attain, in a band from a quarter to three quarters of them."
    if len(ranking.problem.objectives) > 2:
        caption += " The fronts are projected onto these two objectives."
    for pair in attainment.objective_pairs(ranking.problem):
        name = f"attainment-{pair[0] + 1}-{pair[1] + 1}"
        yield Drawing(name, "Attainment", caption, attainment.attainment(ranking, pair, styles))


def _best_design(ranking: Ranking) -> Iterator[Drawing]:
    problem = ranking.problem
    entry = min(ranking.entries, key=lambda entry: entry.ranks.min())
    run = entry.runs[entry.ranks.argmin()]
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
    caption = f"From {entry.name}, seed {run.seed}: {'; '.join(found)}."
    if not run.feasible:
        caption += f" It misses its limits, by {run.violation:.3g} in all."
    title = "Best design" if run.feasible else "Closest design (infeasible)"
    yield Drawing("design", title, caption, outcomes.best_design(problem, design))
