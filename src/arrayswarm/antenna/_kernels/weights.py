"""`antenna.weights.polar_weights`, with eight sines at a time."""

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna._kernels.simd import WIDTH, load, store
from arrayswarm.antenna._kernels.simd_math import phasor
from arrayswarm.jit import kernel

_AMPLITUDE, _PHASE, _REAL, _IMAGINARY = range(4)


@kernel
def polar_weights(
    variables: Floats, amplitude: float, phase: float, count: int, groups: Integers, taper: Floats
) -> Complexes:
    weights = np.empty((len(variables), len(taper)), np.complex128)
    parts = np.zeros((4, count + WIDTH))
    parts[_AMPLITUDE], parts[_PHASE] = amplitude, phase
    amplitudes, phases = count if np.isnan(amplitude) else 0, count if np.isnan(phase) else 0
    for row in range(len(variables)):
        for k in range(amplitudes):
            parts[_AMPLITUDE, k] = variables[row, k]
        for k in range(phases):
            parts[_PHASE, k] = variables[row, amplitudes + k]
        for k in range(0, count, WIDTH):
            cos, sin = phasor(load(parts, (_PHASE, k)) * (1 / 360))
            store(parts, (_REAL, k), load(parts, (_AMPLITUDE, k)) * cos)
            store(parts, (_IMAGINARY, k), load(parts, (_AMPLITUDE, k)) * sin)
        for n in range(len(taper)):
            k = groups[0, n]
            weights[row, n] = complex(parts[_REAL, k] * taper[n], parts[_IMAGINARY, k] * taper[n])
        for factor in range(1, len(groups)):
            for n in range(len(taper)):
                k = groups[factor, n]
                weights[row, n] *= complex(parts[_REAL, k], parts[_IMAGINARY, k])
    return weights
