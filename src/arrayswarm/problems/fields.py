"""The field of one design in given directions, with its derivatives."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from arrayswarm.antenna.directions import Batch, Directions
from arrayswarm.antenna.sums import adjoint, array_factor, phasors
from arrayswarm.arrays import Complexes, Floats
from arrayswarm.problems.figures import Figures

TINY = 1e-300


class Pieces(NamedTuple):
    """Minimised values, as ratios where the quantity is a level, and their Jacobian."""

    values: Floats
    slopes: Floats
    places: Any = None  # complex; the nearest one marks the same piece of a design nearby

    def over(self, other: "Pieces") -> "Pieces":
        bottom = other.values + TINY
        values = self.values / bottom
        return Pieces(
            values, (self.slopes - values[:, None] * other.slopes) / bottom[:, None], self.places
        )

    def take(self, rows: Any) -> "Pieces":
        return Pieces(self.values[rows], self.slopes[rows], np.arange(len(self.values))[rows])


def stack(parts: list[Pieces]) -> Pieces:
    return Pieces(
        np.concatenate([part.values for part in parts]), np.vstack([part.slopes for part in parts])
    )


class Fields:
    """`pull` turns rows of derivatives by x, y and the weights into those by the variables."""

    def __init__(self, figures: Figures, design: Batch, pull: Callable[..., Floats]) -> None:
        self.figures, self.survey, self.design, self.pull = figures, figures.survey, design, pull

    def fields(self, u: Floats, v: Floats, turns: Complexes | None = None) -> Pieces:
        """|F| in some directions or, with `turns`, the real part of F times those."""
        (x,), (y,), (weights,) = self.design
        terms = phasors(x, y, u, v)
        factor = terms @ weights
        shares = np.exp(-1j * np.angle(factor)) if turns is None else turns
        if not self.survey.element.isotropic:
            shares = shares * np.sqrt(self.survey.gain(u, v))
        terms *= shares[:, None]
        pulls = -2 * np.pi * (terms * weights).imag
        slopes = self.pull(pulls * u[:, None], pulls * v[:, None], terms.conj())
        return Pieces((shares * factor).real, slopes, u + 1j * v)

    def power_mean(self, directions: Directions, exponent: float) -> Pieces:
        """(the sum of |F| ** exponent) ** (1 / exponent), with no Jacobian in between."""
        factor = array_factor(*self.design, directions.u, directions.v)[0]
        power = (factor.real**2 + factor.imag**2) * directions.gain + TINY
        terms = (power / power.max()) ** (exponent / 2)
        value = np.sqrt(power.max()) * terms.sum() ** (1 / exponent)
        used = np.flatnonzero(terms > 1e-12)
        shares = value / terms.sum() * (terms * directions.gain / power * factor.conj())[used]
        slopes = adjoint(*self.design, directions.u[used], directions.v[used], shares)
        return Pieces(np.array([value]), self.pull(*slopes))
