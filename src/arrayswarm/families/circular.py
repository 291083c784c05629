"""Circular arrays, whose pattern is taken in their own plane."""

import math
from dataclasses import dataclass

import numpy as np

from arrayswarm.antenna.azimuth import Azimuth, AzimuthMask
from arrayswarm.antenna.domain import Angles, Beams, Domain
from arrayswarm.antenna.mask import Mask
from arrayswarm.antenna.size import MAX_ELEMENTS
from arrayswarm.checks import InputError, integer
from arrayswarm.families.base import ArrayProblem
from arrayswarm.families.keywords import ANY_AMPLITUDE, ANY_PHASE, Range, notes_keywords
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.encodings.excitation import Excitation
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.geometry.ring import Ring
from arrayswarm.problems.specification import Specification

# An even ring's pattern is J0(2 C sin(azimuth / 2)), whose first sidelobe peaks just beyond this.
_FIRST_SIDELOBE = 3.75
_WIDEST = 300.0


@notes_keywords
@dataclass(frozen=True, eq=False, kw_only=True)
class Circular(ArrayProblem):
    """Elements on a circle, with the pattern in its plane, all the way round.

    Every angle is an azimuth, from x towards y: `scan` (0 by default), `nulls`, `mask`, `beam`
    and `scan_range`.

    spacing: the arcs between neighbours; by default from 0.5 to 1, or from 0.5 up if there is a
        `circumference`.
    circumference: the sum of the arcs; a number or (min, max).
    amplitude, phase: (min, max), or a number to fix it. Phases add to those that steer the beam.
    """

    symmetric: bool = False
    circumference: Range | None = None
    amplitude: Range = ANY_AMPLITUDE
    phase: Range = ANY_PHASE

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

    def _domain(self, geometry: Geometry) -> Domain:
        return Azimuth()

    def _usual_scan(self, domain: Domain, beam: Beams, mask: Mask | None) -> Angles:
        return super()._usual_scan(domain, beam or _shaped_beam(mask), mask)

    @staticmethod
    def _beam_of(mask: Mask, geometry: Geometry, scan: tuple[float, float]) -> Beams:
        return _shaped_beam(mask)

    @staticmethod
    def _usual_main_lobe(
        encoding: Encoding, specification: Specification, scan: tuple[float, float], beam: Beams
    ) -> Angles | None:
        """Return a cap, if nothing else keeps the beam from widening until it has no sidelobe."""
        if not specification.width_is_free:
            return None
        geometry = encoding.geometry
        circumference = 2 * np.pi * np.hypot(*geometry.place(geometry.start[None])).max()
        width = 4 * math.degrees(math.asin(min(_FIRST_SIDELOBE / (2 * circumference), 1)))
        return round(min(float(np.ptp(beam)) + 2 * width if beam else width, _WIDEST), 1)


def _shaped_beam(mask: Mask | None) -> Beams:
    return mask.shaped_beam() if isinstance(mask, AzimuthMask) else ()
