"""A problem as the solver sees it: one objective and its constraints, each evaluation paid for."""

from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.problems.quantities.base import Limit
from arrayswarm.problems.quantities.derivatives import Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns
from arrayswarm.solver.coordinates import Coordinates

_WITHIN_REACH = 1.0  # a bound further off than this does not constrain one step


class Budget(Protocol):
    """What the solver pays into: a study's `EvaluationCounter`."""

    @property
    def remaining(self) -> int: ...

    def record(self, points: Floats, values: Floats, excess: Floats, /) -> None: ...

    def charge(self, count: int, /) -> None: ...


class Reserving:
    """A budget of which so many evaluations are kept back."""

    def __init__(self, budget: Budget, reserve: int) -> None:
        self._budget = budget
        self._reserve = reserve

    @property
    def remaining(self) -> int:
        return max(self._budget.remaining - self._reserve, 0)

    def record(self, points: Floats, values: Floats, excess: Floats, /) -> None:
        self._budget.record(points, values, excess)

    def charge(self, count: int, /) -> None:
        self._budget.charge(count)


class Share(Reserving):
    """A part of a budget, for points that are not the problem's own and so must not be kept."""

    def __init__(self, budget: Budget, share: float) -> None:
        super().__init__(budget, int((1 - share) * budget.remaining))

    def record(self, points: Floats, values: Floats, excess: Floats, /) -> None:
        self.charge(len(points))


class OutOfBudget(Exception):
    """The next step would cost more than is left."""


class Point(NamedTuple):
    """An evaluated point."""

    z: Floats  # in the solver's coordinates
    x: Floats  # the problem's own variables
    patterns: Patterns
    objectives: Floats  # minimised, without any penalty
    value: float  # the one being solved for, on the scale of its terms
    excess: float  # the largest scaled excess, margin included
    feasible: bool  # in the subproblem
    violation: float  # of the problem's own limits, whatever the caps say

    @property
    def rank(self) -> tuple[float, float]:
        return 0.0 if self.feasible else self.excess, self.value


class Subproblem:
    """Minimise objective number `chosen`; `caps` are upper bounds on the others, by number."""

    def __init__(
        self,
        evaluator: Evaluator,
        budget: Budget,
        chosen: int = 0,
        caps: dict[int, float] | None = None,
    ) -> None:
        self.evaluator = evaluator
        self.budget = budget
        spread = np.zeros(2)
        for cut in evaluator.model.cuts:
            spread[cut.axis] = np.ptp(cut.beams[0].edges) / 2 if cut.beams else 0
        any_scale = not evaluator.specification.own_quantities
        model = evaluator.model
        offsets = [np.subtract(model.cosines(*null[:2]), model.look) for null in evaluator.nulls]
        has_null_in_beam = any((np.abs(offset) <= spread).all() for offset in offsets)
        self.coordinates = Coordinates(evaluator.encoding, any_scale, spread, has_null_in_beam)
        self._objectives = objectives = evaluator.specification.objectives
        self.objective, implied = objectives[chosen].solver_form(evaluator.setup)
        capped = [Limit(objectives[k], objectives[k].sign * cap) for k, cap in (caps or {}).items()]
        self.limits = [*evaluator.limits, *capped, *implied]
        self.reserve = 0  # of the budget, which this subproblem may not spend
        self.stop_at = self.objective.stop_at  # no lower value is wanted
        self.scale = 0.0  # what a large step changes an objective by, unless it is `never_negative`
        self.best: Point | None = None

    @property
    def solved(self) -> bool:
        return self.best is not None and self.best.rank <= (0, self.stop_at)

    @property
    def satisfied(self) -> bool:
        """Whether the best point meets the limits, those that the objective stands for included."""
        best = self.best
        implied = self.objective.implied_limits(self.evaluator.setup)
        if best is None or not best.feasible:
            return False
        return all(limit.excess(best.patterns)[0] <= limit.slack for limit in implied)

    def alike(self, one: Point, other: Point, share: float) -> bool:
        """Return whether two points rank the same, to within a share of the objective's size."""
        size = abs(other.value) if self.objective.never_negative else self.scale
        tolerances = share * np.array([other.rank[0], size]) + 1e-12
        return bool((np.abs(np.subtract(one.rank, other.rank)) <= tolerances).all())

    def _afford(self, cost: int) -> None:
        if self.budget.remaining - cost < self.reserve:
            raise OutOfBudget

    def evaluate(self, z: Floats) -> Point:
        """Return one evaluation."""
        self._afford(1)
        z = self.coordinates.repaired(z)
        x = self.coordinates.point(z)
        patterns = self.evaluator.patterns(x)
        values, excess = self.evaluator.score(patterns)
        self.budget.record(x[None], values, excess)
        patterns = self.evaluator.warily(patterns)
        worst = 0.0
        for quantity, bound, *_ in self.limits:
            value = quantity.minimised(patterns.values(quantity)[0])
            over, scale = quantity.as_constraint(bound, value)
            worst = max(worst, over / scale)
        point = Point(
            z,
            x,
            patterns,
            objectives=np.array([one.sign * patterns.values(one)[0] for one in self._objectives]),
            value=self.objective.minimised(patterns.values(self.objective)[0]),
            excess=worst,
            feasible=all(limit.excess(patterns)[0] <= 0 for limit in self.limits),
            violation=float(np.maximum(excess, 0).sum()),
        )
        if self.best is None or point.rank < self.best.rank:
            self.best = point
        return point

    def derivatives(self, point: Point) -> Derivatives:
        """Return a point's derivatives. Like differences, they cost an evaluation a variable."""
        self._afford(self.evaluator.n_var)
        self.budget.charge(self.evaluator.n_var)
        vjp = self.coordinates.vjp
        neighbours = self.coordinates.neighbours
        return Derivatives(point.patterns, partial(vjp, point.z), partial(neighbours, point.z))

    def terms(self, derivatives: Derivatives) -> list[Terms]:
        """Return the objective's terms, then each limit's, as excesses of order 1."""
        posed = self.evaluator.setup.posed
        terms = [posed(self.objective).terms(derivatives)]
        for quantity, bound, *_ in self.limits:
            values, jacobian, places = posed(quantity).terms(derivatives)
            over, scale = quantity.as_constraint(bound, values)
            terms.append(Terms(over / scale, jacobian / scale, places))
        return terms

    def constraints(self, z: Floats) -> Terms:
        """Return the geometry's limits and the bounds within reach, as values of at most 0."""
        coordinates = self.coordinates
        values, rows = coordinates.geometry.constraints(z[: coordinates.split])
        jacobian = np.zeros((len(rows), len(z)))
        jacobian[:, : coordinates.split] = rows
        over = np.concatenate([coordinates.lower - z, z - coordinates.upper])
        unit = np.eye(len(z))
        near = over > -_WITHIN_REACH
        return Terms(
            np.concatenate([values - 1e-10, over[near]]),
            np.vstack([jacobian, np.vstack([-unit, unit])[near]]),
        )
