"""Figures of progress over the budget: convergence bands and runtime distributions."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, PercentFormatter

from arrayswarm._typing import Floats
from arrayswarm.report.figures import canvas
from arrayswarm.report.figures.attainment import EXACT_FRONT
from arrayswarm.report.figures.looks import Looks
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.entries import Entry
from arrayswarm.report.statistics.rankings import Ranking

SHARES = np.geomspace(0.001, 1, 61)  # of the budget, where the curves are sampled
POINTS_OVER_ALL_PROBLEMS = 241


def best_so_far(entry: Entry, evaluations: Floats) -> Floats:
    """Each run's (row) best feasible value after so many evaluations; infinite before the first."""
    rows = []
    for run in entry.runs:
        when, values, violations = run.trace.T
        values = np.where((violations == 0) & ~np.isnan(values), values, np.inf)
        rows.append(np.append(np.inf, values)[np.searchsorted(when, evaluations, side="right")])
    return np.array(rows)


def share_reached(ranking: Ranking, evaluations: Floats) -> dict[str, Floats]:
    """For each algorithm, the share of (run, target) pairs reached after so many evaluations."""
    assert ranking.targets is not None
    return {
        entry.label: np.mean(entry.hits(ranking.targets.values).reshape(-1, 1) <= evaluations, 0)
        for entry in ranking.entries
    }


def pooled_shares(rankings: list[Ranking], labels: list[str]) -> tuple[Floats, dict[str, Floats]]:
    """Evaluations per variable, and the mean over the problems of the share reached by then."""
    problems = [ranking.problem for ranking in rankings]
    most = max(problem.budget / problem.n_var for problem in problems)
    # It ends just beyond the largest budget, so that rounding cannot lose the last evaluation.
    along = np.geomspace(min(1, most / 10), 1.001 * most, POINTS_OVER_ALL_PROBLEMS)
    each = [share_reached(ranking, along * ranking.problem.n_var) for ranking in rankings]
    return along, {label: np.mean([found[label] for found in each], axis=0) for label in labels}


def convergence(ranking: Ranking, looks: Looks) -> Figure | None:
    """The median and the quartiles of the best result so far; nothing if no median is feasible."""
    first_feasible = [entry.hits(np.array([np.inf])) for entry in ranking.entries]
    start = min(float(inference.quantile(hits[:, 0], 0.5)) for hits in first_feasible)
    evaluations = _evaluations(ranking, start)
    bands = {}
    for name, entry in ranking.by_label.items():
        history = best_so_far(entry, evaluations)
        quartiles = np.array([inference.quantile(history, share) for share in (0.25, 0.5, 0.75)])
        bands[name] = np.where(np.isinf(quartiles), np.nan, ranking.measure.sign * quartiles)
    if all(np.isnan(median).all() for _, median, _ in bands.values()):
        return None
    figure, ax = canvas.line_chart("Evaluations", ranking.measure.heading)
    names = looks.chosen(list(bands))
    for name in reversed(names):
        low, median, high = bands[name]
        ax.fill_between(evaluations, low, high, color=looks.colour(name), alpha=0.15, linewidth=0)
        ax.plot(evaluations, median, **looks.line(name))
    if ranking.yardstick is None:
        canvas.spread_out(ax, "y", np.array([bands[name] for name in names]), ranking.resolution)
    others = canvas.draw_faintly(ax, evaluations, [bands[k][1] for k in bands if k not in names])
    if ranking.yardstick and ranking.targets and ranking.targets.best is not None:
        ax.axhline(-ranking.targets.best, **EXACT_FRONT)
        others = {**others, "Reference front": EXACT_FRONT}
    _evaluations_axis(ax, evaluations)
    canvas.add_legend(figure, ax, names, looks, others)
    return figure


def runtimes(ranking: Ranking, looks: Looks) -> Figure | None:
    if ranking.targets is None:
        return None
    coarse = SHARES * ranking.problem.budget
    begun = np.any(list(share_reached(ranking, coarse).values()), axis=0)
    evaluations = _evaluations(ranking, coarse[np.argmax(begun)])
    return _distributions(share_reached(ranking, evaluations), evaluations, "Evaluations", looks)


def pooled_runtimes(rankings: list[Ranking], labels: list[str], looks: Looks) -> Figure:
    along, shares = pooled_shares(rankings, labels)
    return _distributions(shares, along, "Evaluations / dimension", looks)


def _distributions(shares: dict[str, Floats], along: Floats, xlabel: str, looks: Looks) -> Figure:
    figure, ax = canvas.line_chart(xlabel, "Share of (run, target) pairs")
    names = looks.chosen(list(shares))
    others = canvas.draw_faintly(ax, along, [shares[name] for name in shares if name not in names])
    for name in reversed(names):
        ax.plot(along, shares[name], drawstyle="steps-post", **looks.line(name))
    ax.set_ylim(-0.02, 1.02)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    _evaluations_axis(ax, along)
    canvas.add_legend(figure, ax, names, looks, others)
    return figure


def _evaluations(ranking: Ranking, start: float) -> Floats:
    """From just before anything happens to the budget, over one to three decades."""
    budget = ranking.problem.budget
    first = np.clip(0.8 * start, SHARES[0] * budget, budget / 10)
    return np.unique(np.geomspace(max(first, 1), budget, len(SHARES)).round())


def _evaluations_axis(ax: Axes, evaluations: Floats) -> None:
    ax.set(xscale="log", xlim=(evaluations[0], max(evaluations[-1], 2)))
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 3), numticks=10))
    ax.xaxis.set_major_formatter(EngFormatter(sep=""))
    ax.minorticks_off()
