"""What a quantity's derivatives are computed from: one design's field, and its Jacobian.

Most quantities are the largest of several smooth terms, such as the peaks of the sidelobes. A
peak's place may be taken as fixed, since moving it changes its level only in the second order.
"""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.directions import Directions
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.problems.quantities.patterns import HUGE, Patterns, references

if TYPE_CHECKING:
    from arrayswarm.problems.quantities.base import Quantity

TINY = 1e-300
DB = 20 / np.log(10)  # for each unit of a field's natural logarithm
_LOOK = np.zeros(1)

# The vector-Jacobian product: from rows of derivatives by x, y and the weights to those by the
# variables. A weight's is that by its real part plus j times that by its imaginary part.
Vjp = Callable[[Floats, Floats, Complexes], Floats]
# A design for each variable, in which that variable has taken a small step; and those steps.
Neighbours = Callable[[], tuple[Batch, Floats]]


class Terms(NamedTuple):
    """Smooth values of which the largest is to be minimised, and their derivatives.

    For a level they are ratios of fields, not dB; for a quantity to maximise they are negated.
    """

    values: Floats
    jacobian: Floats  # a row for each value
    keys: Any = None  # numbers, such as a peak's u + jv; the nearest marks the same term nearby

    def over(self, other: "Terms") -> "Terms":
        """Return the quotient of each by one other term."""
        bottom = other.values + TINY
        values = self.values / bottom
        jacobian = (self.jacobian - values[:, None] * other.jacobian) / bottom[:, None]
        return Terms(values, jacobian, self.keys)

    def take(self, rows: Any) -> "Terms":
        return Terms(self.values[rows], self.jacobian[rows], np.arange(len(self.values))[rows])


def stack(parts: list[Terms]) -> Terms:
    values, jacobians, _ = zip(*parts, strict=True)
    return Terms(np.concatenate(values), np.vstack(jacobians))


def _sizes(design: Batch, vjp: Vjp) -> Terms:
    (weights,) = design.weights
    by = np.diag(np.exp(1j * np.angle(weights)))
    return Terms(np.abs(weights), vjp(0 * by.real, 0 * by.real, by))


class Derivatives:
    """One design, and the terms from which quantities build their own.

    Without `vjp` and `neighbours`, terms have their values and a Jacobian with no columns.
    """

    def __init__(
        self, patterns: Patterns, vjp: Vjp | None = None, neighbours: Neighbours | None = None
    ) -> None:
        self.patterns = patterns
        self.setup = patterns.setup
        self.model = patterns.model
        self.batch = patterns.batch
        self.driven_vjp: Vjp = vjp or (lambda by_x, by_y, by_weights: by_x[:, :0])
        self.vjp = self.driven_vjp  # of the currents, which without coupling are the weights
        if vjp and (coupling := self.model.coupling):
            self.vjp = lambda *by: vjp(*coupling.vjp(patterns.driven, patterns.model.look, *by))
        self.watched = np.empty(0, complex)  # places, u + jv, that count as sidelobe peaks too
        self.neighbours = neighbours

    def field(self, u: Floats, v: Floats, rotations: Complexes | None = None) -> Terms:
        """Return |F| at some places or, with `rotations`, the real part of F times those.

        A place is u and v as offsets from the look direction, as in a `Directions`.
        """
        (weights,) = self.batch.weights
        phasors = self.model.responses(self.batch, u, v)
        field = phasors @ weights
        factors = np.exp(-1j * np.angle(field)) if rotations is None else rotations
        phasors *= factors[:, None]
        by_phase = -2 * np.pi * (phasors * weights).imag
        jacobian = self.vjp(by_phase * u[:, None], by_phase * v[:, None], phasors.conj())
        return Terms((factors * field).real, jacobian, u + 1j * v)

    @cached_property
    def look(self) -> Terms:
        """|F| in the look direction, or at the peak of a shaped beam."""
        return self.field(*references(self.patterns))

    @cached_property
    def peak(self) -> Terms:
        """|F| where it is highest."""
        return self.field(*np.c_[list(self.model.peak(self.batch))])

    @cached_property
    def rms(self) -> Terms:
        """The root of the mean power over the sphere."""
        return self.norm(self.model.sphere, 2)

    def amplitudes(self) -> Terms:
        """Return the amplitude of each element."""
        return _sizes(self.patterns.driven, self.driven_vjp)

    def currents(self) -> Terms:
        """Return the size of each element's current, which is its weight without coupling."""
        return _sizes(self.batch, self.vjp)

    def positions(self) -> tuple[Terms, Terms]:
        """Return the x and the y of each element."""
        x, y, _ = self.batch.single()
        each = np.eye(len(x))
        none = np.zeros((len(x), len(x)))
        fixed = none.astype(complex)
        return Terms(x, self.vjp(each, none, fixed)), Terms(y, self.vjp(none, each, fixed))

    def sidelobes(self) -> Terms:
        """Return |F| at each sidelobe's peak and watched place; one zero if there is none."""
        u, v = self.model.read_sidelobes(self.batch)
        if not len(u):
            return self.field(_LOOK, _LOOK, np.zeros(1, complex))
        lobes = self.field(np.append(u, self.watched.real), np.append(v, self.watched.imag))
        outside = lobes.values <= lobes.values[: len(u)].max()  # or the main lobe has spread there
        return Terms(*(part[outside] for part in lobes))

    def norm(self, directions: Directions, exponent: float) -> Terms:
        """Return the p-norm of the field in these directions, with no Jacobian in between."""
        value, by_elements = self.model.norm(self.batch, directions, exponent)
        return Terms(np.array([value]), self.vjp(*by_elements))

    def by_differences(self, quantity: "Quantity") -> Terms:
        """Return any quantity as one term, at the cost of an evaluation for each variable."""
        value = quantity.minimised(self.patterns.values(quantity))
        if self.neighbours is None:
            return Terms(value, np.empty((1, 0)))
        nearby, steps = self._nearby
        changes = quantity.minimised(nearby.values(quantity)) - value
        return Terms(value, np.where(np.abs(changes) < HUGE / 2, changes / steps, 0.0)[None])

    @cached_property
    def _nearby(self) -> tuple[Patterns, Floats]:
        assert self.neighbours is not None
        batch, steps = self.neighbours()
        return Patterns(self.setup, batch), steps
