"""The interface of a geometry, and the parts that several of them use."""

import math
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Floats, Integers
from arrayswarm.antenna.array import Array
from arrayswarm.checks import InputError, number
from arrayswarm.jit import kernel


class Extent(NamedTuple):
    """A length of a design, and the range that the geometry allows it."""

    name: str
    value: float
    low: float = -math.inf
    high: float = math.inf


class Geometry:
    """Where the elements are, as a function of some variables. This base has no variables.

    The variables lie in a box. `repair` moves any point of it to one that keeps the other limits,
    and leaves alone those that do already.
    """

    count: int
    size: tuple[float, float]  # no design is larger along x and y
    groups: Any  # [factor, element]: the elements of a symmetry group share that factor of a weight
    mirrored: bool  # element -1 - n lies opposite element n, with the same weight
    positions: tuple[Floats, Floats] | None = None  # if they are fixed
    least_distance: float | None = None  # a limit that `repair` cannot keep
    spacing: Any = None  # as that keyword gives it, unless the positions are the user's own
    centre = (0.0, 0.0)  # where the user has the origin of the positions
    columns = 0  # of a separable array
    lower = upper = start = np.empty(0)
    patience = 1  # times the usual number of starts, if `draw` cannot know what is good
    whole: Any = ()  # the indices of the variables that `repair` rounds to whole numbers
    units: Any = (
        1.0  # by how much a variable must change to move the elements by about a wavelength
    )

    @property
    def planar(self) -> bool:
        return bool(self.size[1] > 0)

    @property
    def diameter(self) -> float:
        return math.hypot(*self.size)

    def grid_places(self) -> list[Integers] | None:
        """Return each element's place along the array or, in a grid, its column and its row."""
        x, y = (axis[0].round(6) for axis in self.place(self.repair(self.start[None])))
        return [np.unique_inverse(axis)[1] for axis in (x, y)[: 1 + self.planar]]

    def repair(self, variables: Floats) -> Floats:
        return variables

    def place(self, repaired: Floats) -> tuple[Floats, Floats]:
        """Return the x and y of each row of variables."""
        assert self.positions is not None
        return self.positions

    def vjp(self, by_x: Floats, by_y: Floats) -> Floats:
        """Return rows of derivatives by the positions, as derivatives by the repaired variables."""
        return by_x[:, :0]

    def vjp_at(self, repaired: Floats, by_x: Floats, by_y: Floats) -> Floats:
        """Return the same at one point, which matters only if `place` is not linear."""
        return self.vjp(by_x, by_y)

    def vjp_repair(self, variables: Floats, jacobian: Floats) -> Floats:
        """Turn rows of derivatives by a point's repaired variables into those by its own."""
        return jacobian

    def constraints(self, repaired: Floats) -> tuple[Floats, Floats]:
        """Return the limits that `repair` keeps, as values of at most 0, and their Jacobian."""
        return np.empty(0), np.empty((0, len(repaired)))

    def draw(self, rng: np.random.Generator) -> Floats:
        """Return a random start for a local search, of a kind that has low sidelobes."""
        return self.start

    def extents(self, design: Array) -> list[Extent]:
        """Return the lengths by which any design can be checked against this geometry."""
        raise NotImplementedError


def interval(name: str, value: Any, least: float = -math.inf) -> tuple[float, float]:
    """Return a number or (min, max) as a pair; max may be infinite."""
    if not isinstance(value, list | tuple | np.ndarray):
        return (number(name, value, least),) * 2
    if len(value) != 2:
        raise InputError(f"{name} must be a number or (min, max), not {value!r}")
    low = number(f"the minimum of {name}", value[0], least)
    high = math.inf if value[1] == math.inf else number(f"the maximum of {name}", value[1])
    if high < low:
        raise InputError(f"the minimum of {name}, {low:g}, is above its maximum, {high:g}")
    return low, high


def from_centre(count: int, mirrored: bool) -> Any:
    """Return the variable of each of `count` things in a row; mirrored ones share theirs."""
    index = np.arange(count)
    return np.abs(2 * index - (count - 1)) // 2 if mirrored else index


@kernel
def with_images(half: Floats, count: int) -> Floats:
    """Return each row, after its mirror image and, if `count` is odd, a zero."""
    whole = np.zeros((len(half), count))
    for row in range(len(half)):
        for k in range(count // 2):
            whole[row, (count + 1) // 2 + k], whole[row, count // 2 - 1 - k] = (
                half[row, k],
                -half[row, k],
            )
    return whole


class Gather:
    """Adds up the columns that have the same owner; owners count from 0 and leave none out."""

    def __init__(self, owners: Any) -> None:
        self._order = np.argsort(owners, kind="stable")
        self._starts = np.flatnonzero(np.diff(owners[self._order], prepend=-1))

    def __call__(self, rows: Any) -> Any:
        return np.add.reduceat(rows.take(self._order, axis=1), self._starts, axis=1)
