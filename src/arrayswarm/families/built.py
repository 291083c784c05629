"""What a problem's coupling, embedded patterns, scan range and band ask of the rest of it."""

from typing import Any

import numpy as np

from arrayswarm.antenna.built import dipoles
from arrayswarm.antenna.built.coupling import Coupling, Dipoles, SMatrix, as_coupling
from arrayswarm.antenna.built.embedded import is_embedded
from arrayswarm.antenna.built.feed import beam_key
from arrayswarm.antenna.built.hardware import read_hardware
from arrayswarm.antenna.built.operating import OperatingRange
from arrayswarm.antenna.element import Element
from arrayswarm.checks import InputError
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.geometry.base import Geometry
from arrayswarm.problems.specification import Specification


def hardware_of(
    geometry: Geometry, element: Any, coupling: Any, load: Any
) -> tuple[Element, Coupling | None]:
    coupling = as_coupling(coupling, load)
    if geometry.positions is None:
        if is_embedded(element) or isinstance(coupling, SMatrix):
            what = "embedded patterns hold" if is_embedded(element) else "an S matrix holds"
            raise InputError(
                f"{what} only for fixed positions, but these elements move; "
                'give spacing as one number, or coupling "dipoles", which follows them'
            )
        x = y = np.zeros(geometry.count)
    else:
        (x,), (y,) = geometry.positions
        x, y = x + geometry.centre[0], y + geometry.centre[1]
    hardware = read_hardware(element, coupling, None, x, y)
    if isinstance(coupling, Dipoles) and geometry.positions and dipoles.overlap(x, y):
        raise InputError("half-wave dipoles along y would overlap at these positions")
    return hardware


def known_of(
    encoding: Encoding, element: Element, coupling: Coupling | None, scan: tuple[float, float]
) -> dict[str, Any]:
    """Return what a model may assume. Coupled currents are less regular than their weights."""
    known = encoding.known() | {"coupling": coupling}
    if coupling is None and not is_embedded(element):
        return known
    even = bool(coupling and coupling.follows_positions and not scan[0])
    return known | {"columns": 0, "real": False, "mirrored": known["mirrored"] and even}


def scan_within(operating: OperatingRange | None, usual: Any) -> Any:
    """Return where a design is steered when the problem has no `scan`."""
    if operating is None or operating.scan_range is None:
        return usual
    middle = 0.0 if operating.holds(0) else float(np.mean(operating.scan_range))
    if operating.scan_step is None:
        return middle
    return min((theta for theta, _ in operating.beams()), key=lambda theta: abs(theta - middle))


def check_scan_range(
    operating: OperatingRange | None, scan: tuple[float, float], specification: Specification
) -> None:
    """Refuse a beam that scans through a null or a mask, since those keep their angles."""
    if operating is None or operating.scan_range is None:
        return
    if not operating.holds(scan[0]):
        raise InputError(f"scan, {scan[0]:g}, lies outside scan_range")
    if operating.scan_step:
        looks = {beam_key(operating.domain.cosines(*beam)) for beam in operating.beams()}
        if beam_key(operating.domain.cosines(*scan)) not in looks:
            raise InputError(
                f"scan is none of the beams, which are {operating.scan_step:g} degrees apart"
            )
    for null in specification.nulls:
        if operating.holds(null.theta):
            raise InputError(f"the {null} lies within scan_range, so the beam would point at it")
    theta, phi, _ = (np.linspace(*ends, 181) for ends in operating.ends(scan))
    mask = specification.mask
    if mask and mask.suppresses(theta, np.unique(phi)[:, None]):
        raise InputError(
            "the mask suppresses a part of scan_range; its angles stay fixed while the beam moves"
        )
