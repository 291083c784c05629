"""A front, by minimising one objective under a grid of limits on the others."""

import itertools
import math
from contextlib import suppress

import moocore
import numpy as np

from arrayswarm.arrays import Floats
from arrayswarm.problems.quantities import QUANTITIES
from arrayswarm.problems.synthesis import Synthesis
from arrayswarm.solver.model import Meter, Model, Point, Spent, linear
from arrayswarm.solver.search import improve, search

_POINTS = 48
_LEAST_SPAN = 3.0  # dB
_STEPS = 80  # of one descent


class Sweep:
    def __init__(self, synthesis: Synthesis, meter: Meter, rng: np.random.Generator) -> None:
        self.synthesis, self.meter, self.rng = synthesis, meter, rng
        names = synthesis.objectives
        self.lowest, self.highest = np.transpose([QUANTITIES[name].useful for name in names])
        self.lead = names.index("psll_db") if "psll_db" in names else 0
        self.others = [k for k in range(len(names)) if k != self.lead]
        self.found: list[Point] = []

    def run(self, start: Floats | None) -> Floats:
        """The variables of the front's points."""
        model = Model(self.synthesis, self.meter)
        first = model.probe(model.coordinates.of(self.synthesis.start if start is None else start))
        self.found.append(first)
        ends = np.array([point.objectives for point in self._ends()] or [first.objectives])
        side = math.ceil(_POINTS ** (1 / len(self.others)))
        axes = [
            np.unique(np.linspace(ends[:, k].min(), ends[:, k].max(), side)) for k in self.others
        ]
        grid = [dict(zip(self.others, caps, strict=True)) for caps in itertools.product(*axes)]
        with suppress(Spent):
            self._fill(grid)
        chosen = [min(self.found, key=lambda point: self._rank(point, caps)) for caps in grid]
        chosen = [point for point in chosen if point.lawful] or chosen[:1]
        kept = moocore.is_nondominated(np.round([point.objectives for point in chosen], 4))
        return np.array([point.x for point in chosen])[kept]

    def _ends(self) -> list[Point]:
        """For each objective, a point that is as good in it as is useful, and then in the next."""
        count, ends = len(self.lowest), []
        share = self.meter.remaining // (6 * count)
        for k in (self.lead, *self.others):
            caps = {j: most for j, most in enumerate(self.highest) if j != k and most < math.inf}
            end = self._search(k, caps, share)
            if end is not None:
                if end.objectives[k] > self.highest[k] - _LEAST_SPAN:  # little or nothing is useful
                    self.highest[k] = math.inf
                following = (k + 1) % count if k == self.lead else self.lead
                caps.pop(following, None)
                caps[k] = max(
                    end.objectives[k] + 1e-4 * abs(end.objectives[k]) + 1e-3, self.lowest[k]
                )
                end = self._search(following, caps, share) or end
            ends += [end] if end else []
        return ends

    def _search(self, chosen: int, caps: dict[int, float], share: int) -> Point | None:
        model = Model(self.synthesis, self.meter, chosen, caps)
        model.reserve = self.meter.remaining - share
        model.enough = max(model.enough, linear(model.objective, self.lowest[chosen]))
        with suppress(Spent):
            search(model, self.rng, model.probe(self._nearest(caps, chosen).z), patience=6)
        self.found += [model.best] if model.best else []
        return model.best if model.best and model.best.feasible else None

    def _fill(self, grid: list[dict[int, float]]) -> None:
        """Go over the grid in random order, so that a short budget still spans the front."""
        idle = 0
        for round_ in itertools.count():
            gained = False
            for index in self.rng.permutation(len(grid)):
                model = Model(self.synthesis, self.meter, self.lead, grid[index])
                before = model.probe(self._nearest(grid[index], self.lead).z)
                neighbour = self._nearest(
                    grid[(index + self.rng.choice([-1, 1])) % len(grid)], self.lead
                )
                starts = before.z, model.coordinates.draw(self.rng), neighbour.z
                try:
                    improve(model, model.probe(starts[round_ % 3]) if round_ else before, _STEPS)
                finally:
                    assert model.best is not None
                    self.found.append(model.best)
                gained |= (
                    model.best.feasible
                    and model.best.objectives[self.lead] < before.objectives[self.lead] - 0.01
                )
            idle = 0 if gained else idle + 1
            if idle == 3:  # one round with each kind of start
                return

    def _nearest(self, caps: dict[int, float], chosen: int) -> Point:
        return min(self.found, key=lambda point: self._rank(point, caps, chosen))

    def _rank(
        self, point: Point, caps: dict[int, float], chosen: int | None = None
    ) -> tuple[float, ...]:
        over = sum(max(point.objectives[k] - most, 0) for k, most in caps.items())
        return not point.lawful, over, point.objectives[self.lead if chosen is None else chosen]
