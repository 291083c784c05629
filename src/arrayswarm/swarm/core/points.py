"""Evaluated points, and how they rank: by violation first, then by objective."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.jit import inlined, kernel

VIOLATION, VALUE = 0, 1


@dataclass(slots=True)
class Points:
    """Positions, each with a row of scores: violation, objectives, then the caller's notes."""

    x: Floats
    scores: Floats

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, rows: Any) -> "Points":
        return Points(self.x[rows], self.scores[rows])

    def __setitem__(self, rows: Any, other: "Points") -> None:
        self.x[rows], self.scores[rows] = other.x, other.scores

    def copy(self) -> "Points":
        return Points(self.x.copy(), self.scores.copy())

    def key(self, row: int) -> tuple[float, float]:
        """What a point ranks by: its violation, and then its value."""
        return self.scores.item(row, VIOLATION), self.scores.item(row, VALUE)

    def order(self) -> np.ndarray:
        """Row numbers, best first."""
        return np.lexsort((self.scores[:, VALUE], self.scores[:, VIOLATION]))

    def best(self, count: int = 1) -> "Points":
        return self[self.order()[:count]]


def join(*parts: Points) -> Points:
    return Points(
        np.concatenate([part.x for part in parts]), np.concatenate([part.scores for part in parts])
    )


@kernel
def as_scores(F: Floats, violation: Floats, notes: Floats) -> Floats:
    """Rows of scores; `violation` and `notes` may be empty. A NaN ranks behind everything."""
    count, objectives = F.shape
    scores = np.empty((count, VALUE + objectives + notes.shape[1]))
    for i in range(count):
        scores[i, VIOLATION] = violation[i] if len(violation) else 0.0
        for k in range(objectives):
            scores[i, VALUE + k] = F[i, k]
        for k in range(notes.shape[1]):
            scores[i, VALUE + objectives + k] = notes[i, k]
        undefined = False
        for k in range(VALUE + objectives):
            undefined |= np.isnan(scores[i, k])
        if undefined:
            for k in range(VALUE + objectives):
                scores[i, k] = np.inf
    return scores


@inlined
def beats(scores: Floats, i: int, others: Floats, j: int) -> bool:
    """Whether row i of `scores` ranks before row j of `others`."""
    if scores[i, VIOLATION] != others[j, VIOLATION]:
        return scores[i, VIOLATION] < others[j, VIOLATION]
    return scores[i, VALUE] < others[j, VALUE]


@inlined
def best_among(scores: Floats, first: int, last: int) -> int:
    """The best of the rows from `first` up to `last`, which may wrap round either end."""
    count = len(scores)
    best = row = first % count
    for _ in range(first + 1, last):
        row = row + 1 if row + 1 < count else 0
        if beats(scores, row, scores, best):
            best = row
    return best
