"""Local descents from fresh starts and from hops, until they stop finding anything better."""

from contextlib import suppress

import numpy as np

from arrayswarm.problems.quantities import MASKED
from arrayswarm.solver.fitting import fit_mask
from arrayswarm.solver.model import Model, Point, Spent
from arrayswarm.solver.sqp import descend

_FRESH_FIRST = 6
_AGREED = 4  # so many equal results settle a problem with fixed positions, as it is near convex
_SAME = 5e-4  # of the objective: 0.004 dB


def improve(model: Model, point: Point, patience: int = 1000) -> Point:
    """One local search. It is cut short once it cannot beat the model's best point."""
    best = model.best
    rival = best.value if best is not None and best is not point and best.feasible else np.inf
    if model.synthesis.goal.quantities & set(MASKED):
        point = fit_mask(model, point)
    return point if model.solved else descend(model, point, rival, patience)


def search(model: Model, rng: np.random.Generator, first: Point, patience: int) -> None:
    """Leave the result in `model.best`; stop after `patience` descents without a gain."""
    coordinates, point, stale, agreed = model.coordinates, first, 0, 0
    fixed = coordinates.geometry.positions is not None
    with suppress(Spent):
        for count in range(1, model.meter.remaining):
            before = model.best
            reached = improve(model, point)
            assert model.best is not None and before is not None
            stale = stale + 1 if count > 1 and _alike(model.best, before) else 0
            agreed += reached.feasible and _alike(reached, model.best)
            if model.solved or stale >= patience or (fixed and count == agreed == _AGREED):
                return
            hop = count >= _FRESH_FIRST and count % 2
            point = model.probe(
                coordinates.shake(model.best.z, rng) if hop else coordinates.draw(rng)
            )


def _alike(one: Point, other: Point) -> bool:
    return bool(np.allclose(one.rank, other.rank, rtol=_SAME, atol=1e-12))
