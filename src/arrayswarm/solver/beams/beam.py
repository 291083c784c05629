"""One beam's codes. A fast walk proposes them, and the problem's own quantities judge them."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.built.feed import Feed, nearest
from arrayswarm.antenna.built.operating import OperatingPoint
from arrayswarm.antenna.directions import steering
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.patterns import Patterns
from arrayswarm.problems.quantities.range_grid import range_of
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.solver.beams.samples import sampled_fields
from arrayswarm.solver.beams.walk import candidates_in_walk, tabu_walk

OFFSETS = 12  # common phases within one step, each of which rounds a beam differently
_GOOD_ENOUGH = 0.2  # dB above the level without steps


class Codes(NamedTuple):
    """One beam's weights, with the steering; their violation and objective; and each excess."""

    rank: tuple[float, float]
    weights: Complexes
    excess: Floats


class Beam:
    """One look direction, as a problem of its own over the band. `best` has its codes so far."""

    def __init__(self, evaluator: Evaluator, taper: Batch, place: tuple[float, float]) -> None:
        self._whole = evaluator
        self._place = place
        model = evaluator.model
        move = model.move_to(OperatingPoint(*place, 1.0))
        self._batch = replace(model.feed, phase_bits=None).moved(taper, move)
        x, y, weights = self._batch.single()
        self._steering = steering(x, y, move.look)
        self._exact = weights * self._steering
        self._step = math.radians(model.feed.phase_step)
        self._shifters = np.arange(len(x))  # that each element is behind
        if model.feed.by_subarray:
            assert taper.subarrays is not None
            (self._shifters,) = taper.subarrays
        self.best = Codes((math.inf, math.inf), self._rounded(0.0), np.zeros(len(evaluator.limits)))
        self.idle = 0
        self._floor = -math.inf

    def _rounded(self, offset: float) -> Complexes:
        codes = nearest(np.angle(self._exact) / self._step + offset)
        return np.abs(self._exact) * np.exp(1j * self._step * codes)

    def try_offsets(self) -> None:
        self._judge([self._rounded(offset / OFFSETS) for offset in range(OFFSETS)])
        self.forget_samples()

    @property
    def is_good_enough(self) -> bool:
        violation, value = self.best.rank
        return not violation and value < self._floor + _GOOD_ENOUGH

    @cached_property
    def _evaluator(self) -> Evaluator:
        model = self._whole.model
        operating = range_of(model)._replace(scan_range=None, scan_step=None)
        one = replace(
            model,
            scan=self._place,
            feed=Feed(),
            operating=operating if operating.band else None,
            mirrored=False,
            real=False,
            columns=0,
            largest_matrix=0,
        )
        specification = self._whole.specification._replace(errors=None)
        return self._whole.changed(model=one, specification=specification)

    def _patterns(self, weights: list[Complexes]) -> Patterns:
        batch = self._batch._replace(weights=np.array(weights) * self._steering.conj())
        return Patterns(self._evaluator.setup, batch)

    def _judge(self, proposals: list[Complexes]) -> None:
        evaluator = self._evaluator
        values, excess = evaluator.score(self._patterns(proposals), len(proposals))
        ranks = zip(np.maximum(excess, 0).sum(axis=1).tolist(), values[:, 0].tolist(), strict=True)
        found = min(map(Codes, ranks, proposals, excess), key=lambda codes: codes.rank)
        self.idle = 0 if found.rank < self.best.rank else self.idle + 1
        self.best = min(self.best, found, key=lambda codes: codes.rank)

    def forget_samples(self) -> None:
        """Free the memory of the model and the samples; there may be thousands of beams."""
        for name in ("_evaluator", "_samples"):
            vars(self).pop(name, None)

    @cached_property
    def _samples(self) -> Complexes:
        """Each shifter's field in a row, at the places of `sampled_fields`."""
        exact = self._patterns([self._exact])
        if self._evaluator.objectives == (PSLL.name,):
            self._floor = float(self._evaluator.score(exact)[0][0, 0])
        best = self._patterns([self.best.weights]).driven
        (level,) = Patterns(replace(exact.setup, wanted=Wanted.SIDELOBE), best).values(PSLL)
        fields = sampled_fields(exact, level) * np.abs(self._exact)
        by_shifter = np.zeros((self._shifters.max() + 1, len(fields)), np.complex64)
        np.add.at(by_shifter, self._shifters, fields.T.astype(np.complex64))
        return cast(Complexes, by_shifter)

    @property
    def walk_cost(self) -> int:
        return candidates_in_walk(self._samples)

    def walk(self, rng: np.random.Generator) -> None:
        """Walk from the best codes or, every other time, from a new rounding."""
        start = self._rounded(rng.random()) if self.idle % 2 else self.best.weights
        phases = np.zeros(len(self._samples))
        phases[self._shifters] = np.angle(start)
        steps = tabu_walk(self._samples, phases, self._step, rng)
        self._judge(list(start * np.exp(1j * self._step * steps[:, self._shifters])))
