"""Comprehensive learning: each variable of a particle follows the best point of another one."""

from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import integer
from arrayswarm.swarm.core.points import VALUE
from arrayswarm.swarm.core.settings import variant
from arrayswarm.swarm.pso import PSO, Walls

LEAST_CHANCE, MOST_CHANCE = 0.05, 0.5  # that a variable learns from another particle


@variant
class CLPSO(PSO):
    """Comprehensive learning PSO: Liang, Qin, Suganthan and Baskar (2006).

    For each variable, a particle has an exemplar: itself, or the better of two other particles
    picked at random. It is pulled towards that exemplar's best point alone, with the weight `c1`.
    PSO's keywords apply too, but `c2` and the topology have no effect.

    Args:
        patience: The refreshing gap: a particle chooses its exemplars again after this many
            sweeps, in a row or not, in which its best point did not improve.

    Departures: all particles move before any best point is updated, unless `synchronous` is false.
    """

    population: int = 40
    c1: float = 1.49445
    walls: Walls = "invisible"
    patience: int = 7

    def _checked(self) -> dict[str, Any]:
        return super()._checked() | {"patience": integer("patience", self.patience, 1)}

    def prepare(self, swarm: Any) -> None:
        rise = np.expm1(np.linspace(0, 10, swarm.size)) / np.expm1(10)
        swarm.chances = LEAST_CHANCE + (MOST_CHANCE - LEAST_CHANCE) * rise
        swarm.exemplars = _exemplars(swarm, swarm.everyone)
        swarm.stalls = np.zeros(swarm.size, np.int64)
        swarm.last_scores = swarm.best.scores[:, : VALUE + 1].copy()

    def update_velocity(self, swarm: Any, rows: np.ndarray) -> Floats:
        guides = swarm.best_x[swarm.exemplars[rows], np.arange(len(swarm.lower))]
        pull = swarm.c1 * swarm.r1[rows] * (guides - swarm.x[rows])
        return swarm.inertia[rows, None] * swarm.v[rows] + pull

    def after_sweep(self, swarm: Any) -> None:
        scores = swarm.best.scores[:, : VALUE + 1].copy()
        swarm.stalls += (scores == swarm.last_scores).all(axis=1)
        swarm.last_scores = scores
        (stalled,) = np.nonzero(swarm.stalls >= self.patience)
        if len(stalled):
            swarm.stalls[stalled] = 0
            swarm.exemplars[stalled] = _exemplars(swarm, stalled)


def _exemplars(swarm: Any, rows: np.ndarray) -> np.ndarray:
    """Choose the particle that each variable of these particles follows; at least one another."""
    rng, own, shape = swarm.rng, rows[:, None], (len(rows), len(swarm.lower))
    first, second = (own + rng.integers(1, swarm.size, (2, *shape))) % swarm.size
    places = np.argsort(swarm.best.order())
    winners = np.where(places[first] < places[second], first, second)
    draws = rng.random(shape)
    learns = (draws < swarm.chances[own]) | (draws == draws.min(axis=1, keepdims=True))
    return np.where(learns, winners, own)
