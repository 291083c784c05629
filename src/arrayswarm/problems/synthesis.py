"""A problem as hosts and solvers see it: bounds, and the objectives and limits of a batch."""

from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm.antenna.design import Design
from arrayswarm.antenna.directions import Batch
from arrayswarm.antenna.survey import Survey
from arrayswarm.arrays import Floats
from arrayswarm.checks import InputError
from arrayswarm.jit import kernel
from arrayswarm.problems import chebyshev, requirements
from arrayswarm.problems.encoding import Encoding
from arrayswarm.problems.figures import Figures
from arrayswarm.problems.goal import Goal
from arrayswarm.problems.quantities import FITS, MASKED, QUANTITIES
from arrayswarm.problems.slopes import Slopes

_NUMBERS_AT_ONCE = 2_000_000  # a batch is taken in parts of about this size


class Synthesis:
    def __init__(self, encoding: Encoding, survey: Survey, goal: Goal, explicit: bool) -> None:
        self.encoding, self.survey, self.goal, self.explicit = encoding, survey, goal, explicit
        self.figures = Figures(survey, goal, encoding.geometry.least_distance)
        self.lower, self.upper, self.start = encoding.lower, encoding.upper, encoding.start
        self.objectives, self.limits = goal.objectives, goal.limits
        self.nulls, self.mask = goal.nulls, goal.mask
        self.n_var = len(self.lower)
        self.budget = max(20_000, 2_000 * self.n_var) * len(self.objectives)
        self.weight = 1.0 if explicit else goal.weight  # of the objectives in F

    def __deepcopy__(self, memo: Any) -> "Synthesis":
        return self  # it never changes, and hosts copy their problems often

    def evaluate(self, points: Floats) -> tuple[Floats, Floats]:
        """F, to be minimised, and G, which is at most 0 where a limit is met; a row per point.

        Unless the problem is explicit, F includes the penalty.
        """
        if len(points) > (most := self._rows_at_once):
            parts = [self.evaluate(points[k : k + most]) for k in range(0, len(points), most)]
            return np.vstack([part[0] for part in parts]), np.vstack([part[1] for part in parts])
        batch, figures = self.encoding.decode(points), self.figures
        values = np.empty((len(points), len(self.objectives)))
        excess = np.empty((len(points), len(self.limits)))
        if not len(points):
            return values, excess
        scan = figures.scan(batch)
        for k, name in enumerate(self.objectives):
            value, factor = getattr(figures, name)(batch, scan), self.weight * QUANTITIES[name].sign
            values[:, k] = value if factor == 1 else factor * value
        for k, (name, bound, _, null) in enumerate(self.limits):
            if null == 0:
                nulls = figures.null_levels(batch, scan)
            value = getattr(figures, name)(batch, scan) if null is None else nulls[null]
            excess[:, k] = value - bound if QUANTITIES[name].sign > 0 else bound - value
        if self.limits and not self.explicit:
            values = values + self.penalty(excess)[:, None]
        return values, excess

    def penalty(self, excess: Floats) -> Floats:
        """The weighted sum of the excesses over each kind of limit; of the nulls, the worst."""
        return _penalty(excess, *self._kinds)

    @cached_property
    def _kinds(self) -> tuple[Floats, Any]:
        """The weight of each kind of limit, and the columns of G at which the kinds part."""
        names = [limit.quantity for limit in self.limits]
        firsts = sorted({names.index(name) for name in names})
        return np.array([self.limits[k].weight for k in firsts], float), np.array(
            [*firsts, len(names)]
        )

    @cached_property
    def _rows_at_once(self) -> int:
        sizes, asked = [4 * self.encoding.geometry.count], self.goal.quantities
        if asked & set(MASKED):
            sizes.append(len(self.figures.mask.upper))
        if asked & set(FITS):
            sizes.append(len(self.figures.spread.u))
        if "directivity_dbi" in asked:
            sizes.append(len(self.survey.sphere.u))
        return max(1, _NUMBERS_AT_ONCE // max(sizes))

    def gradient(self, point: Floats) -> tuple[Floats, Floats]:
        """The derivatives of one point's F and G, a row for each."""
        point = np.clip(point, self.lower, self.upper)
        slopes = Slopes(
            self.figures, self.decode(point), lambda *by: self.encoding.pull(point, *by)
        )
        by_values = self.weight * np.array([slopes.gradient(name) for name in self.objectives])
        rows = [slopes.gradient(limit.quantity, limit.null) for limit in self.limits]
        by_excess = np.reshape(rows, (-1, self.n_var))
        if self.limits and not self.explicit:
            excess = self.evaluate(point[None])[1][0]
            weights, parts = self._kinds
            for weight, (first, last) in zip(weights, pairwise(parts), strict=True):
                worst = first + np.argmax(excess[first:last])
                by_values += weight * (excess[worst] > 0) * by_excess[worst]
        return by_values, by_excess

    def decode(self, point: ArrayLike) -> Batch:
        if np.shape(point) != (self.n_var,):
            raise InputError(
                f"expected one point of {self.n_var} variables, not shape {np.shape(point)}"
            )
        return self.encoding.decode(np.array(point, float)[None])

    def design(self, point: ArrayLike) -> Design:
        (x,), (y,), (weights,) = self.decode(point)
        survey, (u, v) = self.survey, self.survey.look
        scan = survey.scan_angles if survey.planar else survey.scan_angles[0]
        return Design(
            x,
            y,
            weights * np.exp(-2j * np.pi * (x * u + y * v)),
            scan=None if self.goal.shaped else scan,
            main_lobe=survey.main_lobe,
            element=survey.element,
            separable=survey.separable,
        )

    def requirements(self, design: Design) -> list[requirements.Requirement]:
        """Whether any design, from here or elsewhere, meets each limit."""
        return requirements.check(design, self.encoding, self.figures)

    def quantities(self, design: Design) -> dict[str, float]:
        """Any design's objectives, with its worst null and its worst mask violation anywhere."""
        return requirements.quantities(design, self.figures)

    def pareto_front(self) -> Floats | None:
        return chebyshev.front(self.encoding, self.survey, self.goal)


@kernel
def _penalty(excess: Floats, weights: Floats, parts: Any) -> Floats:
    penalty = np.zeros(len(excess))
    for row in range(len(excess)):
        for kind, weight in enumerate(weights):
            worst = 0.0
            for column in range(parts[kind], parts[kind + 1]):
                worst = max(worst, excess[row, column])
            penalty[row] += weight * worst
    return penalty
