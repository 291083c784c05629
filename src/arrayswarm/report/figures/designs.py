"""The figure of one algorithm's best design, with its pattern over those of its best rivals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from arrayswarm import plots
from arrayswarm.antenna.array import Array
from arrayswarm.plots.style import GREY, ORANGE, decibels
from arrayswarm.report.figures import canvas
from arrayswarm.report.figures.looks import Looks
from arrayswarm.report.figures.outcomes import LEVELS, known_levels
from arrayswarm.study.records import ProblemInfo

RIVALS: tuple[dict[str, Any], ...] = ({"color": ORANGE}, {"color": GREY, "alpha": 0.6})


def best_design(problem: ProblemInfo, designs: Mapping[str, Array], looks: Looks) -> Figure:
    """Draw the first design's pattern over the others' and over its mask, and its elements."""
    design, *rivals = designs.values()
    fed_alike = np.allclose(design.weights, design.weights[0])
    if design.planar:
        figure = canvas.new_figure(7.5)
        kinds = [plots.layout, *[plots.excitation] * (not fed_alike)]
        grid = figure.add_gridspec(2, len(kinds) + design.domain.planar, height_ratios=(4, 4))
        cut = figure.add_subplot(grid[0, :])
        for column, draw in enumerate(kinds):
            draw(design, ax=figure.add_subplot(grid[1, column]))
        if design.domain.planar:
            corner = figure.add_subplot(grid[1, -1])
            plots.uv_map(design, nulls=problem.nulls, ax=corner).grid(False)
    else:
        figure = canvas.new_figure(4.6 if fed_alike else 5.6)
        cut, elements = figure.subplots(2, height_ratios=(5, 1 if fed_alike else 2))
        (plots.layout if fed_alike else plots.excitation)(design, ax=elements)
    for twin in [ax for ax in figure.axes if ax.yaxis.get_label_position() == "right"]:
        twin.grid(False)

    plots.cut(design, mask=problem.mask, nulls=problem.nulls, ax=cut)
    own, floor = cut.lines[0], cut.get_ylim()[0]
    marks, mark_names = cut.get_legend_handles_labels()
    angles, lines = np.asarray(own.get_xdata()), [own]
    for rival, style in zip(rivals, RIVALS, strict=False):
        levels = np.maximum(rival.cut_levels(angles, 0.0), floor - 20)
        lines += cut.plot(angles, levels, linewidth=0.8, zorder=2, **style)
    for name, level in known_levels(problem).items():
        marks.append(cut.axhline(level, **LEVELS[name]))
        mark_names.append(f"{name} {decibels(level)}")
        cut.set_ylim(bottom=min(cut.get_ylim()[0], level - 5))
    names = [*map(looks.name, designs), *mark_names]
    cut.legend(
        [*lines, *marks],
        names,
        loc="lower center",
        bbox_to_anchor=(0.5, 1.0),
        ncols=min(len(names), 6),
        fontsize="small",
        borderaxespad=0.1,
    )
    looks.explain_marks(figure, designs)
    return figure
