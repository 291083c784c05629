"""The highest sidelobe of a batch of planar designs, over the whole visible hemisphere."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arrayswarm.antenna.directions import Batch
from arrayswarm.antenna.element import Element
from arrayswarm.antenna.hunt import search, trace
from arrayswarm.antenna.lanes import (
    WIDTH,
    padded,
    room,
)
from arrayswarm.antenna.raster import TILE, Raster, mask, sample
from arrayswarm.antenna.scanner import DEPTH, LOOK, NO_LIST, NOISE, SIDE, Grid, Scanner
from arrayswarm.antenna.summits import (
    BOX,
    ELLIPSE,
    RIM,
    VERGE,
    Sheet,
    power_at,
)
from arrayswarm.antenna.sums import load_terms
from arrayswarm.arrays import Complexes, Floats
from arrayswarm.jit import kernel

_POINTS_PER_LOBE = 6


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

    def crests(self, batch: Batch, main_lobe: Floats) -> tuple[Floats, Floats]:
        """The u and v of one design's higher local maxima."""
        crests = np.zeros(int(256 * (self.size[0] + 2) * (self.size[1] + 2)) + 1)
        self._resolve((*batch, main_lobe), 0, crests)
        places = crests[1 : int(crests[0]) + 1].view(complex)
        places = places[np.unique((places * self.diameter).round(2), return_index=True)[1]]
        return places.real.copy(), places.imag.copy()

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
    _, u0, v0, du, dv, step, look_u, look_v, box, to_nulls, folded = frame
    count, shape, least = x.shape[1], BOX if box else ELLIPSE, np.inf
    terms = room(4, count)
    left = room(2 * count, TILE).reshape(count, 2, TILE).transpose(0, 2, 1)
    right = room(2 * count, TILE).reshape(TILE // WIDTH, count, 2, WIDTH)
    factor = room(len(gains), gains.shape[1])
    power = room(len(gains) + 2, gains.shape[1])[1:-1]  # loads reach one sample further
    raster, look = Raster((u0, v0), (du, dv), factor, power), (look_u, look_v)
    for design in range(len(lobes)):
        bound = load_terms(terms, x, y, weights, design)
        a, b, c, d = main_lobes[design % len(main_lobes)]
        sheet = Sheet(terms, theta, phi, fields, look, step, shape, (a, b, c, d), to_nulls > 0)
        sample(terms, count, left, right, raster)
        top = mask(sheet, raster, gains)
        crests[0] = 0
        side = search(sheet, raster, 0.0 if to_nulls else top, crests)
        for curve in (RIM, shape, VERGE):
            if curve == RIM or (len(theta) > 0 if curve == VERGE else b > a):
                side = trace(sheet, raster, curve, folded > 0, side, crests)
        lobes[design, LOOK] = power_at(sheet, 0.0, 0.0)
        lobes[design, SIDE] = side if side > NOISE * bound**2 else 0.0
        lobes[design, DEPTH] = side / bound**2 if bound else 1.0
        least = min(least, lobes[design, DEPTH])
    return least
