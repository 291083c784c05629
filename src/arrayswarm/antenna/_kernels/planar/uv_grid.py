"""A planar array's power on a grid in (u, v), and what the grid tells of its surroundings."""

import math
from typing import NamedTuple

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna._kernels.clamp import clamped
from arrayswarm.antenna._kernels.planar.pattern import (
    PlanarPattern,
    gain_at,
    in_main_lobe,
)
from arrayswarm.antenna._kernels.simd import (
    WIDTH,
    fma,
    load,
    max_lane,
    maximum,
    splat,
    store,
)
from arrayswarm.antenna._kernels.simd_math import RAMP
from arrayswarm.antenna._kernels.sums import IMAGINARY, REAL, X, Y, product_power, rotated
from arrayswarm.jit import helper, inlined

TILE = 128  # the grid is summed in squares this wide, which bounds the memory
_OBLONG = 0.17  # a ridge's Hessian has a determinant below this share of its trace squared


class UVGrid(NamedTuple):
    """Rows run along u. Places are offsets from the look direction."""

    origin: tuple[float, float]
    pitch: tuple[float, float]
    factor: Floats  # the array factor's power
    # The pattern's power, and 0 where there can be no sidelobe. It has one more row of zeros at
    # each end, because a load beside the first or last column reaches into the next row.
    framed: Floats


@helper
def sample(terms: Floats, count: int, left: Floats, right: Floats, grid: UVGrid) -> None:
    """Fill the grid's factor by a matrix product, in which elements of one row share a term."""
    (u0, v0), (du, dv), power = grid.origin, grid.pitch, grid.factor
    for column in range(0, power.shape[1], TILE):
        blocks, term = min(TILE, power.shape[1] - column) // WIDTH, -1
        for n in range(count):
            fresh = n == 0 or terms[Y, n] != terms[Y, n - 1]
            term += fresh
            turns = fma(load(RAMP, 0) + column, du, u0) * terms[X, n]
            a, b = rotated(splat(terms[REAL, n]), splat(terms[IMAGINARY, n]), turns)
            cos, sin = rotated(splat(1.0), splat(0.0), splat(WIDTH * du * terms[X, n]))
            for block in range(blocks):
                real, imaginary = (block, term, 0, 0), (block, term, 1, 0)
                store(right, real, a if fresh else a + load(right, real))
                store(right, imaginary, b if fresh else b + load(right, imaginary))
                a, b = a * cos - b * sin, fma(a, sin, b * cos)
        for first in range(0, len(power), TILE):
            rows, term = min(TILE, len(power) - first), 0
            for n in range(count):
                if n == 0 or terms[Y, n] != terms[Y, n - 1]:
                    for k in range(0, rows, WIDTH):
                        turns = fma(load(RAMP, 0) + (first + k), dv, v0) * terms[Y, n]
                        a, b = rotated(splat(1.0), splat(0.0), turns)
                        store(left, (term, k, 0), a)
                        store(left, (term, k, 1), b)
                    term += 1
            tile = power[first : first + rows, column : column + blocks * WIDTH]
            product_power(left[:term], right, tile)


@helper
def blank_main_lobe(pattern: PlanarPattern, grid: UVGrid, gains: Floats) -> float:
    """Apply the element, blank what is no sidelobe, and return the highest sample left."""
    (u0, v0), (du, dv), factor, framed = grid
    power = framed[1:-1]
    top = splat(0.0)
    first = int(clamped((pattern.lobe[0] - u0) / du, 0, power.shape[1]))
    last = int(clamped((pattern.lobe[1] - u0) / du, 0, power.shape[1] - 1)) + 1
    for r in range(len(power)):
        for c in range(0, power.shape[1], WIDTH):
            store(power, (r, c), load(factor, (r, c)) * load(gains, (r, c)))
        v = v0 + r * dv
        for c in range(first, last if pattern.lobe[2] < v < pattern.lobe[3] else first):
            if in_main_lobe(pattern, u0 + c * du, v):
                power[r, c] = 0
        row = splat(0.0)
        for c in range(0, power.shape[1], WIDTH):
            row = maximum(row, load(power, (r, c)))
        top = maximum(top, row)
    return max_lane(top)


@inlined
def power_bound(pattern: PlanarPattern, grid: UVGrid, u: float, v: float) -> float:
    """About the most that the power can be, from the four samples around."""
    (u0, v0), (du, dv), factor, _ = grid
    row, column = (v - v0) / dv, (u - u0) / du
    if not (-1 < row < len(factor) - 1 and -1 < column < factor.shape[1] - 1):
        return np.inf
    r, c = int(row), int(column)
    top = max(factor[r, c], factor[r, c + 1], factor[r + 1, c], factor[r + 1, c + 1])
    return top * gain_at(pattern, u, v)


@helper
def ridge_top(factor: Floats, r: int, c: int) -> float:
    """If a sample lies on a ridge, the ridge's power beside it as a multiple of its own; else 0."""
    mid = math.sqrt(factor[r, c])
    west, east = math.sqrt(factor[r, c - 1]), math.sqrt(factor[r, c + 1])
    south, north = math.sqrt(factor[r - 1, c]), math.sqrt(factor[r + 1, c])
    across, upward = 2 * mid - west - east, 2 * mid - south - north
    twist = math.sqrt(factor[r + 1, c + 1]) - math.sqrt(factor[r + 1, c - 1])
    twist += math.sqrt(factor[r - 1, c - 1]) - math.sqrt(factor[r - 1, c + 1])
    if across * upward - twist**2 / 16 > _OBLONG * (across + upward) ** 2:
        return 0.0
    slope, curvature = (east - west, across) if across > upward else (north - south, upward)
    return (
        (1 + slope**2 / (8 * curvature * mid)) ** 2 if abs(slope) <= curvature > 1e-9 * mid else 0.0
    )
