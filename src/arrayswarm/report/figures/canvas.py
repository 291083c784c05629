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
from matplotlib.ticker import LogLocator

from arrayswarm._typing import Floats
from arrayswarm.report import text
from arrayswarm.report.figures.looks import Looks

WIDTH, NARROW = 11.0, 5.6  # inches; a narrow figure can be read on a phone
_IMAGE_DPI = 100  # of a map inside an SVG file
_WIDE_RANGE, _FEW_DECADES = 10, 1000  # ratios of the largest value to the least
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


def spread_out(ax: Axes, axis: Literal["x", "y"], values: Floats, resolution: float) -> None:
    """Use a logarithmic axis where values from zero upwards span several decades.

    Values below the resolution tie with zero, so they share a short linear stretch with it.
    """
    values = values[np.isfinite(values)]
    if not len(values) or values.min() < -resolution:
        return
    least = max(values.min(), resolution, 1e-8 * values.max())
    if values.max() > _WIDE_RANGE * least:
        set_scale = ax.set_xscale if axis == "x" else ax.set_yscale
        if values.min() == least:
            set_scale("log")
            if values.max() < _FEW_DECADES * least:
                along = getattr(ax, f"{axis}axis")
                along.set(major_locator=LogLocator(subs=(1, 3)), major_formatter="{x:g}")
        else:
            linear = 10.0 ** math.floor(math.log10(least))
            set_scale("symlog", linthresh=linear, linscale=0.4)
            ax.set(**{f"{axis}lim": (-0.3 * linear, 2 * values.max())})


def saved(figure: Figure, form: str) -> bytes:
    """The figure as a file of that format."""
    buffer = io.BytesIO()
    if form != "svg":
        figure.savefig(buffer, format=form)
        return buffer.getvalue()
    figure.savefig(buffer, format=form, dpi=_IMAGE_DPI, metadata={"Date": None, "Creator": None})
    return _compact(buffer.getvalue().decode()).encode()


def _compact(svg: str) -> str:
    """Return the same drawing in about a third of the size, since a page holds many."""
    svg = re.sub(r"<(?:path|use) [^>]*>", _rounded, re.sub(r">\s*\n\s*<", "><", svg))
    svg = re.sub(r'<g id="\w+_\d+">', "<g>", svg)
    return re.sub(r'<use [^>]*?( style="[^"]*")/>(?:<use [^>]*?\1/>)+', _styled_once, svg)


def _rounded(tag: re.Match[str]) -> str:
    """Give coordinates to a tenth of a point, not a millionth."""

    def short(attribute: re.Match[str]) -> str:
        numbers = re.sub(r"\d+\.\d+", lambda found: f"{float(found[0]):.1f}", attribute[0])
        return numbers.replace(" \n", "")

    return re.sub(r' [dxy]="[^"]*"', short, tag[0])


def _styled_once(dots: re.Match[str]) -> str:
    return f"<g{dots[1]}>{dots[0].replace(dots[1], '')}</g>"
