"""Spending a whole budget: an algorithm that stops early is started again."""

import itertools
import sys

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.study.runners.spec import AlgorithmSpec, Attempt
from arrayswarm.study.running.conditions import interruptible
from arrayswarm.study.running.counter import BudgetSpent, EvaluationCounter


def spend_budget(
    spec: AlgorithmSpec, counter: EvaluationCounter, seed: int, seeds: Floats | None = None
) -> None:
    """Run an algorithm until the counter ends it. Its errors and the problem's are passed on."""
    tracer = sys.gettrace()
    try:
        _search(spec, Attempt(counter, seed, 0, spec.start, seeds))
    except (BudgetSpent, Exception, SystemExit, BaseExceptionGroup):
        # Compiled optimisers catch the exception that ends a run, and raise one of their own.
        if not counter.refusals:
            raise
    finally:
        if sys.gettrace() is not tracer:  # the counter had to break out of a loop
            sys.settrace(tracer)
    if counter.error is not None:
        raise counter.error


def _search(spec: AlgorithmSpec, first: Attempt) -> None:
    counter = first.counter
    for restart in itertools.count():
        before = counter.remaining
        with interruptible():
            spec.search(first._replace(seed=_restart_seed(first.seed, restart), restart=restart))
        if not counter.remaining:
            return
        if counter.remaining == before:
            raise RuntimeError("the algorithm stopped without evaluating anything")


def _restart_seed(seed: int, restart: int) -> int:
    """The first start has the run's own seed, so that it can be repeated in a host."""
    return int(np.random.default_rng([seed, restart]).integers(2**31)) if restart else seed
