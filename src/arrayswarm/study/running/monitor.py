"""Follows one `solve`: it reports progress, and ends the search early when it is told to."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from arrayswarm.checks import positive
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.study.running.conditions import Stopwatch
from arrayswarm.study.running.counter import EvaluationCounter

# Evaluations that are left at the end: for the design at hand, and for its roundings if quantised.
_TO_SCORE, _TO_ROUND = 1, 16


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

    def interrupt(self) -> None:
        """End the search at its next evaluation. A signal handler may call this."""
        self._interrupted = True

    def __call__(self, counter: EvaluationCounter) -> None:
        seconds = self.clock.seconds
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
