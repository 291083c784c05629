"""A list of numbers that kernels can fill without allocating: an array that begins with its length.

Kernels that find only the highest sidelobe get `NO_LIST`, which has no room.
"""

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.jit import inlined

NO_LIST = np.zeros(1)


def new_list(room: int) -> Floats:
    """Return an empty list. Its room is even, so that a full one never ends in half a pair."""
    return np.zeros(room + room % 2 + 1)


def contents(peaks: Floats) -> Floats:
    return peaks[1 : int(peaks[0]) + 1]


@inlined
def length(peaks: Floats) -> int:
    return int(peaks[0])


@inlined
def item(peaks: Floats, k: int) -> float:
    return peaks[k + 1]


@inlined
def has_room(peaks: Floats) -> bool:
    return len(peaks) > 1


@inlined
def clear(peaks: Floats) -> None:
    peaks[0] = 0


@inlined
def append(peaks: Floats, value: float) -> None:
    if peaks[0] + 1 < len(peaks):
        peaks[0] += 1
        peaks[int(peaks[0])] = value
