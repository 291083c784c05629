"""What an algorithm sees of a run's problem: values and derivatives, each paid for."""

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.checks import InputError
from arrayswarm.differences import jacobian
from arrayswarm.problems.clipping import clip_rows
from arrayswarm.study.running.counter import EvaluationCounter
from arrayswarm.study.running.objective import Direct


class UndefinedPoint(InputError):
    """A point that is nowhere, so that no value would be true of it."""


class View:
    """The problem inside its box, with its constraints or else with a penalty for them."""

    def __init__(self, counter: EvaluationCounter, *, takes_constraints: bool) -> None:
        self.counter, objective = counter, counter.objective
        self.lower, self._upper = objective.lower, objective.upper
        # Several algorithms divide by a variable's range, so a fixed one is shown with some room.
        self.upper = np.where(self.lower < self._upper, self._upper, self.lower + 1)
        self.n_obj = len(objective.objectives)
        n_explicit = objective.n_limits if objective.explicit else 0
        self.n_constraints = n_explicit if takes_constraints else 0
        self._penalised = n_explicit > self.n_constraints
        self._last = np.empty((0, len(self.lower))), np.empty((0, 0))  # points, and their rows

    def __deepcopy__(self, memo: object) -> "View":
        return self

    def inside(self, X: Floats) -> Floats:
        """Return a copy of one point, or of rows of points, clipped to the bounds."""
        clipped = np.array(X, float, order="C")
        if not clip_rows(clipped.reshape(-1, len(self.lower)), self.lower, self._upper):
            raise UndefinedPoint("the algorithm asked for the value of a point that holds NaN")
        return clipped

    def evaluate(self, X: Floats) -> Floats:
        """A row for each point: its objectives, then the constraints that this view shows."""
        if not len(X):  # as when no particle has moved; not every problem takes an empty batch
            return np.empty((0, self.n_obj + self.n_constraints))
        X = self.inside(X)
        self._last = X, self.shown(*self.counter.evaluate(X))
        return self._last[1]

    def shown(self, F: Floats, G: Floats) -> Floats:
        if self._penalised:
            return self.counter.objective.penalised(F, G)
        return np.concatenate((F, G), axis=1) if self.n_constraints else F

    def at(self, x: Floats) -> Floats:
        """One point's row; at no cost if it was among the last that were evaluated."""
        points, rows = self._last
        (known,) = np.nonzero((points == self.inside(x)).all(axis=1))
        return rows[known[0]] if len(known) else self.evaluate(x[None])[0]

    def gradient(self, x: Floats) -> Floats:
        """The derivatives of one point's row, which cost an evaluation for each variable.

        They are exact on our own problems, and forward differences on any other.
        """
        x, counter, objective = self.inside(x), self.counter, self.counter.objective
        counter.remarks["uses_derivatives"] = True
        if not isinstance(objective, Direct):
            here = self.at(x)
            rows = jacobian(self.evaluate, x, here, self.lower, self._upper)
            self._last = x[None], here[None]
            return rows
        counter.charge(len(x))
        rows = np.vstack(objective.evaluator.gradient(x, self._penalised))
        rows = np.ascontiguousarray(rows[: self.n_obj + self.n_constraints])
        rows[:, self.lower == self._upper] = 0
        return rows
