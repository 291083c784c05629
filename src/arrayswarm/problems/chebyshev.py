"""Dolph's exact trade-off between sidelobe level and first-null width."""

import numpy as np

from arrayswarm.antenna.survey import Survey
from arrayswarm.arrays import Floats
from arrayswarm.problems.encoding import Encoding
from arrayswarm.problems.goal import Goal
from arrayswarm.problems.lines import Even
from arrayswarm.problems.quantities import QUANTITIES


def front(encoding: Encoding, survey: Survey, goal: Goal) -> Floats | None:
    """The front of a broadside half-wave array with free amplitudes; None for any other problem."""
    geometry, excitation = encoding.geometry, encoding.excitation
    applies = (
        isinstance(geometry, Even)
        and geometry.gap[0] == 0.5
        and geometry.count > 2
        and excitation.amplitude[0] == 0
        and set(goal.objectives) == {"psll_db", "fnbw_deg"}
        and survey.element.isotropic
        and not (goal.limits or survey.main_lobe or any(survey.look))
    )
    if not applies:
        return None
    levels, order = np.linspace(*QUANTITIES["psll_db"].useful, 501), geometry.count - 1
    stretch = np.cosh(np.arccosh(10 ** (-levels / 20)) / order)
    first_null = 2 / np.pi * np.arccos(np.cos(np.pi / (2 * order)) / stretch)
    columns = {"psll_db": levels, "fnbw_deg": 2 * np.degrees(np.arcsin(first_null))}
    return np.column_stack([columns[name] for name in goal.objectives])
