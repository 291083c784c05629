"""Circular arrays, whose pattern is taken in their own plane."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arrayswarm.antenna.azimuth_mask import AzimuthMask
from arrayswarm.antenna.beam import Beams, read_beam
from arrayswarm.antenna.built.coupling import as_coupling
from arrayswarm.antenna.built.hardware import check_azimuth
from arrayswarm.antenna.built.operating import STEERINGS
from arrayswarm.antenna.design import check_view, scan_angles
from arrayswarm.antenna.models.default import AzimuthModel
from arrayswarm.antenna.normalised_element import normalised
from arrayswarm.antenna.size import MAX_ELEMENTS
from arrayswarm.checks import InputError, choice, integer, suggests_keywords
from arrayswarm.problems.array_problem import ArrayProblem, Range
from arrayswarm.problems.built import known_of
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.encodings.excitation import Excitation
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.geometry.ring import Ring
from arrayswarm.problems.nulls import read_nulls
from arrayswarm.problems.specification import Specification

# An even ring's pattern is J0(2 C sin(azimuth / 2)), whose first sidelobe peaks just beyond this.
_FIRST_SIDELOBE = 3.75
_WIDEST = 300.0


@suggests_keywords
@dataclass(frozen=True, eq=False, kw_only=True)
class Circular(ArrayProblem):
    """Elements on a circle, with the pattern in its plane, all the way round.

    Every angle is an azimuth, from x towards y: `scan` (0 by default), `nulls`, `mask` and `beam`.

    spacing: the arcs between neighbours; by default from 0.5 to 1, or from 0.5 up if there is a
        `circumference`.
    circumference: the sum of the arcs; a number or (min, max).
    amplitude, phase: (min, max), or a number to fix it. Phases add to those that steer the beam.
    """

    symmetric: bool = False
    circumference: Range | None = None
    amplitude: Range = (0.0, 1.0)
    phase: Range = (-180.0, 180.0)

    family = "circular"

    def _geometry(self) -> Geometry:
        if self.aperture is not None:
            raise InputError("a circular array has a circumference, not an aperture")
        if self.symmetric:
            raise InputError("a circular array cannot be symmetric: each element has its own arc")
        usual = 0.5, 1.0 if self.circumference is None else math.inf
        count = integer("elements", self.elements, 3, MAX_ELEMENTS)
        return Ring(count, usual if self.spacing is None else self.spacing, self.circumference)

    def _excitation(self, geometry: Geometry) -> Excitation:
        return Excitation(geometry.groups, np.ones(geometry.count), self.amplitude, self.phase)

    def _nulls_and_mask(self, geometry: Geometry) -> dict[str, Any]:
        mask = None if self.mask is None else AzimuthMask(self.mask)
        return {"nulls": read_nulls(self.nulls, planar=False, widest=360), "mask": mask}

    def _evaluator(self, geometry: Geometry, objectives: Any) -> Evaluator:
        choice("steering", self.steering, STEERINGS)
        given = as_coupling(self.coupling)
        check_azimuth(self.element, given, self.scan_range, self.band)
        if given is not None and geometry.positions is None:
            raise InputError(
                "an S matrix holds only for fixed positions, but these arcs are free; "
                "give spacing as one number"
            )
        element, coupling = self._hardware(geometry)
        specification = self._specification(geometry, objectives)
        mask = specification.mask
        beam: Beams = ()
        if self.beam is not None:
            beam = read_beam(self.beam, planar=False, azimuth=True)
        elif isinstance(mask, AzimuthMask):
            beam = mask.shaped_beam()
        usual = np.mean(beam) % 360 if beam else mask.beam(planar=False)[0] if mask else 0.0
        scan = scan_angles(usual if self.scan is None else self.scan, azimuth=True)
        check_view(False, scan, self.main_lobe, element, azimuth=True)
        encoding = self._quantised(self._encoding(geometry, scan), AzimuthModel.cosines(*scan))
        model = AzimuthModel(
            size=geometry.size,
            diameter=geometry.diameter,
            scan=scan,
            element=normalised(element),
            main_lobe=self.main_lobe,
            beam=beam,
            **known_of(encoding, element, coupling, scan),
        )
        if self.main_lobe is None and self.beam is None:
            main_lobe = _usual_main_lobe(encoding, specification, beam)
            model = replace(model, main_lobe=main_lobe, shoulder=self._shoulder(beam))
        return Evaluator(encoding, model, specification, self.constraints == "explicit")


def _usual_main_lobe(encoding: Encoding, specification: Specification, beam: Beams) -> float | None:
    """A cap where nothing else keeps the beam from widening until there is no sidelobe."""
    if not specification.width_is_free:
        return None
    geometry = encoding.geometry
    circumference = 2 * np.pi * np.hypot(*geometry.place(geometry.start[None])).max()
    width = 4 * math.degrees(math.asin(min(_FIRST_SIDELOBE / (2 * circumference), 1)))
    return round(min(float(np.ptp(beam)) + 2 * width if beam else width, _WIDEST), 1)
