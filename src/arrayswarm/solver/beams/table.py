"""The whole table. Only its worst beam counts, so after a first round that gets all the effort."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.built.beams import BeamTable
from arrayswarm.problems.encodings.quantised import Quantised
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.range_grid import range_of
from arrayswarm.solver.beams.beam import OFFSETS, Beam
from arrayswarm.solver.subproblem import Budget, OutOfBudget

_PATIENCE = 20  # walks on the worst beam without a gain
_MOST_WALKS = 30  # for each beam of a line, on average; a planar array has many more beams
_MOST_PLANAR_WALKS = 4


class Table(NamedTuple):
    """A design with its beams."""

    rank: tuple[float, float]  # the violation and the objective of the worst beam
    excess: Floats  # the worst over each limit
    point: Floats
    beams: BeamTable


def unrounded(evaluator: Evaluator) -> Evaluator:
    """Return the problem whose phases and beams are not limited to steps."""
    assert isinstance(evaluator.encoding, Quantised)
    model = evaluator.model
    operating = range_of(model)._replace(scan_step=None)
    model = replace(model, feed=replace(model.feed, phase_bits=None), operating=operating)
    return evaluator.changed(model=model).with_encoding(evaluator.encoding.continuous)


def search_beams(
    evaluator: Evaluator, point: Floats, budget: Budget, rng: np.random.Generator
) -> Table:
    """Return the table for a point's design. Without any budget, it is that of plain rounding."""
    assert isinstance(evaluator.encoding, Quantised)
    design = evaluator.encoding.decode(point[None])
    phases = np.angle(evaluator.encoding.continuous.decode(point[None]).weights)
    taper = design._replace(weights=np.abs(design.weights) * np.exp(1j * phases))
    places = range_of(evaluator.model).beams()
    beams = [Beam(evaluator, taper, place) for place in places]
    walks = (_MOST_PLANAR_WALKS if evaluator.model.planar else _MOST_WALKS) * len(beams)

    def pay(candidates: int) -> None:
        cost = math.ceil(candidates / len(beams))  # an evaluation covers every beam
        if budget.remaining < cost:
            raise OutOfBudget
        budget.charge(cost)

    with suppress(OutOfBudget):
        if budget.remaining:  # so that a search which is stopped has a design
            budget.record(point[None], *evaluator.evaluate(point[None]))
        for beam in beams:
            pay(OFFSETS)
            beam.try_offsets()
        worst = beams[0]
        for _ in range(walks + _PATIENCE):
            last, worst = worst, max(beams, key=lambda beam: beam.best.rank)
            if last is not worst:
                last.forget_samples()
            if worst.idle == _PATIENCE or worst.is_good_enough:
                break
            pay(worst.walk_cost)
            worst.walk(rng)
    theta, phi = np.transpose(places)
    ranks, weights, excess = zip(*(beam.best for beam in beams), strict=True)
    return Table(
        max(ranks), np.max(excess, axis=0), point, BeamTable(theta, phi, np.array(weights))
    )
