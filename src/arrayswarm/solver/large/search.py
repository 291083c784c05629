"""Descents on a p-norm of the sidelobes, in which p and the penalty on the limits rise by stages.

A low p sees every sidelobe at once and has few local minima; a high p is almost the highest one.
"""

import math
from collections.abc import Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.models.lobes import Ellipse, Wanted
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.geometry.linear import Gaps
from arrayswarm.problems.geometry.planar import Free
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.solver.large.layouts import Layout, LineGaps, LinePositions, PlanePositions
from arrayswarm.solver.large.lbfgs import iterates
from arrayswarm.solver.large.sidelobes import SidelobeNorm
from arrayswarm.solver.subproblem import Point, Subproblem

LEAST_ELEMENTS = 150  # with fewer, the SQP is fast enough by itself
_FRESH_FIRST = 6  # descents; the rest are hops from the best of them
_PATIENCE = 40  # descents without a gain
_SAME = 5e-4  # of the norm's logarithm: 0.004 dB
_HOP_SHARE, _HOP_SIZE = 1 / 8, 0.8  # of the elements, and of their distance from the nearest
_WIDENING = 1.2  # of a line's main lobe, in each stage before the ranking
_SAMPLES_PER_RECORD = 4e7  # some seconds' work, after which a stage's design so far is evaluated


class Stage(NamedTuple):
    """One run of L-BFGS."""

    p: float
    penalty: float  # the weight of the squared misses, once they are divided by the count
    density: float  # samples in each lobe of a planar array; a line can afford more
    calls: int  # of the norm and its gradient


_SHAPING = (Stage(8, 3, 4, 50),) * 4  # these settle the taper, and a line's length
_ROUGH = Stage(8, 3, 4, 200), Stage(16, 10, 4, 200), Stage(32, 100, 4, 200), Stage(64, 1e3, 4, 200)
_RANKING = Stage(128, 3e3, 6, 200)  # descents are compared by its value
_POLISH = Stage(512, 1e4, 10, 300), Stage(2048, 3e4, 12, 300), Stage(16384, 1e5, 16, 200)
_DESCENT_CALLS = sum(stage.calls for stage in (*_SHAPING, *_ROUGH, _RANKING))
_POLISH_CALLS = sum(stage.calls for stage in _POLISH)
_POLISH_SHARE, _MOST_POLISH_CALLS = 0.2, 5000  # a large budget lengthens the polish


def suits(evaluator: Evaluator) -> bool:
    """Return whether the task is to place many elements of fixed weights for low sidelobes."""
    encoding = evaluator.encoding
    model = evaluator.model
    return (
        isinstance(encoding.geometry, Free | Gaps)
        and encoding.geometry.count >= LEAST_ELEMENTS
        and not (any(encoding.excitation.free) or encoding.discrete)
        and evaluator.specification.objectives == (PSLL,)
        and not (evaluator.mask or model.beam or model.operating or evaluator.setup.errors)
        and model.is_array_factor
    )


class NormSearch:
    """Leaves its result in `subproblem.best`, since the end of each stage is truly evaluated."""

    def __init__(self, subproblem: Subproblem, reserve: int) -> None:
        """It leaves `reserve` of the budget unspent, and shortens its stages if it must."""
        self._subproblem = subproblem
        self._geometry = subproblem.coordinates.geometry
        self._reserve = reserve
        self._cost = 1 + subproblem.evaluator.n_var  # of a value and its gradient
        planar = self._geometry.planar
        self._rough = (PlanePositions if planar else LinePositions)(self._geometry)
        self._fine = self._rough if planar else LineGaps(self._geometry)

    @property
    def _calls_left(self) -> int:
        return (self._subproblem.budget.remaining - self._reserve) // self._cost

    def run(self, rng: np.random.Generator, start: Floats | None = None) -> Point:
        """Polish `start`, if there is one. Then descend from many starts, and polish the best."""
        if start is not None:
            polished = self._polish(self._subproblem.evaluate(start))
            if self._calls_left < _DESCENT_CALLS + _POLISH_CALLS:
                return polished
        share = min(self._calls_left / (_DESCENT_CALLS + _POLISH_CALLS), 1)
        for_polish = np.clip(_POLISH_SHARE * self._calls_left, _POLISH_CALLS, _MOST_POLISH_CALLS)
        best, least = self._fresh(rng, share)
        count = stale = 1
        while stale <= _PATIENCE and self._calls_left > _DESCENT_CALLS + for_polish:
            if count < _FRESH_FIRST:
                point, value = self._fresh(rng)
            else:
                point, value = self._descend(self._hop(best, rng), _ROUGH[1::2])
            count = count + 1
            stale = 1 if value < least - _SAME else stale + 1
            if value < least:
                best = point
                least = value
        return self._polish(best)

    def _fresh(self, rng: np.random.Generator, share: float = 1) -> tuple[Point, float]:
        point = self._evaluate(self._rough, self._rough.encode(self._geometry.draw(rng)))
        point, _ = self._follow(self._fine, point, _SHAPING, share, _WIDENING)
        return self._descend(point, _ROUGH, share)

    def _hop(self, point: Point, rng: np.random.Generator) -> Point:
        """Shake the elements of one neighbourhood."""
        positions = self._rough.encode(point.z)
        centre = positions[:, [rng.integers(self._geometry.count)]]
        distances = np.linalg.norm(positions - centre, axis=0)
        near = distances <= np.quantile(distances, _HOP_SHARE)
        size = _HOP_SIZE * np.sort(distances)[1:3].mean()
        jumps = size * near * rng.standard_normal(positions.shape)
        return self._evaluate(self._rough, positions + self._rough.symmetric(jumps))

    def _descend(
        self, point: Point, stages: Sequence[Stage], share: float = 1
    ) -> tuple[Point, float]:
        point, _ = self._follow(self._rough, point, stages, share, _WIDENING)
        return self._follow(self._fine, point, [_RANKING], share)

    def _polish(self, point: Point) -> Point:
        share = min(self._calls_left, _MOST_POLISH_CALLS) / _POLISH_CALLS
        return self._follow(self._fine, point, _POLISH, share)[0]

    def _follow(
        self,
        layout: Layout,
        point: Point,
        stages: Sequence[Stage],
        share: float,
        widening: float = 1,
    ) -> tuple[Point, float]:
        """Run the stages with a share of their calls; return their end and its last value."""
        evaluator = self._subproblem.evaluator
        t = layout.encode(point.z)
        value = math.inf
        model = evaluator.model
        weights = evaluator.encoding.excitation.taper
        for stage in stages:
            if (calls := int(share * stage.calls)) < 2 or self._calls_left < 3:
                continue
            density = stage.density if model.planar else stage.density**2 / 2
            norm = SidelobeNorm(model, weights, _main_lobe(point, widening), density)
            steps = iterates(partial(self._objective, layout, norm, stage), t)
            for count, reached in enumerate(islice(steps, calls), 1):
                t, value = reached
                if self._calls_left < 2:  # the rest pays for the evaluation
                    break
                if count % math.ceil(_SAMPLES_PER_RECORD / norm.size) == 0:
                    self._evaluate(layout, t)
            point = self._evaluate(layout, t)
        return point, value

    def _evaluate(self, layout: Layout, t: Floats) -> Point:
        return self._subproblem.evaluate(layout.decode(t))

    def _objective(
        self, layout: Layout, norm: SidelobeNorm, stage: Stage, t: Floats
    ) -> tuple[float, Floats]:
        self._subproblem.budget.charge(self._cost)
        positions = layout.positions(t)
        weight = stage.penalty / self._geometry.count
        level, by_level = norm(positions, stage.p)
        penalty, by_penalty = layout.penalty(positions)
        return level + weight * penalty, layout.vjp(t, by_level + weight * by_penalty)


def _main_lobe(point: Point, widening: float) -> Ellipse:
    """Return the main lobe of a stage. A line's follows the first minima of its design."""
    model = point.patterns.model
    if model.planar:
        return model.main_ellipse
    (cut,) = model.cuts
    (nulls,) = model.find_lobes(point.patterns.batch, Wanted.NULLS).whole["nulls"]
    left, right = np.clip(widening * np.where(np.isnan(nulls), cut.ends, nulls), *cut.cap)
    return Ellipse((left + right) / 2, ((right - left) / 2, 1.0))
