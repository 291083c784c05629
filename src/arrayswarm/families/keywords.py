"""Defaults and checks of the keywords that several families have."""

import functools
import inspect
from typing import Any

from arrayswarm.antenna.size import MAX_ELEMENTS
from arrayswarm.checks import Class, InputError, integer, positive, suggests_keywords
from arrayswarm.problems.geometry.base import interval

Range = float | tuple[float, float]

HALF_WAVE = 0.5
ANY_AMPLITUDE = (0.0, 1.0)
ANY_PHASE = (-180.0, 180.0)


def notes_keywords(cls: Class) -> Class:
    """Make a dataclass check its keywords' names, and note which of them the user gives."""
    init = suggests_keywords(cls).__init__  # type: ignore[misc]
    names = list(inspect.signature(init).parameters)[1:]

    @functools.wraps(init)
    def noting(self: object, *arguments: Any, **keywords: Any) -> None:
        vars(self)["_stated"] = {*names[: len(arguments)], *keywords}
        init(self, *arguments, **keywords)

    cls.__init__ = noting  # type: ignore[misc]
    return cls


def element_count(elements: Any) -> int:
    return integer("elements", elements, 2, MAX_ELEMENTS)


def one_spacing(spacing: Any, usual: float, advice: str) -> float:
    """Return the spacing of an even array. `advice` is for a user who gave a range."""
    low, high = interval("spacing", usual if spacing is None else spacing)
    if low != high:
        raise InputError(f"spacing must be one number here, not {spacing!r}; {advice}")
    return positive("spacing", low)


def along_axes(name: str, value: Any) -> tuple[Any, Any]:
    """Return a keyword's values along x and along y."""
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError(f"{name} must be a pair, along x and along y, not {value!r}")
    return value[0], value[1]


def grid_counts(elements: Any) -> tuple[int, int]:
    """Return a grid's number of elements along x and along y."""
    nx, ny = map(element_count, along_axes("elements", elements))
    element_count(nx * ny)
    return nx, ny


def grid_pitch(pitch: Any, spacing: Any) -> list[float]:
    """Return the two spacings of a grid that has a `pitch`."""
    if spacing is not None:
        raise InputError("give a grid's spacing or its pitch, not both")
    return [positive("pitch", gap) for gap in along_axes("pitch", pitch)]
