"""What counts as main lobe in a problem, as far as its keywords leave that open."""

import math

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.directions import angles, cosines
from arrayswarm.antenna.domain import Angles, Beams, in_front
from arrayswarm.antenna.mask import SUPPRESSED, Mask, Region
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.quantities.beamwidth import Beamwidth
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.problems.specification import Specification

_FIRST_SIDELOBE = 1.4  # a uniform array's first sidelobe peaks just beyond u = 1.4 / width
_USUAL_LEVEL = -30.0  # dB; about what a taper reaches with that main lobe
_ROOM = 5.0  # dB; the main lobe allows sidelobes so far below a level that is asked for
_WIDEST = 160.0
_ELEMENT_DBI = 3.0
_HALF_POWER = 0.886  # radians, of a uniform array that is one wavelength long
_STRAY = 0.04  # of that width
_HALF_WIDTHS = np.arange(1801) / 20  # degrees, at which the mask's opening is sought


def likely_gain(geometry: Geometry) -> float:
    """Return about the directivity of a good design, by which limits in dBi shape the main lobe."""
    return 10 * math.log10(geometry.count) + _ELEMENT_DBI


def only_fills(mask: Mask) -> bool:
    """Return whether a mask has lower limits, and all of them are too low to be those of a beam."""
    highest = max(mask.limits(mask.corners, phi)[1].max() for phi in mask.planes(planar=True))
    return -math.inf < highest < SUPPRESSED


def most_pointing_error(model: PatternModel) -> float:
    """Return how far a peak may stray from the look direction while a search fills nulls.

    Lobes in the fill cost nothing, so without a limit the beam would lean into it.
    """
    theta, _, band = model.operating.ends(model.scan) if model.operating else (model.scan[:1], 0, 1)
    scan = math.radians(min(np.abs(theta).max(), _WIDEST / 2)) * model.domain.scan_shifts
    width = _HALF_POWER / max(model.diameter * np.min(band) * math.cos(scan), 1)
    squint = 0.0 if model.steers_exactly else math.tan(scan) * np.abs(np.reciprocal(band) - 1).max()
    return round(math.degrees(_STRAY * width + squint), 2) or 0.01


def beam_of(mask: Mask, geometry: Geometry, scan: tuple[float, float]) -> Beams:
    """Return where a mask has lower limits. A dip that it demands between them parts two beams."""
    groups: list[list[Region]] = []
    for region in sorted(mask.regions, key=lambda region: region.start):
        if region.lower is None:
            continue
        if not groups or _parted(mask, max(one.stop for one in groups[-1]), region, geometry):
            groups.append([])
        groups[-1].append(region)
    ends = [(float(group[0].start), float(max(one.stop for one in group))) for group in groups]
    if not ends or ends[0][0] == ends[-1][1]:  # at most one angle has a lower limit
        return ()
    if not geometry.planar:
        return tuple((start, stop) if start < stop else _about(start) for start, stop in ends)
    nearest = np.argmin([max(start - scan[0], scan[0] - stop) for start, stop in ends])
    return _covering(groups[nearest], geometry)


def _parted(mask: Mask, start: float, region: Region, geometry: Geometry) -> bool:
    """Return whether the pattern must dip on the way from `start` to a region."""
    gap = np.linspace(start, region.start, 64)
    planes = Mask([region]).planes(geometry.planar)
    upper, lower = mask.limits(gap, np.c_[planes])
    floor = lower[:, [0, -1]].max(axis=0).min()
    return start < region.start and upper.min() < min(floor, SUPPRESSED)


def _about(theta: float) -> tuple[float, float]:
    return max(theta - 0.01, -90), min(theta + 0.01, 90)


def _covering(regions: list[Region], geometry: Geometry) -> Beams:
    """Return the ellipse that spans them along u and v, and is at least a lobe wide."""
    places = []
    for region in regions:
        first, span = region.sector or (0, 0)
        phi = first + np.linspace(0, span, 73) if span else np.array(Mask([region]).cuts(True))
        places.append(np.reshape(cosines([[region.start], [region.stop]], phi), (2, -1)))
    low, high = np.hstack(places).min(axis=1), np.hstack(places).max(axis=1)
    halves = np.maximum(high - low, 1 / np.maximum(geometry.size, 1)) / 2
    ends = np.clip((low + high) / 2 + [[-1], [1]] * halves, -1, 1)
    return tuple((start, stop) for start, stop in np.degrees(np.arcsin(ends)).round(6).T.tolist())


def usual_main_lobe(
    encoding: Encoding, specification: Specification, scan: tuple[float, float], beam: Beams
) -> Angles | None:
    """Return a cap on the main lobe, where a search for low sidelobes would go wrong without one.

    Free amplitudes would widen the beam without end, and a planar main lobe would grow ridges. The
    cap reaches almost to a uniform array's first sidelobes, or as far as the limits call for.
    """
    geometry = encoding.geometry
    quantities = specification.quantities
    ridged = geometry.planar and (beam or not geometry.columns)
    spreads = specification.width_is_free and (encoding.tapers or beam)
    if not (spreads or (ridged and any(Wanted.SIDELOBE in one.needs for one in quantities))):
        return None

    centre = in_front(geometry.planar).middle_of(beam) if beam else scan
    inner = [float(np.ptp(cosines(pair)[0])) / 2 for pair in beam] or [0.0, 0.0]
    axes = range(1 + geometry.planar)
    openings = [_opening(specification.mask, centre, axis) for axis in axes]
    levels = [level for _, level in openings]
    levels += [limit.bound for limit in specification.limits if limit.quantity is PSLL]
    asked = [
        quantity.first_null_ratio
        * bound
        * math.cos(math.radians(centre[0]))  # as seen from broadside
        for quantity, bound, *_ in specification.limits
        if isinstance(quantity, Beamwidth)
    ]
    widths = []
    for axis, flank in zip(axes, _flanks(geometry, min(levels) - _ROOM), strict=False):
        # The flank of a wide shaped beam needs twice the room.
        reach = min(max(flank, inner[axis] + 2 * min(flank, inner[axis])), 0.9)
        width = max(2 * math.degrees(math.asin(reach)), min(asked, default=0.0))
        widths.append(round(min(width, openings[axis][0], _WIDEST), 1))
    return widths[0] if widths[0] == widths[-1] else (widths[0], widths[1])


def _flanks(geometry: Geometry, level: float) -> Floats:
    """Return how far along u and v from its peak a beam has fallen to its sidelobes."""
    if geometry.planar and not geometry.columns:
        sides = np.array(geometry.size)
        pitches = math.sqrt(sides.prod()) / max(math.sqrt(geometry.count) - 1, 1)
    else:
        x, y = geometry.place(geometry.repair(geometry.start[None]))
        columns = geometry.columns or geometry.count
        sides = np.array([np.ptp(x), np.ptp(y)])[: 1 + geometry.planar]
        pitches = sides / (np.array([columns, geometry.count // columns])[: len(sides)] - 1)
    flanks = _FIRST_SIDELOBE / (sides + pitches + 1e-9)
    if level >= _USUAL_LEVEL:
        return flanks
    return np.maximum(flanks, math.acosh(10 ** (-level / 20)) / math.pi / (sides + 1e-9))  # Dolph


def _opening(mask: Mask | None, centre: tuple[float, float], axis: int) -> tuple[float, float]:
    """Return the width that a mask leaves open between two suppressed sides, and their level."""
    if mask is None:
        return math.inf, 0.0
    halves = []
    levels = []
    for half in (-_HALF_WIDTHS, _HALF_WIDTHS):
        place = cosines(half)[0] * (1j if axis else 1) + complex(*cosines(*centre))
        theta, phi = angles(place.real.round(12), place.imag.round(12))
        theta, phi = np.where(phi < 180, theta, -theta), phi % 180  # as a cut names it
        upper = mask.limits(theta, phi)[0]
        if not (upper < SUPPRESSED).any():
            return math.inf, 0.0
        first = np.argmax(upper < SUPPRESSED)
        halves.append(float(_HALF_WIDTHS[first]))
        levels.append(float(upper[first]))
    return 2 * max(halves) or math.inf, max(levels) - _ROOM
