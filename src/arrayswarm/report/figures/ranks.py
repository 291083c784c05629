"""Figures of the ranks across problems."""

import math

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from arrayswarm.report.figures import canvas
from arrayswarm.report.figures.looks import Looks
from arrayswarm.report.figures.outcomes import one_row_each
from arrayswarm.report.statistics.overall import Overall

_DIAGRAM_WIDTH, _LINE = 8.0, 0.19  # inches
_NUMBER_GAP, _NAME_GAP = 4, 38  # points
_BAR = 0.55  # of a line, for each bar that joins a group


def mean_ranks(ranks: Overall, looks: Looks) -> Figure:
    figure, ax = one_row_each(ranks.labels, looks)
    for row, label in enumerate(ranks.labels):
        colour, own = looks.colour(label), ranks.ranks[:, row]
        fill = "white" if label in ranks.beaten else colour
        ax.plot(own, row + np.linspace(-0.2, 0.2, len(own)), ".", color=colour, alpha=0.3)
        ax.plot(own.mean(), row, "o", color=colour, ms=9, mfc=fill)
    ax.set(xlabel="Rank (1 is best)", xlim=(0.5, len(ranks.labels) + 0.5))
    ax.xaxis.set_major_locator(MaxNLocator(20, integer=True))
    return figure


def critical_difference(ranks: Overall, looks: Looks) -> Figure:
    """Draw the mean ranks on an axis, with bars that join those which cannot be told apart."""
    count, means = len(ranks.labels), ranks.mean_ranks
    groups = [(0, count - 1)] if ranks.missing else ranks.groups
    half, top = math.ceil(count / 2), _BAR * (len(groups) + 1) + 0.5
    figure = canvas.new_figure(0.9 + _LINE * (top + half), _DIAGRAM_WIDTH)
    ax = figure.subplots()
    for number, (first, last) in enumerate(groups, 1):
        ends = means[[first, last]] + np.array([-0.004, 0.004]) * count
        ax.plot(ends, [_BAR * number] * 2, color="#222222", lw=3, solid_capstyle="butt", zorder=3)
    for index, (label, mean) in enumerate(zip(ranks.labels, means, strict=True)):
        left = index < half
        edge, row = (1, top + index) if left else (count, top + count - 1 - index)
        is_focus = label == looks.focus
        colour = looks.colour(label) if is_focus else "#8a929c"
        ax.plot([mean, mean, edge], [0, row, row], color=colour, lw=1.8 if is_focus else 0.7)
        side = -1 if left else 1
        for words, gap in ((f"{mean:.2f}", _NUMBER_GAP), (looks.name(label), _NAME_GAP)):
            ax.annotate(
                words,
                (edge, row),
                (side * gap, 0),
                textcoords="offset points",
                ha="right" if left else "left",
                va="center",
                weight="bold" if is_focus else "normal",
                color=looks.text_colour(label),
            )
    ax.set(xlim=(1, count), ylim=(top + half - 0.5, 0), yticks=[], xlabel="Mean rank (1 is best)")
    ax.xaxis.set_major_locator(MaxNLocator(15, integer=True))
    ax.xaxis.set(ticks_position="top", label_position="top")
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.spines["top"].set_visible(True)
    ax.grid(False)
    looks.explain_marks(figure, ranks.labels)
    return figure


def by_budget(ranks: Overall, looks: Looks) -> Figure | None:
    """Draw the mean ranks against the share of the budget that is spent."""
    if not ranks.by_budget:
        return None
    shares = list(ranks.by_budget)
    curves = dict(zip(ranks.labels, np.transpose(list(ranks.by_budget.values())), strict=True))
    figure, ax = canvas.line_chart("Share of the budget", "Mean rank (1 is best)")
    names = looks.chosen(ranks.labels)
    others = canvas.draw_faintly(ax, shares, [curves[k] for k in curves if k not in names])
    for name in reversed(names):
        ax.plot(shares, curves[name], marker=".", **looks.line(name))
    ax.set(xscale="log", ylim=(len(curves) + 0.3, 0.7))
    ax.set_xticks(shares, [f"{share:.0%}" for share in shares])
    ax.minorticks_off()
    canvas.add_legend(figure, ax, names, looks, others)
    return figure
