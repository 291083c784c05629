"""Sparing the compiler: a program that measures a small array or two is done before it would be.

So a process does its first small jobs in plain NumPy and Python. The first large job, or any
search, ends that for good. The choice follows from the jobs alone, never from a clock or from what
is in numba's cache, so a program gives the same results each time.
"""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from arrayswarm.jit import kernel

# Work is counted in terms: one element in one direction. NumPy sums 30 million in a second.
_LARGEST_JOB = 25e6
_ALLOWANCE = 120e6

_spent = 0.0


def spares(terms: float) -> bool:
    """Count a job of this size, and return whether to do it without compiled code."""
    global _spent
    _spent += terms if terms <= _LARGEST_JOB else math.inf
    return _spent <= _ALLOWANCE


def stop_sparing() -> None:
    """Use compiled code from now on, since many jobs will follow."""
    spares(math.inf)


def light(function: Callable[..., Any]) -> Any:
    """Like `kernel`, for a function without SIMD. Python runs it as a part of a spared job."""
    compiled = kernel(function)

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        if not 0 < _spent <= _ALLOWANCE:
            return compiled(*arguments)
        with np.errstate(all="ignore"):  # as in a kernel
            return function(*arguments)

    return call
