"""The keywords `element` and `coupling` together: what radiates, and whether it fits the array."""

from typing import Any

from arrayswarm._typing import Floats
from arrayswarm.antenna.built.coupling import Coupling, as_coupling
from arrayswarm.antenna.built.embedded import as_embedded, is_embedded
from arrayswarm.antenna.element import Element, as_element
from arrayswarm.checks import InputError


def read_hardware(
    element: Any, coupling: Any, load: Any, x: Floats, y: Floats
) -> tuple[Element, Coupling | None]:
    """Return the element and the coupling of the elements at these positions, in their order."""
    coupled = as_coupling(coupling, load)
    if is_embedded(element):
        if coupled:
            raise InputError("embedded patterns already hold the coupling; leave coupling out")
        return as_embedded(element, x, y), None
    if coupled is None:
        return as_element(element), None
    return coupled.element(as_element(element)), coupled.at(x, y)
