"""The coarse sums of pattern.py in n log n time, for large arrays: a non-uniform FFT.

Each term is spread over the nearest rows of an even grid of frequencies, by a smooth bump. An FFT
sums the grid, and dividing by the bump's own transform leaves the sum of the terms. A row has a
lane for each point of a block, so the eight transforms are done at once.
"""

import functools
import math

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna._kernels.clamp import clamped
from arrayswarm.antenna._kernels.linear.pattern import LEAD, curve
from arrayswarm.antenna._kernels.simd import (
    WIDTH,
    Vector,
    aligned_zeros,
    fma,
    load,
    maximum,
    rint,
    sqrt,
    store,
    transpose,
)
from arrayswarm.antenna._kernels.simd_math import exponential, phasor
from arrayswarm.antenna._kernels.sums import IMAGINARY, REAL, X, rotated
from arrayswarm.jit import helper, inlined, kernel

_REACH = WIDTH  # rows, on each side of a term
_ROWS_PER_BLOCK = 1.5  # at least
_STEEPNESS = 32.5  # of the bump; with these three, the sums err by 1e-11 of the weights' sum
_REAL, _IMAGINARY = 0, WIDTH  # where a row of the grid holds them
# The rows of `work`: the bumps of eight terms, a column each; their values over the middle block, a
# row each; and the row of the grid at which each bump begins.
_REALS, _IMAGINARIES = 2 * _REACH, 2 * _REACH + WIDTH
_FIRST_ROW = _IMAGINARIES + WIDTH
_WORK_ROWS = _FIRST_ROW + 1


def sum_by_fft(
    x: Floats, weights: Complexes, mirrored: bool, origin: float, step: float, count: int
) -> Floats:
    """Return `count` or more coarse sums: a row for the real part, and one for the imaginary."""
    blocks = math.ceil(count / WIDTH)
    middle = origin + (blocks // 2 * WIDTH - LEAD) * WIDTH * step
    return _sum(x, weights, mirrored, middle, WIDTH * step, *_tables(blocks))


@functools.lru_cache(maxsize=8)
def _tables(blocks: int) -> tuple[Complexes, Integers, Floats]:
    """Return the roots of unity, and for each block the row that will hold it and its factor."""
    bits = math.ceil(math.log2(max(_ROWS_PER_BLOCK * blocks, 2 * _REACH)))
    size = 2**bits
    offsets = np.arange(blocks) - blocks // 2
    reversed_bits = sum((offsets >> bit & 1) << (bits - 1 - bit) for bit in range(bits))
    distances = np.arange(-_REACH, _REACH, 0.5)
    bump = np.exp(_STEEPNESS * (np.sqrt(1 - (distances / _REACH) ** 2) - 1))
    transform = np.cos(2 * np.pi / size * np.outer(offsets, distances)) @ bump / 2
    return np.exp(2j * np.pi * np.arange(size) / size), np.array(reversed_bits), 1 / transform


@kernel
def _sum(
    x: Floats,
    weights: Complexes,
    mirrored: bool,
    middle: float,
    step: float,
    roots: Complexes,
    rows: Integers,
    factors: Floats,
) -> Floats:
    """`middle` is the first point of the middle block, and `step` leads to the next point."""
    halved = mirrored and len(x) % 2 == 0  # if the weights are real, only the real part is read
    for n in range(len(x)):
        halved &= weights[n].imag == 0
    first, copies = (len(x) // 2, 2.0) if halved else (0, 1.0)
    terms = aligned_zeros(4, len(x) - first)
    for n in range(len(x) - first):
        weight = weights[first + n]
        terms[X, n] = x[first + n]
        terms[REAL, n], terms[IMAGINARY, n] = copies * weight.real, copies * weight.imag
    grid, work = aligned_zeros(len(roots), 2 * WIDTH), aligned_zeros(_WORK_ROWS, WIDTH)
    for n in range(0, terms.shape[1], WIDTH):
        _prepare(terms, n, middle, step, len(grid), work)
        _spread(work, grid)
    _transform(grid, roots)
    sums = np.empty((2, len(rows) * WIDTH))
    for block in range(len(rows)):
        store(sums, (0, block * WIDTH), load(grid, (rows[block], _REAL)) * factors[block])
        store(sums, (1, block * WIDTH), load(grid, (rows[block], _IMAGINARY)) * factors[block])
    return sums


@inlined
def _bump(distance: Vector) -> Vector:
    share = distance * (1 / _REACH)
    return exponential((sqrt(maximum(1.0 - share * share, 0.0)) - 1.0) * _STEEPNESS)


@inlined
def _prepare(terms: Floats, n: int, middle: float, step: float, size: int, work: Floats) -> None:
    """Fill `work` for the eight terms from n on."""
    x = load(terms, (X, n))
    turns = x * (step * WIDTH)  # from one block to the next
    place = (turns - rint(turns)) * size
    first = rint(place + (0.5 - _REACH))
    store(work, (_FIRST_ROW, 0), first)
    for k in range(2 * _REACH):
        store(work, (k, 0), _bump(first - place + k))
    scale = curve(x * step)
    a, b = rotated(load(terms, (REAL, n)) * scale, load(terms, (IMAGINARY, n)) * scale, x * middle)
    cos, sin = phasor(x * step)
    for point in range(WIDTH):
        store(work, (_REALS + point, 0), a)
        store(work, (_IMAGINARIES + point, 0), b)
        a, b = a * cos - b * sin, fma(a, sin, b * cos)
    transpose(work, (_REALS, 0))
    transpose(work, (_IMAGINARIES, 0))


@inlined
def _spread(work: Floats, grid: Floats) -> None:
    """Add those terms to the grid, whose last row is followed by its first."""
    size = len(grid)
    for n in range(WIDTH):
        a, b = load(work, (_REALS + n, 0)), load(work, (_IMAGINARIES + n, 0))
        first = int(clamped(work[_FIRST_ROW, n], -size, size))
        for k in range(2 * _REACH):
            row, share = (first + k) & (size - 1), work[k, n]
            store(grid, (row, _REAL), fma(a, share, load(grid, (row, _REAL))))
            store(grid, (row, _IMAGINARY), fma(b, share, load(grid, (row, _IMAGINARY))))


@helper
def _transform(grid: Floats, roots: Complexes) -> None:
    """A radix-2 FFT down the rows, in place. It leaves them in the order of their reversed bits."""
    half, stride = len(grid) // 2, 1
    while half:
        for first in range(0, len(grid), 2 * half):
            for k in range(half):
                low, high, root = first + k, first + k + half, roots[k * stride]
                a, b = load(grid, (low, _REAL)), load(grid, (low, _IMAGINARY))
                c, d = load(grid, (high, _REAL)), load(grid, (high, _IMAGINARY))
                store(grid, (low, _REAL), a + c)
                store(grid, (low, _IMAGINARY), b + d)
                store(grid, (high, _REAL), fma(a - c, root.real, (d - b) * root.imag))
                store(grid, (high, _IMAGINARY), fma(a - c, root.imag, (b - d) * root.real))
        half, stride = half // 2, stride * 2
