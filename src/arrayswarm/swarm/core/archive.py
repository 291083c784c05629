"""Dominance and crowding, for several objectives. A lower violation dominates outright."""

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.jit import inlined, kernel
from arrayswarm.swarm.core.points import VALUE, VIOLATION


def front(scores: Floats, objectives: int, size: int) -> np.ndarray:
    """Rows of at most `size` distinct undominated points, the least crowded first.

    The most crowded point goes, one at a time, so the ends of the front stay.
    """
    rows = _undominated(scores, objectives).nonzero()[0]
    # Finite, so that the gaps between infinite values are not NaN.
    values = scores[rows, VALUE : VALUE + objectives].clip(-1e300, 1e300)
    room = _thin(values, np.ascontiguousarray(values.argsort(axis=0, kind="stable")), size)
    return rows[np.argsort(-room, kind="stable")[:size]]


@inlined
def covers(scores: Floats, i: int, others: Floats, j: int, objectives: int) -> bool:
    """Whether row i of `scores` dominates or equals row j of `others`."""
    if scores[i, VIOLATION] != others[j, VIOLATION]:
        return scores[i, VIOLATION] < others[j, VIOLATION]
    nowhere_worse = True
    for k in range(VALUE, VALUE + objectives):
        nowhere_worse &= scores[i, k] <= others[j, k]
    return nowhere_worse


@kernel
def _undominated(scores: Floats, objectives: int) -> np.ndarray:
    """Which rows nothing dominates; of equal rows, only the first."""
    stays = np.empty(len(scores), np.bool_)
    for j in range(len(scores)):
        stays[j] = True
        for i in range(len(scores)):
            if covers(scores, i, scores, j, objectives) and (
                i < j or not covers(scores, j, scores, i, objectives)
            ):
                stays[j] = False
                break
    return stays


@kernel
def _thin(values: Floats, order: np.ndarray, size: int) -> Floats:
    """Each point's crowding distance once only `size` are left; -1 for those that went."""
    count, objectives = values.shape
    room = np.zeros(count)
    for left in range(count, 0, -1):
        for i in range(count):
            room[i] = min(room[i], 0.0)
        for k in range(objectives):
            span = values[order[-1, k], k] - values[order[0, k], k]
            before = middle = -1
            for after in order[:, k]:
                if room[after] < 0:
                    continue
                if middle < 0:
                    room[after] = np.inf
                elif before >= 0 and span > 0:
                    room[middle] += (values[after, k] - values[before, k]) / span
                before, middle = middle, after
            room[middle] += 2.0 * objectives  # more than any inner point, less than a best value
        if left <= size:
            break
        tightest = -1
        for i in range(count):
            if room[i] >= 0 and (tightest < 0 or room[i] < room[tightest]):
                tightest = i
        room[tightest] = -1.0
    return room
