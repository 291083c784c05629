"""The one place where a pattern model is put together, and where its parts are checked.

The models are compiled, unless NUMBA_DISABLE_JIT=1.
"""

from typing import Any

from arrayswarm.antenna.azimuth import Azimuth
from arrayswarm.antenna.built.coupling import Coupling
from arrayswarm.antenna.built.embedded import Embedded
from arrayswarm.antenna.built.feed import Feed
from arrayswarm.antenna.built.operating import OperatingRange
from arrayswarm.antenna.domain import Beams, Domain
from arrayswarm.antenna.element import Element
from arrayswarm.antenna.models.azimuth import AzimuthLobes
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.compiled import CompiledModel
from arrayswarm.antenna.models.embedded import EmbeddedModel
from arrayswarm.antenna.models.plain import NumpyModel
from arrayswarm.antenna.normalised_element import NormalisedElement
from arrayswarm.checks import InputError
from arrayswarm.jit import COMPILED


class CompiledAzimuth(AzimuthLobes, CompiledModel):
    pass


class NumpyAzimuth(AzimuthLobes, NumpyModel):
    pass


array_factor = (CompiledModel if COMPILED else NumpyModel).array_factor


def build_model(
    *, domain: Domain, element: NormalisedElement, compiled: bool = COMPILED, **view: Any
) -> PatternModel:
    """Return the model that can read such patterns. The other keywords are those of `View`."""
    kind: type[PatternModel] = CompiledModel if compiled else NumpyModel
    if isinstance(element.source, Embedded):
        kind = EmbeddedModel
    elif isinstance(domain, Azimuth):
        kind = CompiledAzimuth if compiled else NumpyAzimuth
    return kind(domain=domain, element=element, **view)


def check_parts(
    domain: Domain,
    element: Element,
    coupling: Coupling | None,
    feed: Feed,
    operating: OperatingRange | None,
    beam: Beams | None,
) -> None:
    """Refuse parts with which the pattern is not known, or has no meaning."""
    if domain.needs_every_phi and element.single_cut:
        raise InputError("the element pattern is a single cut, but a planar array needs every phi")
    if isinstance(element, Embedded) and isinstance(domain, Azimuth):
        raise InputError("embedded patterns are read in front of the array, not in an azimuth cut")
    if operating is None:
        return
    if operating.scan_range is not None and beam:
        raise InputError(
            "a shaped beam, from beam or from a mask's lower limits, has fixed angles, so it "
            "cannot have a scan_range"
        )
    if operating.band and feed.phase_bits and feed.steering == "delay":
        raise InputError('phase_bits is for phase shifters, so it cannot have steering="delay"')
    if operating.band and isinstance(element, Embedded):
        raise InputError("embedded patterns hold at one frequency, so they cannot have a band")
    if operating.band and coupling:
        for share in operating.band:
            coupling.tuned(share)
