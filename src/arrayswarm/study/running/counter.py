"""Every evaluation of a run passes through its counter, is paid for, and may be its result."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.jit import kernel
from arrayswarm.study.running.escape import raise_later
from arrayswarm.study.running.front import GrowingFront
from arrayswarm.study.running.objective import Objective
from arrayswarm.study.running.tracebacks import with_callers

Progress = Callable[[int, int], None]  # (done, in all)
Listener = Callable[["EvaluationCounter"], None]  # is called after each payment

_MOST_REFUSALS = 1000  # an algorithm that still asks after so many is taken to swallow them all


class BudgetSpent(BaseException):
    """Ends a run. Not an Exception, so that no algorithm's `except` clause swallows it."""


class EvaluationCounter:
    """Spends a budget, and keeps the best point: least violation first, then least value."""

    def __init__(self, objective: Objective, budget: int, listener: Listener | None = None) -> None:
        self.objective = objective
        self.budget = self.remaining = budget
        self.x = np.full(len(objective.lower), np.nan)
        n_obj = len(objective.objectives)
        self.front = GrowingFront(n_obj) if n_obj > 1 else None
        self._trace = np.empty((1024, 3))
        self._improvements = 0
        self._listener = listener
        self.remarks: dict[str, Any] = {}  # on what the algorithm did, to go with its settings
        self.refusals = 0  # how often the algorithm has been told that the run is over
        self.error: Exception | None = None  # what ended the run, if the budget did not

    @property
    def spent(self) -> int:
        return self.budget - self.remaining

    @property
    def trace(self) -> Floats:
        """Rows of (evaluations, value, violation), one for each improvement."""
        return self._trace[: self._improvements].copy()

    @property
    def best(self) -> tuple[float, float] | None:
        """The value and the violation of `x`, once there is one."""
        last = self._improvements - 1
        return None if last < 0 else (self._trace[last, 1], self._trace[last, 2])

    def evaluate(self, X: Floats) -> tuple[Floats, Floats]:
        """F and G of each row. If not all are affordable, spend what is left and end the run."""
        count = len(X)
        if count > self.remaining:
            if self.remaining:
                self.evaluate(X[: self.remaining])
            self._refuse()
        F, G = self.objective.evaluate(X)
        self.record(X, F, G)
        return F, G

    def record(self, X: Floats, F: Floats, G: Floats) -> None:
        """Pay for points that have been evaluated, and keep the best."""
        count = len(X)
        if self._improvements + count > len(self._trace):
            self._trace = np.resize(self._trace, (2 * (self._improvements + count), 3))
        self._improvements = _record(X, F, G, self.spent, self._trace, self._improvements, self.x)
        if self.front is not None:
            self.front.add(self.spent, X, F, G)
        self.charge(count)

    def charge(self, count: int) -> None:
        """Pay for work that is worth `count` evaluations, such as derivatives."""
        if count > self.remaining:
            self.charge(self.remaining)
            self._refuse()
        self.remaining -= count
        if self._listener is not None:
            self._listener(self)

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Keep an error from the algorithm, which might catch it and try again, and end the run."""
        try:
            yield
        except Exception as error:
            self.error = self.error or with_callers(error)
            self.cut_short(0)
            self._refuse()

    def _refuse(self) -> NoReturn:
        self.refusals += 1
        if self.refusals > _MOST_REFUSALS:
            raise_later(BudgetSpent)
        raise BudgetSpent

    def cut_short(self, remaining: int) -> None:
        """Lower the budget, so that at most so much of it is left."""
        cut = max(self.remaining - remaining, 0)
        self.budget, self.remaining = self.budget - cut, self.remaining - cut

    def handed_on(self, objective: Objective) -> "EvaluationCounter":
        """A counter for another objective, which goes on with the same budget."""
        counter = EvaluationCounter(objective, self.budget, self._listener)
        counter.remaining = self.remaining
        return counter

    def __deepcopy__(self, memo: object) -> "EvaluationCounter":
        return self  # both hosts copy problems freely, and every copy must draw on one budget

    def __reduce__(self) -> NoReturn:
        raise TypeError("evaluations cannot be counted in another process; use jobs instead")


@kernel
def _record(X: Floats, F: Floats, G: Floats, spent: int, trace: Floats, n: int, x: Floats) -> int:
    """Append each improvement to the `n` rows of the trace, its point to `x`; return the new n."""
    for row in range(len(F)):
        value, violation = F[row, 0], 0.0
        for g in G[row]:
            if not g <= 0:
                violation += g
        if not (value < math.inf and violation < math.inf):  # an undefined point ranks last
            value = violation = math.inf
        if n == 0 or (violation, value) < (trace[n - 1, 2], trace[n - 1, 1]):
            trace[n, 0], trace[n, 1], trace[n, 2] = spent + row + 1, value, violation
            for column in range(len(x)):
                x[column] = X[row, column]
            n += 1
    return n
