"""Follows one `solve`: it reports progress, and ends the search early when it is told to."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, NamedTuple

from arrayswarm.checks import InputError, positive
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.study.running.conditions import Stopwatch
from arrayswarm.study.running.counter import BudgetSpent, EvaluationCounter
from arrayswarm.study.running.escape import raise_in

# Evaluations that are left at the end: for the design at hand, and for its roundings if quantised.
_TO_SCORE, _TO_ROUND = 1, 16
_GRACE = 15.0  # seconds beyond the time limit, at least, before a search counts as hung
_INTERVAL = 0.05


class Status(NamedTuple):
    """How far a search has got."""

    spent: int
    budget: int
    seconds: float  # without the time that compiling took
    best: tuple[Quantity, float] | None  # the first objective, once a design meets the limits


class Monitor:
    """To be called with a counter whenever that has been paid.

    It ends a search by taking away the rest of its budget, which every algorithm can deal with.
    """

    def __init__(
        self, time_limit: float | None = None, report: Callable[[Status], None] | None = None
    ) -> None:
        self._limit = math.inf if time_limit is None else positive("time_limit", time_limit)
        self.report, self._interrupted = report, False
        self.clock = Stopwatch(time.monotonic)
        self.stopped: str | None = None  # what ended the search early
        self.counter: EvaluationCounter | None = None  # the last that held a result
        self.spent = 0

    def interrupt(self) -> None:
        """End the search at its next evaluation. A signal handler may call this."""
        self._interrupted = True

    def supervise(self, task: Callable[[], Any]) -> Any:
        """Return the result of a task that runs a user's code; None if it hangs."""
        if self._limit == math.inf:
            return task()
        deadline = max(self._limit, self.clock.seconds) + max(self._limit / 2, _GRACE)
        result: Future[Any] = Future()

        def work() -> None:
            try:
                result.set_result(task())
            except BaseException as error:
                result.set_exception(error)

        thread = threading.Thread(target=work, daemon=True)
        thread.start()
        try:
            while not result.done() and self.clock.seconds < deadline:
                wait([result], _INTERVAL)
        finally:
            if hung := not result.done():
                raise_in(thread, BudgetSpent)
        if not hung:
            return result.result()
        self.stopped = "time limit"
        if self.counter is None:
            raise self.no_result()
        self.counter.cut_short(0)
        return None

    def no_result(self) -> InputError:
        return InputError(
            f"the time limit of {self._limit:g} s ended with no design: the algorithm or a "
            "function of the problem does not return, or needs more time"
        )

    def __call__(self, counter: EvaluationCounter) -> None:
        seconds = self.clock.seconds
        self.spent = counter.spent
        if counter.best is not None:
            self.counter = counter
        if self.report:
            self.report(Status(counter.spent, counter.budget, seconds, _best(counter)))
        due = self._interrupted or seconds > self._limit
        if due and not self.stopped and counter.best is not None:
            self.stopped = "interrupt" if self._interrupted else "time limit"
            array = counter.objective.array
            rounds = array is not None and array.encoding.discrete and not array.encoding.binary
            counter.cut_short(_TO_ROUND if rounds else _TO_SCORE)


def _best(counter: EvaluationCounter) -> tuple[Quantity, float] | None:
    evaluator, best = counter.objective.array, counter.best
    if evaluator is None or best is None or best[1]:
        return None
    quantity = evaluator.specification.objectives[0]
    return quantity, quantity.sign * best[0] / evaluator.weight
