"""A quantity at its worst over a scan range and a band.

It is sampled on a grid of operating points, and the search then closes in on each sample that
could hide the worst. Where the worst is known to lie at the range's ends, only those are taken.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.built.operating import OperatingPoint
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.operated import operated, stretched
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.derivatives import Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns, Setup
from arrayswarm.problems.quantities.range_grid import Grid, grid_for, range_of
from arrayswarm.problems.quantities.sidelobe_level import PSLL

_FIRST_REACH, _LEAST_REACH, _MOST_ROUNDS = 1 / 2, 1 / 64, 40  # of closing in; in steps
_CANDIDATES = 12  # samples that a search closes in on, for each design
_FAR_FROM_ENDFIRE = 70.0  # degrees; nearer to it, a main lobe may run over the horizon
_MOST_SETUPS, _MOST_PLANAR_SETUPS = 1000, 500  # that are kept
_POINTS_WITH_TERMS, _MOST_TERMS = 24, 600
_APART = 1e6  # between the keys of two operating points' terms


class Found(NamedTuple):
    """One design's sign * value at an operating point, and the sample that led there."""

    value: float
    point: OperatingPoint
    sample: float


@dataclass
class _Climb:
    """The search from one sample of the design in one row, towards worse scores."""

    row: int
    sample: int
    score: float
    cell: tuple[float, ...]
    reach: float = _FIRST_REACH


class WorstCase:
    """Wraps a quantity, and answers for it with the worst over the model's operating range."""

    def __init__(self, quantity: Quantity) -> None:
        self.quantity = quantity

    def values(self, patterns: Patterns) -> Floats:
        return self.quantity.sign * np.array([found[0].value for found in self._found(patterns)])

    def where(self, patterns: Patterns) -> OperatingPoint | None:
        """Return where one design is worst; None if it is the same everywhere, but for PSLL."""
        (found,) = self._found(patterns)
        if self._stretches(patterns.model):
            return _scan_that_shows(self._at(patterns, found[0].point), patterns.model)
        varies = found[0].value - found[-1].value > self.quantity.resolution / 10
        return found[0].point if varies or self.quantity is PSLL else None

    def at_worst_points(self, patterns: Patterns) -> list[Patterns]:
        """Return one design at each of its worst operating points."""
        worst = self._found(patterns)[0][:_POINTS_WITH_TERMS]
        return [self._at(patterns, one.point) for one in worst]

    def measured(self, patterns: Patterns) -> float:
        return self.quantity.measured(self._at(patterns, self._found(patterns)[0][0].point))

    def gradient(self, derivatives: Derivatives) -> Floats:
        worst = self._found(derivatives.patterns)[0][0]
        return self.quantity.gradient(self._derivatives(derivatives, worst.point))

    def terms(self, derivatives: Derivatives) -> Terms:
        """Return the highest terms of the worst operating points."""
        parts = []
        for _, point, sample in self._found(derivatives.patterns)[0][:_POINTS_WITH_TERMS]:
            values, jacobian, keys = self.quantity.terms(self._derivatives(derivatives, point))
            keys = np.arange(len(values)) if keys is None else keys
            parts.append((values, jacobian, keys + _APART * sample))
        values, jacobian, keys = map(np.concatenate, zip(*parts, strict=True))
        kept = np.argsort(-values, kind="stable")[: max(_MOST_TERMS, len(parts[0][0]))]
        return Terms(values[kept], jacobian[kept], keys[kept])

    # One operating point.

    def _at(self, patterns: Patterns, point: OperatingPoint, rows: Any = None) -> Patterns:
        """Return all the designs, or only some rows of them."""
        key = point, self._stretches(patterns.model)
        if key in patterns.cache and rows is None:
            return patterns.cache[key]
        known = patterns.setup.cache.setdefault(WorstCase, {})
        if key not in known:
            if len(known) > (_MOST_PLANAR_SETUPS if patterns.model.planar else _MOST_SETUPS):
                known.clear()
            model = (stretched if key[1] else operated)(patterns.model, point)
            setup = replace(patterns.setup, model=model, wrapper=None)
            known[key] = setup, patterns.model.move_to(point)
        setup, move = known[key]
        batch = patterns.driven if rows is None else patterns.driven.take(rows)
        there = Patterns(setup, patterns.model.feed.moved(batch, move))
        if rows is None:
            patterns.cache[key] = there
        return there

    def _derivatives(self, derivatives: Derivatives, point: OperatingPoint) -> Derivatives:
        feed = derivatives.model.feed
        move = derivatives.model.move_to(point)
        neighbours = derivatives.neighbours

        def vjp(*by: Any) -> Floats:
            return derivatives.driven_vjp(*feed.vjp(derivatives.patterns.driven, move, *by))

        def moved_neighbours() -> tuple[Batch, Floats]:
            assert neighbours is not None
            batch, steps = neighbours()
            return feed.moved(batch, move), steps

        there = self._at(derivatives.patterns, point)
        return Derivatives(there, vjp, moved_neighbours if neighbours else None)

    def _scores(self, patterns: Patterns, point: OperatingPoint, rows: Any = None) -> Floats:
        there = self._at(patterns, point, rows)
        if self.quantity.optimisable:
            return self.quantity.sign * there.values(self.quantity)
        return np.nan_to_num([float(self.quantity.measured(there))], nan=360, neginf=-300)

    # The search.

    def _found(self, patterns: Patterns) -> list[list[Found]]:
        """Return what was found for each design, the worst first."""
        key = WorstCase, self.quantity
        if key not in patterns.cache:
            ends = self._ends(patterns.model)
            found = self._sampled(patterns, ends)[0] if ends else self._search(patterns)
            patterns.cache[key] = [sorted(own, key=lambda one: -one.value) for own in found]
        return patterns.cache[key]

    def _sampled(self, patterns: Patterns, points: list[OperatingPoint]) -> tuple[Any, Floats]:
        scores = np.column_stack([self._scores(patterns, point) for point in points])
        found = [[*map(Found, own, points, range(len(points)))] for own in scores.tolist()]
        return found, scores

    def _search(self, patterns: Patterns) -> list[list[Found]]:
        grid = grid_for(patterns.model, self.quantity)
        cells = list(np.ndindex(grid.shape))
        found, scores = self._sampled(patterns, [*map(grid.point, cells)])
        most = _CANDIDATES * patterns.model.density * self.quantity.is_continuous
        flat = self.quantity.resolution / 10
        climbs = [
            _Climb(row, sample, own[sample], cells[sample])
            for row, own in enumerate(scores)
            for sample in grid.candidates(own, flat)[:most]
        ]
        for _ in range(_MOST_ROUNDS):
            if going := [climb for climb in climbs if climb.reach >= _LEAST_REACH]:
                self._step(patterns, grid, going)
        for one in climbs:
            if one.score > scores[one.row, one.sample]:
                found[one.row].append(Found(one.score, grid.point(one.cell), one.sample + 0.25))
        return found

    def _step(self, patterns: Patterns, grid: Grid, climbs: list[_Climb]) -> None:
        """Move each to its worst neighbour. Designs that try the same cell are scored together."""
        trials = defaultdict(list)
        before = [climb.score for climb in climbs]
        for climb in climbs:
            for cell in grid.around(climb.cell, climb.reach):
                trials[cell].append(climb)
        for cell, trying in trials.items():
            # Few of these points come again, and a planar model is too large to keep.
            keeps = patterns.batch.size == 1 and not patterns.model.planar
            rows = None if keeps else [climb.row for climb in trying]
            reached = np.resize(self._scores(patterns, grid.point(cell), rows), len(trying))
            for climb, score in zip(trying, reached.tolist(), strict=True):
                climb.score, climb.cell = max((climb.score, climb.cell), (score, cell))
        for climb, score in zip(climbs, before, strict=True):
            # Along one axis the top lies within reach. With more, a ridge may lead further.
            goes_on = grid.axes > 1 and climb.score - score > self.quantity.resolution / 100
            climb.reach = min(2 * climb.reach, _FIRST_REACH) if goes_on else climb.reach / 2

    # Shortcuts. Isotropic elements without coupling or squint have one pattern in u and v, which
    # scanning only shifts and the frequency only stretches.

    def _stretches(self, model: PatternModel) -> bool:
        """Return whether one pattern, read over a wider disc, holds every scan's sidelobes."""
        scanned = model.planar and range_of(model).scan_range is not None
        return self.quantity is PSLL and scanned and _has_one_pattern(model)

    def _ends(self, model: PatternModel) -> list[OperatingPoint]:
        """Return the few operating points that hold the worst, if such are known."""
        theta, phi, band = range_of(model).ends(model.scan)
        if self._stretches(model):
            return [OperatingPoint(0.0, 0.0, band[1] * (1 + math.sin(math.radians(theta[1]))))]
        searching = model.density == 1  # a design is checked without the shortcut
        if not (self.quantity.worst_at_ends and searching and _has_one_pattern(model)):
            return []
        widest = max(theta, key=abs)
        if model.planar or abs(widest) > _FAR_FROM_ENDFIRE:
            return []
        angles = [widest] if model.mirrored or model.real else theta
        return list(dict.fromkeys(map(OperatingPoint._make, product(angles, phi, band))))


def over_range(setup: Setup) -> Setup:
    """Return a setup in which each quantity is its worst case over any operating range."""
    return setup if setup.model.operating is None else replace(setup, wrapper=WorstCase)


def worst_patterns(patterns: Patterns, quantity: Quantity) -> list[Patterns]:
    """Return one design at the operating points where a quantity is worst."""
    posed = patterns.setup.posed(quantity)
    return posed.at_worst_points(patterns) if isinstance(posed, WorstCase) else [patterns]


def worst_places(patterns: Patterns, quantities: Iterable[Quantity]) -> dict[str, dict[str, float]]:
    """Return where each quantity that changes over the range is worst, for one design."""
    places = {}
    for quantity in quantities:
        posed = patterns.setup.posed(quantity)
        if isinstance(posed, WorstCase) and (point := posed.where(patterns)):
            places[quantity.name] = range_of(patterns.model).place(point)
    return places


def _has_one_pattern(model: PatternModel) -> bool:
    plain = model.element.isotropic and model.is_array_factor and not (model.beam or model.fill)
    continuous = range_of(model).scan_step is None
    return plain and continuous and model.domain.scan_shifts and model.steers_exactly


def _scan_that_shows(wide: Patterns, model: PatternModel) -> OperatingPoint:
    """Return the scan that brings the highest lobe of a stretched pattern into view."""
    (_, theta), _, band = range_of(model).ends(model.scan)
    u, v = wide.model.sidelobe_peaks(wide.batch)
    if not len(u):
        return OperatingPoint(theta, 0.0, band[1])
    top = wide.model.power_at(wide.batch, 0, u, v).argmax()
    near = math.hypot(u[top], v[top]) < band[0] / band[1]  # it may be the main lobe's own flank
    phi = math.degrees(math.atan2(-v[top], -u[top])) % 360
    return OperatingPoint(theta, phi, band[0] if near else band[1])
