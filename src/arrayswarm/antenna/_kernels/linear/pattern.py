"""A linear array's power on a uniform grid in u, and exactly at any one point.

The array factor is band-limited. A Chebyshev recurrence sums it at two points a lobe, and a
twelve-tap filter fills in eight points for each of them. The weights are first scaled by a smooth
curve which the filter undoes, as in a non-uniform FFT; that brings its error below 1e-9.
"""

import functools
import math
import threading
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna._kernels.clamp import clamped
from arrayswarm.antenna._kernels.simd import WIDTH, Vector, fma, load, splat, store, sum_lanes
from arrayswarm.antenna._kernels.simd_math import RAMP, phasor
from arrayswarm.antenna._kernels.sums import phasors
from arrayswarm.antenna.interpolation import smoothly
from arrayswarm.jit import helper, inlined

POINTS_PER_LOBE = 2 * WIDTH  # a lobe is 1 / length wide in u
TAPS = 12
_LEAD = TAPS // 2 - 1  # coarse points before the first fine one
_CURVE = 0.02  # the curve is (1 - _CURVE * omega ** 2) ** -32, close to a Kaiser window's inverse

# The rows of `terms`. Each part of the array factor is a sum of a cos(2 pi x u) + b sin(2 pi x u).
# The cosine and sine are of the angle that a term turns from one block of points to the next.
_X, _REAL, _IMAGINARY, _SCALE, _COSINE, _SINE, TERM_ROWS = 0, 1, 3, 5, 6, 7, 8


def _fit_filter() -> Floats:
    omega = np.pi / 2 * np.cos(np.linspace(0, np.pi, 200))[:, None]
    given = (1 - _CURVE * omega**2) ** -32 * np.exp(1j * omega * (np.arange(TAPS) - _LEAD))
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
def _begin(pattern: LinearPattern, part: int, n: int) -> tuple[Vector, Vector, float]:
    """Term n over the first block of coarse points and over the block before."""
    terms, step = pattern.terms, pattern.step * WIDTH
    at = fma(load(RAMP, 0) - _LEAD, step, pattern.origin)
    a, b = terms[part, n] * terms[_SCALE, n], terms[part + 1, n] * terms[_SCALE, n]
    cos, sin = phasor(at * terms[_X, n])
    now, quadrature = fma(a, cos, b * sin), fma(a, sin, -b * cos)
    before = fma(now, terms[_COSINE, n], quadrature * terms[_SINE, n])
    return now, before, 2 * terms[_COSINE, n]


@inlined
def _advance(term: tuple[Vector, Vector, float]) -> tuple[Vector, Vector, float]:
    now, before, twice_cosine = term
    return fma(now, twice_cosine, before * -1.0), now, twice_cosine


@helper
def _sum_part(pattern: LinearPattern, part: int, coarse: Floats) -> None:
    count = len(pattern.power) // WIDTH + TAPS - 1
    for k in range(0, count, WIDTH):
        store(coarse, k, splat(0.0))
    for n in range(0, pattern.used, 4):  # four at once hide the recurrence's latency
        p, q = _begin(pattern, part, n), _begin(pattern, part, n + 1)
        r, s = _begin(pattern, part, n + 2), _begin(pattern, part, n + 3)
        for k in range(0, count, WIDTH):
            store(coarse, k, load(coarse, k) + ((p[0] + q[0]) + (r[0] + s[0])))
            p, q, r, s = _advance(p), _advance(q), _advance(r), _advance(s)


@helper
def sum_directly(pattern: LinearPattern, coarse: Floats) -> None:
    """Fill the coarse sums: a row for the real part, and one for the imaginary."""
    terms = pattern.terms
    for n in range(0, terms.shape[1], WIDTH):
        turns = load(terms, (_X, n)) * (pattern.step * WIDTH)
        scale = 1.0 / fma(turns * turns, -_CURVE * (2 * math.pi) ** 2, 1.0)
        for _ in range(5):  # to the 32nd power
            scale = scale * scale
        store(terms, (_SCALE, n), scale)
        cos, sin = phasor(turns * WIDTH)
        store(terms, (_COSINE, n), cos)
        store(terms, (_SINE, n), sin)
    _sum_part(pattern, _REAL, coarse[0])
    if not pattern.real:
        _sum_part(pattern, _IMAGINARY, coarse[1])


def sum_by_fft(
    x: Floats, weights: Complexes, mirrored: bool, origin: float, step: float, count: int
) -> Floats:
    """The same sums in n log n time, for large arrays.

    finufft turns positions into indices unchecked, so `x` must be finite, as in every `Batch`.
    """
    if mirrored and len(x) % 2 == 0 and not weights.imag.any():  # only the real part is read then
        x, weights = x[len(x) // 2 :], 2 * weights[len(x) // 2 :]
    step, omega = step * WIDTH, 2 * np.pi * step * WIDTH * x
    middle = np.array([origin + (count // 2 - _LEAD) * step])
    terms = weights * phasors(x, x, middle, 0 * middle)[0] / (1 - _CURVE * omega**2) ** 32
    transform = _transform(count, threading.get_ident())
    transform.setpts(omega)
    sums = transform.execute(terms)
    return np.array([sums.real, sums.imag])


@functools.lru_cache(maxsize=8)
def _transform(count: int, thread: int) -> Any:
    """A plan holds its points, so each thread has its own."""
    import finufft

    return finufft.Plan(1, (count,), eps=1e-9, nthreads=1, upsampfac=2.0, spread_sort=0)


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
