"""The family of planar arrays, in its four layouts."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np

from arrayswarm.antenna.tapers import Taper, amplitudes
from arrayswarm.checks import InputError, choice, positive
from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.keywords import (
    ANY_AMPLITUDE,
    ANY_PHASE,
    HALF_WAVE,
    Range,
    along_axes,
    element_count,
    grid_counts,
    grid_pitch,
    notes_keywords,
    one_spacing,
)
from arrayswarm.families.linear import movable_line
from arrayswarm.problems.encodings.excitation import Excitation
from arrayswarm.problems.geometry.base import Geometry, interval
from arrayswarm.problems.geometry.fixed import Grid
from arrayswarm.problems.geometry.planar import Free, Separable

# What each layout leaves free unless told: amplitude, phase.
_LAYOUTS: dict[str, tuple[Range, Range]] = {
    "separable": (1, ANY_PHASE),
    "rectangular": (ANY_AMPLITUDE, ANY_PHASE),
    "triangular": (ANY_AMPLITUDE, ANY_PHASE),
    "free": (1, 0),
}


@notes_keywords
@dataclass(frozen=True, eq=False)
class Planar(ArrayProblem):
    """A planar array, whose sidelobes count over the whole visible hemisphere.

    layout: "separable" has gaps and phases for each axis; "rectangular" and "triangular" have
        complex weights on a fixed grid; "free" has equal weights anywhere, `spacing` apart or more.
    elements: (along x, along y), or the count of a square array or of a free one.
    radius, size: the disc, or the (width, height) of the rectangle, that a free layout fills.
        A grid keeps only its elements within `radius`.
    pitch: instead of `spacing`, a grid's (dx, dy): between neighbours in a row, and between rows.
    taper: as in `PositionPhase`, along both axes.
    amplitude, phase: (min, max) or a number, to change what the layout leaves free.
    """

    elements: int | tuple[int, int]  # type: ignore[assignment]
    _: KW_ONLY
    layout: Literal["separable", "rectangular", "triangular", "free"] = "separable"
    radius: float | None = None
    size: tuple[float, float] | None = None
    pitch: tuple[float, float] | None = None
    taper: Taper = "uniform"
    amplitude: Range | None = None
    phase: Range | None = None

    family = "planar"

    def _counts(self) -> tuple[int, int]:
        if isinstance(self.elements, list | tuple):
            return grid_counts(self.elements)
        side = math.isqrt(element_count(self.elements))
        if side**2 != self.elements:
            raise InputError(f"{self.elements} elements make no square; give (along x, along y)")
        return side, side

    def _geometry(self) -> Geometry:
        layout = choice("layout", self.layout, _LAYOUTS)
        own = {"separable": ["aperture", "taper"], "free": ["radius", "size"]}.get(
            layout, ["pitch", "radius", "taper"]
        )
        for name in ("aperture", "pitch", "radius", "size", "taper"):
            if name not in own and name in self._changed_keywords():
                raise InputError(f"the {layout} layout takes no {name}")
        if layout == "separable":
            return Separable(*(movable_line(self, count) for count in self._counts()))
        if layout == "free":
            return self._free()
        radius = math.inf if self.radius is None else positive("radius", self.radius)
        return Grid(self._counts(), self.symmetric, self._pitch(), layout == "triangular", radius)

    def _pitch(self) -> list[float]:
        if self.pitch is None:
            gap = one_spacing(self.spacing, HALF_WAVE, "for two spacings, give pitch = (dx, dy)")
            return [gap, gap * 0.75**0.5 if self.layout == "triangular" else gap]
        return grid_pitch(self.pitch, self.spacing)

    def _free(self) -> Geometry:
        if (self.radius is None) == (self.size is None):
            raise InputError("a free layout needs either a radius or a size")
        least, most = interval("spacing", HALF_WAVE if self.spacing is None else self.spacing)
        if least < most < math.inf:
            raise InputError("in a free layout, spacing is the least distance and has no maximum")
        if self.radius is None:
            width, height = (positive("size", side) for side in along_axes("size", self.size))
        else:
            width = height = 2 * positive("radius", self.radius)
        count = element_count(self.elements)
        least = positive("spacing", least)
        return Free(count, self.symmetric, least, (width, height), disc=self.size is None)

    def _excitation(self, geometry: Geometry) -> Excitation:
        taper = np.ones(geometry.count)
        if self.layout != "free":
            nx, ny = self._counts()
            taper = np.outer(amplitudes(self.taper, ny), amplitudes(self.taper, nx)).ravel()
            taper = taper[geometry.kept] if isinstance(geometry, Grid) else taper
        amplitude, phase = _LAYOUTS[self.layout]
        amplitude = amplitude if self.amplitude is None else self.amplitude
        return Excitation(
            geometry.groups, taper, amplitude, phase if self.phase is None else self.phase
        )
