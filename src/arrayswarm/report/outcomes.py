"""Figures of where the runs ended: final results, ranks, fronts and the best design."""

import itertools
from typing import Any

import moocore
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from arrayswarm import plots
from arrayswarm.antenna.design import Design
from arrayswarm.arrays import Floats
from arrayswarm.report import canvas, text
from arrayswarm.report.canvas import Looks
from arrayswarm.report.indicators import points
from arrayswarm.report.overall import Overall
from arrayswarm.report.standings import Entry, Standing, quantity
from arrayswarm.study.records import ProblemInfo

MOST_OBJECTIVES_DRAWN = 4
EXACT_FRONT: dict[str, Any] = {"color": "black", "linestyle": (0, (1, 1.5)), "linewidth": 1.2}


def finals(standing: Standing, styles: Looks) -> Figure | None:
    """Every feasible run's result, over its algorithm's median and quartiles."""
    sign, entries = standing.measure.sign, standing.entries
    values = [sign * entry.scores[np.isfinite(entry.scores)] for entry in entries]
    if not any(map(len, values)):
        return None
    figure, ax = _one_row_each([entry.name for entry in entries])
    for row, (entry, own) in enumerate(zip(entries, values, strict=True)):
        colour = styles[entry.name]["color"]
        low, median, high = (sign * entry.score(share) for share in (0.25, 0.5, 0.75))
        ax.plot([low, high], [row, row], color=colour, alpha=0.25, lw=12, solid_capstyle="butt")
        ax.plot(own, row + np.linspace(-0.2, 0.2, len(own) + 2)[1:-1], ".", color=colour, ms=4)
        ax.plot(median, row, "|", color="black", markersize=13, markeredgewidth=1.5)
        if missing := len(entry.runs) - entry.feasible:
            note = f" {missing} of {len(entry.runs)} {'failed or ' * bool(entry.failed)}infeasible"
            ax.text(1, row, note, transform=ax.get_yaxis_transform(), va="center", color="#a33")
    if levels := _levels(standing):
        for (name, level), dashes in zip(levels.items(), canvas.DASHES[1:], strict=False):
            ax.axvline(level, color="#555", lw=1, linestyle=dashes, label=f"{name}: {level:g}")
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=len(levels), borderaxespad=0)
    ax.set_xlabel(text.for_figure(text.heading(standing.measure), 60))
    canvas.spread_out(ax, "x", np.concatenate([*values, list(levels.values())]))
    return figure


def _levels(standing: Standing) -> dict[str, float]:
    problem, levels = standing.problem, {}
    if problem.objectives == ("psll_db",):
        levels = {"Published": problem.published, "Best known": problem.best_known}
    if problem.target is not None and standing.indicators is None:
        levels["Target"] = standing.measure.sign * problem.target
    return {name: level for name, level in levels.items() if level is not None}


def mean_ranks(ranks: Overall, styles: Looks) -> Figure:
    figure, ax = _one_row_each(ranks.names)
    for row, (name, beaten) in enumerate(zip(ranks.names, ranks.beaten, strict=True)):
        colour, places = styles[name]["color"], ranks.places[:, row]
        ax.plot(places, row + np.linspace(-0.2, 0.2, len(places)), ".", color=colour, alpha=0.3)
        ax.plot(places.mean(), row, "o", color=colour, ms=9, mfc="white" if beaten else colour)
    ax.set(xlabel="Rank (1 is best)", xlim=(0.5, len(ranks.names) + 0.5))
    ax.xaxis.set_major_locator(MaxNLocator(20, integer=True))
    return figure


def _one_row_each(names: list[str]) -> tuple[Figure, Axes]:
    figure = canvas.new_figure(0.9 + 0.24 * len(names), 0.75 * canvas.WIDTH)
    ax = figure.subplots()
    ax.set_yticks(range(len(names)), map(text.for_figure, names))
    ax.set_ylim(len(names) - 0.4, -0.6)
    return figure, ax


def attained(entry: Entry, objectives: int, pair: tuple[int, int], share: float) -> Floats:
    """The corners of the region that at least this share of the runs attain in two objectives."""
    fronts = [points(run, objectives)[:, pair] for run in entry.runs]
    fronts = [front for front in fronts if len(front)]
    needed = max(int(np.ceil(share * len(entry.runs))), 1)  # runs without a front attain nothing
    if needed > len(fronts):
        return np.empty((0, 2))
    sets = np.repeat(np.arange(len(fronts)), [len(front) for front in fronts])
    percentile = 100 * (needed - 0.5) / len(fronts)  # moocore rounds up to a whole run
    corners = moocore.eaf(np.vstack(fronts), sets, percentiles=[percentile])[:, :2]
    return corners[np.argsort(corners[:, 0])]


def objective_pairs(problem: ProblemInfo) -> list[tuple[int, int]]:
    drawn = min(len(problem.objectives), MOST_OBJECTIVES_DRAWN)
    return list(itertools.combinations(range(drawn), 2))


def attainment(standing: Standing, pair: tuple[int, int], styles: Looks) -> Figure:
    """Each algorithm's median attainment curve, in a band from 25% to 75% of its runs."""
    problem, scale, entries = standing.problem, standing.indicators, canvas.by_name(standing)
    assert scale is not None
    across, up = (quantity(problem.objectives[index]) for index in pair)
    signs = np.array([across.sign, up.sign])
    ideal, worst = scale.ideal[list(pair)], scale.reference_point[list(pair)]
    margin = 0.03 * (worst - ideal)
    figure, groups = canvas.panels(list(entries), text.heading(across), text.heading(up))
    for ax, names in groups.items():
        for name in reversed(names):
            often, median, seldom = (
                signs * _staircase(attained(entries[name], len(scale.ideal), pair, share), worst)
                for share in (0.75, 0.5, 0.25)
            )
            band = np.vstack([seldom, often[::-1] if len(often) else signs * worst])
            ax.fill(*band.T, color=styles[name]["color"], alpha=0.15, linewidth=0)
            ax.plot(*median.T, linewidth=1.2, **styles[name])
        if problem.exact_front is not None:
            exact = moocore.filter_dominated(scale.best_front[:, pair])
            ax.plot(*(signs * exact[np.argsort(exact[:, 0])]).T, **EXACT_FRONT)
        limits = np.sort(signs * np.array([ideal - margin, worst]), axis=0)
        ax.set(xlim=limits[:, 0], ylim=limits[:, 1])
    if problem.exact_front is not None:
        groups = {ax: [*names, "Exact front"] for ax, names in groups.items()}
    canvas.add_legends(groups, {"Exact front": EXACT_FRONT} | styles)
    return figure


def _staircase(corners: Floats, worst: Floats) -> Floats:
    """The outline of what the corners dominate, out to the reference point."""
    corners = np.minimum(corners, worst)
    if not len(corners):
        return corners
    x = np.append(np.repeat(corners[:, 0], 2), worst[0])
    y = np.append(worst[1], np.repeat(corners[:, 1], 2))
    return np.column_stack([x, y])


def best_design(problem: ProblemInfo, design: Design) -> Figure:
    """The pattern over its mask, with the published and best known levels, and the layout."""
    figure = canvas.new_figure(4.6)
    mosaic = [["cut", "map", "layout"]] if design.planar else [["cut"], ["layout"]]
    ratios = {"width_ratios": (1.3, 1.1, 1)} if design.planar else {"height_ratios": (4, 1)}
    axes = figure.subplot_mosaic(mosaic, **ratios)
    plots.cut(design, mask=problem.mask, nulls=problem.nulls, ax=axes["cut"])
    if design.planar:
        plots.uv_map(design, ax=axes["map"])
    plots.layout(design, ax=axes["layout"])
    return figure
