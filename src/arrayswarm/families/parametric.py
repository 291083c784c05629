"""The family of any array that a function can describe."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from arrayswarm._typing import Floats, Integers
from arrayswarm.antenna.built.embedded import is_embedded
from arrayswarm.checks import InputError, integer, number, positive
from arrayswarm.describe import describe_code
from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.keywords import notes_keywords
from arrayswarm.problems.encodings import parametric
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.geometry.built import Built
from arrayswarm.problems.growing import GrowingEvaluator
from arrayswarm.references import is_reference, resolve

_DECIDED_BY_BUILD = "elements", "aperture", "symmetric", "subarray_size", "subarrays"


@notes_keywords
@dataclass(frozen=True, eq=False)
class Parametric(ArrayProblem):
    """Any array that a function builds from some variables.

    build: the function, or its "module:name". It takes an array of the variables, and returns x, y
        and the weights without the steering; y and the weights may be None. Elements may
        coincide, and their number may vary.
    bounds: (min, max) of each variable.
    integer: the indices of the variables that are whole numbers.
    spacing: here, the least distance between two elements; by default there is none.
    """

    build: Callable[[Floats], Any] | str
    bounds: Sequence[tuple[float, float]]
    _: KW_ONLY
    elements: None = None  # type: ignore[assignment]
    integer: Sequence[int] = ()
    symmetric: bool = False

    family = "parametric"
    _evaluator_class = GrowingEvaluator

    def _geometry(self) -> Geometry:
        if given := [name for name in _DECIDED_BY_BUILD if getattr(self, name)]:
            raise InputError(
                f"build decides the elements and their weights, so leave {given[0]} out"
            )
        if isinstance(self.build, str) and is_reference(self.build):
            object.__setattr__(self, "build", resolve(self.build))
        if not callable(self.build):
            raise InputError(f'build must be a function or a "module:name", not {self.build!r}')
        bounds = _bounds(self._keywords()["bounds"])
        has_matrix = self.coupling is not None and not np.array_equal(self.coupling, "dipoles")
        is_fixed = has_matrix or is_embedded(self.element)
        geometry = Built(self.build, bounds, _whole(self.integer, bounds), is_fixed)
        if self.spacing is not None:
            geometry.least_distance = positive("spacing, the least distance,", self.spacing)
        return geometry

    def _encoding(self, geometry: Geometry, scan: tuple[float, float]) -> Encoding:
        assert isinstance(geometry, Built)
        return parametric.Parametric(geometry)

    def settings(self) -> dict[str, Any]:
        return super().settings() | {"build": describe_code(self.build)}


def _bounds(given: Any) -> Floats:
    rows = np.array(given, object)
    if rows.ndim != 2 or rows.shape[1] != 2 or not len(rows):
        raise InputError(f"bounds must hold (min, max) for each variable, not {given!r:.60}")
    bounds = np.array([[number("each of bounds", end) for end in row] for row in rows])
    if (crossed := bounds[:, 0] > bounds[:, 1]).any():
        raise InputError(f"bounds[{crossed.argmax()}] has its min above its max")
    return bounds


def _whole(given: Any, bounds: Floats) -> Integers:
    """Return the indices of the whole variables, from those or from a flag for each, or for all."""
    listed = np.array(given)
    if listed.dtype == bool and listed.shape in [(), (len(bounds),)]:
        indices = np.flatnonzero(np.broadcast_to(listed, len(bounds)))
    else:
        checked = [
            integer("an index in integer", one, 0, len(bounds) - 1)
            for one in listed.ravel().tolist()
        ]
        indices = np.unique(np.array(checked, int))
    if (np.ceil(bounds[indices, 0]) > bounds[indices, 1]).any():
        raise InputError("the bounds of an integer variable hold no whole number")
    return indices
