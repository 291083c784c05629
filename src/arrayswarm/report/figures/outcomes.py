"""Figures of where the runs ended: final results, ranks and the best design."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from arrayswarm import plots
from arrayswarm.antenna.design import Design
from arrayswarm.plots.style import decibels, legend
from arrayswarm.report import text
from arrayswarm.report.figures import canvas
from arrayswarm.report.figures.looks import Looks
from arrayswarm.report.statistics.overall import Overall
from arrayswarm.report.statistics.rankings import Ranking
from arrayswarm.study.records import ProblemInfo

ROOM_FOR_NOTES = 1.5  # inches
LEVELS: dict[str, dict[str, Any]] = {
    "Published": {"color": "#6f3fb5", "linestyle": "dashdot", "linewidth": 1},
    "Best known": {"color": "black", "linestyle": "dotted", "linewidth": 1},
    "Target": {"color": "#009e73", "linestyle": "dashed", "linewidth": 1},
}


def finals(ranking: Ranking, looks: Looks) -> Figure | None:
    """Every feasible run's result, over its algorithm's median and quartiles."""
    sign, entries = ranking.measure.sign, ranking.entries
    values = [sign * entry.scores[np.isfinite(entry.scores)] for entry in entries]
    if not any(map(len, values)):
        return None
    figure, ax = _one_row_each(list(ranking.by_label), looks)
    if any(entry.feasible < len(entry.runs) for entry in entries):
        figure.set_figwidth(canvas.NARROW + ROOM_FOR_NOTES)
    for row, (entry, own) in enumerate(zip(entries, values, strict=True)):
        colour = looks.colour(entry.label)
        low, median, high = (sign * entry.score(share) for share in (0.25, 0.5, 0.75))
        ax.plot([low, high], [row, row], color=colour, alpha=0.25, lw=12, solid_capstyle="butt")
        ax.plot(own, row + np.linspace(-0.2, 0.2, len(own) + 2)[1:-1], ".", color=colour, ms=4)
        ax.plot(median, row, "|", color="black", markersize=13, markeredgewidth=1.5)
        if missing := len(entry.runs) - entry.feasible:
            why = "failed or infeasible" if entry.failed else "infeasible"
            note = f" {missing} of {len(entry.runs)} {why}"
            ax.text(1, row, note, transform=ax.get_yaxis_transform(), va="center", color="#a33")
    levels = _known_levels(ranking.problem) if ranking.problem.objectives == ("psll_db",) else {}
    if ranking.targets is not None and ranking.targets.stated:
        levels["Target"] = sign * ranking.targets.success
    for name, level in levels.items():
        ax.axvline(level, label=f"{name} {level:g}".replace("-", "\N{MINUS SIGN}"), **LEVELS[name])
    legend(ax)
    ax.set_xlabel(text.for_figure(ranking.measure.heading, 60))
    canvas.spread_out(ax, "x", np.concatenate([*values, list(levels.values())]))
    return figure


def _known_levels(problem: ProblemInfo) -> dict[str, float]:
    levels = {"Published": problem.published, "Best known": problem.best_known}
    return {name: level for name, level in levels.items() if level is not None}


def mean_ranks(ranks: Overall, looks: Looks) -> Figure:
    figure, ax = _one_row_each(ranks.labels, looks)
    for row, label in enumerate(ranks.labels):
        colour, own = looks.colour(label), ranks.ranks[:, row]
        fill = "white" if label in ranks.beaten else colour
        ax.plot(own, row + np.linspace(-0.2, 0.2, len(own)), ".", color=colour, alpha=0.3)
        ax.plot(own.mean(), row, "o", color=colour, ms=9, mfc=fill)
    ax.set(xlabel="Rank (1 is best)", xlim=(0.5, len(ranks.labels) + 0.5))
    ax.xaxis.set_major_locator(MaxNLocator(20, integer=True))
    return figure


def _one_row_each(names: list[str], looks: Looks) -> tuple[Figure, Axes]:
    figure = canvas.new_figure(1.1 + 0.24 * len(names), canvas.NARROW)
    ax = figure.subplots()
    ax.set_yticks(range(len(names)), map(looks.name, names))
    looks.explain_marks(figure, names)
    ax.set_ylim(len(names) - 0.4, -0.6)
    return figure, ax


def best_design(problem: ProblemInfo, design: Design) -> Figure:
    """The pattern over its mask, with the published and best known levels, and the layout."""
    fed_alike = np.allclose(design.weights, design.weights[0])
    if design.azimuth:
        figure = canvas.new_figure(7.5)
        cut, elements = figure.subplots(2, height_ratios=(3, 4))
    elif design.planar:
        figure = canvas.new_figure(7.5)
        grid = figure.add_gridspec(2, 2, height_ratios=(3, 4))
        cut, sky, elements = map(figure.add_subplot, (grid[0, :], grid[1, 0], grid[1, 1]))
        plots.uv_map(design, nulls=problem.nulls, ax=sky).grid(False)
    else:
        figure = canvas.new_figure(4.6 if fed_alike else 5.6)
        cut, elements = figure.subplots(2, height_ratios=(5, 1 if fed_alike else 2))
    plots.cut(design, mask=problem.mask, nulls=problem.nulls, ax=cut)
    for name, level in _known_levels(problem).items():
        cut.axhline(level, label=f"{name} {decibels(level)}", **LEVELS[name])
        cut.set_ylim(bottom=min(cut.get_ylim()[0], level - 5))
    legend(cut)
    if design.planar or fed_alike:
        plots.layout(design, ax=elements)
    else:
        plots.excitation(design, ax=elements)  # drawn at the elements' positions
        figure.axes[-1].grid(False)
    return figure
