"""Where a design's elements are, and how they are fed."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import Array
from arrayswarm.plots.style import BLUE, ORANGE, axis, colour_bar, grid, legend


def layout(design: Array, ax: Axes | None = None) -> Axes:
    """Draw the elements' positions; on a plane, coloured by amplitude where that varies.

    Args:
        design: The array to draw.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes.
    """
    count = len(design.x)
    if design.planar:
        ax = axis(ax, size=(5.8, 4.8))
        size = np.clip(4000 / count, 2, 50)
        amplitudes = _amplitudes(design)
        if np.allclose(amplitudes, 1, atol=1e-3):
            ax.scatter(design.x, design.y, s=size, color=BLUE, linewidths=0)
        else:
            dots = ax.scatter(design.x, design.y, s=size, c=amplitudes, vmin=0, linewidths=0)
            colour_bar(ax, dots, "Relative amplitude")
        ax.set(aspect="equal", adjustable="datalim", ylabel="y (wavelengths)")
        grid(ax)
    else:
        ax = axis(ax, size=(7.0, 1.3))
        ax.axhline(0, color="0.8", linewidth=0.8)
        ax.plot(design.x, np.zeros(count), "o" if count <= 64 else "|", color=BLUE, markersize=4)
        ax.set_yticks([])
        ax.spines[["left", "right", "top"]].set_visible(False)
    ax.set_xlabel("x (wavelengths)")
    return ax


def excitation(design: Array, ax: Axes | None = None) -> Axes:
    """Draw amplitudes as stems and phases as dots: along a line, or by element number.

    Args:
        design: The array to draw.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes.
    """
    ax = axis(ax, size=(7.0, 3.2))
    count = len(design.x)
    where = np.arange(1, count + 1) if design.planar else design.x
    size = np.clip(30 / np.sqrt(count), 1, 5)
    amplitudes = _amplitudes(design)
    ax.vlines(where, 0, amplitudes, color=BLUE, linewidth=size / 5, alpha=0.6)
    handles = ax.plot(where, amplitudes, "o", color=BLUE, markersize=size, label="Amplitude")
    ax.set(ylim=(-0.05, 1.05), yticks=np.linspace(0, 1, 5), ylabel="Relative amplitude")
    ax.set_xlabel("Element" if design.planar else "x (wavelengths)")
    if design.planar:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    grid(ax)

    phases = np.angle(design.weights, deg=True)
    if not np.allclose(phases, 0):
        right = ax.twinx()
        handles += right.plot(
            where, phases, "D", color=ORANGE, markersize=0.9 * size, label="Phase"
        )
        right.set(ylim=(-198, 198), yticks=range(-180, 181, 90), ylabel="Phase (degrees)")
        legend(ax, handles)
    return ax


def _amplitudes(design: Array) -> Floats:
    amplitudes = np.abs(design.weights)
    return amplitudes / amplitudes.max()
