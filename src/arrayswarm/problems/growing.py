"""The evaluator of arrays whose count and size are not known before a function has built them."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.size import check_size
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.patterns import Patterns, Setup

_GROWTH = 1.5  # from one model's size to the next


class GrowingEvaluator(Evaluator):
    """Scores the arrays of each count together, with the smallest of some models that holds them.

    The model follows from a point's own array, so a value never depends on the rest of a batch.
    """

    @property
    def runs_own_code(self) -> bool:
        return True

    def evaluate(self, points: Floats) -> tuple[Floats, Floats]:
        self.encoding.check_shape(points)
        if len(points) > self._rows_at_once:
            return super().evaluate(points)  # which comes back here with its parts
        values = np.empty((len(points), len(self.objectives)))
        excess = np.empty((len(points), len(self.limits)))
        alike = defaultdict(list)
        for row, point in enumerate(points):
            design = self.encoding.decode(point[None])
            alike[design.x.size, self._growths(design)].append((row, design))
        for (_, growths), members in alike.items():
            rows, designs = zip(*members, strict=True)
            batch = Batch(*(np.vstack([one[part] for one in designs]) for part in range(3)))
            scores = self.score(Patterns(self._setup_for(growths), batch), len(rows))
            values[list(rows)], excess[list(rows)] = scores
        return values, excess

    def patterns(self, point: ArrayLike) -> Patterns:
        design = self._decoded(point)
        return Patterns(self._setup_for(self._growths(design)), design)

    def _growths(self, design: Batch) -> int:
        """Return how often the first model must grow to hold a design."""
        sizes = [2 * np.abs(axis).max() for axis in (design.x, design.y)]
        check_size(design.x.size, *sizes)
        ratio = max(size / (most or 1) for size, most in zip(sizes, self.model.size, strict=True))
        return math.ceil(math.log(ratio, _GROWTH)) if ratio > 1 else 0

    def _setup_for(self, growths: int) -> Setup:
        setups = self.setup.cache.setdefault(GrowingEvaluator, {0: self.setup})
        if growths not in setups:
            model = self.model
            factor = _GROWTH**growths
            size = factor * model.size[0], factor * model.size[1]
            larger = replace(model, size=size, diameter=factor * model.diameter)
            setups[growths] = self.specification.setup(larger)
        return setups[growths]
