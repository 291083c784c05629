"""Requirements that no design could meet, and which can only be mistakes."""

import numpy as np

from arrayswarm.antenna.mask import Mask
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.checks import InputError
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.dynamic_range import DYNAMIC_RANGE


def check_possible(evaluator: Evaluator) -> None:
    model = evaluator.model
    specification = evaluator.specification
    ranges = [one.bound for one in specification.limits if one.quantity is DYNAMIC_RANGE]
    if 0 in ranges and evaluator.encoding.excitation.free[0]:
        raise InputError("for a dynamic range of 0, fix the amplitudes with amplitude = 1")
    if model.element.power(*model.look) < 1e-12:
        raise InputError("the element does not radiate in the look direction, scan")
    for null in () if model.beam else specification.nulls:  # a difference beam has one there
        if np.allclose(model.cosines(null.theta, null.phi), model.look, rtol=0, atol=1e-12):
            raise InputError(f"the {null} lies in the look direction")
    if not specification.looks_at_peak and suppresses_look(specification.mask, model):
        raise InputError(
            f"the mask suppresses the look direction, {model.domain.angle_name} {model.scan[0]:g}, "
            "to which other levels are relative; give the beam's direction as scan"
        )


def suppresses_look(mask: Mask | None, model: PatternModel) -> bool:
    return bool(mask and mask.suppresses(*model.scan))
