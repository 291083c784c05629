"""Whether the array factor, steered to the peak, has another lobe within 3 dB."""

import numpy as np

from arrayswarm.antenna.domain import in_front
from arrayswarm.antenna.element import Element
from arrayswarm.antenna.models.building import build_model
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.antenna.normalised_element import normalised
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.patterns import Patterns
from arrayswarm.problems.quantities.peak_direction import peak_place

_IN_PHASE = 0.9999  # of the sum of the amplitudes


class GratingLobes(Quantity):
    optimisable = False
    needs = Wanted.SIDELOBE

    def measured(self, patterns: Patterns) -> bool:
        """Seek them with every element in phase, since they come from the positions."""
        model = patterns.model
        design = patterns.driven
        (lobes,) = patterns.lobes.whole
        sizes = np.abs(design.weights)
        bare = model.element.isotropic and not (model.main_lobe or model.separable or model.beam)
        if (
            model.coupling
            or model.fill
            or not (bare and abs(design.weights.sum()) > _IN_PHASE * sizes.sum())
        ):
            peak = model.angles(*peak_place(patterns))
            isotropic = normalised(Element())
            model = build_model(
                domain=in_front(bool(model.size[1])),
                size=model.size,
                diameter=model.diameter,
                scan=peak,
                element=isotropic,
                density=model.density,
            )
            (lobes,) = model.find_lobes(design._replace(weights=sizes + 0j), Wanted.SIDELOBE).whole
        return bool(lobes["sidelobe"] >= lobes["look"] / 2)


QUANTITIES = [GratingLobes("grating_lobes", label="Grating lobes")]
