"""Arrays that a user's function builds from the variables."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.array import Array, column
from arrayswarm.antenna.distances import least_distance
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.size import check_size
from arrayswarm.checks import InputError
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.encodings.excitation import Excitation
from arrayswarm.problems.geometry.base import Extent, Geometry

_PROBES = 16  # points at which a function is tried, to learn what kind of arrays it builds
_LEAST_SIZE = 1.0  # wavelengths
_STEP = 1e-6  # of a variable's range, in a difference
_KEPT = 1024  # arrays; an evaluation asks for each of them more than once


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
        self.start = self.repair(bounds.mean(axis=1)[None])[0]
        self._kept: dict[bytes, Elements] = {}
        # Square roots are the same on every processor; random numbers may not be.
        shares = (
            np.sqrt(np.outer(np.arange(2, _PROBES), np.arange(2, len(bounds) + 2) ** 3) + 2) % 1
        )
        points = [
            self.start,
            self.lower,
            self.upper,
            *(self.lower + shares * np.ptp(bounds, axis=1)),
        ]
        probes = [self._called(point) for point in self.repair(np.array(points))]
        x, y, _ = first = probes[0]
        self.count = len(x)
        self._is_planar = any(np.ptp(one.y) for one in probes)
        self.centre = (x.min() + x.max()) / 2, (y.min() + y.max()) / 2
        self.tapers = any(map(_is_tapered, probes)) and not all(
            _same_sizes(first, one) for one in probes
        )
        sizes = [self.size_of(self._centred(one)) for one in probes]
        width, height = np.maximum(np.max(sizes, axis=0), _LEAST_SIZE).tolist()
        self.size = width, height * self._is_planar
        check_size(self.count, *self.size)
        if is_fixed:
            self.positions = x[None] - self.centre[0], y[None] - self.centre[1]
            list(map(self._centred, probes))

    def elements(self, point: Floats) -> Elements:
        """Return one point's elements, with their positions taken from `centre`."""
        key = point.tobytes()
        if (found := self._kept.get(key)) is None:
            if len(self._kept) >= _KEPT:
                self._kept.clear()
            found = self._kept[key] = self._centred(self._called(point))
        return found

    @staticmethod
    def size_of(elements: Elements) -> tuple[float, float]:
        """Return the width and the height of the box about the centre that holds the elements."""
        return 2 * np.abs(elements.x).max(), 2 * np.abs(elements.y).max()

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


class Parametric(Encoding):
    """A function gives the weights too, so its excitation has no variables."""

    geometry: Built

    def __init__(self, geometry: Built) -> None:
        super().__init__(geometry, Excitation(geometry.groups, np.ones(1), 1, 0))
        self.tapers = geometry.tapers
        self._last_slopes: tuple[bytes, Any] = b"", None

    def known(self) -> dict[str, Any]:
        return super().known() | {"real": False}

    def counts(self) -> tuple[float, float]:
        return -math.inf, math.inf

    def as_excited(self, design: Batch) -> None:
        return None

    def assemble(self, places: Floats, variables: Floats) -> Batch:
        """Return arrays of one count. Any other is a step of a difference that went too far."""
        built = [self.geometry.elements(point) for point in np.clip(places, self.lower, self.upper)]
        usual = sorted(built, key=lambda one: len(one.x))[len(built) // 2]
        alike = [one if len(one.x) == len(usual.x) else usual for one in built]
        return Batch(*map(np.array, zip(*alike, strict=True)))

    def pull_back(
        self, places: Floats, variables: Floats, by_x: Floats, by_y: Floats, by_weights: Complexes
    ) -> tuple[Floats, Complexes]:
        key, slopes = self._last_slopes
        if key != places.tobytes():
            slopes = self._slopes(places)
            self._last_slopes = places.tobytes(), slopes
        of_x, of_y, of_weights = slopes
        by_places = by_x @ of_x + by_y @ of_y + (by_weights.conj() @ of_weights).real
        return by_places, by_weights[:, :1]

    def _slopes(self, point: Floats) -> list[Any]:
        """Difference the function alone: its x, y and weights, with a column for each variable."""
        geometry = self.geometry
        here = geometry.elements(point)
        slopes = [np.zeros((len(part), len(point)), part.dtype) for part in here]
        for k in np.setdiff1d(np.flatnonzero(self.lower < self.upper), geometry.whole):
            ends = []
            for sign in (-1, 1):
                near = point.copy()
                near[k] = np.clip(
                    point[k] + sign * _STEP * geometry.units[k], self.lower[k], self.upper[k]
                )
                there = geometry.elements(near)
                ends.append((near[k], there) if len(there.x) == len(here.x) else (point[k], here))
            (low, below), (high, above) = ends
            for slope, before, after in zip(slopes, below, above, strict=True):
                slope[:, k] = (after - before) / (high - low or 1)
        return slopes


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


def _is_tapered(elements: Elements) -> bool:
    sizes = np.abs(elements.weights)
    return bool(np.ptp(sizes[sizes > 0]) > 1e-9) if sizes.any() else False


def _same_sizes(one: Elements, other: Elements) -> bool:
    same_count = len(one.x) == len(other.x)
    return same_count and np.allclose(np.abs(one.weights), np.abs(other.weights))
