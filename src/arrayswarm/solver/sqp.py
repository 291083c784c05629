"""Sequential quadratic programming on the epigraph: lower the highest piece, within the limits.

Sidelobes come and go, so the set of constraints changes from step to step; that is what a library
SQP cannot take. The curvature is a damped BFGS estimate. The line search allows a brief rise, and
bends a step that fails, since a straight one soon leaves the curved valley where the pieces meet.
"""

from collections import deque
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from arrayswarm.arrays import Floats
from arrayswarm.problems.fields import Pieces
from arrayswarm.problems.quantities import QUANTITIES
from arrayswarm.problems.slopes import Slopes
from arrayswarm.solver.model import Model, Point
from arrayswarm.solver.quadratic import Step, best_step

_SETTLED = 2e-6  # of the objective: 0.00002 dB
_FIRST_CURVATURE = 0.2
_MOST_RESTARTS = 4
_MOST_FAILURES = 4  # line searches in a row
_SLOW, _HOPE = 1e-3, 50  # once steps gain less than the first, expect no more than so many of them
_SHARES = (1.0, *0.4 ** np.arange(8))  # of the step; the second try is the first one, bent


class Merit(NamedTuple):
    """What a step must lower: the objective in units of `size`, plus a price on the excess."""

    size: float
    price: float

    def __call__(self, point: Point) -> float:
        return point.value / self.size + self.price * point.excess


def descend(model: Model, point: Point, rival: float = np.inf, patience: int = 1000) -> Point:
    """Go down to a local optimum, or until it is plain that it will not lie below `rival`."""
    slopes = model.slopes(point)
    for _ in range(_MOST_RESTARTS):  # a curvature gone wrong looks like an optimum: begin afresh
        before = point
        point, slopes = _descend(model, point, slopes, rival, patience)
        if np.allclose(point.rank, before.rank, rtol=1e-4):
            break
    return point


def _descend(
    model: Model, point: Point, slopes: Slopes, rival: float, patience: int
) -> tuple[Point, Slopes]:
    failures = 0
    pieces, merit = model.pieces(slopes), Merit(point.value if point.value > 0 else 5.0, 1.0)
    typical = max(merit.size, 0.01) if QUANTITIES[model.objective].level else 0.1
    hessian = model.coordinates.metric(point.z, slopes.design) * _FIRST_CURVATURE / typical**2
    recent = deque([point], maxlen=3)
    for _ in range(patience):
        if 0 < (shrink := point.value / merit.size) < 0.5:
            hessian, merit = hessian / shrink, Merit(point.value, merit.price / shrink)
        solve = partial(best_step, hessian, merit.size, *model.walls(point.z))
        if model.solved or failures == _MOST_FAILURES or (step := solve(pieces)) is None:
            break
        needed = 1.5 * sum(part.sum() for part in step.multipliers[1:])
        merit = merit._replace(price=max(needed, (merit.price + needed) / 2))
        promise = step.gain + merit.price * (point.excess - step.excess)
        if promise < _SETTLED and (point.feasible or promise < 1e-12):
            break
        if promise < _SLOW and point.value - _HOPE * promise * merit.size > rival:
            break

        # A crest that rises out of a ridge is no piece yet, so remember where one blocked a step.
        ceiling, bend = max(merit(old) for old in recent), 0 * step.move
        watched = slopes.watched[np.isin(slopes.watched, _active(pieces, step))]
        for attempt, share in enumerate(_SHARES):
            trial = model.probe(point.z + share * step.move + share**2 * bend)
            if accepted := merit(trial) < ceiling - 0.05 * share * promise:
                break
            reached = model.values(trial)
            if attempt:
                watched = np.append(watched, reached.highest_crest())
            elif again := solve(_bent(pieces, model.pieces(reached), step.move)):
                bend = again.move - step.move
                bend *= bend @ bend < step.move @ step.move

        failures = 0 if accepted else failures + 1
        slopes = model.slopes(trial) if accepted else slopes
        slopes.watched = watched
        old, pieces = pieces, model.pieces(slopes)
        if accepted:
            changes = [_change(*each) for each in zip(old, pieces, step.multipliers, strict=True)]
            change = changes[0] / merit.size + sum(changes[1:])
            hessian = _update(hessian, trial.z - point.z, change)
            recent.append(point := trial)
    return point, slopes


def _active(pieces: list[Pieces], step: Step) -> Any:
    """The places of the pieces that held a step back."""
    both = zip(pieces, step.multipliers, strict=True)
    return np.concatenate(
        [[], *(one.places[held > 0] for one, held in both if one.places is not None)]
    )


def _same(old: Pieces, new: Pieces) -> Any:
    """For each old piece, the row of the same one at a point nearby."""
    if old.places is None:
        return np.arange(len(old.values))
    return np.abs(old.places[:, None] - new.places).argmin(axis=1)


def _bent(pieces: list[Pieces], reached: list[Pieces], move: Floats) -> list[Pieces]:
    """The pieces, shifted by what their linear model missed at the end of a move."""
    return [
        old._replace(values=new.values[_same(old, new)] - old.slopes @ move)
        for old, new in zip(pieces, reached, strict=True)
    ]


def _change(old: Pieces, new: Pieces, multipliers: Floats) -> Floats:
    """How the active pieces' weighted gradient changed, each piece followed to its new place."""
    return multipliers @ (new.slopes[_same(old, new)] - old.slopes)


def _update(hessian: Floats, move: Floats, change: Floats) -> Floats:
    expected = hessian @ move
    curvature, seen = move @ expected, move @ change
    if not (curvature > 0 and np.isfinite(seen)):
        return hessian
    if seen < 0.2 * curvature:
        trust = 0.8 * curvature / (curvature - seen)
        change, seen = trust * change + (1 - trust) * expected, 0.2 * curvature
    return hessian + np.outer(change, change / seen) - np.outer(expected, expected / curvature)
