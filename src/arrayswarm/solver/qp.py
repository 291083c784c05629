"""The quadratic programme (QP) that gives one step of the descent."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtrs
from scipy.optimize import nnls

from arrayswarm._typing import Floats
from arrayswarm.problems.quantities.derivatives import Terms

ELASTIC = 100.0  # the penalty for missing the linearised limits


class Step(NamedTuple):
    """The solution of one QP."""

    move: Floats
    gain: float  # in the objective, as predicted
    excess: float  # that is predicted to remain
    multipliers: list[Floats]  # of the objective's terms, then of each limit's


def solve_qp(hessian: Floats, size: float, constraints: Terms, terms: list[Terms]) -> Step | None:
    """Minimise t + t²/2 + d'Hd/2 + ELASTIC (s + s²/2) over the move d, t and s >= 0.

    Linearised, each of the objective's terms rises at most `size` t above the highest, each
    limit's is at most s, and the constraints are at most 0. In the variables that make the Hessian
    1 this is a least-distance problem, whose dual is non-negative least squares (Lawson and
    Hanson). The result is None if that fails.
    """
    objective, *limits = terms
    lowered = Terms((objective.values - objective.values.max()) / size, objective.jacobian / size)
    parts = [lowered, *limits, constraints, Terms(np.zeros(1), 0 * hessian[:1])]  # the last: s >= 0
    ends = np.cumsum([len(part.values) for part in parts])
    (root, failed), stiffness = dpotrf(hessian, lower=True), ELASTIC**0.5
    rows = np.zeros((len(hessian) + 3, ends[-1]))  # d, t and s, then the right-hand side
    rows[:-3] = -dtrtrs(root, np.concatenate([part.jacobian for part in parts]).T, lower=True)[0]
    rows[-3, : ends[0]] = 1
    rows[-2, ends[0] : ends[-3]] = rows[-2, -1] = 1 / stiffness
    rows[-1] = np.concatenate([part.values for part in parts]) + rows[-3] + rows[-2] * stiffness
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
