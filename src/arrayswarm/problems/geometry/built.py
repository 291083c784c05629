"""The elements that a user's function builds from the variables."""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.array import Array, column
from arrayswarm.antenna.distances import least_distance
from arrayswarm.antenna.size import check_size
from arrayswarm.checks import InputError
from arrayswarm.problems.geometry.base import Extent, Geometry

_SCATTERED = 14  # points at which a function is tried, to learn what kind of arrays it builds
_TINY = 0.4  # wavelengths
_LEAST_SIZE = 1.0  # wavelengths
_KEPT = 50_000  # elements of the last arrays; a search asks for each array more than once


class Elements(NamedTuple):
    """What a function returned, checked."""

    x: Floats
    y: Floats
    weights: Complexes


class Built(Geometry):
    """A function's variables. Its `size` is only that of the arrays at some first points."""

    groups = np.zeros((1, 1), int)
    mirrored = False
    patience = 5

    def __init__(
        self, function: Callable[..., Any], bounds: Floats, whole: Integers, is_fixed: bool
    ) -> None:
        """If `is_fixed`, the positions must be the same for every point."""
        self.function = function
        self.lower, self.upper = bounds.T.copy()
        self.whole = whole
        self.units = np.where(self.upper > self.lower, self.upper - self.lower, 1.0)
        self.units[whole] = 1
        self._kept: dict[bytes, Elements] = {}

        points = self.repair(self.lower + _probing_shares(len(bounds)) * (self.upper - self.lower))
        probes = [self._called(point) for point in points]
        first = next((k for k, probe in enumerate(probes) if probe.weights.any()), 0)
        self.start = points[first]
        x, y, _ = probes[first]
        self.count = len(x)
        self.centre = (x.min() + x.max()) / 2, (y.min() + y.max()) / 2
        self.tapers = _amplitudes_vary(probes)
        self._is_planar = any(np.ptp(probe.y) for probe in probes)
        if is_fixed:
            self.positions = x[None] - self.centre[0], (y[None] - self.centre[1]) * self._is_planar
        reaches = [np.abs(self._centred(probe)[:2]).max(axis=1) for probe in probes]
        if 2 * np.max(reaches) < _TINY:
            warnings.warn(
                f"build's arrays are at most {2 * np.max(reaches):.2g} wavelengths across; does it "
                "return lengths in wavelengths?",
                stacklevel=2,
            )
        if not all(map(np.array_equal, probes[first], self._called(self.start))):
            raise InputError("build must return the same array whenever it gets the same variables")
        width, height = np.maximum(2 * np.max(reaches, axis=0), _LEAST_SIZE).tolist()
        self.size = width, height * self._is_planar
        check_size(self.count, *self.size)

    def elements(self, point: Floats) -> Elements:
        """Return one point's elements, with their positions taken from `centre`."""
        key = point.tobytes()
        if (found := self._kept.get(key)) is None:
            if len(self._kept) * self.count > _KEPT:
                self._kept.clear()
            found = self._kept[key] = self._centred(self._called(point))
        return found

    def _centred(self, elements: Elements) -> Elements:
        x, y, weights = elements
        if not self._is_planar and np.ptp(y):
            raise InputError("build returned a planar array, though its first ones were lines")
        x = x - self.centre[0]
        y = (y - self.centre[1]) * self._is_planar
        if self.positions and not all(map(np.array_equal, self.positions, ([x], [y]))):
            raise InputError(
                "embedded patterns and an S matrix hold only for fixed positions, but build moves "
                "the elements"
            )
        return Elements(x, y, weights)

    def _called(self, point: Floats) -> Elements:
        point = point.copy()
        point[self.whole] = np.rint(point[self.whole])
        try:
            found = self.function(point.copy())
        except Exception as error:  # the user's code may raise anything
            raise InputError(
                f"build raised {type(error).__name__}: {error} ({_at(point)})"
            ) from error
        try:
            return _checked(found)
        except InputError as error:
            raise InputError(f"{error} ({_at(point)})") from None

    def repair(self, variables: Floats) -> Floats:
        variables = variables.copy()
        least, most = np.ceil(self.lower[self.whole]), np.floor(self.upper[self.whole])
        variables[:, self.whole] = np.clip(np.rint(variables[:, self.whole]), least, most)
        return variables

    def place(self, repaired: Floats) -> tuple[Floats, Floats]:
        x, y, _ = self.elements(repaired[0])
        return x[None], y[None]

    def grid_places(self) -> None:
        return None

    def draw(self, rng: np.random.Generator) -> Floats:
        return rng.uniform(self.lower, self.upper)

    def extents(self, design: Array) -> list[Extent]:
        if self.least_distance is None or len(design.x) < 2:
            return []
        return [Extent("least distance", least_distance(design.x, design.y), self.least_distance)]


def _checked(found: Any) -> Elements:
    if not isinstance(found, tuple | list) or len(found) != 3:
        raise InputError(
            f"build must return (x, y, weights), where y and weights may be None; not {found!r:.60}"
        )
    x = _row("x", found[0], float, None)
    y = np.zeros(len(x)) if found[1] is None else _row("y", found[1], float, len(x))
    weights = np.ones(len(x)) if found[2] is None else _row("weights", found[2], complex, len(x))
    return Elements(x, y, weights.astype(complex))


def _row(name: str, values: Any, kind: type, count: int | None) -> Any:
    if kind is float and np.iscomplexobj(values):
        raise InputError(f"build's {name} must be real")
    return column(f"build's {name}", values, kind, count)


def _at(point: Floats) -> str:
    return f"at the variables {np.array2string(point, separator=', ', threshold=12, precision=6)}"


def _probing_shares(count: int) -> Floats:
    """Return points in the unit box: its middle, two corners, and some scattered ones."""
    # Square roots are the same on every processor; random numbers may not be.
    scattered = (
        np.sqrt(np.outer(np.arange(2, 2 + _SCATTERED), np.arange(2, count + 2) ** 3) + 2) % 1
    )
    return np.vstack([np.outer([0.5, 0, 1], np.ones(count)), scattered])


def _amplitudes_vary(probes: list[Elements]) -> bool:
    """Return whether the arrays differ in their tapers, and not only in their counts."""
    sizes = [np.abs(probe.weights[probe.weights != 0]) for probe in probes]
    spreads = [one.mean() / one.max() for one in sizes if len(one)]
    return bool(spreads and np.ptp(spreads) > 1e-9)
