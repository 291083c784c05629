"""A model with an operating range, as the model of one operating point."""

from dataclasses import replace

import numpy as np

from arrayswarm.antenna.built.operating import OperatingPoint
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.normalised_element import normalised

_LARGEST_MATRIX = 50_000  # a search makes hundreds of these models, and uses most only once


def operated(model: PatternModel, point: OperatingPoint) -> PatternModel:
    """Return the model at one operating point, for the batches that `Feed.moved` gives."""
    share = point.frequency
    coupling = model.coupling
    element = model.element
    if coupling and share != 1:
        coupling = coupling.tuned(share)
        if coupling.follows_positions:
            element = normalised(coupling.element(element.source))
    # Squint and coupling make the two halves of a steered array differ.
    askew = not model.feed.is_exact(model.move_to(point)) or bool(coupling and point.theta)
    positions = model.positions and (share * model.positions[0], share * model.positions[1])
    return replace(
        model,
        size=(share * model.size[0], share * model.size[1]),
        diameter=share * model.diameter,
        scan=(point.theta, point.phi),
        cap_scale=1 / share if _cap_follows_beam(model) else 1.0,
        element=element,
        coupling=coupling,
        operating=None,
        largest_matrix=_LARGEST_MATRIX,
        mirrored=model.mirrored and not askew,
        real=model.real and not askew,
        positions=positions,
        centre=(share * model.centre[0], share * model.centre[1]),
    )


def _cap_follows_beam(model: PatternModel) -> bool:
    """Return whether we chose the cap, which must then widen with the beam at lower frequencies."""
    return bool(model.shoulder) and not model.beam


def stretched(model: PatternModel, point: OperatingPoint) -> PatternModel:
    """Return the model of a planar array that is enlarged until it shows what any scan would.

    `point` looks at broadside, and its frequency is that enlargement. The main lobe shrinks with
    the pattern, and is as narrow as at the band's low end.
    """
    assert model.operating is not None
    larger = operated(model, point)
    if model.main_lobe is None or _cap_follows_beam(model):
        return larger
    lowest = model.operating.ends(model.scan)[2][0]
    sines = np.sin(np.radians(np.resize(model.main_lobe, 2) / 2)) * lowest / point.frequency
    along_x, along_y = 2 * np.degrees(np.arcsin(sines))
    return replace(larger, main_lobe=(float(along_x), float(along_y)))
