"""Limited-memory BFGS with backtracking.

SciPy's cannot be held to an exact number of evaluations, and its steps have no largest size.
"""

from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from arrayswarm._typing import Floats

_MEMORY = 20  # steps
_FIRST_MOVE, _LARGEST_MOVE = 0.01, 0.3  # of any one variable; they are in wavelengths
_SUFFICIENT = 1e-4  # of the predicted decrease, which a step must bring (Armijo's rule)
_BACKTRACK = 0.3
_LEAST_SHARE = 1e-5  # of a step; if that fails too, rounding hides what is left to gain


class _Step(NamedTuple):
    move: Floats
    change: Floats  # of the gradient
    curvature: float  # their product


def iterates(
    function: Callable[[Floats], tuple[float, Floats]], x: Floats
) -> Iterator[tuple[Floats, float]]:
    """Yield the best point so far and its value, after each call for a value and gradient."""
    steps: deque[_Step] = deque(maxlen=_MEMORY)
    (value, gradient) = function(x)
    share = 1.0
    while True:
        yield x, value
        if share < _LEAST_SHARE or not gradient.any():
            return
        if share == 1:
            direction = _direction(gradient, steps)
        move = share * direction
        reached, slope = function(x + move)
        if not reached <= value + _SUFFICIENT * np.vdot(gradient, move):
            share *= _BACKTRACK
            continue
        if (curvature := float(np.vdot(move, slope - gradient))) > 0:
            steps.append(_Step(move, slope - gradient, curvature))
        x = x + move
        value = reached
        gradient = slope
        share = 1.0


def _direction(gradient: Floats, steps: deque[_Step]) -> Floats:
    """Return the two-loop recursion."""
    if not steps:
        return -gradient * (_FIRST_MOVE / np.abs(gradient).max())
    direction = -gradient
    shares = []
    for move, change, curvature in reversed(steps):
        shares.append(np.vdot(move, direction) / curvature)
        direction -= shares[-1] * change
    direction *= steps[-1].curvature / np.vdot(steps[-1].change, steps[-1].change)
    for move, change, curvature in steps:
        direction += (shares.pop() - np.vdot(change, direction) / curvature) * move
    return direction / max(1, np.abs(direction).max() / _LARGEST_MOVE)
