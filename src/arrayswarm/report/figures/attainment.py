"""Attainment plots: which trade-offs an algorithm reaches, and in how many of its runs."""

import itertools
from typing import Any

import moocore
import numpy as np
from matplotlib.figure import Figure

from arrayswarm._typing import Floats
from arrayswarm.report.figures import canvas
from arrayswarm.report.figures.looks import Looks
from arrayswarm.report.statistics.entries import Entry
from arrayswarm.report.statistics.rankings import Ranking
from arrayswarm.study.records import ProblemInfo
from arrayswarm.study.yardstick import Yardstick

MOST_OBJECTIVES_DRAWN = 4
EXACT_FRONT: dict[str, Any] = {"color": "black", "linestyle": (0, (1, 1.5)), "linewidth": 1.2}


def attained(entry: Entry, yardstick: Yardstick, pair: tuple[int, int], share: float) -> Floats:
    """The corners of the region that at least this share of the runs attain in two objectives."""
    fronts = [yardstick.points(run)[:, pair] for run in entry.runs]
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


def attainment(ranking: Ranking, pair: tuple[int, int], looks: Looks) -> Figure:
    """Each algorithm's median attainment curve, in a band from 25% to 75% of its runs."""
    problem, yardstick, entries = ranking.problem, ranking.yardstick, ranking.by_label
    assert yardstick is not None
    scale = yardstick.indicators
    across, up = (problem.quantity(problem.objectives[index]) for index in pair)
    signs = np.array([across.sign, up.sign])
    ideal, worst = scale.ideal[list(pair)], scale.reference_point[list(pair)]
    margin = 0.03 * (worst - ideal)
    figure, ax = canvas.line_chart(across.heading, up.heading)
    names = looks.chosen(list(entries))
    for name in reversed(names):
        often, median, seldom = (
            signs * _staircase(attained(entries[name], yardstick, pair, share), worst)
            for share in (0.75, 0.5, 0.25)
        )
        band = np.vstack([seldom, often[::-1] if len(often) else signs * worst])
        ax.fill(*band.T, color=looks.colour(name), alpha=0.15, linewidth=0)
        ax.plot(*median.T, **looks.line(name))
    if problem.exact_front is not None:
        exact = moocore.filter_dominated(np.array(problem.exact_front)[:, pair])
        ax.plot(*(signs * exact[np.argsort(exact[:, 0])]).T, **EXACT_FRONT)
    limits = np.sort(signs * np.array([ideal - margin, worst]), axis=0)
    ax.set(xlim=limits[:, 0], ylim=limits[:, 1])
    exact_line = {} if problem.exact_front is None else {"Reference front": EXACT_FRONT}
    canvas.add_legend(figure, ax, names, looks, exact_line)
    return figure


def _staircase(corners: Floats, worst: Floats) -> Floats:
    """The outline of what the corners dominate, out to the reference point."""
    corners = np.minimum(corners, worst)
    if not len(corners):
        return corners
    x = np.append(np.repeat(corners[:, 0], 2), worst[0])
    y = np.append(worst[1], np.repeat(corners[:, 1], 2))
    return np.column_stack([x, y])
