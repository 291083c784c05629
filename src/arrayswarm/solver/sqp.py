"""Sequential quadratic programming on the epigraph: lower the highest term, within the limits.

Sidelobes come and go, so the set of constraints changes from step to step; that is what a library
SQP cannot take. The curvature is a damped BFGS estimate. The line search allows a brief rise, and
gives a step that fails a second-order correction, since a straight one soon leaves the curved
valley where the terms meet.
"""

from collections import deque
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.problems.quantities.derivatives import Derivatives, Terms
from arrayswarm.solver.qp import Step, solve_qp
from arrayswarm.solver.subproblem import Point, Subproblem

_SETTLED = 2e-6  # of the objective: 0.00002 dB
_UNMOVED = 1e-4  # of the objective, by a whole descent
_FIRST_CURVATURE = 0.2
_MOST_RESTARTS = 4
_MOST_FAILURES = 4  # line searches in a row
_SLOW = 1e-3  # of the objective; a descent whose steps gain less is near its end
_STEPS_LEFT = 50  # and is expected to gain no more than so many such steps do
_SHARES = (1.0, *0.4 ** np.arange(8))  # of the step; the second try is the first one, corrected
_SUFFICIENT = 0.05  # of the predicted decrease, which a step must bring (Armijo's rule)
_LEAST_CURVATURE = 0.2  # of the expected, which an update keeps (Powell's damping)


class Merit(NamedTuple):
    """What a step must lower: the objective in units of `size`, plus a penalty on the excess."""

    size: float
    penalty: float

    def __call__(self, point: Point) -> float:
        return point.value / self.size + self.penalty * point.excess


def descend(
    subproblem: Subproblem,
    point: Point,
    rival: float = np.inf,
    max_steps: int = 1000,
    restarts: int = _MOST_RESTARTS,
) -> Point:
    """Go down to a local optimum, or until it is plain that it will not lie below `rival`."""
    derivatives = subproblem.derivatives(point)
    for _ in range(restarts):  # a curvature gone wrong looks like an optimum: begin afresh
        before = point
        point, derivatives = _descend(subproblem, point, derivatives, rival, max_steps)
        if subproblem.alike(point, before, _UNMOVED):
            break
    return point


def _first_guess(subproblem: Subproblem, point: Point, terms: Terms) -> tuple[Floats, float]:
    """Return the Hessian to begin with, and the objective's size."""
    preconditioner = subproblem.coordinates.preconditioner(point.z, point.patterns.batch)
    objective = subproblem.objective
    size = point.value
    if not (objective.never_negative and size > 0):  # its unit tells nothing, but its slope does
        slope = terms.jacobian[terms.values.argmax()]
        change = np.sqrt(slope @ np.linalg.solve(preconditioner, slope))
        subproblem.scale = max(subproblem.scale, change)
        size = subproblem.scale or 1.0
    typical = max(size, 0.01) if objective.is_level else 0.1  # change of the pattern in one step
    return preconditioner * _FIRST_CURVATURE / typical**2, size


def _descend(
    subproblem: Subproblem, point: Point, derivatives: Derivatives, rival: float, max_steps: int
) -> tuple[Point, Derivatives]:
    """Take steps with one BFGS estimate: solve the QP, search along its step, and update."""
    terms = subproblem.terms(derivatives)
    failures = 0
    recent = deque([point], maxlen=3)
    hessian, size = _first_guess(subproblem, point, terms[0])
    merit = Merit(size, 1.0)
    for _ in range(max_steps):
        if subproblem.objective.never_negative and 0 < (shrink := point.value / merit.size) < 0.5:
            hessian = hessian / shrink
            merit = Merit(point.value, merit.penalty / shrink)
        solve = partial(solve_qp, hessian, merit.size, subproblem.constraints(point.z))
        if subproblem.solved or failures == _MOST_FAILURES or (step := solve(terms)) is None:
            break
        needed = 1.5 * sum(part.sum() for part in step.multipliers[1:])
        merit = merit._replace(penalty=max(needed, (merit.penalty + needed) / 2))
        predicted_decrease = step.gain + merit.penalty * (point.excess - step.excess)
        if predicted_decrease < _SETTLED and (point.feasible or predicted_decrease < 1e-12):
            break
        hoped_for = point.value - _STEPS_LEFT * predicted_decrease * merit.size
        if predicted_decrease < _SLOW and hoped_for > rival:
            break

        # A peak that rises out of a ridge is no term yet, so remember where one blocked a step.
        ceiling = max(merit(old) for old in recent)
        correction = 0 * step.move
        watched = derivatives.watched[np.isin(derivatives.watched, _active(terms, step))]
        for attempt, share in enumerate(_SHARES):
            trial = subproblem.evaluate(point.z + share * step.move + share**2 * correction)
            if accepted := merit(trial) < ceiling - _SUFFICIENT * share * predicted_decrease:
                break
            reached = Derivatives(trial.patterns)  # values only, so at no further cost
            if attempt:
                watched = np.append(watched, _highest_peak(reached))
            elif again := solve(_corrected(terms, subproblem.terms(reached), step.move)):
                change = again.move - step.move
                correction = change if change @ change < step.move @ step.move else correction

        failures = 0 if accepted else failures + 1
        derivatives = subproblem.derivatives(trial) if accepted else derivatives
        derivatives.watched = watched
        old = terms
        terms = subproblem.terms(derivatives)
        if accepted:
            changes = [_change(*each) for each in zip(old, terms, step.multipliers, strict=True)]
            change = changes[0] / merit.size + sum(changes[1:])
            hessian = _bfgs_update(hessian, trial.z - point.z, change)
            recent.append(point := trial)
    return point, derivatives


def _highest_peak(reached: Derivatives) -> Complexes:
    """Return its place, if sidelobes matter and can form ridges."""
    if not reached.model.planar or reached.setup.wanted == Wanted.NOTHING:
        return np.empty(0, complex)
    lobes = reached.sidelobes()
    return lobes.keys[[lobes.values.argmax()]]


def _active(terms: list[Terms], step: Step) -> Any:
    """Return the places of the terms that held a step back."""
    both = zip(terms, step.multipliers, strict=True)
    return np.concatenate([[], *(one.keys[held > 0] for one, held in both if one.keys is not None)])


def _same(old: Terms, new: Terms) -> Any:
    """Return, for each old term, the row of the same one at a point nearby."""
    if old.keys is None:
        return np.arange(len(old.values))
    return np.abs(old.keys[:, None] - new.keys).argmin(axis=1)


def _corrected(terms: list[Terms], reached: list[Terms], move: Floats) -> list[Terms]:
    """Shift the terms by what their linear model missed at the end of a move."""
    return [
        old._replace(values=new.values[_same(old, new)] - old.jacobian @ move)
        for old, new in zip(terms, reached, strict=True)
    ]


def _change(old: Terms, new: Terms, multipliers: Floats) -> Floats:
    """Return the change of the active terms' weighted gradient, each at its new place."""
    return multipliers @ (new.jacobian[_same(old, new)] - old.jacobian)


def _bfgs_update(hessian: Floats, move: Floats, change: Floats) -> Floats:
    expected = hessian @ move
    curvature = move @ expected
    seen = move @ change
    if not (curvature > 0 and np.isfinite(seen)):
        return hessian
    if seen < _LEAST_CURVATURE * curvature:
        trust = (1 - _LEAST_CURVATURE) * curvature / (curvature - seen)
        change = trust * change + (1 - trust) * expected
        seen = _LEAST_CURVATURE * curvature
    return hessian + np.outer(change, change / seen) - np.outer(expected, expected / curvature)
