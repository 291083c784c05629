"""The keyword `beam`: the angles between which a pattern is main lobe, whatever its ripples."""

from itertools import pairwise
from typing import Any

import numpy as np

from arrayswarm.antenna.directions import angles, cosines
from arrayswarm.checks import InputError, number

# A (start, stop) for each beam. A planar array has one beam: along x, and then along y.
Beams = tuple[tuple[float, float], ...]


def read_beam(beam: Any, planar: bool, azimuth: bool = False) -> Beams:
    """From one pair of angles, or from several."""
    beam = beam.tolist() if isinstance(beam, np.ndarray) else beam
    several = isinstance(beam, list | tuple) and beam and isinstance(beam[0], list | tuple)
    if azimuth:
        return (_arc(beam[0] if several and len(beam) == 1 else beam),)
    pairs = tuple(map(_pair, beam if several else [beam]))
    if not planar:
        if any(one[1] >= other[0] for one, other in pairwise(sorted(pairs))):
            raise InputError(f"the beams {beam!r} overlap; give them as one")
        return pairs
    (start, stop), *others = pairs
    if not others and start in (0, -stop):
        return ((-stop, stop),) * 2
    if len(others) != 1:
        raise InputError(
            "a planar array's beam is a disc about broadside, such as (0, 20), or an ellipse with "
            f"(start, stop) along x and along y, such as ((10, 40), (-5, 5)); not {beam!r}"
        )
    return pairs


def _pair(pair: Any) -> tuple[float, float]:
    if not isinstance(pair, list | tuple) or len(pair) != 2:
        raise InputError(f"a beam is (start, stop) in degrees, not {pair!r}")
    start, stop = (number("an angle of beam", angle, -90, 90) for angle in pair)
    if start >= stop:
        raise InputError(f"a beam's start, {start:g}, must be below its stop, {stop:g}")
    return start, stop


def _arc(pair: Any) -> tuple[float, float]:
    if not isinstance(pair, list | tuple) or len(pair) != 2 or np.ndim(pair[0]):
        raise InputError(f"a beam in azimuth is one (start, stop) in degrees, not {pair!r}")
    start, stop = azimuth_range("beam", *pair)
    if not 0 < stop - start < 360:
        raise InputError(f"the two ends of beam must be different azimuths, not {pair!r}")
    return start, stop


def azimuth_range(name: str, start: Any, stop: Any) -> tuple[float, float]:
    """The way up from one azimuth to another, with a stop that is not below the start."""
    start = number(f"the start of {name}", start, -360, 360)
    stop = number(f"the stop of {name}", stop, -360, start + 360 if start > 0 else 360)
    if stop - start > 360:
        raise InputError(f"{name} runs from {start:g} to {stop:g}, which is more than once round")
    return start, stop if stop >= start else start + (stop - start) % 360


def middle_of(beams: Beams, planar: bool) -> tuple[float, float]:
    """Theta and phi of the middle of the first."""
    if not planar:
        return sum(beams[0]) / 2, 0.0
    theta, phi = angles(*cosines(beams)[0].mean(axis=1))
    return float(theta), float(phi)
