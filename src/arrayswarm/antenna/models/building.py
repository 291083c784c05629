"""The one place where a pattern model is put together, and where its parts are checked.

The models are compiled, unless NUMBA_DISABLE_JIT=1 or the job is one that `jit.sparing` spares.
"""

import math
from typing import Any

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.azimuth import Azimuth
from arrayswarm.antenna.built.coupling import Coupling
from arrayswarm.antenna.built.embedded import Embedded
from arrayswarm.antenna.built.feed import Feed
from arrayswarm.antenna.built.operating import OperatingRange
from arrayswarm.antenna.domain import Beams, Domain
from arrayswarm.antenna.element import Element
from arrayswarm.antenna.models.azimuth import AzimuthLobes
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.compiled import CompiledModel
from arrayswarm.antenna.models.embedded import EmbeddedModel
from arrayswarm.antenna.models.plain import NumpyModel
from arrayswarm.antenna.normalised_element import NormalisedElement
from arrayswarm.checks import InputError
from arrayswarm.jit import COMPILED
from arrayswarm.jit.sparing import spares

# The work of the plain model for each element of one design, in directions. It grows with a line's
# length and with the square of a plane's diameter, from these least sizes on.
_LINE_WORK, _SHORTEST = 300, 64
_PLANE_WORK, _SMALLEST = 2800, 6
# No job counts for less, so that a loop of small ones soon gets compiled code.
_LEAST_MODEL_WORK, _LEAST_FACTOR_WORK = 6e6, 5e5


class CompiledAzimuth(AzimuthLobes, CompiledModel):
    pass


class NumpyAzimuth(AzimuthLobes, NumpyModel):
    pass


def array_factor(design: Batch, u: Floats, v: Floats) -> Complexes:
    """Return one design's array factor in these directions, as a row."""
    spared = spares(max(design.x.size * len(u), _LEAST_FACTOR_WORK))
    return (CompiledModel if COMPILED and not spared else NumpyModel).array_factor(design, u, v)


def build_model(
    *,
    domain: Domain,
    element: NormalisedElement,
    compiled: bool = COMPILED,
    elements: float = math.inf,
    **view: Any,
) -> PatternModel:
    """Return the model that can read such patterns. The other keywords are those of `View`.

    If the model will read only one design, give its number of `elements`.
    """
    if spares(_plain_work(elements, domain, view)):
        compiled = False
    kind: type[PatternModel] = CompiledModel if compiled else NumpyModel
    if isinstance(element.source, Embedded):
        kind = EmbeddedModel
    elif isinstance(domain, Azimuth):
        kind = CompiledAzimuth if compiled else NumpyAzimuth
    return kind(domain=domain, element=element, **view)


def _plain_work(elements: float, domain: Domain, view: dict[str, Any]) -> float:
    """Return about how many terms the plain model would sum. A range takes many patterns."""
    if view.get("operating"):
        return math.inf
    if domain.planar:
        directions = _PLANE_WORK * max(view["diameter"], _SMALLEST) ** 2
    else:
        directions = _LINE_WORK * max(view["diameter"], _SHORTEST)
    return max(elements * directions, _LEAST_MODEL_WORK)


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
