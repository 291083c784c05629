"""The highest sidelobe of a batch of planar designs, over the whole visible hemisphere."""

import math
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats, Records
from arrayswarm.antenna._kernels.finder import LobeFinder
from arrayswarm.antenna._kernels.peak_list import clear
from arrayswarm.antenna._kernels.planar.pattern import (
    BOX,
    ELLIPSE,
    HORIZON,
    NEAR_HORIZON,
    PlanarPattern,
    power_at,
)
from arrayswarm.antenna._kernels.planar.peaks import find_peaks, follow_boundary
from arrayswarm.antenna._kernels.planar.uv_grid import TILE, UVGrid, blank_main_lobe, sample
from arrayswarm.antenna._kernels.simd import WIDTH, aligned_zeros, padded
from arrayswarm.antenna._kernels.sums import load_terms, without_zeros
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.lobes import resolved
from arrayswarm.jit import kernel

_POINTS_PER_LOBE = 6
_SMALLEST = 2  # wavelengths; no grid is sized for less
_LARGE = 20  # wavelengths; from here on a denser first grid costs too much


class PlaneSettings(NamedTuple):
    """A grid in (u, v), as offsets from the look direction, and how to read it."""

    points: int
    origin: tuple[float, float]
    pitch: tuple[float, float]
    step: float  # a distance over which the pattern changes little, in any direction
    look: tuple[float, float]
    box: bool  # the main lobe is a box, and otherwise an ellipse
    to_nulls: bool  # whatever lies before the first minimum of its ray is main lobe too
    images: int  # the grid covers all, half or a quarter of the plane; the rest is its images
    thinned: bool  # many weights are 0, so it pays to leave those elements out


class PlaneFinder(LobeFinder):
    """Visible space less a main lobe. Its `arrays` are x, y, the weights and the main lobes."""

    finer, finest, most_points = 3, 9, 900_000

    def __init__(self, model: PatternModel) -> None:
        super().__init__(min(model.density, 2 if model.diameter < _LARGE else 1))
        self._model = model

    def grid(self, density: int) -> tuple[PlaneSettings, Floats]:
        model = self._model
        du, dv, step = (
            1 / (density * _POINTS_PER_LOBE * max(float(side) + model.element.size, _SMALLEST))
            for side in (*model.size, model.diameter)
        )
        images = 4 if model.folded and model.both_axes else 2 if model.folded else 1
        low = -3 * du if images == 4 else -1 - du, -3 * dv if model.folded else -1 - dv
        columns = math.ceil(1 / du) + 5 if images == 4 else math.ceil(2 / du) + 3
        u = low[0] + du * np.arange(padded(columns))
        v = low[1] + dv * np.arange(math.ceil((1 - low[1]) / dv) + 2)[:, None]
        gains = np.where(u**2 + v**2 <= 1, model.element.power(u, v), 0.0)
        return PlaneSettings(
            points=gains.size,
            origin=(low[0] - model.look[0], low[1] - model.look[1]),
            pitch=(du, dv),
            step=step,
            look=model.look,
            box=model.separable,
            to_nulls=model.ends_on_each_ray,
            images=images,
            thinned=model.thinned,
        ), gains

    def fill(self, grid: Any, lobes: Records, arrays: Any, wanted: int, peaks: Floats) -> float:
        return _find_lobes(*arrays, *grid, *self._model.element.table, lobes, peaks)


@kernel
def _find_lobes(
    x: Floats,
    y: Floats,
    weights: Complexes,
    main_lobes: Floats,
    settings: PlaneSettings,
    gains: Floats,
    theta: Floats,
    phi: Floats,
    fields: Floats,
    lobes: Records,
    peaks: Floats,
) -> float:
    count, shape, least = x.shape[1], BOX if settings.box else ELLIPSE, np.inf
    every, spare = aligned_zeros(4, count), aligned_zeros(4, count).ravel()
    left = aligned_zeros(2 * count, TILE).reshape(count, 2, TILE).transpose(0, 2, 1)
    right = aligned_zeros(2 * count, TILE).reshape(TILE // WIDTH, count, 2, WIDTH)
    factor = aligned_zeros(len(gains), gains.shape[1])
    framed = aligned_zeros(len(gains) + 2, gains.shape[1])
    grid = UVGrid(settings.origin, settings.pitch, factor, framed)
    for design, found in enumerate(lobes):
        bound = load_terms(every, x, y, weights, design)
        terms, used = without_zeros(every, spare) if settings.thinned else (every, count)
        u_low, u_high, v_low, v_high = main_lobes[design % len(main_lobes)]
        pattern = PlanarPattern(
            terms=terms,
            theta=theta,
            phi=phi,
            fields=fields,
            look=settings.look,
            step=settings.step,
            shape=shape,
            lobe=(u_low, u_high, v_low, v_high),
            to_nulls=settings.to_nulls,
        )
        sample(terms, used, left, right, grid)
        top = blank_main_lobe(pattern, grid, gains)
        clear(peaks)
        sidelobe = find_peaks(pattern, grid, 0.0 if settings.to_nulls else top, peaks)
        for curve, exists in (
            (HORIZON, True),
            (shape, u_high > u_low),
            (NEAR_HORIZON, len(theta) > 0),
        ):
            if exists:
                sidelobe = follow_boundary(pattern, grid, curve, settings.images, sidelobe, peaks)
        found.peak = np.nan
        found.look = power_at(pattern, 0.0, 0.0)
        found.sidelobe = resolved(sidelobe, found.look, bound**2)
        found.depth = sidelobe / bound**2 if bound else 1.0
        least = min(least, found.depth)
    return least
