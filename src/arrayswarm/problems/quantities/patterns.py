"""What a quantity is computed from: a batch of designs, and the problem's setup."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.array import Array
from arrayswarm.antenna.mask import Mask
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.lobes import Lobes, Wanted
from arrayswarm.jit.sparing import light
from arrayswarm.problems.nulls import Null

if TYPE_CHECKING:
    from arrayswarm.problems.quantities.base import Quantity

HUGE = 1e30  # stands for infinity, which few algorithms can work with
HUGE_DB = 300.0  # likewise for a level, with either sign
_SILENT = 1e-100  # a design whose weights are all smaller radiates nothing that can be computed

Owner = TypeVar("Owner")
Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Setup:
    """What is the same for every batch: the pattern model, and what the problem asks for."""

    model: PatternModel
    wanted: Wanted  # of the lobes, by all the quantities together
    nulls: tuple[Null, ...] = ()
    nulls_from_peak: bool = False  # their levels are relative to it, not to the look direction
    mask: Mask | None = None
    mask_step: float | None = None
    mask_margin: float = 0.0  # dB, by which it is drawn in
    least_distance: float = 0.0  # between two elements of a free layout
    looks_at_peak: bool = False  # a design has no look direction of its own
    design_class: type[Array] = Array  # of the designs that a user's functions are given
    wrapper: Callable[["Quantity"], Any] | None = None  # `WorstCase`, over a scan range or a band
    errors: Any = None  # the `Errors` with which each design is built
    cache: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def posed(self, quantity: "Quantity") -> Any:
        """Return what gives a quantity's `values`, `measured`, `terms` and `gradient` here."""
        if not quantity.has_worst_case:
            return quantity
        if self.errors:  # each built array then has its own worst case
            return self.errors.posed(quantity)
        return self.wrapper(quantity) if self.wrapper else quantity

    def design(self, batch: Batch) -> Array:
        """Return a batch's one design as users see it."""
        return self.design_class.of_batch(self.model, batch, looks_at_peak=self.looks_at_peak)


class Patterns:
    """A batch of designs. Whatever several quantities need of it is worked out only once.

    `driven` has the weights that the generators set, and `batch` the currents that radiate.
    """

    def __init__(self, setup: Setup, batch: Batch, designs: Sequence[Array] | None = None) -> None:
        self.setup = setup
        self.model = setup.model
        self.driven = batch
        self.batch = self.model.radiating(batch)
        self.cache: dict[Any, Any] = {}
        self._designs = designs
        self._lobes: Lobes | None = None
        self._has_silent = _has_silent(batch.weights)

    def values(self, quantity: "Quantity") -> Floats:
        """Return a quantity of each design."""
        if (found := self.cache.get(quantity)) is None:
            found = self.setup.posed(quantity).values(self)
            if self._has_silent and (worst := quantity.worst(self.setup)) is not None:
                found = np.where(np.abs(self.driven.weights).max(axis=1) < _SILENT, worst, found)
            self.cache[quantity] = found
        return found

    @property
    def lobes(self) -> Lobes:
        if self._lobes is None:
            self._lobes = self.model.read_lobes(self.batch, self.setup.wanted)
        return self._lobes

    def design(self, row: int) -> Array | None:
        """Return one design as users see it; None if all its weights are zero."""
        if self._designs is not None:
            return self._designs[row]
        one = self.driven.design(row)
        if not one.weights.any():
            return None
        return self.setup.design(one)


def once(function: Callable[[Owner], Result]) -> Callable[[Owner], Result]:
    """Keep a function's result in the `cache` of the `Setup` or `Patterns` that it was given."""

    @functools.wraps(function)
    def cached(owner: Any) -> Result:
        if cached not in owner.cache:
            owner.cache[cached] = function(owner)
        return owner.cache[cached]

    return cached


@once
def references(patterns: Patterns) -> tuple[Floats, Floats]:
    """Return the place that each design's levels are relative to."""
    return patterns.model.references(patterns.batch)


@once
def look_power(patterns: Patterns) -> Floats:
    """Return each design's power there."""
    rows = np.arange(patterns.batch.size)
    return patterns.model.power_at(patterns.batch, rows, *references(patterns))


@once
def mean_power(patterns: Patterns) -> Floats:
    """Return each design's mean power over the sphere."""
    return patterns.model.power(patterns.batch, patterns.model.sphere).sum(axis=1)


@light
def _has_silent(weights: Complexes) -> bool:
    for row in range(len(weights)):
        column = 0
        while abs(weights[row, column]) < _SILENT:
            column += 1
            if column == weights.shape[1]:
                return True
    return False


@light
def level_db(power: Floats, reference: Floats) -> Floats:
    """Return each power over its reference in dB, kept finite: from -300 to 300."""
    levels = np.empty(len(power))
    for k in range(len(power)):
        ratio = power[k] / reference[k] if reference[k] > 0 else HUGE
        levels[k] = 10 * np.log10(min(max(ratio, 1 / HUGE), HUGE))
    return levels
