"""The quadratic programme that gives one step of the descent."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtrs
from scipy.optimize import nnls

from arrayswarm.arrays import Floats
from arrayswarm.problems.fields import Pieces

_ELASTIC = 100.0  # the price of missing the linearised constraints


class Step(NamedTuple):
    move: Floats
    gain: float  # in the objective, as predicted
    excess: float  # that is predicted to remain
    multipliers: list[Floats]  # of the objective's pieces, then of each constraint's


def best_step(
    hessian: Floats, size: float, walls: Floats, by: Floats, pieces: list[Pieces]
) -> Step | None:
    """Minimise t + t²/2 + d'Hd/2 + elastic (s + s²/2), with pieces <= t and constraints <= s >= 0.

    In the variables that make the Hessian 1 this is a least-distance problem, whose dual is
    non-negative least squares (Lawson and Hanson).
    """
    objective, *constraints = pieces
    top = objective.values.max()
    values = [(objective.values - top) / size, *(part.values for part in constraints), walls, [0.0]]
    slopes = [objective.slopes / size, *(part.slopes for part in constraints), by, 0 * hessian[:1]]
    ends = np.cumsum([len(part) for part in values])
    (root, failed), stiffness = dpotrf(hessian, lower=True), _ELASTIC**0.5
    rows = np.zeros((len(hessian) + 3, ends[-1]))
    rows[:-3] = -dtrtrs(root, np.concatenate(slopes).T, lower=True)[0]
    rows[-3, : ends[0]] = 1
    rows[-2, ends[0] : ends[-3]] = rows[-2, -1] = 1 / stiffness
    rows[-1] = np.concatenate(values) + rows[-3] + rows[-2] * stiffness
    norms = np.linalg.norm(rows[:-1], axis=0) + 1e-12
    target = np.zeros(len(rows))
    target[-1] = 1
    try:
        duals = nnls(rows / norms, target, maxiter=30 * len(rows))[0] / norms
    except (RuntimeError, ValueError):  # it did not converge, or a slope is not finite
        return None
    slack = 1 - rows[-1] @ duals
    if failed or not slack > 1e-14:
        return None
    duals /= slack
    nearest = rows[:-1] @ duals
    move = dtrtrs(root, nearest[:-2], lower=True, trans=True)[0]
    multipliers = np.split(duals, ends[:-2])[:-1]
    return Step(move, 1 - nearest[-2], max(nearest[-1] / stiffness - 1, 0), multipliers)
