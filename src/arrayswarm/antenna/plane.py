"""The highest sidelobe of a batch of planar designs, over the whole visible hemisphere."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arrayswarm.antenna.directions import Batch
from arrayswarm.antenna.element import Element
from arrayswarm.antenna.lanes import (
    WIDTH,
    at_least,
    fma,
    largest,
    load,
    maximum,
    padded,
    room,
    splat,
    store,
)
from arrayswarm.antenna.lobes import LOWEST_BIT, note
from arrayswarm.antenna.scanner import DEPTH, LOOK, NO_LIST, NOISE, SIDE, Grid, Scanner
from arrayswarm.antenna.series import RAMP
from arrayswarm.antenna.summits import (
    BOX,
    ELLIPSE,
    RIM,
    VERGE,
    Sheet,
    allowed,
    along,
    climb,
    crest_along,
    gain_at,
    in_main_lobe,
    last_allowed,
    past_a_minimum,
    power_at,
)
from arrayswarm.antenna.sums import IMAGINARY, REAL, X, Y, load_terms, product_power, turned
from arrayswarm.arrays import Complexes, Floats
from arrayswarm.jit import helper, inlined, kernel

_POINTS_PER_LOBE = 6
_TILE = 128  # the grid is summed in squares this wide, which bounds the memory
_NEAR = 0.5  # no sample lies further below its crest than this share of the power
_RIDGE = 0.93  # and no ridge is further above its estimate
_OBLONG = 0.17  # a ridge's Hessian has a determinant below this share of its trace squared
_LISTED = 0.05  # crests are listed down to this share of the highest


@dataclass(frozen=True, eq=False)
class Plane(Scanner):
    """Visible space less a main lobe about the look direction.

    Each design's main lobe is given as its least and largest u, then v. It is a `box`, or else an
    ellipse; with `to_nulls`, whatever lies before the first minimum of its ray belongs to it too.
    """

    size: tuple[float, float]  # no design is larger along x and y
    diameter: float  # or in any direction
    look: tuple[float, float]
    element: Element
    box: bool = False
    to_nulls: bool = False
    even: bool = False  # every array factor's power is the same at opposite places

    _FINER, _FINEST, _MOST_POINTS = 3, 9, 900_000

    def scan(self, batch: Batch, main_lobes: Floats) -> Floats:
        return self._resolve((*batch, main_lobes), 0, NO_LIST)

    def crests(self, batch: Batch, main_lobe: Floats) -> tuple[Floats, Floats, Floats]:
        """One design's scan, and the u and v of its higher local maxima."""
        crests = np.zeros(int(256 * (self.size[0] + 2) * (self.size[1] + 2)) + 1)
        lobes = self._resolve((*batch, main_lobe), 0, crests)[0]
        places = crests[1 : int(crests[0]) + 1].view(complex)
        places = places[np.unique((places * self.diameter).round(2), return_index=True)[1]]
        return lobes, places.real.copy(), places.imag.copy()

    @cached_property
    def folded(self) -> bool:
        return self.even and self.element.even and not any(self.look)

    def _grid(self, density: int) -> Grid:
        steps = [1 / (density * _POINTS_PER_LOBE * max(side, 2)) for side in self.size]
        low = -1 - steps[0], -3 * steps[1] if self.folded else -1 - steps[1]
        u = low[0] + steps[0] * np.arange(padded(math.ceil(2 / steps[0]) + 3))
        v = low[1] + steps[1] * np.arange(math.ceil((1 - low[1]) / steps[1]) + 2)[:, None]
        gains = np.where(u**2 + v**2 <= 1, self.element.power(u, v), 0.0)
        origin = np.subtract(low, self.look)
        step = 1 / (density * _POINTS_PER_LOBE * max(self.diameter, 2))
        rules = self.box, self.to_nulls, self.folded
        return np.array([gains.size, *origin, *steps, step, *self.look, *rules]), gains

    def _fill(
        self,
        grid: Grid,
        lobes: Floats,
        x: Floats,
        y: Floats,
        weights: Complexes,
        main_lobes: Floats,
        wanted: int,
        crests: Floats,
    ) -> float:
        return _scan(x, y, weights, main_lobes, *grid, *self.element.table, lobes, crests)


@helper
def _sample(
    terms: Floats, count: int, frame: Floats, left: Floats, right: Floats, power: Floats
) -> None:
    """The power on the grid as a matrix product, in which elements of one row share a term."""
    u0, v0, du, dv = frame[1], frame[2], frame[3], frame[4]
    for column in range(0, power.shape[1], _TILE):
        blocks, term = min(_TILE, power.shape[1] - column) // WIDTH, -1
        for n in range(count):
            fresh = n == 0 or terms[Y, n] != terms[Y, n - 1]
            term += fresh
            turns = fma(load(RAMP, 0) + column, du, u0) * terms[X, n]
            a, b = turned(splat(terms[REAL, n]), splat(terms[IMAGINARY, n]), turns)
            cos, sin = turned(splat(1.0), splat(0.0), splat(WIDTH * du * terms[X, n]))
            for block in range(blocks):
                real, imaginary = (block, term, 0, 0), (block, term, 1, 0)
                store(right, real, a if fresh else a + load(right, real))
                store(right, imaginary, b if fresh else b + load(right, imaginary))
                a, b = a * cos - b * sin, fma(a, sin, b * cos)
        for first in range(0, len(power), _TILE):
            rows, term = min(_TILE, len(power) - first), 0
            for n in range(count):
                if n == 0 or terms[Y, n] != terms[Y, n - 1]:
                    for k in range(0, rows, WIDTH):
                        turns = fma(load(RAMP, 0) + (first + k), dv, v0) * terms[Y, n]
                        a, b = turned(splat(1.0), splat(0.0), turns)
                        store(left, (term, k, 0), a)
                        store(left, (term, k, 1), b)
                    term += 1
            tile = power[first : first + rows, column : column + blocks * WIDTH]
            product_power(left[:term], right, tile)


@helper
def _mask(sheet: Sheet, frame: Floats, factor: Floats, gains: Floats, power: Floats) -> float:
    """Apply the element, blank what is no sidelobe, and return the highest sample left."""
    top = splat(0.0)
    first = max(int((sheet.lobe[0] - frame[1]) / frame[3]), 0)
    last = min(int((sheet.lobe[1] - frame[1]) / frame[3]) + 1, power.shape[1])
    for r in range(len(power)):
        for c in range(0, power.shape[1], WIDTH):
            store(power, (r, c), load(factor, (r, c)) * load(gains, (r, c)))
        v = frame[2] + r * frame[4]
        for c in range(first, last if sheet.lobe[2] < v < sheet.lobe[3] else first):
            if in_main_lobe(sheet, frame[1] + c * frame[3], v):
                power[r, c] = 0
        row = splat(0.0)
        for c in range(0, power.shape[1], WIDTH):
            row = maximum(row, load(power, (r, c)))
        top = maximum(top, row)
    return largest(top)


@inlined
def _roughly(sheet: Sheet, frame: Floats, factor: Floats, u: float, v: float) -> float:
    """About the most that the power can be, from the four samples around."""
    r, c = int((v - frame[2]) / frame[4]), int((u - frame[1]) / frame[3])
    if not (0 <= r < len(factor) - 1 and 0 <= c < factor.shape[1] - 1):
        return np.inf
    top = max(factor[r, c], factor[r, c + 1], factor[r + 1, c], factor[r + 1, c + 1])
    return top * gain_at(sheet, u, v)


@helper
def _weigh(
    sheet: Sheet, to_nulls: bool, crest: tuple[float, float, float], best: float, crests: Floats
) -> float:
    """The higher of a crest and `best`, if the crest is a sidelobe."""
    u, v, value = crest
    wanted = value > best * (_LISTED if len(crests) > 1 else 1.0)
    if not (wanted and allowed(sheet, u, v)) or (to_nulls and not past_a_minimum(sheet, u, v)):
        return best
    note(crests, u)
    note(crests, v)
    return max(best, value)


@helper
def _ridge_top(factor: Floats, r: int, c: int) -> float:
    """If a sample lies on a ridge, the ridge's power beside it as a multiple of its own; else 0."""
    mid = math.sqrt(factor[r, c])
    west, east = math.sqrt(factor[r, c - 1]), math.sqrt(factor[r, c + 1])
    south, north = math.sqrt(factor[r - 1, c]), math.sqrt(factor[r + 1, c])
    across, upward = 2 * mid - west - east, 2 * mid - south - north
    twist = math.sqrt(factor[r + 1, c + 1]) - math.sqrt(factor[r + 1, c - 1])
    twist += math.sqrt(factor[r - 1, c - 1]) - math.sqrt(factor[r - 1, c + 1])
    if across * upward - twist**2 / 16 > _OBLONG * (across + upward) ** 2:
        return 0.0
    slope, bend = (east - west, across) if across > upward else (north - south, upward)
    return (1 + slope**2 / (8 * bend * mid)) ** 2 if abs(slope) <= bend > 1e-9 * mid else 0.0


@helper
def _search(
    sheet: Sheet,
    to_nulls: bool,
    frame: Floats,
    factor: Floats,
    power: Floats,
    best: float,
    crests: Floats,
) -> float:
    """Climb from each high local maximum of the grid, and from each high sample of a ridge.

    Along a ridge the samples rise and fall with their distance from its top, so its true crests
    need not show as maxima of the grid.
    """
    share, tolerance = (_LISTED, 1e-8) if len(crests) > 1 else (_NEAR, 1e-4)
    for r in range(1, len(power) - 1):
        for block in range(0, power.shape[1], WIDTH):
            here, least = load(power, (r, block)), splat(share * best + 1e-300)
            if not at_least(here, least):
                continue
            across = maximum(load(power, (r, block - 1)), load(power, (r, block + 1)))
            upward = maximum(load(power, (r - 1, block)), load(power, (r + 1, block)))
            around = maximum(across, upward)
            for i in (r - 1, r + 1):
                around = maximum(
                    around, maximum(load(power, (i, block - 1)), load(power, (i, block + 1)))
                )
            summits = at_least(here, maximum(around, least))
            tops = at_least(here, maximum(across, least)) | at_least(here, maximum(upward, least))
            while tops:
                lane = LOWEST_BIT[tops]
                c, summit, tops = block + lane, summits >> lane & 1, tops & (tops - 1)
                level = power[r, c]
                if min(power[r, c - 1], power[r - 1, c]) > level * (1 - 1e-9) and summit:
                    continue  # flat
                if summit or (
                    level > 0.7 * best and level * _ridge_top(factor, r, c) > _RIDGE * best
                ):
                    u, v = frame[1] + c * frame[3], frame[2] + r * frame[4]
                    leash = np.inf if summit else 1.25 * max(frame[3], frame[4])
                    best = _weigh(
                        sheet, to_nulls, climb(sheet, u, v, tolerance, leash), best, crests
                    )
    return best


@helper
def _trace(
    sheet: Sheet,
    to_nulls: bool,
    curve: int,
    frame: Floats,
    factor: Floats,
    best: float,
    crests: Floats,
) -> float:
    """Follow a boundary, weighing its crests and the points where another one cuts it."""
    left, right, bottom, top = sheet.lobe
    lengths = (
        2 * math.pi,
        2 * math.pi * max(right, top),
        4 * max(right - left, top - bottom),
        2 * math.pi,
    )
    count, folded = 4 * int(lengths[curve] / sheet.step / 4 + 4), frame[-1]
    share = _LISTED if len(crests) > 1 else _NEAR
    before, now, was_allowed, stride = np.inf, np.inf, False, 1 / count
    for k in range(-1, (count // 2 if folded else count) + 2):
        at = (k - 1) * stride
        u, v = along(sheet, curve, at + stride)
        after, is_allowed = _roughly(sheet, frame, factor, u, v), allowed(sheet, u, v)
        if after > share * best or now > share * best:
            after = power_at(sheet, u, v)
        if k > 0 and before <= now >= after and now > share * best:
            before_u, before_v = along(sheet, curve, at - stride)
            bracket = at - stride, at, at + stride, power_at(sheet, before_u, before_v), now, after
            crest = crest_along(sheet, curve, bracket)
            if curve == VERGE and allowed(sheet, crest[0], crest[1]):
                crest = climb(sheet, crest[0], crest[1], 1e-6, np.inf)
            best = _weigh(sheet, to_nulls, crest, best, crests)
        if k >= 0 and is_allowed != was_allowed:
            inside, outside = (at, at + stride) if was_allowed else (at + stride, at)
            u, v = last_allowed(sheet, curve, inside, outside)
            best = _weigh(sheet, to_nulls, (u, v, power_at(sheet, u, v)), best, crests)
        before, now, was_allowed = now, after, is_allowed
    return best


@kernel
def _scan(
    x: Floats,
    y: Floats,
    weights: Complexes,
    main_lobes: Floats,
    frame: Floats,
    gains: Floats,
    theta: Floats,
    phi: Floats,
    fields: Floats,
    lobes: Floats,
    crests: Floats,
) -> float:
    step, look_u, look_v, box, to_nulls = frame[5:10]
    count, shape, least = x.shape[1], BOX if box else ELLIPSE, np.inf
    terms = room(4, count)
    left = room(2 * count, _TILE).reshape(count, 2, _TILE).transpose(0, 2, 1)
    right = room(2 * count, _TILE).reshape(_TILE // WIDTH, count, 2, WIDTH)
    factor = room(len(gains), gains.shape[1])
    power = room(len(gains) + 2, gains.shape[1])[1:-1]  # loads reach one sample further
    for design in range(len(lobes)):
        bound = load_terms(terms, x, y, weights, design)
        a, b, c, d = main_lobes[design % len(main_lobes)]
        sheet = Sheet(terms, theta, phi, fields, (look_u, look_v), step, shape, (a, b, c, d))
        _sample(terms, count, frame, left, right, factor)
        top = _mask(sheet, frame, factor, gains, power)
        crests[0] = 0
        side = _search(sheet, to_nulls > 0, frame, factor, power, 0.0 if to_nulls else top, crests)
        for curve in (RIM, shape, VERGE):
            if curve == RIM or (len(theta) > 0 if curve == VERGE else b > a):
                side = _trace(sheet, to_nulls > 0, curve, frame, factor, side, crests)
        lobes[design, LOOK] = power_at(sheet, 0.0, 0.0)
        lobes[design, SIDE] = side if side > NOISE * bound**2 else 0.0
        lobes[design, DEPTH] = side / bound**2 if bound else 1.0
        least = min(least, lobes[design, DEPTH])
    return least
