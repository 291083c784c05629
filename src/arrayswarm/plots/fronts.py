"""A trade-off front."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from arrayswarm.plots.style import BLUE, RED, axis, colour_bar, grid, legend
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.catalog import BUILT_IN


def front(
    values: ArrayLike,
    objectives: Sequence[str | Quantity],
    knee: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a front's first objective against its second, and a third as colour.

    Args:
        values: A row for each point, with each objective's natural sign.
        objectives: The name or the `Quantity` of each column.
        knee: The row to mark with a ring.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes.
    """
    ax = axis(ax, size=(6.4, 4.4))
    points = np.asarray(values, dtype=float).reshape(-1, len(objectives))
    up, across = points.T[:2]
    if len(objectives) > 2:
        colour_bar(ax, ax.scatter(across, up, c=points[:, 2], s=28), _label(objectives[2]))
    else:
        ax.scatter(across, up, color=BLUE, s=22)
    if knee is not None:
        ax.plot(across[knee], up[knee], "o", color=RED, ms=13, mfc="none", mew=1.8, label="Knee")
    ax.set(xlabel=_label(objectives[1]), ylabel=_label(objectives[0]))
    grid(ax)
    legend(ax)
    return ax


def _label(objective: str | Quantity) -> str:
    found = BUILT_IN.get(objective, objective) if isinstance(objective, str) else objective
    return (found if isinstance(found, str) else found.heading).replace("$", r"\$")
