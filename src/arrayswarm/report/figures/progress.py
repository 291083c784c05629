"""Figures of progress over the budget: convergence bands and runtime distributions."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, FormatStrFormatter, LogLocator, PercentFormatter

from arrayswarm._typing import Floats
from arrayswarm.report.figures import canvas
from arrayswarm.report.figures.canvas import Looks
from arrayswarm.report.statistics import inference
from arrayswarm.report.statistics.rankings import Entry, Ranking

SHARES = np.geomspace(0.001, 1, 61)  # of the budget, where the curves are sampled
TARGETS = 10


def best_so_far(entry: Entry, evaluations: Floats) -> Floats:
    """Each run's (row) best feasible value after so many evaluations; infinite before the first."""
    rows = []
    for run in entry.runs:
        when, values, violations = run.trace.T
        values = np.where((violations == 0) & ~np.isnan(values), values, np.inf)
        rows.append(np.append(np.inf, values)[np.searchsorted(when, evaluations, side="right")])
    return np.array(rows)


def share_reached(ranking: Ranking, evaluations: Floats) -> dict[str, Floats]:
    """For each algorithm, the share of (run, target) pairs reached after so many evaluations.

    The targets are spread evenly through all the feasible final results, so no scale is assumed.
    """
    finals = np.concatenate([entry.scores for entry in ranking.entries])
    finals = finals[np.isfinite(finals)]
    if not len(finals):
        return {entry.name: np.zeros(len(evaluations)) for entry in ranking.entries}
    targets = np.quantile(finals, (np.arange(TARGETS) + 0.5) / TARGETS)
    return {
        entry.name: np.mean(entry.hits(targets).reshape(-1, 1) <= evaluations, axis=0)
        for entry in ranking.entries
    }


def convergence(ranking: Ranking, styles: Looks) -> Figure | None:
    """The median and the quartiles of the best result so far; nothing if no median is feasible."""
    first_feasible = [entry.hits(np.array([np.inf])) for entry in ranking.entries]
    start = min(float(inference.quantile(hits[:, 0], 0.5)) for hits in first_feasible)
    evaluations = _evaluations(ranking, start)
    bands = {}
    for name, entry in canvas.by_name(ranking).items():
        history = best_so_far(entry, evaluations)
        quartiles = np.array([inference.quantile(history, share) for share in (0.25, 0.5, 0.75)])
        bands[name] = np.where(np.isinf(quartiles), np.nan, ranking.measure.sign * quartiles)
    if all(np.isnan(median).all() for _, median, _ in bands.values()):
        return None
    figure, groups = canvas.panels(list(bands), "Evaluations", ranking.measure.heading)
    for ax, names in groups.items():
        _faintly(ax, evaluations, [band[1] for name, band in bands.items() if name not in names])
        for name in reversed(names):
            low, median, high = bands[name]
            colour = styles[name]["color"]
            ax.fill_between(evaluations, low, high, color=colour, alpha=0.15, linewidth=0)
            ax.plot(evaluations, median, **styles[name])
        _evaluations_axis(ax, evaluations)
    canvas.spread_out(ax, "y", np.array(list(bands.values())))
    canvas.add_legends(groups, styles)
    return figure


def runtimes(ranking: Ranking, styles: Looks) -> Figure | None:
    coarse = SHARES * ranking.problem.budget
    begun = np.any(list(share_reached(ranking, coarse).values()), axis=0)
    if not begun.any():
        return None
    evaluations = _evaluations(ranking, coarse[begun][0])
    shares = share_reached(ranking, evaluations)
    figure, groups = _distributions(shares, evaluations, "Evaluations", styles)
    for ax in groups:
        _evaluations_axis(ax, evaluations)
    return figure


def pooled_runtimes(rankings: list[Ranking], names: list[str], styles: Looks) -> Figure:
    """The mean of the problems' runtime distributions, each over its own budget."""
    each = [share_reached(ranking, SHARES * ranking.problem.budget) for ranking in rankings]
    shares = {name: np.mean([found[name] for found in each], axis=0) for name in names}
    figure, groups = _distributions(shares, SHARES, "Share of the budget", styles)
    for ax in groups:
        ax.set(xscale="log", xlim=(SHARES[0], 1))
        ax.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        ax.minorticks_off()
    return figure


def _distributions(
    shares: dict[str, Floats], along: Floats, xlabel: str, styles: Looks
) -> tuple[Figure, list[Axes]]:
    figure, groups = canvas.panels(list(shares), xlabel, "Targets reached")
    for ax, names in groups.items():
        _faintly(ax, along, [share for name, share in shares.items() if name not in names])
        for name in reversed(names):
            ax.plot(along, shares[name], **styles[name])
        ax.set_ylim(-0.02, 1.02)
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    canvas.add_legends(groups, styles)
    return figure, list(groups)


def _faintly(ax: Axes, along: Floats, curves: list[Floats]) -> None:
    """The other panels' curves, for comparison."""
    for curve in curves:
        ax.plot(along, curve, color="#d4d7dc", linewidth=0.6, zorder=1)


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
