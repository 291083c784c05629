"""The four families of linear arrays. Each joins a geometry and an excitation."""

import math
from dataclasses import KW_ONLY, dataclass
from os import PathLike
from typing import Any

import numpy as np

from arrayswarm.antenna.array import Array
from arrayswarm.antenna.tapers import Taper, amplitudes
from arrayswarm.checks import InputError, flag, integer, positive
from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.keywords import (
    ANY_AMPLITUDE,
    ANY_PHASE,
    HALF_WAVE,
    Range,
    element_count,
    notes_keywords,
    one_spacing,
)
from arrayswarm.files.designs import read_design
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.encodings.excitation import Excitation
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.geometry.fixed import own_positions
from arrayswarm.problems.geometry.linear import Line, line
from arrayswarm.problems.geometry.perturbed import Perturbed


def movable_line(problem: ArrayProblem, elements: Any) -> Line:
    """Return a line whose gaps are within the problem's `spacing` and `aperture`."""
    usual = HALF_WAVE, 1.0 if problem.aperture is None else math.inf
    spacing = usual if problem.spacing is None else problem.spacing
    return line(element_count(elements), problem.symmetric, spacing, problem.aperture)


@notes_keywords
@dataclass(frozen=True, eq=False, kw_only=True)
class PositionOnly(ArrayProblem):
    """A linear array of equal weights whose elements move.

    By default gaps run from 0.5 to 1, or from 0.5 up if there is an `aperture`.

    perturbation: instead, shift each element of an even array by at most this much.
    pitch: that even array's spacing. Gaps stay within `spacing`, or above half the pitch.
    """

    perturbation: float | None = None
    pitch: float = HALF_WAVE

    family = "position-only"

    def _geometry(self) -> Geometry:
        if self.perturbation is None:
            if self.pitch != HALF_WAVE:
                raise InputError("pitch belongs to a perturbation; without one, give spacing")
            return movable_line(self, self.elements)
        if self.aperture is not None:
            raise InputError("give a perturbation or an aperture, not both")
        ranged = isinstance(self.spacing, list | tuple)
        pitch = positive("pitch", self.pitch if ranged or self.spacing is None else self.spacing)
        spacing = self.spacing if ranged else (pitch / 2, math.inf)
        shift = positive("perturbation", self.perturbation)
        return Perturbed(element_count(self.elements), self.symmetric, spacing, pitch, shift)

    def _excitation(self, geometry: Geometry) -> Excitation:
        return Excitation(geometry.groups, np.ones(geometry.count), 1, 0)


@notes_keywords
@dataclass(frozen=True, eq=False, kw_only=True)
class PositionPhase(ArrayProblem):
    """A linear array with a fixed taper, whose positions and phases are free.

    taper: "uniform", ("gaussian", edge dB), ("chebyshev", dB), ("taylor", dB, nbar), or amplitudes.
    phase: (min, max), added to the phases that steer the beam.
    """

    taper: Taper = "uniform"
    phase: Range = ANY_PHASE

    family = "position-phase"

    def _geometry(self) -> Geometry:
        return movable_line(self, self.elements)

    def _excitation(self, geometry: Geometry) -> Excitation:
        return Excitation(geometry.groups, amplitudes(self.taper, geometry.count), 1, self.phase)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Weighted(ArrayProblem):
    """The keywords of the linear families whose amplitudes and phases are both free."""

    symmetric: bool = False
    amplitude: Range = ANY_AMPLITUDE
    phase: Range = ANY_PHASE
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


@notes_keywords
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
        count = element_count(self.elements)
        usual = HALF_WAVE
        if self.aperture is not None and not isinstance(self.aperture, list | tuple):
            usual = positive("aperture", self.aperture) / (count - 1)
        spacing = one_spacing(self.spacing, usual, "PositionComplex moves the elements too")
        return line(count, self.symmetric, spacing, self.aperture)

    def _given(self) -> Geometry:
        if self.spacing is not None or self.aperture is not None:
            raise InputError("positions fix the spacing and the aperture; leave those out")
        design = _as_array(self.positions)
        count = integer("the number of positions", len(design.x), 2)
        if self.elements is not None and element_count(self.elements) != count:
            raise InputError(f"elements is {self.elements}, but there are {count} positions")
        # A study must notice if a table changes, so the keyword holds the numbers.
        places = np.c_[design.x, design.y] if design.y.any() else design.x
        object.__setattr__(self, "positions", places.tolist())
        return own_positions(design.x, design.y, self.symmetric)


def _as_array(positions: Any) -> Array:
    if isinstance(positions, str | PathLike):
        return read_design(positions)
    if isinstance(positions, Array):
        return positions
    try:
        places = np.array(positions, float)
    except (TypeError, ValueError):
        places = np.empty(())
    if not (places.ndim == 1 or places.shape[1:] in [(1,), (2,)]) or not places.size:
        raise InputError(
            "positions must be a list of x, a list of (x, y) rows, or the path of a design table"
        )
    return Array(*places.reshape(len(places), -1).T)


@notes_keywords
@dataclass(frozen=True, eq=False, kw_only=True)
class PositionComplex(_Weighted):
    """A linear array whose positions, amplitudes and phases are all free.

    amplitude, phase: (min, max), or a number to fix it. Phases add to those that steer the beam.
    absolute_phase: they do not, so the optimiser must find the steering too.
    """

    family = "position-complex"

    def _geometry(self) -> Geometry:
        return movable_line(self, self.elements)
