"""A design's pattern: as a cut, in polar form, and as a map over direction cosines."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from matplotlib.projections.polar import PolarAxes

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import Array, at_point
from arrayswarm.antenna.built.operating import place_text
from arrayswarm.antenna.mask import Mask
from arrayswarm.checks import InputError
from arrayswarm.plots.angles import Nulls, angle_axis, direction_of
from arrayswarm.plots.envelopes import draw_worst_case
from arrayswarm.plots.style import (
    BLUE,
    GREEN,
    GREY,
    LEVEL,
    RED,
    axis,
    colour_bar,
    decibels,
    grid,
    legend,
)
from arrayswarm.problems.checking.metrics import Metrics, measure

_DEEPEST = -160.0


def pattern(design: Array, ax: Axes | None = None) -> Axes:
    """Draw a cut of the pattern or, for a planar array, a map over u and v.

    Args:
        design: The array to draw.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes.
    """
    return uv_map(design, ax=ax) if design.domain.planar else cut(design, ax=ax)


def cut(
    design: Array,
    *,
    mask: Mask | None = None,
    nulls: Nulls = (),
    phi: float = 0.0,
    ax: Axes | None = None,
) -> Axes:
    """Draw the pattern in one plane, with its sidelobe level.

    Args:
        design: The array to draw.
        mask: Limits to shade.
        nulls: Directions to mark, each as (theta, level) or (theta, phi, level).
        phi: The plane of the cut, in degrees. A design that is measured in azimuth has its own
            plane.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes.
    """
    ax = axis(ax)
    metrics = measure(design)
    along = angle_axis(design, phi)
    marks = along.marks(nulls)
    corners = along.shown(np.empty(0) if mask is None else mask.corners)
    theta = np.union1d(along.angles, [*corners, *(theta for theta, _ in marks)])
    levels = design.cut_levels(theta, phi)
    depths = [level for _, level in marks]
    if mask is not None:
        mask = mask.at_gain(_peak_gain(design)) if mask.has_gains else mask
        upper, lower = (limit + metrics.peak_db for limit in mask.limits(theta, phi))
        depths.append(upper.min())
    floor, top = _range(metrics, depths)

    ax.plot(theta, np.maximum(levels, floor - 20), color=BLUE, linewidth=1.1, zorder=3)
    if mask is not None and (mask.areas or phi in mask.cuts(design.domain.planar)):
        limited = np.where((upper < metrics.peak_db) | np.isfinite(lower), upper, np.nan)
        for limit, edge, label in ((limited, top + 1, "Mask"), (lower, floor - 1, None)):
            ax.fill_between(theta, limit, edge, fc=(RED, 0.13), ec=RED, lw=0.9, label=label)
    if metrics.worst_at:
        peak_db = metrics.peak_db if mask else None  # a mask follows the peak
        draw_worst_case(design, theta, phi, ax, peak_db)
    _mark_sidelobe_level(ax, theta, metrics)
    if marks:
        ax.plot(*np.transpose(marks), "v", color=GREEN, label="Null limit", zorder=4)

    ax.set(ylim=(floor, top), ylabel=LEVEL)
    along.label(ax)
    grid(ax)
    legend(ax)
    return ax


def polar(design: Array, *, phi: float = 0.0, ax: Axes | None = None) -> Axes:
    """Draw the pattern in one plane on a half disc, with broadside at the top.

    A design that is measured in azimuth fills the disc, with x to the right.

    Args:
        design: The array to draw.
        phi: The plane of the cut, in degrees. A design that is measured in azimuth has its own
            plane.
        ax: Polar axes to draw on; by default, those of a new figure.

    Returns:
        The axes.
    """
    along = angle_axis(design, phi)
    ax = along.new_polar() if ax is None else ax
    if not isinstance(ax, PolarAxes):
        raise InputError('a polar plot needs an axis made with projection="polar"')
    metrics = measure(design)
    floor, top = _range(metrics)
    theta = along.angles
    levels = np.maximum(design.cut_levels(theta, phi), floor)
    ax.plot(np.radians(theta), levels, color=BLUE, linewidth=1.1, zorder=3)
    _mark_sidelobe_level(ax, np.radians(theta), metrics)
    ax.set_ylim(floor, top)
    ax.set_yticks(np.arange(0, floor, -10 * math.ceil(-floor / 40)))
    grid(ax)
    along.label_polar(ax)
    return ax


def uv_map(design: Array, *, nulls: Nulls = (), ax: Axes | None = None) -> Axes:
    """Draw the level over the whole visible hemisphere.

    Args:
        design: The array to draw.
        nulls: Directions to mark, each as (theta, level) or (theta, phi, level).
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes.
    """
    ax = axis(ax, size=(5.8, 4.8))
    metrics = measure(design)
    if place := metrics.worst_at.get("psll_db"):  # a map has room for only one pattern
        design = at_point(design, place)
        ax.plot([], [], " ", label=f"Worst: {place_text(place)}")
    floor, _ = _range(metrics)
    width = max(np.ptp(design.x), np.ptp(design.y))
    cosines = np.linspace(-1, 1, int(np.clip(16 * width, 300, 600)) + 1)
    u, v = np.meshgrid(cosines, cosines)
    visible = np.hypot(u, v) <= 1.02  # a little beyond the rim, so that it is drawn smooth
    theta = np.degrees(np.arcsin(np.minimum(np.hypot(u, v), 1)))
    levels = np.full(u.shape, floor)
    levels[visible] = design.levels(theta[visible], np.degrees(np.arctan2(v, u))[visible])

    image = ax.imshow(
        np.maximum(levels, floor), extent=(-1, 1, -1, 1), origin="lower", vmin=floor, cmap="viridis"
    )
    image.set_clip_path(ax.add_patch(Circle((0, 0), 1, fill=False, color=GREY, linewidth=0.8)))
    colour_bar(ax, image, LEVEL)
    if math.isfinite(metrics.psll_db):
        ax.plot([], [], " ", label=f"Peak sidelobe {decibels(metrics.psll_db)}")
    if len(nulls):
        theta, phi = np.radians([direction_of(null) for null in nulls]).T
        at = np.sin(theta) * np.array([np.cos(phi), np.sin(phi)])
        ax.plot(*at, "o", markerfacecolor="none", color=RED, markeredgewidth=1.5, label="Null")
    ticks = np.linspace(-1, 1, 5)
    ax.set(xlabel="u = sin θ cos φ", ylabel="v = sin θ sin φ", xticks=ticks, yticks=ticks)
    legend(ax)
    return ax


def _peak_gain(design: Array) -> float:
    """Return the directive gain at the peak of the pattern that is drawn."""
    own = measure(Array.of(design, scan_range=None, band=None))
    return own.directivity_dbi + own.peak_db


def _range(metrics: Metrics, depths: Sequence[float] = ()) -> tuple[float, float]:
    """The lowest and highest levels to show: room below the sidelobes and every limit."""
    sidelobes = metrics.psll_db if math.isfinite(metrics.psll_db) else 0.0
    lowest = max(min(-40.0, sidelobes - 20, *(depth - 10 for depth in depths)), _DEEPEST)
    return 10.0 * math.floor(lowest / 10), min(metrics.peak_db, -_DEEPEST) + 2


def _mark_sidelobe_level(ax: Axes, angles: Floats, metrics: Metrics) -> None:
    if math.isfinite(metrics.psll_db):
        label = f"Peak sidelobe {decibels(metrics.psll_db)}"
        level = np.full_like(angles, metrics.psll_db)
        ax.plot(angles, level, "--", color=GREY, linewidth=0.9, label=label)
