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
from scipy.ndimage import maximum_filter, minimum_filter

from arrayswarm._typing import Floats
from arrayswarm.antenna.built.operating import OperatingPoint, OperatingRange
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.antenna.models.operated import operated, stretched
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.derivatives import Derivatives, Terms
from arrayswarm.problems.quantities.patterns import Patterns, Setup
from arrayswarm.problems.quantities.sidelobe_level import PSLL

_FEWEST_STEPS = 4, 16, 2  # along theta, phi and the frequency
_MOST_STEPS, _MOST_PLANAR_STEPS = 512, 48
_FIRST_REACH, _LEAST_REACH, _MOST_ROUNDS = 1 / 2, 1 / 64, 40  # of closing in; in steps
_MORE_WHEN_CROWDED = 4
# For each lobe: in a check; in a search, where lobes pass by; and where they only change shape.
_CHECKING_STEPS, _PASSING_STEPS, _CHANGING_STEPS = 8, 6, 2
_CANDIDATES = 12  # samples that a search closes in on, for each design
_FAR_FROM_ENDFIRE = 70.0  # degrees; nearer to it, a main lobe may run over the horizon
_MOST_SETUPS = 1000  # that are kept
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
            if len(known) > _MOST_SETUPS:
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
        grid = _Grid(patterns.model, self.quantity)
        cells = list(np.ndindex(grid.shape))
        found, scores = self._sampled(patterns, [*map(grid.point, cells)])
        most = _CANDIDATES * patterns.model.density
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

    def _step(self, patterns: Patterns, grid: "_Grid", climbs: list[_Climb]) -> None:
        """Move each to its worst neighbour. Designs that try the same cell are scored together."""
        trials = defaultdict(list)
        before = [climb.score for climb in climbs]
        for climb in climbs:
            for cell in grid.around(climb.cell, climb.reach):
                trials[cell].append(climb)
        for cell, trying in trials.items():
            rows = None if patterns.batch.size == 1 else [climb.row for climb in trying]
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
        scanned = model.planar and _range(model).scan_range is not None
        return self.quantity is PSLL and scanned and _has_one_pattern(model)

    def _ends(self, model: PatternModel) -> list[OperatingPoint]:
        """Return the few operating points that hold the worst, if such are known."""
        theta, phi, band = _range(model).ends(model.scan)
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
            places[quantity.name] = _range(patterns.model).place(point)
    return places


def _range(model: PatternModel) -> OperatingRange:
    assert model.operating is not None
    return model.operating


def _has_one_pattern(model: PatternModel) -> bool:
    plain = model.element.isotropic and model.is_array_factor and not (model.beam or model.fill)
    return plain and model.domain.scan_shifts and model.steers_exactly


def _scan_that_shows(wide: Patterns, model: PatternModel) -> OperatingPoint:
    """Return the scan that brings the highest lobe of a stretched pattern into view."""
    (_, theta), _, band = _range(model).ends(model.scan)
    u, v = wide.model.sidelobe_peaks(wide.batch)
    if not len(u):
        return OperatingPoint(theta, 0.0, band[1])
    top = wide.model.power_at(wide.batch, 0, u, v).argmax()
    near = math.hypot(u[top], v[top]) < band[0] / band[1]  # it may be the main lobe's own flank
    phi = math.degrees(math.atan2(-v[top], -u[top])) % 360
    return OperatingPoint(theta, phi, band[0] if near else band[1])


def _steps_per_lobe(model: PatternModel, quantity: Quantity, axes: int) -> float:
    """Return the samples for each lobe width that the range spans, along each of so many axes."""
    checking = model.density > 1  # one design, which may take longer than a search
    keeps_shape = model.is_array_factor
    # Lobes pass through a fixed direction, such as a null, one by one.
    if quantity.about or quantity.function or model.fill or not model.domain.scan_shifts:
        return (_CHECKING_STEPS if checking else _PASSING_STEPS) / axes
    if model.planar and axes > 1:  # each sample is costly, and the fewest steps often suffice
        if keeps_shape:
            return 0
        return _CHANGING_STEPS if checking and quantity is PSLL else 1
    if checking:
        return _CHECKING_STEPS / axes
    return 1 if keeps_shape else _CHANGING_STEPS


class _Grid:
    """Operating points at steps of theta, phi and the frequency. A cell may have fractions."""

    def __init__(self, model: PatternModel, quantity: Quantity) -> None:
        self._ends = np.array(_range(model).ends(model.scan))
        spans = self._ends[:, 1] - self._ends[:, 0]
        sine = np.hypot(*model.cosines(self._ends[0])).max()
        lobes = model.diameter * self._ends[2, 1] * np.radians(spans) * [1, sine, 0]
        lobes[2] = model.diameter * spans[2] * (1 + sine)
        self._round = bool(spans[1])  # phi goes all the way round
        self.axes = int(np.count_nonzero(spans))
        most = _MOST_PLANAR_STEPS if self._round else _MOST_STEPS
        steps = np.ceil(_steps_per_lobe(model, quantity, self.axes or 1) * lobes)
        # The ripples in a notch crowd towards its ends, as a Chebyshev polynomial's do.
        self._crowded = np.array([not self._round, False, True]) & bool(quantity.about)
        steps += _MORE_WHEN_CROWDED * self._crowded
        self._steps = np.clip(steps, _FEWEST_STEPS, most) * (spans > 0)
        self._spans = spans
        self.shape = tuple(np.add(self._steps, [1, not self._round, 1]).astype(int).tolist())

    def point(self, cell: Any) -> OperatingPoint:
        shares = cell / np.maximum(self._steps, 1)
        shares = np.where(self._crowded, (1 - np.cos(np.pi * shares)) / 2, shares)
        theta, phi, frequency = (self._ends[:, 0] + self._spans * shares).round(12).tolist()
        if self._round:
            phi = phi % 360 if theta else 0.0
        return OperatingPoint(theta, phi, frequency)

    def around(self, cell: Any, reach: float) -> list[tuple[float, ...]]:
        """Return the neighbours of a cell within the range, diagonal ones included."""
        along = [
            [
                place + move
                for move in (0, -reach, reach)
                if 0 <= place + move <= steps or (self._round and axis == 1)
            ]
            for axis, (place, steps) in enumerate(zip(cell, self._steps, strict=True))
        ]
        return list(product(*along))[1:]

    def candidates(self, scores: Floats, flat: float) -> list[int]:
        """Return the local maxima beside which the worst could lie, the likeliest first."""
        cube = scores.reshape(self.shape)
        modes = ["nearest", "wrap", "nearest"]
        tops = scores == maximum_filter(cube, 3, mode=modes).ravel()
        fall = scores - minimum_filter(cube, 3, mode=modes).ravel()
        hopes = scores + fall / 2
        (rows,) = np.nonzero(tops & (fall > flat) & (hopes >= scores.max()))
        return rows[np.argsort(-hopes[rows], kind="stable")].tolist()
