"""Whether the array factor, steered to the peak, has another lobe within 3 dB."""

import numpy as np

from arrayswarm.antenna.built.feed import Feed, Move
from arrayswarm.antenna.domain import in_front
from arrayswarm.antenna.element import Element
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.building import build_model
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.antenna.normalised_element import normalised
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.patterns import Patterns
from arrayswarm.problems.quantities.peak_direction import peak_place

_IN_PHASE = 0.9999  # of the sum of the amplitudes


class GratingLobes(Quantity):
    optimisable = is_continuous = False
    needs = Wanted.SIDELOBE

    def measured(self, patterns: Patterns) -> bool:
        """Seek them with the steering phases alone, since they come from positions and feed."""
        model = patterns.model
        design = patterns.driven
        if _is_bare(model) and abs(design.weights.sum()) > _IN_PHASE * np.abs(design.weights).sum():
            (lobes,) = patterns.lobes.whole
            return bool(lobes["sidelobe"] >= lobes["look"] / 2)
        in_phase = design._replace(weights=np.abs(design.weights) + 0j)
        if model.feed.by_subarray:  # it cannot bring all its elements into phase
            in_phase = Feed(steer_by="subarray").moved(in_phase, Move((0, 0), model.look, 1))
            place = 0.0, 0.0
        else:
            place = peak_place(patterns)
        domain = in_front(bool(model.size[1]))
        theta, phi = domain.angles(*np.add(place, model.look)[:, None])
        bare = build_model(
            domain=domain,
            size=model.size,
            diameter=model.diameter,
            scan=(float(theta[0]), float(phi[0])),
            element=normalised(Element()),
            density=model.density,
            elements=design.x.size,
        )
        (lobes,) = bare.find_lobes(in_phase, Wanted.SIDELOBE).whole
        return bool(lobes["sidelobe"] >= lobes["look"] / 2)


def _is_bare(model: PatternModel) -> bool:
    """Return whether a model reads the array factor alone, with no main lobe set."""
    has_main_lobe = model.main_lobe or model.separable or model.beam or model.fill
    return model.element.isotropic and model.is_array_factor and not has_main_lobe


QUANTITIES = [GratingLobes("grating_lobes", label="Grating lobes")]
