"""The colours and axes that the plots share."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

# From Okabe and Ito's palette, which readers with any colour vision can tell apart.
BLUE, RED, GREEN, ORANGE, GREY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#555555"
LEVEL = "Relative level (dB)"


def axis(ax: Axes | None, size: tuple[float, float] = (7.0, 4.2), **options: Any) -> Axes:
    """The axis given, or a new one that pyplot will show."""
    if ax is None:
        from matplotlib import pyplot  # only here: it chooses a window system

        ax = pyplot.figure(figsize=size, layout="constrained").add_subplot(**options)
    return ax


def grid(ax: Axes) -> None:
    ax.grid(color="0.88", linewidth=0.6)
    ax.set_axisbelow(True)


def legend(ax: Axes, handles: list[Any] | None = None) -> None:
    """A legend in a row between the axis and its title, where it hides nothing."""
    handles = handles or ax.get_legend_handles_labels()[0]
    if handles:
        ax.legend(
            handles=handles,
            loc="lower center",
            bbox_to_anchor=(0.5, 1.0),
            ncols=len(handles),
            frameon=False,
            fontsize="small",
            borderaxespad=0.1,
            columnspacing=1.2,
            handletextpad=0.5,
        )


def colour_bar(ax: Axes, colours: ScalarMappable, label: str) -> None:
    ax.figure.colorbar(colours, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label=label)


def decibels(level: float) -> str:
    return f"{level:.2f} dB".replace("-", "\N{MINUS SIGN}")
