"""A lower bound on the objective from any multipliers, whatever found them.

A design that meets the limits, and whose objective has the ratio t, keeps each norm below a
reference: the field in the look direction or at the peak, and t times that for the objective's own
norms. Square these inequalities, and add them up with the multipliers as weights:

    z' H z <= (t² a + b) |own reference|² + c |other reference|²

The least t for which some z other than 0 can satisfy this is an eigenvalue of a matrix with a few
rows. That t is the bound. Poor multipliers make it low, but they cannot make it wrong.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from arrayswarm._typing import Floats
from arrayswarm.solver.convex.interior_point import triangular_root

# The bound covers the designs of at least this efficiency. The others' patterns are so small a
# difference of their weights that they are lost in rounding.
LEAST_EFFICIENCY = 1e-12
_ITS_SHARE = 1e-4  # of the objective's multipliers, as this inequality's own
_MOVED = 1 - 0.5 ** np.arange(8.0)  # shares of the most that could be


class Weighted(NamedTuple):
    """Rows, each norm of which is at most a reference, and a multiplier for each norm."""

    rows: Floats
    multipliers: Floats
    from_peak: bool


class Certificate:
    """The inequality above.

    `signed` is a pair of rows whose values have the same sign for every design within the amplitude
    limits, so that their product may be taken off z' H z.
    """

    def __init__(
        self,
        objective: Weighted,
        limits: list[Weighted],
        signed: Floats,
        look: Floats,
        least_field: float,
        ratio: float,
    ) -> None:
        """`look` is the rows of the field there, which is at least `least_field` |z|.

        `ratio` is about the objective's optimum.
        """
        self._from_peak = objective.from_peak
        self._of_objective = objective.multipliers.sum()
        floor = _ITS_SHARE * self._of_objective * ratio**2
        self._own = floor
        self._other = 0.0
        for _, multipliers, from_peak in limits:
            if from_peak == objective.from_peak:
                self._own += multipliers.sum()
            else:
                self._other += multipliers.sum()
        parts = [
            (rows * np.sqrt(multipliers)[:, None, None]).reshape(-1, rows.shape[2])
            for rows, multipliers, _ in (objective, *limits)
        ]
        self._root = triangular_root(parts, floor * least_field**2)
        self._signed, self._look = self._whitened(signed), self._whitened(look)

    def _whitened(self, rows: Floats) -> Floats:
        """Return rows in the variables in which the sum of the squared norms is |z|²."""
        columns = rows.reshape(-1, rows.shape[-1]).T
        return solve_triangular(self._root, columns, trans="T").T.reshape(rows.shape)

    def _products(self, rows: Floats) -> Floats | None:
        """Return rows @ inverse(H) @ rows' of whitened rows; None if H is not definite."""
        gram = self._signed @ self._signed.T
        if gram[0, 1] + np.sqrt(gram[0, 0] * gram[1, 1]) >= 1:
            return None
        along, middle = rows @ self._signed.T, np.linalg.inv(1 - np.eye(2) - gram)  # Woodbury
        return rows @ rows.mT + along @ middle @ along.mT

    def bounds(self, peaks: Floats) -> Floats:
        """Return the bound for a peak at each place; `peaks` is the field's rows there."""
        at_peaks = self._whitened(peaks)
        pair = np.broadcast_arrays(self._look, at_peaks)
        products = self._products(np.hstack(pair[::-1] if self._from_peak else pair))
        if products is None:
            return np.zeros(len(peaks))
        other = self._other_weights(products)
        allowed = _most_own_weight(products, other) + (other - self._other)
        squares = (allowed.max(axis=0) - self._own) / self._of_objective
        return np.sqrt(np.maximum(squares, 0))

    def _other_weights(self, products: Floats) -> Floats:
        """Return some choices of c for each place of the peak: [choice, place].

        The field in the look direction is at most the peak's, so any part of its weight may be
        moved to the peak.
        """
        size = products.shape[1] // 2
        shares = _MOVED[:, None]
        if self._from_peak or not self._other:
            return self._other * (1 - shares) * np.ones(len(products))
        most = 1 / np.linalg.eigvalsh(products[:, size:, size:])[:, -1]
        return self._other + shares * np.maximum(most - self._other, 0)


def _most_own_weight(products: Floats, other: Floats) -> Floats:
    """Return the own reference's weight below which only z = 0 is left; -inf if there is none.

    `products` has the own reference's rows first. The other's are taken out by a Schur complement.
    """
    size = products.shape[1] // 2
    values, vectors = np.linalg.eigh(products[:, size:, size:])
    own = products[:, :size, :size]
    mixed = vectors.mT @ products[:, size:, :size]
    room = 1 - other[..., None] * values
    definite = (room > 0).all(axis=2)
    weights = other[..., None] / np.where(definite[..., None], room, np.inf)
    highest = np.linalg.eigvalsh(own + mixed.mT @ (mixed * weights[..., None]))[..., -1]
    return np.where(definite, 1 / highest, -np.inf)
