"""The values that runs try to reach. They come from the problem alone, and never from its runs."""

import math
from typing import NamedTuple

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.study.indicators import Indicators
from arrayswarm.study.records import ProblemInfo

# These are COCO's, but a level that is 100 dB short of the best would be no target at all.
STEPS_IN_A_DECADE = 5
WIDEST_STEP, WIDEST_STEP_IN_DB = 100.0, 10.0
# Below a reference front's hypervolume. Its points lie apart, so a smaller step would mean little.
LEAST_VOLUME, SUCCESS_VOLUME = 0.001, 0.01


class Targets(NamedTuple):
    """Values in minimised form, without the problem's weight."""

    success: float
    stated: bool  # whether the problem says what a success is
    best: float | None  # the best known value
    values: Floats  # for the runtime distribution, hardest first


def targets(problem: ProblemInfo, measure: Quantity, resolution: float) -> Targets | None:
    """Nothing, for a problem with neither a best known value nor a stated success."""
    stated, best = _stated(problem, measure), _best(problem, measure)
    if best is None:
        return None if stated is None else Targets(stated, True, None, np.array([stated]))
    # A best known value is no more exact than its quantity's own resolution.
    least = max(resolution, measure.resolution)
    widest = WIDEST_STEP_IN_DB if measure.unit in ("dB", "dBi") else WIDEST_STEP
    count = 1 + max(round(STEPS_IN_A_DECADE * math.log10(widest / least)), 0)
    values = best + least * 10 ** (np.arange(count) / STEPS_IN_A_DECADE)
    return Targets(float(values[0]) if stated is None else stated, stated is not None, best, values)


def front_targets(indicators: Indicators) -> Targets | None:
    """Return targets for the negated hypervolume; None if the reference front has almost none."""
    assert indicators.best_front is not None
    best = indicators.hypervolume(indicators.best_front)
    if best <= SUCCESS_VOLUME:
        return None
    count = math.ceil(STEPS_IN_A_DECADE * math.log10(best / LEAST_VOLUME))
    steps = LEAST_VOLUME * 10 ** (np.arange(count) / STEPS_IN_A_DECADE)
    return Targets(SUCCESS_VOLUME - best, False, -best, steps - best)


def _stated(problem: ProblemInfo, measure: Quantity) -> float | None:
    if problem.success_at is not None:
        return measure.sign * problem.success_at
    return None if problem.target is None else problem.target / problem.weight


def _best(problem: ProblemInfo, measure: Quantity) -> float | None:
    if problem.best_value is not None:
        return measure.sign * problem.best_value
    # A store from release 0.1.0 knows only a sidelobe level.
    return problem.best_known if measure.name == "psll_db" else None
