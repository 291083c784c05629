"""Dolph's exact trade-off between sidelobe level and first-null width."""

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.geometry.linear import Even
from arrayswarm.problems.quantities.beamwidth import FNBW
from arrayswarm.problems.quantities.sidelobe_level import PSLL

LEVELS = np.linspace(*PSLL.front_range, 501)


def front(evaluator: Evaluator, levels: Floats = LEVELS) -> Floats | None:
    """Return the front of a broadside half-wave array with free amplitudes, or else None."""
    encoding = evaluator.encoding
    model = evaluator.model
    specification = evaluator.specification
    geometry = encoding.geometry
    excitation = encoding.excitation
    applies = (
        isinstance(geometry, Even)
        and geometry.gap[0] == 0.5
        and geometry.count > 2
        and excitation.amplitude[0] == 0
        and set(specification.objectives) == {PSLL, FNBW}
        and model.element.isotropic
        and not (model.coupling or model.operating)
        and not (specification.limits or model.main_lobe or any(model.look))
    )
    if not applies:
        return None
    order = geometry.count - 1
    stretch = np.cosh(np.arccosh(10 ** (-levels / 20)) / order)
    first_null = 2 / np.pi * np.arccos(np.cos(np.pi / (2 * order)) / stretch)
    columns = {PSLL: levels, FNBW: 2 * np.degrees(np.arcsin(first_null))}
    return np.column_stack([columns[quantity] for quantity in specification.objectives])
