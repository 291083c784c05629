"""A batch's power in a fixed set of directions, and the sums that are taken over it.

Rows of power are filled up with zeros to whole vectors.
"""

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna._kernels.simd import (
    WIDTH,
    aligned_zeros,
    fma,
    load,
    max_lane,
    maximum,
    padded,
    splat,
    sqrt,
    sum_lanes,
)
from arrayswarm.antenna._kernels.simd_math import decibels
from arrayswarm.antenna._kernels.sums import factor_at, load_terms, product_power
from arrayswarm.antenna.models.field import LEAST_POWER
from arrayswarm.jit import kernel


def steering_matrix(x: Floats, y: Floats, u: Floats, v: Floats, gain: Floats) -> Floats:
    """Each element's field in each direction, laid out as `product_power` reads it."""
    matrix = np.zeros((x.size, padded(u.size)), complex)
    matrix[:, : u.size] = np.exp(2j * np.pi * (np.outer(x, u) + np.outer(y, v))) * np.sqrt(gain)
    return matrix.view(float).reshape(x.size, -1, WIDTH, 2).transpose(1, 0, 3, 2).copy()


@kernel
def power_by_sums(
    x: Floats, y: Floats, weights: Complexes, u: Floats, v: Floats, gain: Floats, power: Floats
) -> None:
    terms = aligned_zeros(4, x.shape[1])
    for row in range(len(power)):
        load_terms(terms, x, y, weights, row)
        for k in range(len(u)):
            factor = factor_at(terms, u[k], v[k])
            power[row, k] = gain[k] * (factor.real**2 + factor.imag**2)
        for k in range(len(u), power.shape[1]):
            power[row, k] = 0


@kernel
def power_by_product(weights: Floats, steering: Floats, power: Floats) -> None:
    product_power(weights, steering, power)


@kernel
def sum_of_roots(power: Floats) -> Floats:
    sums = np.empty(len(power))
    for row in range(len(power)):
        roots = splat(0.0)
        for k in range(0, power.shape[1], WIDTH):
            roots = roots + sqrt(load(power, (row, k)))
        sums[row] = sum_lanes(roots)
    return sums


@kernel
def mask_misses(power: Floats, peaks: Floats, upper: Floats, lower: Floats) -> Floats:
    """As `PatternModel.mask_misses`."""
    limits = np.empty((2, power.shape[1]))
    for k in range(power.shape[1]):
        limits[0, k], limits[1, k] = (upper[k], lower[k]) if k < len(upper) else (np.inf, -np.inf)
    misses = np.empty((3, len(power)))
    for row in range(len(power)):
        top = splat(max(peaks[row % len(peaks)], LEAST_POWER))
        for k in range(0, power.shape[1], WIDTH):
            top = maximum(top, load(power, (row, k)))
        peak = decibels(splat(max_lane(top)))
        squares, total, worst = splat(0.0), splat(0.0), splat(0.0)
        for k in range(0, power.shape[1], WIDTH):
            level = decibels(maximum(load(power, (row, k)), LEAST_POWER)) - peak
            over, under = level - load(limits, (0, k)), load(limits, (1, k)) - level
            miss = maximum(maximum(over, under), 0.0)
            squares, total, worst = fma(miss, miss, squares), total + miss, maximum(worst, miss)
        misses[0, row], misses[1, row] = sum_lanes(squares), sum_lanes(total)
        misses[2, row] = max_lane(worst)
    return misses
