"""Five kinds of problem, and the list of all. Each joins a geometry and an excitation."""

import inspect
import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from os import PathLike
from typing import Any, Literal, TypeVar

import numpy as np

from arrayswarm.antenna.design import Design
from arrayswarm.antenna.size import MAX_ELEMENTS
from arrayswarm.antenna.tapers import Taper, amplitudes
from arrayswarm.checks import InputError, choice, flag, integer, positive, suggests_keywords
from arrayswarm.problems.array_problem import ArrayProblem, Range
from arrayswarm.problems.cases import CASES
from arrayswarm.problems.cec2011 import CEC2011P10
from arrayswarm.problems.circular import Circular
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.encodings.excitation import Excitation
from arrayswarm.problems.geometry.base import Geometry, interval
from arrayswarm.problems.geometry.fixed import Grid, own_positions
from arrayswarm.problems.geometry.linear import Line, line
from arrayswarm.problems.geometry.perturbed import Perturbed
from arrayswarm.problems.geometry.planar import Free, Separable
from arrayswarm.problems.thinned import Thinned

_HALF_WAVE = 0.5
_ANY_AMPLITUDE, _ANY_PHASE = (0.0, 1.0), (-180.0, 180.0)


def _count(elements: Any) -> int:
    return integer("elements", elements, 2, MAX_ELEMENTS)


def _movable(problem: ArrayProblem, elements: Any) -> Line:
    usual = _HALF_WAVE, 1.0 if problem.aperture is None else math.inf
    spacing = usual if problem.spacing is None else problem.spacing
    return line(_count(elements), problem.symmetric, spacing, problem.aperture)


def _one_spacing(spacing: Any, usual: float, advice: str) -> float:
    low, high = interval("spacing", usual if spacing is None else spacing)
    if low != high:
        raise InputError(f"spacing must be one number here, not {spacing!r}; {advice}")
    return positive("spacing", low)


def _pair(name: str, value: Any) -> tuple[Any, Any]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError(f"{name} must be a pair, along x and along y, not {value!r}")
    return value[0], value[1]


@suggests_keywords
@dataclass(frozen=True, eq=False, kw_only=True)
class PositionOnly(ArrayProblem):
    """A linear array of equal weights whose elements move.

    By default gaps run from 0.5 to 1, or from 0.5 up if there is an `aperture`.

    perturbation: instead, shift each element of an even array by at most this much.
    pitch: that even array's spacing. Gaps stay within `spacing`, or above half the pitch.
    """

    perturbation: float | None = None
    pitch: float = _HALF_WAVE

    family = "position-only"

    def _geometry(self) -> Geometry:
        if self.perturbation is None:
            if self.pitch != _HALF_WAVE:
                raise InputError("pitch belongs to a perturbation; without one, give spacing")
            return _movable(self, self.elements)
        if self.aperture is not None:
            raise InputError("give a perturbation or an aperture, not both")
        ranged = isinstance(self.spacing, list | tuple)
        pitch = positive("pitch", self.pitch if ranged or self.spacing is None else self.spacing)
        spacing = self.spacing if ranged else (pitch / 2, math.inf)
        shift = positive("perturbation", self.perturbation)
        return Perturbed(_count(self.elements), self.symmetric, spacing, pitch, shift)

    def _excitation(self, geometry: Geometry) -> Excitation:
        return Excitation(geometry.groups, np.ones(geometry.count), 1, 0)


@suggests_keywords
@dataclass(frozen=True, eq=False, kw_only=True)
class PositionPhase(ArrayProblem):
    """A linear array with a fixed taper, whose positions and phases are free.

    taper: "uniform", ("gaussian", edge dB), ("chebyshev", dB), ("taylor", dB, nbar), or amplitudes.
    phase: (min, max), added to the phases that steer the beam.
    """

    taper: Taper = "uniform"
    phase: Range = _ANY_PHASE

    family = "position-phase"

    def _geometry(self) -> Geometry:
        return _movable(self, self.elements)

    def _excitation(self, geometry: Geometry) -> Excitation:
        return Excitation(geometry.groups, amplitudes(self.taper, geometry.count), 1, self.phase)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Weighted(ArrayProblem):
    """The keywords of the linear families whose amplitudes and phases are both free."""

    symmetric: bool = False
    amplitude: Range = _ANY_AMPLITUDE
    phase: Range = _ANY_PHASE
    absolute_phase: bool = False

    def _encoding(self, geometry: Geometry, scan: tuple[float, float]) -> Encoding:
        weights = Excitation(geometry.groups, np.ones(geometry.count), self.amplitude, self.phase)
        if not flag("absolute_phase", self.absolute_phase):
            return Encoding(geometry, weights)
        if geometry.planar:
            raise InputError("absolute_phase is for linear arrays only")
        if self.symmetric or not weights.phase_wraps:
            raise InputError(
                "absolute_phase needs symmetric=False and phases that span 360 degrees"
            )
        return Encoding(geometry, weights, math.sin(math.radians(scan[0])))


@suggests_keywords
@dataclass(frozen=True, eq=False)
class ComplexWeights(_Weighted):
    """An evenly spaced linear array, or any of your own, whose amplitudes and phases are free.

    positions: instead of `elements` and `spacing`: x, rows of (x, y), or a design table's path.
    amplitude, phase: (min, max), or a number to fix it. Phases add to those that steer the beam.
    absolute_phase: they do not, so the optimiser must find the steering too.
    """

    elements: int | None = None  # type: ignore[assignment]
    _: KW_ONLY
    positions: Any = None

    family = "complex-weights"

    def _geometry(self) -> Geometry:
        if self.positions is not None:
            return self._given()
        if self.elements is None:
            raise InputError("give the number of elements, or their positions")
        count, usual = _count(self.elements), _HALF_WAVE
        if self.aperture is not None and not isinstance(self.aperture, list | tuple):
            usual = positive("aperture", self.aperture) / (count - 1)
        spacing = _one_spacing(self.spacing, usual, "PositionComplex moves the elements too")
        return line(count, self.symmetric, spacing, self.aperture)

    def _given(self) -> Geometry:
        if self.spacing is not None or self.aperture is not None:
            raise InputError("positions fix the spacing and the aperture; leave those out")
        design = _as_design(self.positions)
        count = integer("the number of positions", len(design.x), 2)
        if self.elements is not None and _count(self.elements) != count:
            raise InputError(f"elements is {self.elements}, but there are {count} positions")
        # A study must notice if a table changes, so the keyword holds the numbers.
        places = np.c_[design.x, design.y] if design.y.any() else design.x
        object.__setattr__(self, "positions", places.tolist())
        return own_positions(design.x, design.y, self.symmetric)


def _as_design(positions: Any) -> Design:
    if isinstance(positions, str | PathLike):
        return Design.load(positions)
    if isinstance(positions, Design):
        return positions
    try:
        places = np.array(positions, float)
    except (TypeError, ValueError):
        places = np.empty(())
    if not (places.ndim == 1 or places.shape[1:] in [(1,), (2,)]) or not places.size:
        raise InputError(
            "positions must be a list of x, a list of (x, y) rows, or the path of a design table"
        )
    return Design(*places.reshape(len(places), -1).T)


@suggests_keywords
@dataclass(frozen=True, eq=False, kw_only=True)
class PositionComplex(_Weighted):
    """A linear array whose positions, amplitudes and phases are all free.

    amplitude, phase: (min, max), or a number to fix it. Phases add to those that steer the beam.
    absolute_phase: they do not, so the optimiser must find the steering too.
    """

    family = "position-complex"

    def _geometry(self) -> Geometry:
        return _movable(self, self.elements)


# What each layout leaves free unless told: amplitude, phase.
_LAYOUTS: dict[str, tuple[Range, Range]] = {
    "separable": (1, _ANY_PHASE),
    "rectangular": (_ANY_AMPLITUDE, _ANY_PHASE),
    "triangular": (_ANY_AMPLITUDE, _ANY_PHASE),
    "free": (1, 0),
}


@suggests_keywords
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
            nx, ny = map(_count, _pair("elements", self.elements))
            _count(nx * ny)
            return nx, ny
        side = math.isqrt(_count(self.elements))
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
            return Separable(*(_movable(self, count) for count in self._counts()))
        if layout == "free":
            return self._free()
        radius = math.inf if self.radius is None else positive("radius", self.radius)
        return Grid(self._counts(), self.symmetric, self._pitch(), layout == "triangular", radius)

    def _pitch(self) -> list[float]:
        if self.pitch is None:
            gap = _one_spacing(self.spacing, _HALF_WAVE, "for two spacings, give pitch = (dx, dy)")
            return [gap, gap * 0.75**0.5 if self.layout == "triangular" else gap]
        if self.spacing is not None:
            raise InputError("give a grid's spacing or its pitch, not both")
        return [positive("pitch", gap) for gap in _pair("pitch", self.pitch)]

    def _free(self) -> Geometry:
        if (self.radius is None) == (self.size is None):
            raise InputError("a free layout needs either a radius or a size")
        least, most = interval("spacing", _HALF_WAVE if self.spacing is None else self.spacing)
        if least < most < math.inf:
            raise InputError("in a free layout, spacing is the least distance and has no maximum")
        if self.radius is None:
            width, height = (positive("size", side) for side in _pair("size", self.size))
        else:
            width = height = 2 * positive("radius", self.radius)
        count, least = _count(self.elements), positive("spacing", least)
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


Kind = TypeVar("Kind", bound=ArrayProblem)
FAMILIES: dict[str, type[ArrayProblem]] = {
    kind.family: kind
    for kind in (PositionOnly, ComplexWeights, PositionPhase, PositionComplex, Planar)
} | {kind.family: kind for kind in (Thinned, Circular, CEC2011P10)}
for _kind in FAMILIES.values():
    _kind.__doc__ = f"{inspect.getdoc(_kind)}\n\n{inspect.getdoc(ArrayProblem)}"


def named(kinds: Iterable[type[Kind]], name: str, overrides: Mapping[str, Any]) -> Kind:
    case = CASES[choice("case", name, CASES)]
    return next(kind for kind in kinds if kind.family == case.family).of_case(case, **overrides)


def get_problem(name: str, **overrides: Any) -> ArrayProblem:
    """A named case, with any of its keywords replaced."""
    return named(FAMILIES.values(), name, overrides)
