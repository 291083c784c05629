"""What the report's figures share: their look, their panels, and how they are saved."""

import contextlib
import io
import math
import re
import warnings
from collections.abc import Iterator, Mapping
from typing import Any, Literal

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from arrayswarm._typing import Floats
from arrayswarm.report import text
from arrayswarm.report.figures.looks import Looks

WIDTH, NARROW = 11.0, 5.6  # inches; a narrow figure can be read on a phone
LINES_IN_A_PANEL = 7
PANELS_IN_A_ROW = 3
LONGEST_IN_A_FULL_ROW = 18  # characters of a label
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


Lines = Mapping[str, dict[str, Any]]  # styles, by their names in a legend
_NO_LINES: Lines = {}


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
    figure = new_figure(rows * 4.2, WIDTH if count > 1 else NARROW)
    columns = min(count, PANELS_IN_A_ROW)
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    groups = {}
    for ax, places in zip(grid.flat, np.array_split(range(len(names)), count), strict=False):
        groups[ax] = [names[place] for place in places]
        ax.set_xlabel(text.for_figure(xlabel, 60))
        if count > 1:
            ax.set_title(f"Rows {places[0] + 1} to {places[-1] + 1} of the ranking")
    for ax in grid.flat[count:]:
        ax.remove()
    for ax in grid[:, 0]:
        ax.set_ylabel(text.for_figure(ylabel, 60))
    return figure, groups


def add_legends(
    figure: Figure, groups: dict[Axes, list[str]], looks: Looks, other_lines: Lines = _NO_LINES
) -> None:
    """Below the data. Labels are given outright: gathered ones vanish if they start with `_`."""
    below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.16), "ncols": 2}
    longest = text.LONGEST_IN_FIGURE if len(groups) < PANELS_IN_A_ROW else LONGEST_IN_A_FULL_ROW
    for ax, names in groups.items():
        styles = [*map(looks.line, names), *other_lines.values()]
        handles = [Line2D([], [], **style) for style in styles]
        labels = [*(looks.name(name, longest) for name in names), *other_lines]
        ax.legend(handles, labels, fontsize=8, **below)
    looks.explain_marks(figure, [name for names in groups.values() for name in names])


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


def saved(figure: Figure, form: str) -> bytes:
    """The figure as a file of that format."""
    buffer = io.BytesIO()
    if form != "svg":
        figure.savefig(buffer, format=form)
        return buffer.getvalue()
    figure.savefig(buffer, format=form, metadata={"Date": None, "Creator": None})
    # Coordinates to a tenth of a point, not a millionth, halve the size.
    return re.sub(r'<path d="[^"]*"', _rounded, buffer.getvalue().decode()).encode()


def _rounded(path: re.Match[str]) -> str:
    return re.sub(r"\d+\.\d+", lambda found: f"{float(found[0]):.1f}", path[0]).replace(" \n", "")
