"""Gauss-Newton steps, damped after Levenberg and Marquardt, that draw a pattern into its mask."""

import numpy as np

from arrayswarm.problems.quantities.derivatives import Derivatives
from arrayswarm.problems.quantities.mask_error import MASK_MARGIN, violations
from arrayswarm.solver.subproblem import Point, Subproblem

_MARGIN = 2.5 * MASK_MARGIN  # aiming well inside, the steps arrive instead of only converging
_FIRST_DAMPING, _LEAST_DAMPING = 1e3, 1e-3
_TRIALS = 12  # of one step, each with more damping
_WINDOW, _PROGRESS = 12, 0.9  # give up when so many steps leave this share of the error


def fit_mask(subproblem: Subproblem, point: Point) -> Point:
    """Lower the sum of the squared misses, until none is left or progress ends."""
    coordinates = subproblem.coordinates
    damping = _FIRST_DAMPING
    errors: list[float] = []
    preconditioner = coordinates.preconditioner(point.z, point.patterns.batch)
    while len(errors) <= _WINDOW or errors[-1] < _PROGRESS * errors[-1 - _WINDOW]:
        (misses, jacobian, _), _ = violations(
            subproblem.derivatives(point), _MARGIN, for_steps=True
        )
        if misses.max(initial=0) < MASK_MARGIN:
            break
        errors.append(float(misses @ misses))
        downhill = -misses @ jacobian
        free = np.where(downhill > 0, point.z < coordinates.upper, point.z > coordinates.lower)
        curvature = jacobian.T @ jacobian
        chosen = np.ix_(free, free)
        for _ in range(_TRIALS):
            move = np.zeros(len(free))
            system = curvature + damping * errors[-1] * preconditioner
            move[free] = np.linalg.solve(system[chosen], downhill[free])
            trial = subproblem.evaluate(point.z + move)
            left = violations(Derivatives(trial.patterns), _MARGIN, for_steps=True)[0].values
            if left @ left < errors[-1]:
                break
            damping *= 3
        else:
            break
        point = trial
        damping = max(damping / 4, _LEAST_DAMPING)
    return point
