"""The SIMD series against NumPy's own functions."""

import numba
import numpy as np
import pytest

from arrayswarm.antenna._kernels.linear.fft import sum_by_fft
from arrayswarm.antenna._kernels.simd import WIDTH, load, store
from arrayswarm.antenna._kernels.simd_math import decibels, phasor
from arrayswarm.antenna.weights import FREE, plain_polar_weights, polar_weights

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="SIMD exists only when compiled")


@numba.njit
def series(turns, powers):
    found = np.empty((3, len(turns)))
    for k in range(0, len(turns), WIDTH):
        cos, sin = phasor(load(turns, k))
        store(found, (0, k), cos)
        store(found, (1, k), sin)
        store(found, (2, k), decibels(load(powers, k)))
    return found


def test_sines_and_logarithms_are_right_to_rounding():
    rng = np.random.default_rng(0)
    turns = np.r_[np.arange(-16, 16) / 8, rng.uniform(-1, 1, 4000), rng.uniform(-1e4, 1e4, 4000)]
    powers = 10 ** rng.uniform(-30, 30, len(turns))
    cos, sin, levels = series(turns, powers)
    assert np.abs(cos + 1j * sin - np.exp(2j * np.pi * (turns - turns.round()))).max() < 2e-14
    assert np.abs(levels - 10 * np.log10(powers)).max() < 1e-12


@pytest.mark.parametrize(("amplitude", "phase"), [(FREE, FREE), (FREE, 30.0), (0.5, FREE)])
def test_compiled_weights_are_the_plain_ones(amplitude, phase):
    rng = np.random.default_rng(0)
    variables = rng.uniform(0, 360, (3, 11 * int(np.isnan([amplitude, phase]).sum())))
    arguments = variables, amplitude, phase, 11, rng.integers(11, size=(2, 20)), rng.random(20)
    assert polar_weights(*arguments) == pytest.approx(plain_polar_weights(*arguments), rel=1e-12)


@pytest.mark.parametrize(("elements", "count"), [(1, 9), (13, 700), (301, 1365), (300, 1366)])
@pytest.mark.slow
def test_the_fft_gives_the_direct_sums(elements, count):
    rng = np.random.default_rng(0)
    x = rng.uniform(-50, 50, elements)
    weights = rng.normal(size=elements) + 1j * rng.normal(size=elements)
    origin, step = -0.7, 1 / 200
    real, imaginary = sum_by_fft(x, weights, False, origin, step / WIDTH, count)[:, :count]
    scaled = weights / (1 - 0.02 * (2 * np.pi * step * x) ** 2) ** 32
    direct = np.exp(2j * np.pi * np.outer(origin + step * (np.arange(count) - 5), x)) @ scaled
    assert np.abs(real + 1j * imaginary - direct).max() < 1e-10 * np.abs(scaled).sum()
