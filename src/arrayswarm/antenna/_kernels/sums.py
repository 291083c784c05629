"""The array factor at given directions: direct sums, their derivatives, and a matrix product."""

import math

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna._kernels.simd import (
    WIDTH,
    Vector,
    aligned_zeros,
    fma,
    load,
    splat,
    store,
    sum_lanes,
)
from arrayswarm.antenna._kernels.simd_math import phasor
from arrayswarm.jit import allocating, helper, inlined, kernel

X, Y, REAL, IMAGINARY = range(4)  # the rows of `terms`


@helper
def load_terms(terms: Floats, x: Floats, y: Floats, weights: Complexes, design: int) -> float:
    """Fill in one design of a batch, and return a bound on its array factor's size."""
    bound, i, j, k = 0.0, design % len(x), design % len(y), design % len(weights)
    for n in range(x.shape[1]):
        weight = weights[k, n]
        terms[X, n], terms[Y, n] = x[i, n], y[j, n]
        terms[REAL, n], terms[IMAGINARY, n] = weight.real, weight.imag
        bound += abs(weight.real) + abs(weight.imag)
    return bound


@allocating
def without_zeros(terms: Floats, spare: Floats) -> tuple[Floats, int]:
    """The terms whose weight is not 0, in the memory of `spare`; and how many they are."""
    count = 0
    for n in range(terms.shape[1]):
        count += terms[REAL, n] != 0 or terms[IMAGINARY, n] != 0
    width = -(-count // WIDTH) * WIDTH
    kept, k = spare[: 4 * width].reshape(4, width), 0
    kept[:, max(width - WIDTH, 0) :] = 0
    for n in range(terms.shape[1]):
        if terms[REAL, n] != 0 or terms[IMAGINARY, n] != 0:
            for part in range(4):
                kept[part, k] = terms[part, n]
            k += 1
    return kept, count


@inlined
def rotated(real: Vector, imaginary: Vector, turns: Vector) -> tuple[Vector, Vector]:
    """(real + j imaginary) exp(j 2 pi turns)."""
    cos, sin = phasor(turns)
    return real * cos - imaginary * sin, fma(real, sin, imaginary * cos)


@inlined
def contributions(terms: Floats, n: int, u: float, v: float) -> tuple[Vector, Vector]:
    """What the eight elements from n on add to the array factor."""
    turns = fma(load(terms, (X, n)), u, load(terms, (Y, n)) * v)
    return rotated(load(terms, (REAL, n)), load(terms, (IMAGINARY, n)), turns)


@helper
def factor_at(terms: Floats, u: float, v: float) -> complex:
    real, imaginary = splat(0.0), splat(0.0)
    for n in range(0, terms.shape[1], WIDTH):
        a, b = contributions(terms, n, u, v)
        real, imaginary = real + a, imaginary + b
    return complex(sum_lanes(real), sum_lanes(imaginary))


@kernel
def factor_of_rows(
    x: Floats, y: Floats, weights: Complexes, rows: Integers, u: Floats, v: Floats
) -> Complexes:
    """The array factor of design rows[k] in direction k."""
    terms, factor = aligned_zeros(4, x.shape[1]), np.empty(len(u), np.complex128)
    for k, design in enumerate(rows):
        if k == 0 or design != rows[k - 1]:
            load_terms(terms, x, y, weights, design)
        factor[k] = factor_at(terms, u[k], v[k])
    return factor


@kernel
def vjp(
    x: Floats, y: Floats, weights: Complexes, u: Floats, v: Floats, shares: Complexes
) -> tuple[Floats, Floats, Complexes]:
    """One design's derivatives of Re(sum of shares * array factor) by x, y and the weights.

    A weight's is that by its real part plus j times that by its imaginary part.
    """
    count = x.shape[1]
    terms = aligned_zeros(4, count)
    load_terms(terms, x, y, weights, 0)
    slopes = aligned_zeros(4, count)
    for n in range(0, terms.shape[1], WIDTH):
        by_x, by_y, by_real, by_imaginary = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
        for k in range(len(u)):
            turns = fma(load(terms, (X, n)), u[k], load(terms, (Y, n)) * v[k])
            a, b = rotated(splat(shares[k].real), splat(shares[k].imag), turns)
            by_phase = fma(load(terms, (REAL, n)), b, load(terms, (IMAGINARY, n)) * a) * (
                -2 * math.pi
            )
            by_x, by_y = fma(by_phase, u[k], by_x), fma(by_phase, v[k], by_y)
            by_real, by_imaginary = by_real + a, by_imaginary - b
        for part, slope in enumerate((by_x, by_y, by_real, by_imaginary)):
            store(slopes, (part, n), slope)
    by_weights = np.empty_like(weights)
    for n in range(count):
        by_weights[0, n] = complex(slopes[REAL, n], slopes[IMAGINARY, n])
    return slopes[X : X + 1, :count], slopes[Y : Y + 1, :count], by_weights


@inlined
def _accumulate(
    sums: tuple[Vector, Vector], left: Floats, n: int, r: int, real: Vector, imaginary: Vector
) -> tuple[Vector, Vector]:
    a, b = left[n, r, 0], left[n, r, 1]
    return fma(imaginary, -b, fma(real, a, sums[0])), fma(real, b, fma(imaginary, a, sums[1]))


@helper
def product_power(left: Floats, right: Floats, power: Floats) -> None:
    """power[r, c] = |sum over n of left[n, r] right[n, c]| ** 2, the same bits for any shape.

    `left` is [n, r, part] and `right` is [block of eight columns, n, part, column].
    """
    last = len(power) - 1
    for block in range(power.shape[1] // WIDTH):
        for first in range(0, last + 1, 4):
            rows = first, min(first + 1, last), min(first + 2, last), min(first + 3, last)
            p = q = r = s = splat(0.0), splat(0.0)
            for n in range(len(left)):
                real, imaginary = load(right, (block, n, 0, 0)), load(right, (block, n, 1, 0))
                p = _accumulate(p, left, n, rows[0], real, imaginary)
                q = _accumulate(q, left, n, rows[1], real, imaginary)
                r = _accumulate(r, left, n, rows[2], real, imaginary)
                s = _accumulate(s, left, n, rows[3], real, imaginary)
            for k, (real, imaginary) in enumerate((p, q, r, s)):
                store(power, (rows[k], block * WIDTH), fma(real, real, imaginary * imaginary))


@kernel
def phasors(x: Floats, y: Floats, u: Floats, v: Floats) -> Complexes:
    """exp(j 2 pi (x u + y v)), one row for each direction."""
    parts = aligned_zeros(4, len(x))
    for n in range(len(x)):
        parts[X, n], parts[Y, n] = x[n], y[n]
    matrix = np.empty((len(u), len(x)), np.complex128)
    for k in range(len(u)):
        for n in range(0, len(x), WIDTH):
            cos, sin = phasor(fma(load(parts, (X, n)), u[k], load(parts, (Y, n)) * v[k]))
            store(parts, (REAL, n), cos)
            store(parts, (IMAGINARY, n), sin)
        for n in range(len(x)):
            matrix[k, n] = complex(parts[REAL, n], parts[IMAGINARY, n])
    return matrix
