"""A linear array's power on a uniform grid in u, and exactly at any one point.

The array factor is band-limited. A Chebyshev recurrence sums it at two points a lobe, and a
twelve-tap filter fills in eight points for each of them. The weights are first scaled by a smooth
curve which the filter undoes, as in a non-uniform FFT; that brings its error below 1e-9.
"""

import math
from typing import NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna._kernels.clamp import clamped
from arrayswarm.antenna._kernels.simd import (
    WIDTH,
    Vector,
    fma,
    load,
    splat,
    store,
    sum_lanes,
    transpose,
)
from arrayswarm.antenna._kernels.simd_math import RAMP, phasor
from arrayswarm.antenna.interpolation import smoothly
from arrayswarm.jit import helper, inlined

POINTS_PER_LOBE = 2 * WIDTH  # a lobe is 1 / length wide in u
TAPS = 12
LEAD = TAPS // 2 - 1  # coarse points before the first fine one
_CURVE = 0.02  # the curve is (1 - _CURVE * omega ** 2) ** -32, close to a Kaiser window's inverse
_CURVE_IN_TURNS = _CURVE * (2 * math.pi) ** 2

# The rows of `terms`. Each part of the array factor is a sum of a cos(2 pi x u) + b sin(2 pi x u).
_X, _REAL, _IMAGINARY = 0, 1, 3
# The rest start the recurrence: twice the cosine of the angle that a term turns from one block of
# points to the next, and the term over two blocks. Those lie in squares, with a row for each term.
_TWICE_COSINE, _BEFORE, _FIRST = 5, 6, 6 + WIDTH
TERM_ROWS, ROWS_WITHOUT_RECURRENCE = _FIRST + WIDTH, _TWICE_COSINE


def _fit_filter() -> Floats:
    omega = np.pi / 2 * np.cos(np.linspace(0, np.pi, 200))[:, None]
    given = (1 - _CURVE * omega**2) ** -32 * np.exp(1j * omega * (np.arange(TAPS) - LEAD))
    wanted = np.exp(1j * omega * RAMP / WIDTH)
    taps = np.linalg.lstsq(np.r_[given.real, given.imag], np.r_[wanted.real, wanted.imag])[0]
    return np.ascontiguousarray(taps)


_FILTER = _fit_filter()


class LinearPattern(NamedTuple):
    """One design along one cut. `at`, in what follows, is an offset from the look direction."""

    terms: Floats
    used: int  # of the terms; those beyond are zeros
    mirrored: bool  # the terms are half of a symmetric array, so every b is 0
    real: bool  # the imaginary part is 0
    gain: Floats  # the element's power at even steps of angle; empty if isotropic
    look: float
    edge: float  # u at the edge of visible space
    power: Floats
    origin: float  # power[k] is at origin + k * step
    step: float


@inlined
def load_places(terms: Floats, x: Floats, mirrored: bool) -> None:
    """Fill in the terms' positions alone."""
    first = len(x) // 2 if mirrored else 0
    whole = (len(x) - first) // WIDTH * WIDTH
    for k in range(0, whole, WIDTH):
        store(terms, (_X, k), load(x, first + k))
    for k in range(whole, len(x) - first):
        terms[_X, k] = x[first + k]


@helper
def load_terms(
    terms: Floats, x: Floats, weights: Complexes, mirrored: bool
) -> tuple[int, bool, float]:
    """Fill in the terms. Returns their number, whether their sum is real, and a bound on it."""
    first = len(x) // 2 if mirrored else 0
    real, bound = mirrored, 0.0
    for n in range(first, len(x)):
        copies = 2.0 if mirrored and 2 * n + 1 != len(x) else 1.0
        a, b, k = copies * weights[n].real, copies * weights[n].imag, n - first
        terms[_X, k], terms[_REAL, k], terms[_IMAGINARY, k] = x[n], a, b
        if not mirrored:
            terms[_REAL + 1, k], terms[_IMAGINARY + 1, k] = -b, a
        real &= b == 0
        bound += abs(a) + abs(b)
    return len(x) - first, real, bound


@helper
def load_switched(terms: Floats, x: Floats, weights: Complexes) -> tuple[int, bool, float]:
    """Likewise for a symmetric thinned array, without the elements that are off."""
    used, bound = 0, 0.0
    for n in range(len(x) // 2, len(x)):
        a = weights[n].real * (2.0 if 2 * n + 1 != len(x) else 1.0)
        terms[_X, used], terms[_REAL, used] = x[n], a
        used, bound = used + (a != 0), bound + a
    for k in range(used, terms.shape[1]):
        terms[_X, k] = terms[_REAL, k] = 0.0
    return used, True, bound


@helper
def power_at(pattern: LinearPattern, at: float) -> float:
    terms = pattern.terms
    real, imaginary = splat(0.0), splat(0.0)
    for n in range(0, terms.shape[1], WIDTH):
        cos, sin = phasor(load(terms, (_X, n)) * at)
        real = fma(load(terms, (_REAL, n)), cos, real)
        imaginary = fma(load(terms, (_IMAGINARY, n)), cos, imaginary)
        if not pattern.mirrored:
            real = fma(load(terms, (_REAL + 1, n)), sin, real)
            imaginary = fma(load(terms, (_IMAGINARY + 1, n)), sin, imaginary)
    power = sum_lanes(real) ** 2 + sum_lanes(imaginary) ** 2
    if len(pattern.gain) == 0:
        return power
    # A cut has a table of its own, in even steps, which spares a search and an arctangent.
    angle = math.asin(clamped((at + pattern.look) / pattern.edge, -1.0, 1.0))
    return power * smoothly(pattern.gain, (angle / math.pi + 0.5) * (len(pattern.gain) - 1))


@inlined
def curve(turns: Vector) -> Vector:
    """The curve that the filter undoes, for terms that turn so far between two coarse points."""
    scale = 1.0 / fma(turns * turns, -_CURVE_IN_TURNS, 1.0)
    for _ in range(5):  # to the 32nd power
        scale = scale * scale
    return scale


@inlined
def _start(pattern: LinearPattern, part: int, n: int) -> None:
    """Fill in how the recurrence starts for the eight terms from n on, a point at a time."""
    terms, step = pattern.terms, pattern.step * WIDTH
    x = load(terms, (_X, n))
    scale = curve(x * step)
    a, b = load(terms, (part, n)) * scale, load(terms, (part + 1, n)) * scale
    cos, sin = phasor(x * (pattern.origin - (LEAD + WIDTH) * step))
    step_cos, step_sin = phasor(x * step)
    now, quadrature = fma(a, cos, b * sin), a * sin - b * cos
    before = fma(now, step_cos, quadrature * step_sin)
    for row in range(_BEFORE, TERM_ROWS):
        store(terms, (row, n), now)
        now, before = fma(now, step_cos * 2.0, before * -1.0), now
    transpose(terms, (_BEFORE, n))
    transpose(terms, (_FIRST, n))
    store(terms, (_TWICE_COSINE, n), phasor(x * (step * WIDTH))[0] * 2.0)


@inlined
def _begin(terms: Floats, n: int) -> tuple[Vector, Vector, float]:
    """Term n over the first block of coarse points and over the block before."""
    row = n % WIDTH
    now, before = load(terms, (_FIRST + row, n - row)), load(terms, (_BEFORE + row, n - row))
    return now, before, terms[_TWICE_COSINE, n]


@inlined
def _advance(term: tuple[Vector, Vector, float]) -> tuple[Vector, Vector, float]:
    now, before, twice_cosine = term
    return fma(now, twice_cosine, before * -1.0), now, twice_cosine


@helper
def sum_directly(pattern: LinearPattern, coarse: Floats) -> None:
    """Fill the coarse sums: a row for the real part, and one for the imaginary."""
    terms, count = pattern.terms, len(pattern.power) // WIDTH + TAPS - 1
    used = max(pattern.used, 1)  # a term of zeros clears the sums
    for part in range(2 - pattern.real):
        for n in range(0, used, WIDTH):
            _start(pattern, _IMAGINARY if part else _REAL, n)
        for n in range(0, used, 4):  # four at once hide the recurrence's latency
            p, q = _begin(terms, n), _begin(terms, n + 1)
            r, s = _begin(terms, n + 2), _begin(terms, n + 3)
            for k in range(0, count, WIDTH):
                so_far = load(coarse, (part, k)) if n else splat(0.0)
                store(coarse, (part, k), so_far + ((p[0] + q[0]) + (r[0] + s[0])))
                p, q, r, s = _advance(p), _advance(q), _advance(r), _advance(s)


@helper
def fill_in(pattern: LinearPattern, sums: Floats, gains: Floats) -> None:
    """Fill `pattern.power` from the coarse sums; `gains` is the element on the grid."""
    power = pattern.power
    for part in range(2 - pattern.real):
        coarse = sums[part]
        for cell in range(len(power) // WIDTH):
            even, odd = splat(0.0), splat(0.0)
            for tap in range(0, TAPS, 2):
                even = fma(load(_FILTER, (tap, 0)), coarse[cell + tap], even)
                odd = fma(load(_FILTER, (tap + 1, 0)), coarse[cell + tap + 1], odd)
            so_far = load(power, cell * WIDTH) if part else splat(0.0)
            store(power, cell * WIDTH, fma(even + odd, even + odd, so_far))
    for k in range(len(gains)):
        power[k] *= gains[k]
