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
_SHORT_LABEL = 18  # characters
_FAINT: dict[str, Any] = {"color": "#d4d7dc", "linewidth": 0.6}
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


def line_chart(xlabel: str, ylabel: str) -> tuple[Figure, Axes]:
    figure = new_figure(4.4, NARROW)
    ax = figure.subplots()
    ax.set(xlabel=text.for_figure(xlabel, 60), ylabel=text.for_figure(ylabel, 60))
    return figure, ax


def add_legend(
    figure: Figure, ax: Axes, names: list[str], looks: Looks, other_lines: Lines = _NO_LINES
) -> None:
    """Below the data. Labels are given outright: gathered ones vanish if they start with `_`."""
    handles = [
        Line2D([], [], **style) for style in (*map(looks.line, names), *other_lines.values())
    ]
    labels = [*map(looks.name, names), *other_lines]
    columns = 3 if max(map(len, labels)) <= _SHORT_LABEL else 2
    ax.legend(
        handles, labels, fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=columns
    )
    looks.explain_marks(figure, names)


def draw_faintly(ax: Axes, along: Any, curves: list[Floats]) -> Lines:
    """Draw the algorithms that have no colour, and return their entry for the legend."""
    for curve in curves:
        ax.plot(along, curve, **_FAINT, zorder=1, scaley=False)
    return {f"{len(curves)} more": _FAINT} if curves else _NO_LINES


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
