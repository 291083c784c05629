"""Gauss-Newton steps, damped after Levenberg and Marquardt, that draw a pattern into its mask."""

import numpy as np

from arrayswarm.solver.model import MASK_MARGIN, Model, Point

_MARGIN = 2.5 * MASK_MARGIN  # aiming well inside, the steps arrive instead of only converging
_WINDOW, _PROGRESS = 12, 0.9  # give up when so many steps leave this share of the error


def fit_mask(model: Model, point: Point) -> Point:
    coordinates, damping = model.coordinates, 1e3
    errors: list[float] = []
    metric = coordinates.metric(point.z, model.synthesis.decode(point.x))
    while len(errors) <= _WINDOW or errors[-1] < _PROGRESS * errors[-1 - _WINDOW]:
        strays, slopes, _ = model.slopes(point).strays(_MARGIN)
        if strays.max(initial=0) < MASK_MARGIN:
            break
        errors.append(float(strays @ strays))
        downhill = -strays @ slopes
        free = np.where(downhill > 0, point.z < coordinates.upper, point.z > coordinates.lower)
        curvature, chosen = slopes.T @ slopes, np.ix_(free, free)
        for _ in range(12):
            move = np.zeros(len(free))
            system = curvature + damping * errors[-1] * metric
            move[free] = np.linalg.solve(system[chosen], downhill[free])
            trial = model.probe(point.z + move)
            left = model.values(trial).strays(_MARGIN).values
            if left @ left < errors[-1]:
                break
            damping *= 3
        else:
            break
        point, damping = trial, max(damping / 4, 1e-3)
    return point
