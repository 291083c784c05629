"""A problem as hosts and solvers see it: bounds, and the objectives and limits of a batch."""

from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats, Integers
from arrayswarm.antenna.array import Array
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.checks import InputError
from arrayswarm.differences import steps_within
from arrayswarm.jit import kernel
from arrayswarm.problems.checking.verification import Verification
from arrayswarm.problems.encodings.base import Encoding
from arrayswarm.problems.quantities.derivatives import Derivatives
from arrayswarm.problems.quantities.errors import Errors
from arrayswarm.problems.quantities.patterns import Patterns, Setup, once
from arrayswarm.problems.specification import Specification

_NUMBERS_AT_ONCE = 2_000_000  # a batch is taken in parts of about this size
_SLIGHT_SHOULDER = 0.95  # of the steepest slope
_LEAST_BUDGET, _BUDGET_PER_VARIABLE = 20_000, 2_000  # for each objective
_DISCRETE_BUDGET = 10  # times as much, since the discrete search has no derivatives to go by


class Evaluator:
    """Scores points: it decodes them into arrays, and asks each quantity for its values.

    Both hosts, the solver and studies evaluate through this one object, which never changes.
    """

    def __init__(
        self, encoding: Encoding, model: PatternModel, specification: Specification, explicit: bool
    ) -> None:
        self.encoding = encoding
        self.specification = specification
        self.explicit = explicit
        self.setup = specification.setup(model)
        self.model = self.setup.model
        self.lower = encoding.lower
        self.upper = encoding.upper
        self.start = encoding.start
        self.objectives = tuple(quantity.name for quantity in specification.objectives)
        self.limits = specification.limits
        self.nulls = specification.nulls
        self.mask = specification.mask
        self.n_var = len(self.lower)
        self.n_constraints = len(self.limits) if explicit else 0  # that a host sees
        self.budget = max(_LEAST_BUDGET, _BUDGET_PER_VARIABLE * self.n_var) * len(self.objectives)
        self.budget *= _DISCRETE_BUDGET if encoding.discrete or len(encoding.geometry.whole) else 1
        self.weight = 1.0 if explicit else specification.weight  # of the objectives in F
        self._factors = [(one, self.weight * one.sign) for one in specification.objectives]

    @property
    def runs_own_code(self) -> bool:
        """Whether an evaluation calls a function of the user's."""
        return bool(self.specification.own_quantities)

    def __deepcopy__(self, memo: Any) -> "Evaluator":
        return self  # hosts copy their problems often

    def changed(self, **parts: Any) -> "Evaluator":
        """Return the same problem with another `encoding`, `model` or `specification`."""
        own: dict[str, Any] = {
            "encoding": self.encoding,
            "model": self.model,
            "specification": self.specification,
        }
        return type(self)(**own | parts, explicit=self.explicit)

    def with_encoding(self, encoding: Encoding) -> "Evaluator":
        """Return the same problem, with other weights for its variables."""
        known: dict[str, Any] = encoding.known() | ({} if self.model.separable else {"columns": 0})
        return self.changed(encoding=encoding, model=replace(self.model, **known))

    def with_errors(self, errors: Errors | None) -> "Evaluator":
        """Return the same problem with other draws of errors, or with none."""
        return self.changed(specification=self.specification._replace(errors=errors))

    def evaluate(self, points: Floats) -> tuple[Floats, Floats]:
        """Return F, to be minimised, and G, which is at most 0 where a limit is met.

        Unless the problem is explicit, F includes the penalty.
        """
        if len(points) > (most := self._rows_at_once):
            parts = [self.evaluate(points[k : k + most]) for k in range(0, len(points), most)]
            return np.vstack([part[0] for part in parts]), np.vstack([part[1] for part in parts])
        return self.score(Patterns(self.setup, self.encoding.decode(points)), len(points))

    def score(self, patterns: Patterns, count: int = 1) -> tuple[Floats, Floats]:
        """Return the F and G of so many decoded points."""
        values = np.empty((count, len(self.objectives)))
        excess = np.empty((count, len(self.limits)))
        if not count:
            return values, excess
        for k, (quantity, factor) in enumerate(self._factors):
            value = patterns.values(quantity)
            values[:, k] = value if factor == 1 else factor * value
        for k, limit in enumerate(self.limits):
            excess[:, k] = limit.excess(patterns)
        if self.limits and not self.explicit:
            values = values + self.penalty(excess)[:, None]
        return values, excess

    def penalty(self, excess: Floats) -> Floats:
        """Return the weighted sum of the excesses over the limits; only the worst null counts."""
        penalty = np.zeros(len(excess))
        _add_penalty(excess, *self._penalty_groups, penalty)
        return penalty

    @cached_property
    def _penalty_groups(self) -> tuple[Floats, Integers]:
        """The weight of each kind of limit, and the column of G at which each kind begins."""
        names = [limit.quantity.name for limit in self.limits]
        firsts = sorted({names.index(name) for name in names})
        weights = [self.limits[k].weight for k in firsts]
        return np.array(weights, float), np.array([*firsts, len(names)])

    @cached_property
    def _rows_at_once(self) -> int:
        sizes = [one.numbers_per_design(self.setup) for one in self.specification.quantities]
        if self.model.coupling and self.model.positions is None:
            sizes.append(4 * self.encoding.geometry.count**2)
        if errors := self.specification.errors:  # the built arrays of each design are kept
            sizes.append(4 * errors.draws * self.encoding.geometry.count)
        if self.model.operating:  # the designs are kept at many operating points
            sizes.append(400 * self.encoding.geometry.count)
        return max(1, _NUMBERS_AT_ONCE // max(4 * self.encoding.geometry.count, *sizes))

    def gradient(self, point: Floats, penalised: bool = False) -> tuple[Floats, Floats]:
        """Return the derivatives of one point's F and G, a row for each.

        With `penalised`, F is that of the penalty form, even if the problem is explicit.
        """
        penalised = penalised or not self.explicit
        point = np.clip(point, self.lower, self.upper)
        patterns = self.patterns(point)
        if not patterns.driven.weights.any():  # every value is then a stand-in
            return np.zeros((len(self.objectives), self.n_var)), np.zeros(
                (len(self.limits), self.n_var)
            )
        vjp = partial(self.encoding.vjp, point)
        derivatives = Derivatives(patterns, vjp, partial(self._neighbours, point))
        posed = self.setup.posed
        rows = [posed(one).gradient(derivatives) for one in self.specification.objectives]
        by_values = (self.specification.weight if penalised else 1) * np.array(rows)
        rows = [posed(limit.quantity).gradient(derivatives) for limit in self.limits]
        by_excess = np.reshape(rows, (-1, self.n_var))
        if self.limits and penalised:
            (excess,) = self.score(patterns)[1]
            (weights, parts) = self._penalty_groups
            for weight, (first, last) in zip(weights, pairwise(parts), strict=True):
                worst = first + np.argmax(excess[first:last])
                by_values += weight * (excess[worst] > 0) * by_excess[worst]
        return by_values, by_excess

    def _neighbours(self, point: Floats) -> tuple[Batch, Floats]:
        steps = steps_within(point, self.lower, self.upper)
        return self.encoding.decode(point + np.diag(steps)), steps

    def patterns(self, point: ArrayLike) -> Patterns:
        """Return one point, decoded."""
        return Patterns(self.setup, self._decoded(point))

    def _decoded(self, point: ArrayLike) -> Batch:
        if np.shape(point) != (self.n_var,):
            raise InputError(
                f"expected one point of {self.n_var} variables, not shape {np.shape(point)}"
            )
        return self.encoding.decode(np.array(point, float)[None])

    def warily(self, patterns: Patterns) -> Patterns:
        """Return the same designs, read so that even a slight shoulder counts as a sidelobe.

        The solver would otherwise keep one that is just too slight to count.
        """
        if not (self.model.shoulder and Wanted.SIDELOBE in self.setup.wanted):
            return patterns
        wary = Patterns(_wary(patterns.setup), patterns.driven)
        wary.cache |= {one: patterns.values(one) for one in self.specification.own_quantities}
        return wary

    def design(self, point: ArrayLike) -> Array:
        patterns = self.patterns(point)
        return patterns.setup.design(patterns.driven)

    def verify(self, design: Array) -> Verification:
        """Return how any design, from here or elsewhere, stands against this problem."""
        return Verification(design, self.specification, self.model, self.encoding)


@once
def _wary(setup: Setup) -> Setup:
    return replace(setup, model=replace(setup.model, shoulder=_SLIGHT_SHOULDER))


@kernel
def _add_penalty(excess: Floats, weights: Floats, parts: Integers, penalty: Floats) -> None:
    for row in range(len(excess)):
        for kind, weight in enumerate(weights):
            worst = 0.0
            for column in range(parts[kind], parts[kind + 1]):
                worst = max(worst, excess[row, column])
            penalty[row] += weight * worst
