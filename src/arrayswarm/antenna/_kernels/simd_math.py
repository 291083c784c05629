"""Sine, cosine, exponential and logarithm of eight values at once, from their power series."""

import math

import numpy as np

from arrayswarm.antenna._kernels.simd import WIDTH, Vector, exponent, fma, mantissa, rint, splat
from arrayswarm.jit import inlined

RAMP = np.arange(float(WIDTH))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in reversed(range(8)))
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(8)))
_EXPONENTIAL = tuple(1 / math.factorial(k) for k in reversed(range(8)))
_ARTANH = tuple(1 / (2 * k + 1) for k in reversed(range(8)))
_DB_PER_OCTAVE = 10 * math.log10(2)
_DB_PER_E = 10 / math.log(10)


@inlined
def _polynomial(coefficients: tuple[float, ...], x: Vector) -> Vector:
    value = splat(coefficients[0])
    for coefficient in coefficients[1:]:
        value = fma(value, x, coefficient)
    return value


@inlined
def phasor(turns: Vector) -> tuple[Vector, Vector]:
    """The cosine and sine of 2 pi `turns`, to 1e-14: a quarter of the angle, doubled twice."""
    angle = (turns - rint(turns)) * (math.pi / 2)
    square = angle * angle
    cos, sin = _polynomial(_COSINE, square), _polynomial(_SINE, square) * angle
    for _ in range(2):
        twice = cos + cos
        cos, sin = fma(twice, cos, -1.0), twice * sin
    return cos, sin


@inlined
def exponential(x: Vector) -> Vector:
    """exp(x) for x from -64 to 0, to within 1e-13: that of a 64th of x, squared six times."""
    value = _polynomial(_EXPONENTIAL, x * (1 / 64))
    for _ in range(6):
        value = value * value
    return value


@inlined
def decibels(power: Vector) -> Vector:
    """10 log10 of a positive power, to 1e-13."""
    fraction = mantissa(power)
    ratio = (fraction - math.sqrt(2)) / (fraction + math.sqrt(2))
    logarithm = _polynomial(_ARTANH, ratio * ratio) * ratio
    return fma(logarithm, 2 * _DB_PER_E, (exponent(power) + 0.5) * _DB_PER_OCTAVE)
