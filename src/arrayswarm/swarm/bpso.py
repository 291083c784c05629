"""Binary PSO: a velocity is the log-odds that a bit is set."""

from typing import Any

import numpy as np
from scipy.special import expit

from arrayswarm._typing import Floats
from arrayswarm.checks import integer, number, positive
from arrayswarm.jit import kernel
from arrayswarm.swarm.core.particles import update_velocity
from arrayswarm.swarm.core.points import Points, beats
from arrayswarm.swarm.core.search import Strategy, Task
from arrayswarm.swarm.core.settings import Settings, variant


@variant
class BPSO(Settings):
    """Kennedy and Eberhart's binary particle swarm.

    Velocities follow the usual equation, with bits as positions. Each bit is then drawn anew, and
    is 1 with the probability 1 / (1 + exp(-velocity)).

    Args:
        population: Number of particles; also `pop_size`.
        start: Whether the first swarm lies about the uniform steered array of an array problem.
        decomposed: As in PSO.
        inertia: The share of its velocity that a particle keeps; 1 in the original.
        c1: Pull towards a particle's own best point.
        c2: Pull towards the swarm's.
        max_speed: The largest velocity. At 4, a settled bit still flips in 1.8% of the steps.
        bits: The length of the Gray code for a variable that is not binary.

    A binary variable is one bit. Any other is coded on even steps over its range, so that this
    swarm can run on every problem. Velocities start at 0.
    """

    inertia: float = 1.0
    c1: float = 2.0
    c2: float = 2.0
    max_speed: float = 4.0
    bits: int = 12

    def _checked(self) -> dict[str, Any]:
        return super()._checked() | {
            "inertia": number("inertia", self.inertia, 0, 2),
            "c1": number("c1", self.c1, 0, 10),
            "c2": number("c2", self.c2, 0, 10),
            "max_speed": positive("max_speed", self.max_speed, 100),
            "bits": integer("bits", self.bits, 1, 32),
        }

    def _strategy(self, task: Task, swarm: Points) -> Strategy:
        return BinarySwarm(self, task, swarm)


class GrayCode:
    """Points of a box as rows of bits. Neighbouring steps of a variable differ in one bit."""

    def __init__(self, task: Task, bits: int) -> None:
        self._task, self._span = task, task.upper - task.lower
        lengths = np.where(task.whole & (self._span <= 1), 1, bits)
        self._steps = 2**lengths - 1
        self._used = np.arange(lengths.max()) < lengths[:, None]  # [variable, bit], lowest first
        self._powers = np.arange(lengths.max())

    def encode(self, x: Floats) -> Floats:
        shares = (self._task.clip(x) - self._task.lower) / np.where(self._span, self._span, 1)
        steps = np.rint(shares * self._steps).astype(np.int64)
        return ((steps ^ steps >> 1)[..., None] >> self._powers & 1)[:, self._used].astype(float)

    def decode(self, bits: Floats) -> Floats:
        gray = np.zeros((len(bits), *self._used.shape), np.int64)
        gray[:, self._used] = bits
        binary = np.bitwise_xor.accumulate(gray[..., ::-1], axis=-1)[..., ::-1]
        steps = (binary << self._powers).sum(axis=-1)
        return self._task.clip(self._task.lower + self._span * steps / self._steps)


class BinarySwarm(Strategy):
    """One run. All the particles move together, and follow the best of the whole swarm."""

    def __init__(self, settings: BPSO, task: Task, swarm: Points) -> None:
        self._settings, self._rng, self._code = settings, task.rng, GrayCode(task, settings.bits)
        self.x, self.best = swarm.x, swarm.copy()
        self.bits = self._code.encode(swarm.x)
        self.best_bits, self.v = self.bits.copy(), np.zeros_like(self.bits)

    def ask(self) -> Floats:
        settings, (r1, r2, r3) = self._settings, self._rng.random((3, *self.v.shape))
        guide = self.best_bits[self.best.order()[0]]
        pulls = settings.c1 * r1, settings.c2 * r2
        v = update_velocity(self.v, self.bits, self.best_bits, guide, settings.inertia, *pulls)
        self.v = np.clip(v, -settings.max_speed, settings.max_speed)
        self.bits = (r3 < expit(self.v)).astype(float)
        self.x = self._code.decode(self.bits)
        return self.x.copy()

    def tell(self, scores: Floats) -> None:
        rows = _improved(scores, self.best.scores)
        self.best.x[rows], self.best.scores[rows] = self.x[rows], scores[rows]
        self.best_bits[rows] = self.bits[rows]

    def remembered(self) -> Points:
        return self.best


@kernel
def _improved(scores: Floats, best: Floats) -> np.ndarray:
    rows = np.empty(len(scores), np.bool_)
    for i in range(len(scores)):
        rows[i] = beats(scores, i, best, i)
    return rows
