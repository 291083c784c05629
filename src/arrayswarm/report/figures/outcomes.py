"""Figures of where the runs ended."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from arrayswarm.plots.style import legend
from arrayswarm.report import text
from arrayswarm.report.figures import canvas
from arrayswarm.report.figures.looks import Looks
from arrayswarm.report.statistics.rankings import HYPERVOLUME, Ranking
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
    figure, ax = one_row_each(list(ranking.by_label), looks)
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
    levels = known_levels(ranking.problem) if ranking.problem.objectives == ("psll_db",) else {}
    if ranking.targets is not None and ranking.targets.stated:
        levels["Target"] = sign * ranking.targets.success
    for name, level in levels.items():
        ax.axvline(level, label=f"{name} {level:g}".replace("-", "\N{MINUS SIGN}"), **LEVELS[name])
    legend(ax)
    ax.set_xlabel(text.for_figure(ranking.measure.heading, 60))
    if ranking.measure is not HYPERVOLUME:  # its differences lie at the top
        shown = np.concatenate([*values, list(levels.values())])
        canvas.spread_out(ax, "x", shown, ranking.resolution)
    return figure


def known_levels(problem: ProblemInfo) -> dict[str, float]:
    levels = {"Published": problem.published, "Best known": problem.best_known}
    return {name: level for name, level in levels.items() if level is not None}


def one_row_each(names: list[str], looks: Looks) -> tuple[Figure, Axes]:
    figure = canvas.new_figure(1.1 + 0.24 * len(names), canvas.NARROW)
    ax = figure.subplots()
    ax.set_yticks(range(len(names)), map(looks.name, names))
    for name, tick in zip(names, ax.get_yticklabels(), strict=True):
        tick.set_color(looks.text_colour(name))
    looks.explain_marks(figure, names)
    ax.set_ylim(len(names) - 0.4, -0.6)
    return figure, ax
