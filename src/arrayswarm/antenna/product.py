"""The highest sidelobe of separable arrays at broadside, from their two lines alone.

The power is A(u) B(v). It is highest at a crest of each, or else on the edge of visible space.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arrayswarm.antenna.bracket import MOST_STEPS, tighten, vertex
from arrayswarm.antenna.cut import Cut
from arrayswarm.antenna.directions import Batch
from arrayswarm.antenna.lanes import WIDTH, room
from arrayswarm.antenna.line import MIRRORED, POINTS, STEP, TO_NULLS
from arrayswarm.antenna.lobes import MARGIN, first_minimum, highest, nearest
from arrayswarm.antenna.sampling import (
    TAPS,
    TERM_ROWS,
    Pattern,
    fill_in,
    load_terms,
    power_at,
    sum_directly,
)
from arrayswarm.antenna.scanner import DEPTH, LOOK, NO_LIST, NOISE, SIDE, Grid, Scanner
from arrayswarm.arrays import Complexes, Floats
from arrayswarm.jit import helper, inlined, kernel

_NEAR = 0.4  # the grid shows a point of the edge at no less than this share of its power


@dataclass(frozen=True, eq=False)
class Product(Scanner):
    """Elements are isotropic and lie row by row, and both lines' patterns are even."""

    cuts: tuple[Cut, ...]
    columns: int

    _FINER, _FINEST, _MOST_POINTS = Cut._FINER, Cut._FINEST, Cut._MOST_POINTS

    def scan(self, batch: Batch) -> Floats:
        return self._resolve(batch, 0, NO_LIST)

    @cached_property
    def _caps(self) -> Floats:
        return np.array([cut.cap[1] for cut in self.cuts])

    def _grid(self, density: int) -> Grid:
        frame, _ = max(self.cuts, key=lambda cut: cut.length)._grid(density)
        angles = np.linspace(0, np.pi / 2, int(frame[POINTS]))
        return frame, np.array([np.cos(angles), np.sin(angles)])

    def _fill(
        self,
        grid: Grid,
        lobes: Floats,
        x: Floats,
        y: Floats,
        weights: Complexes,
        wanted: int,
        crests: Floats,
    ) -> float:
        return _scan(x, y, weights, self.columns, self._caps, *grid, lobes)


@helper
def _split(
    x: Floats,
    y: Floats,
    weights: Complexes,
    design: int,
    columns: int,
    places: Floats,
    sums: Complexes,
) -> None:
    """One design's two lines: the places of its columns and rows, and their weights' sums."""
    own = weights[design % len(weights)]
    for c, place in enumerate(x[design % len(x), :columns]):
        places[0, c], sums[0, c] = place, 0
    for r, place in enumerate(y[design % len(y), ::columns]):
        row = 0j
        for c in range(columns):
            sums[0, c] += own[r * columns + c]
            row += own[r * columns + c]
        places[1, r], sums[1, r] = place, row


@kernel
def _line(
    terms: Floats,
    x: Floats,
    weights: Complexes,
    mirrored: bool,
    none: Floats,
    power: Floats,
    step: float,
) -> tuple[Pattern, float]:
    used, real, bound = load_terms(terms, x, weights, mirrored)
    return Pattern(terms, used, mirrored, real, none, 0.0, 1.0, power, -MARGIN * step, step), bound


@helper
def _survey(
    pattern: Pattern, coarse: Floats, cap: float, to_nulls: bool, bound: float, crests: Floats
) -> float:
    """List one line's crests, places above powers, and return where its sidelobes start."""
    sum_directly(pattern, coarse)
    fill_in(pattern, coarse, pattern.gain)
    start = first_minimum(pattern, 1.0, 1, NOISE * bound**2, False)[1]
    start = start if to_nulls and start < cap else cap
    crests[0, 0] = 0
    highest(pattern, 0.0, min(start, 1.0), 0.0, crests[0])
    if start < 1:
        highest(pattern, start, 1.0, 0.0, crests[0])
    for k in range(1, int(crests[0, 0]) + 1):
        crests[1, k] = power_at(pattern, crests[0, k])
    return start if start < 1 else np.inf


@inlined
def _on_edge(a: Pattern, b: Pattern, angle: float) -> float:
    return power_at(a, math.cos(angle)) * power_at(b, math.sin(angle))


@helper
def _along_edge(
    a: Pattern, b: Pattern, starts: tuple[float, float], edge: Floats, best: float
) -> float:
    for angle in (math.acos(min(starts[0], 2.0)), math.asin(min(starts[1], 2.0))):
        best = best if math.isnan(angle) else max(best, _on_edge(a, b, angle))
    stride, before, now = math.pi / 2 / (edge.shape[1] - 1), 0.0, 0.0
    for k in range(edge.shape[1] + 1):
        u, v = edge[0, min(k, edge.shape[1] - 1)], edge[1, min(k, edge.shape[1] - 1)]
        after = 0.0
        if nearest(a, u) * nearest(b, v) > _NEAR * best:
            after = power_at(a, u) * power_at(b, v)
        if before < now >= after and now > 0.8 * best:
            at = (k - 1) * stride
            bracket = (
                at - stride,
                at,
                at + stride,
                _on_edge(a, b, at - stride),
                now,
                _on_edge(a, b, at + stride),
            )
            at = vertex(bracket)[0]
            for _ in range(MOST_STEPS):
                if not stride / 100 < abs(at - bracket[1]) < stride:
                    break
                bracket = tighten(bracket, at, _on_edge(a, b, at))
                at = vertex(bracket)[0]
            if abs(math.cos(at)) >= starts[0] or abs(math.sin(at)) >= starts[1]:
                best = max(best, bracket[4])
        before, now = now, after
    return best


@kernel
def _scan(
    x: Floats,
    y: Floats,
    weights: Complexes,
    columns: int,
    caps: Floats,
    frame: Floats,
    edge: Floats,
    lobes: Floats,
) -> float:
    points, step, mirrored, to_nulls = (
        int(frame[POINTS]),
        frame[STEP],
        frame[MIRRORED] > 0,
        frame[TO_NULLS] > 0,
    )
    counts, none, least = (columns, x.shape[1] // columns), np.empty(0), np.inf
    terms = room(TERM_ROWS, counts[0]), room(TERM_ROWS, counts[1])
    places, sums = np.empty((2, max(counts))), np.empty((2, max(counts)), np.complex128)
    coarse, power = room(2, points // WIDTH + TAPS - 1), room(2, points)
    crests = np.empty((2, 2, points // 2))
    for design in range(len(lobes)):
        _split(x, y, weights, design, columns, places, sums)
        a, a_bound = _line(
            terms[0], places[0, : counts[0]], sums[0], mirrored, none, power[0], step
        )
        b, b_bound = _line(
            terms[1], places[1, : counts[1]], sums[1], mirrored, none, power[1], step
        )
        starts = (
            _survey(a, coarse, caps[0], to_nulls, a_bound, crests[0]),
            _survey(b, coarse, caps[1], to_nulls, b_bound, crests[1]),
        )
        side = 0.0
        for i in range(1, int(crests[0, 0, 0]) + 1):
            for j in range(1, int(crests[1, 0, 0]) + 1):
                u, v = crests[0, 0, i], crests[1, 0, j]
                if (u >= starts[0] or v >= starts[1]) and u * u + v * v <= 1 + 1e-12:
                    side = max(side, crests[0, 1, i] * crests[1, 1, j])
        side = _along_edge(a, b, starts, edge, side)
        look, depth = (
            crests[0, 1, 1],
            side / (a_bound * b_bound) ** 2,
        )  # each line holds the look's power
        lobes[design, LOOK], lobes[design, SIDE] = look, side / look if depth > NOISE else 0.0
        lobes[design, DEPTH] = depth if look > 0 else 1.0
        least = min(least, lobes[design, DEPTH])
    return least
