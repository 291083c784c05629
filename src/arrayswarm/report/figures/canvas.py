"""What the report's figures share: their look, their panels, and how they are saved."""

import contextlib
import io
import itertools
import math
import re
import warnings
from collections.abc import Iterator
from typing import Any, Literal

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from arrayswarm._typing import Floats
from arrayswarm.report import text
from arrayswarm.report.statistics.rankings import Entry, Ranking, marked
from arrayswarm.study.records import AlgorithmInfo

WIDTH = 11.0  # inches
LINES_IN_A_PANEL = 7
PANELS_IN_A_ROW = 3
# Okabe and Ito's colours for colour-blind readers, but for yellow, and three that stand apart.
COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"),
    *("#56b4e9", "#222222", "#6f3fb5", "#8c564b", "#8a9a00"),
)
DASHES = ("solid", "dashed", "dotted", "dashdot")
STYLE = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#eceef1",
    "legend.frameon": False,
    "savefig.dpi": 200,
    "svg.fonttype": "none",  # text stays text, and the files small
    "svg.hashsalt": "arrayswarm",
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
}

Looks = dict[str, dict[str, Any]]


def looks(algorithms: tuple[AlgorithmInfo, ...]) -> Looks:
    """Each algorithm's colour and dashes by name, the same in every figure."""
    styles = itertools.cycle(itertools.product(DASHES, COLOURS))
    return {
        marked(algorithm): {"color": colour, "linestyle": dashes}
        for algorithm, (dashes, colour) in zip(algorithms, styles, strict=False)
    }


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    """Draw alike whatever the user's matplotlib settings are, and leave those as they were."""
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser supplies the fonts
        yield


def new_figure(height: float, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def panels(names: list[str], xlabel: str, ylabel: str) -> tuple[Figure, dict[Axes, list[str]]]:
    """Axes on one scale, each for a few of the names, which are in order of rank."""
    count = math.ceil(len(names) / LINES_IN_A_PANEL)
    rows = math.ceil(count / PANELS_IN_A_ROW)
    figure = new_figure(rows * (3.6 if count == 1 else 4.2), WIDTH if count > 1 else 0.75 * WIDTH)
    columns = min(count, PANELS_IN_A_ROW)
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    groups = {}
    for ax, places in zip(grid.flat, np.array_split(range(len(names)), count), strict=False):
        groups[ax] = [names[place] for place in places]
        ax.set_xlabel(text.for_figure(xlabel, 60))
        if count > 1:
            ax.set_title(f"Ranks {places[0] + 1} to {places[-1] + 1}")
    for ax in grid.flat[count:]:
        ax.remove()
    for ax in grid[:, 0]:
        ax.set_ylabel(text.for_figure(ylabel, 60))
    return figure, groups


def add_legends(groups: dict[Axes, list[str]], styles: Looks) -> None:
    """Outside the data. Labels are given outright: gathered ones vanish if they start with `_`."""
    beside = {"loc": "upper left", "bbox_to_anchor": (1.01, 1)}
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.16), "ncols": 2, "fontsize": 8}
    longest = {1: 32, 2: 28}.get(len(groups), 18)
    for ax, names in groups.items():
        handles = [Line2D([], [], **styles[name]) for name in names]
        labels = [text.for_figure(name, longest) for name in names]
        ax.legend(handles, labels, **(beside if len(groups) == 1 else below))


def spread_out(ax: Axes, axis: Literal["x", "y"], values: Floats) -> None:
    """Use a logarithmic axis where values from zero upwards span several decades."""
    values = values[np.isfinite(values)]
    positive = values[values > 0]
    if len(positive) and values.min() >= 0 and positive.max() > 100 * positive.min():
        set_scale = ax.set_xscale if axis == "x" else ax.set_yscale
        if values.min() > 0:
            set_scale("log")
        else:  # zero needs a linear stretch, below the least decade worth showing
            least = max(positive.min(), 1e-8 * positive.max())
            linear = 10.0 ** math.floor(math.log10(least))
            set_scale("symlog", linthresh=linear)
            ax.set(**{f"{axis}lim": (-0.3 * linear, 2 * positive.max())})


def by_name(ranking: Ranking) -> dict[str, Entry]:
    return {entry.name: entry for entry in ranking.entries}


def svg(figure: Figure) -> str:
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    # Coordinates to a tenth of a point, not a millionth, halve the size.
    return re.sub(r'<path d="[^"]*"', _rounded, buffer.getvalue())


def _rounded(path: re.Match[str]) -> str:
    return re.sub(r"\d+\.\d+", lambda found: f"{float(found[0]):.1f}", path[0]).replace(" \n", "")
