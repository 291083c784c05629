"""Local descents from fresh starts and from hops, until they stop finding anything better."""

from contextlib import suppress

import numpy as np

from arrayswarm.solver.mask_fit import fit_mask
from arrayswarm.solver.sqp import descend
from arrayswarm.solver.subproblem import OutOfBudget, Point, Subproblem

_FRESH_FIRST = 6
_SHORT_DESCENT = 6  # steps
_AGREED = 4  # so many equal results settle a problem with fixed positions, as it is near convex
_SAME = 5e-4  # of the objective: 0.004 dB


def improve(subproblem: Subproblem, point: Point, max_steps: int = 1000) -> Point:
    """Return one local search. It is cut short once it cannot beat the subproblem's best point."""
    best = subproblem.best
    rival = best.value if best is not None and best is not point and best.feasible else np.inf
    if subproblem.evaluator.mask:
        point = fit_mask(subproblem, point)
    if subproblem.solved:
        return point
    if len(subproblem.coordinates.geometry.whole):
        return _with_whole_steps(subproblem, descend(subproblem, point, max_steps=max_steps))
    return descend(subproblem, point, rival, max_steps)


def _with_whole_steps(subproblem: Subproblem, point: Point) -> Point:
    """Step the whole-number variables for as long as that gains, after a short descent."""
    coordinates = subproblem.coordinates
    whole = np.eye(len(point.z))[coordinates.geometry.whole]
    moves = np.vstack([whole, whole[1:] + whole[:-1]])
    seen = {(whole @ point.z).tobytes()}
    while not subproblem.solved:
        near = map(coordinates.repaired, point.z + np.vstack([moves, -moves]))
        fresh = {(whole @ z).tobytes(): z for z in near}
        trials = [subproblem.evaluate(z) for key, z in fresh.items() if key not in seen]
        for trial in sorted(trials, key=lambda one: one.rank):
            seen.add((whole @ trial.z).tobytes())
            reached = descend(subproblem, trial, point.value, _SHORT_DESCENT, restarts=1)
            if reached.rank < point.rank:
                point = descend(subproblem, reached, restarts=1)
                break
        else:
            break
    return point


def search(
    subproblem: Subproblem,
    rng: np.random.Generator,
    first: Point,
    patience: int,
    insist: bool = False,
) -> None:
    """Leave the result in `subproblem.best`; stop after `patience` descents without a gain.

    With `insist`, only the budget ends a search that has not met every requirement.
    """
    coordinates = subproblem.coordinates
    point = first
    stale = 0
    agreed = 0
    fixed = coordinates.geometry.positions is not None and not coordinates.split
    with suppress(OutOfBudget):
        for count in range(1, subproblem.budget.remaining):
            before = subproblem.best
            reached = improve(subproblem, point)
            assert subproblem.best is not None and before is not None
            stale = (
                stale + 1 if count > 1 and subproblem.alike(subproblem.best, before, _SAME) else 0
            )
            agreed += reached.feasible and subproblem.alike(reached, subproblem.best, _SAME)
            settled = stale >= patience or (fixed and count == agreed == _AGREED)
            if subproblem.solved or (settled and (subproblem.satisfied or not insist)):
                return
            hop = count >= _FRESH_FIRST and count % 2
            point = subproblem.evaluate(
                coordinates.perturb(subproblem.best.z, rng) if hop else coordinates.draw(rng)
            )
