"""Dominance and crowding, for several objectives. A lower violation dominates outright."""

import moocore
import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.jit import inlined, kernel
from arrayswarm.swarm.core.points import VALUE, VIOLATION, Points, join

_LARGEST = 1e150  # in place of an infinite value, so that the gap between two is not NaN
_LEAST_WAITING = 2048  # points


class Undominated:
    """The undominated points among all that were added, however many they are."""

    def __init__(self, objectives: int) -> None:
        self._objectives = objectives
        self._parts: list[Points] = []
        self._room = 0

    def add(self, points: Points) -> None:
        self._parts.append(points)
        self._room -= len(points)
        if self._room < 0:  # sorting now and then costs far less than sorting every batch
            self.points()

    def points(self) -> Points:
        """Return them, in the order in which they were added."""
        points = join(*self._parts)
        points = points[undominated(points.scores, self._objectives)]
        self._parts, self._room = [points], max(_LEAST_WAITING, len(points))
        return points


def undominated(scores: Floats, objectives: int) -> np.ndarray:
    """Return the rows that nothing dominates; of equal rows, only the first."""
    (rows,) = np.nonzero(scores[:, VIOLATION] == scores[:, VIOLATION].min())
    return rows[moocore.is_nondominated(finite_values(scores[rows], objectives))]


def finite_values(scores: Floats, objectives: int) -> Floats:
    return scores[:, VALUE : VALUE + objectives].clip(-_LARGEST, _LARGEST)


def covering(points: Floats, most: int) -> list[int]:
    """Return rows that cover the points evenly: each next one is the farthest from those before."""
    chosen = [0]
    distances = np.linalg.norm(points - points[0], axis=1)
    while len(chosen) < most and distances.max() > 0:
        chosen.append(int(distances.argmax()))
        distances = np.minimum(distances, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return chosen


def front(scores: Floats, objectives: int, size: int) -> np.ndarray:
    """Rows of at most `size` distinct undominated points, the least crowded first.

    The most crowded point goes, one at a time, so the ends of the front stay.
    """
    rows = undominated(scores, objectives)
    values = finite_values(scores[rows], objectives)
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
