"""Closing in on many maxima in a plane at once, each from a sample beside it."""

from collections.abc import Callable

import numpy as np

from arrayswarm._typing import Complexes, Floats

LINE = np.array([0, -1, -0.5, 0.5, 1])  # the centre comes first, so that it wins a tie
SQUARE = np.add.outer(LINE, 1j * LINE).ravel()
_ROUNDS = 4
_SHRINK = 0.3  # from one round's moves to those of the next


def refine(function: Callable[[Complexes], Floats], places: Complexes, reach: float) -> Complexes:
    """Return the best places within about `reach`. `function` gets a row of trials for each."""
    for round_ in range(_ROUNDS if len(places) else 0):
        moves = reach * (1 - _SHRINK) * _SHRINK**round_ * SQUARE
        places = places + moves[function(places[:, None] + moves).argmax(axis=1)]
    return places
