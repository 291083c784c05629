"""A problem as the solver sees it: one objective and its constraints, each paid for."""

from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from arrayswarm.arrays import Floats
from arrayswarm.problems.fields import Pieces
from arrayswarm.problems.figures import NULL_WEIGHT
from arrayswarm.problems.quantities import FITS, MASKED, QUANTITIES
from arrayswarm.problems.slopes import Slopes
from arrayswarm.problems.synthesis import Synthesis
from arrayswarm.solver.coordinates import Coordinates

MARGIN = 4e-5  # every limit is aimed at from this far inside, so that rounding cannot break it
MASK_MARGIN = 0.02  # the same for a mask, in dB


class Meter(Protocol):
    remaining: int

    def evaluate(self, points: Floats, /) -> tuple[Floats, Floats]: ...

    def charge(self, count: int, /) -> None: ...


class Spent(Exception):
    """The next step would cost more than is left."""


class Bound(NamedTuple):
    """A constraint: a quantity in its minimised form, or one null, is at most `most`."""

    quantity: str
    most: float
    null: int | None = None

    def scaled(self, values: Any, slopes: Any = 0.0) -> tuple[Any, Any]:
        """Pieces as excesses of order 1, to be held at or below 0."""
        quantity = QUANTITIES[self.quantity]
        most = linear(self.quantity, self.most)
        if self.quantity == "mask_worst_db":  # the peak itself always touches 0
            return (values - most + (values != 0) * MASK_MARGIN) / 10, slopes / 10
        size = most if quantity.level or quantity.weight is None else 1.0
        scale = max(size, 0.03)
        return (values - most + MARGIN * size) / scale, slopes / scale


class Point(NamedTuple):
    z: Floats
    x: Floats  # the problem's own variables
    objectives: Floats  # minimised, without any penalty
    value: float  # the one being solved for, as a ratio if it is a level
    excess: float  # the largest scaled excess, margin included
    feasible: bool
    lawful: bool  # it keeps the problem's own limits, if not the caps

    @property
    def rank(self) -> tuple[float, float]:
        return 0.0 if self.feasible else self.excess, self.value


def linear(quantity: str, value: float) -> float:
    return 10 ** (value / 20) if QUANTITIES[quantity].level else value


class Model:
    """Minimise objective number `chosen`; `caps` are upper bounds on the others, by number."""

    def __init__(
        self,
        synthesis: Synthesis,
        meter: Meter,
        chosen: int = 0,
        caps: dict[int, float] | None = None,
    ) -> None:
        self.synthesis, self.meter, self.chosen, self.caps = synthesis, meter, chosen, caps or {}
        self.coordinates = Coordinates(synthesis.encoding)
        self.objective = synthesis.objectives[chosen]
        self.bounds = [
            Bound(limit.quantity, QUANTITIES[limit.quantity].sign * limit.bound, limit.null)
            for limit in synthesis.limits
        ]
        self.bounds += [Bound(synthesis.objectives[k], most) for k, most in self.caps.items()]
        if self.objective in FITS:  # their nulls weigh so much that an optimum meets them exactly
            self.bounds += [
                Bound("null_db", null.level, k) for k, null in enumerate(synthesis.nulls)
            ]
        self.reserve = 0  # of the meter, which this model may not spend
        self.enough = 0.0 if self.objective in MASKED else -np.inf  # no lower value is wanted
        self.best: Point | None = None

    @property
    def solved(self) -> bool:
        return self.best is not None and self.best.rank <= (0, self.enough)

    def _afford(self, cost: int) -> None:
        if self.meter.remaining - cost < self.reserve:
            raise Spent

    def probe(self, z: Floats) -> Point:
        """One evaluation."""
        self._afford(1)
        synthesis, z = self.synthesis, self.coordinates.repaired(z)
        x = self.coordinates.point(z)
        values, excess = self.meter.evaluate(x[None])
        penalty = 0 if synthesis.explicit else synthesis.penalty(excess)
        objectives = (values[0] - penalty) / synthesis.weight
        value = linear(self.objective, objectives[self.chosen])
        held = [over + bound.most for over, bound in zip(excess[0], self.bounds, strict=False)]
        held += [objectives[k] for k in self.caps]
        if self.objective in FITS:  # take the fitness apart again
            batch = synthesis.decode(x)
            levels = np.ravel(synthesis.figures.null_levels(batch, synthesis.figures.scan(batch)))
            value -= NULL_WEIGHT * np.abs(10 ** (levels / 20) - synthesis.figures.depths).sum()
            held += list(levels)
        pairs = list(zip(self.bounds, held, strict=True))
        excesses = [bound.scaled(linear(bound.quantity, at))[0] for bound, at in pairs]
        feasible, lawful = all(at <= bound.most for bound, at in pairs), bool((excess <= 0).all())
        point = Point(z, x, objectives, value, float(max([0.0, *excesses])), feasible, lawful)
        if self.best is None or point.rank < self.best.rank:
            self.best = point
        return point

    def slopes(self, point: Point) -> Slopes:
        """A point's derivatives, which cost one evaluation for each variable."""
        self._afford(self.synthesis.n_var)
        self.meter.charge(self.synthesis.n_var)
        design = self.synthesis.decode(point.x)
        return Slopes(self.synthesis.figures, design, partial(self.coordinates.pull, point.z))

    def pieces(self, slopes: Slopes) -> list[Pieces]:
        """The objective's, then each constraint's."""
        pieces = [slopes.pieces(self.objective)]
        for bound in self.bounds:
            values, rows, places = slopes.pieces(bound.quantity, bound.null)
            pieces.append(Pieces(*bound.scaled(values, rows), places))
        return pieces

    def values(self, point: Point) -> Slopes:
        """The pieces of a point that was probed, without derivatives, so at no further cost."""
        design = self.synthesis.decode(point.x)
        return Slopes(self.synthesis.figures, design, lambda by_x, *_: by_x[:, :0])

    def walls(self, z: Floats) -> tuple[Floats, Floats]:
        """The geometry's limits and the bounds within reach: values <= 0, and their Jacobian."""
        coordinates = self.coordinates
        values, rows = coordinates.geometry.walls(z[: coordinates.split])
        slopes = np.zeros((len(rows), len(z)))
        slopes[:, : coordinates.split] = rows
        room, unit = np.concatenate([coordinates.lower - z, z - coordinates.upper]), np.eye(len(z))
        near = room > -1.0
        return np.concatenate([values - 1e-10, room[near]]), np.vstack(
            [slopes, np.vstack([-unit, unit])[near]]
        )
