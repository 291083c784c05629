"""The keywords `element` and `coupling` together: what radiates, and whether it fits the array."""

from typing import Any

from arrayswarm._typing import Floats
from arrayswarm.antenna.built.coupling import Coupling, Dipoles, as_coupling
from arrayswarm.antenna.built.embedded import Embedded, as_embedded, is_embedded
from arrayswarm.antenna.built.operating import OperatingRange
from arrayswarm.antenna.element import Element, as_element
from arrayswarm.checks import InputError


def read_hardware(
    element: Any, coupling: Any, load: Any, x: Floats, y: Floats
) -> tuple[Element, Coupling | None]:
    """Both for the elements at these positions, in their order."""
    coupled = as_coupling(coupling, load)
    if is_embedded(element):
        if coupled:
            raise InputError("embedded patterns already hold the coupling; leave coupling out")
        return as_embedded(element, x, y), None
    if coupled is None:
        return as_element(element), None
    return coupled.element(as_element(element)), coupled.at(x, y)


def check_azimuth(element: Any, coupling: Coupling | None, scan_range: Any, band: Any) -> None:
    """Refuse what the cut in the array's own plane cannot be read with."""
    if isinstance(coupling, Dipoles):
        raise InputError(
            'coupling "dipoles" lays its dipoles in the array\'s plane, along y, which does not '
            "suit an azimuth cut; give an S matrix instead"
        )
    if is_embedded(element):
        raise InputError("embedded patterns are read in front of the array, not in an azimuth cut")
    if scan_range is not None or band is not None:
        raise InputError(
            "scan_range and band are reckoned from broadside, so an azimuth cut takes neither"
        )


def check_range(
    operating: OperatingRange | None, element: Element, coupling: Coupling | None, beam: Any
) -> None:
    """Refuse a range over which the pattern is not known, or has no meaning."""
    if operating is None:
        return
    if operating.scan_range is not None and beam:
        raise InputError(
            "a shaped beam, from beam or from a mask's lower limits, has fixed angles, so it "
            "cannot have a scan_range"
        )
    if operating.band and isinstance(element, Embedded):
        raise InputError("embedded patterns hold at one frequency, so they cannot have a band")
    if operating.band and coupling:
        for share in operating.band:
            coupling.tuned(share)
