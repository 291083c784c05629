"""Thinned arrays: which elements of an even line or grid to leave on."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from arrayswarm.checks import InputError, positive
from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.keywords import (
    HALF_WAVE,
    element_count,
    grid_counts,
    grid_pitch,
    notes_keywords,
)
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.encodings.switches import Switches
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.geometry.fixed import Grid
from arrayswarm.problems.geometry.sites import Sites
from arrayswarm.problems.specification import Specification

_NO_MEANING = {
    "efficiency": "the elements that are on have equal weights",
    "dynamic_range_db": "the elements that are on have equal weights",
    "aperture": "the grid fixes it",
}


@notes_keywords
@dataclass(frozen=True, eq=False)
class Thinned(ArrayProblem):
    """An even line or grid whose elements are each on or off. The variables are binary.

    elements: the sites of a line, or (along x, along y) of a grid. A line keeps both its ends.
    spacing: one number, by default 0.5. A symmetric grid is mirrored in both axes.
    active: how many elements are on: a count or (min, max). By default, any number.
    radius: a grid keeps only its sites within it.
    pitch: instead of `spacing`, a grid's (dx, dy).

    With coupling or embedded patterns, an element that is off stays there, on its load.
    """

    elements: int | tuple[int, int]  # type: ignore[assignment]
    _: KW_ONLY
    active: int | tuple[int, int] | None = None
    radius: float | None = None
    pitch: tuple[float, float] | None = None

    family = "thinned"

    def _geometry(self) -> Geometry:
        if self.aperture is not None:
            raise InputError("elements and spacing fix a thinned array's aperture; leave it out")
        if isinstance(self.spacing, list | tuple):
            raise InputError(f"a thinned array's spacing is one number, not {self.spacing!r}")
        gap = positive("spacing", HALF_WAVE if self.spacing is None else self.spacing)
        if isinstance(self.elements, list | tuple):
            return self._grid(self.elements, gap)
        if self.radius is not None or self.pitch is not None:
            raise InputError("radius and pitch are for a grid; give elements as (along x, along y)")
        count = element_count(self.elements)
        return Sites((np.arange(count) - (count - 1) / 2) * gap, np.zeros(count), self.symmetric)

    def _grid(self, elements: Any, gap: float) -> Geometry:
        pitch = [gap, gap] if self.pitch is None else grid_pitch(self.pitch, self.spacing)
        radius = math.inf if self.radius is None else positive("radius", self.radius)
        grid = Grid(grid_counts(elements), False, pitch, False, radius)
        assert grid.positions is not None
        (x,), (y,) = grid.positions
        return Sites(x, y, self.symmetric)

    def _encoding(self, geometry: Geometry, scan: tuple[float, float]) -> Encoding:
        return Switches(geometry, self.active)

    def _specification(self, geometry: Geometry, objectives: Any) -> Specification:
        specification = super()._specification(geometry, objectives)
        for quantity in specification.quantities:
            if reason := _NO_MEANING.get(quantity.name):
                raise InputError(f"{quantity.name} cannot vary in a thinned array: {reason}")
        return specification
