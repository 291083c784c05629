"""The impedances of parallel dipoles along y, by the induced-EMF method.

Each dipole carries a sinusoidal current. The integral of one's field along another is then a sum of
sine and cosine integrals, at five distances along y. Lengths are in wavelengths.
"""

import functools
from collections.abc import Iterator

import numpy as np
from scipy.special import sici

from arrayswarm._typing import Complexes, Floats

HALF_WAVE = 0.5
RADIUS = 0.001  # of the wire; a dipole's own impedance is the mutual one at this distance
_K = 2 * np.pi
_OHMS = 15.0  # the impedance of free space over 8 pi


def _terms(
    dx: Floats, dy: Floats, length: float
) -> Iterator[tuple[int, Complexes, Floats, Floats]]:
    """Yield each term's direction along y, its factor, its distance and its path length."""
    across = dx**2 + (RADIUS * length / HALF_WAVE) ** 2
    cosine = np.cos(np.pi * length)
    shares = np.convolve([1, -2 * cosine, 1], [1, -2 * cosine, 1]) * _OHMS / (1 - cosine**2)
    signs = (1, -1) if dy.any() else (1,)  # side by side, both directions give the same
    for steps, share in enumerate(shares * 2 / len(signs), start=-2):
        for sign in signs if abs(share) > 1e-9 else ():
            along = sign * (dy + steps * length / 2)
            distance = np.sqrt(across + along**2)
            far = distance + np.abs(along)  # the near path follows from it without cancellation
            path = np.where(along < 0, across / far, far)
            yield sign, share * np.exp(1j * _K * along), distance, path


def _integral(path: Floats) -> Complexes:
    sine, cosine = sici(_K * path)
    return cosine - 1j * sine


def mutual(dx: Floats, dy: Floats, length: float = HALF_WAVE) -> Complexes:
    """Return the mutual impedance in ohms of two dipoles whose centres are so far apart."""
    return np.sum([factor * _integral(path) for _, factor, _, path in _terms(dx, dy, length)], 0)


@functools.lru_cache
def own_impedance(length: float) -> complex:
    return complex(mutual(np.zeros(1), np.zeros(1), length)[0])


def impedances(x: Floats, y: Floats, length: float) -> Complexes:
    """Return a matrix for each row of positions."""
    rows, columns = np.triu_indices(x.shape[1], 1)
    dy = y[:, rows] - y[:, columns]
    pairs = mutual(x[:, rows] - x[:, columns], dy if dy.any() else np.zeros(1), length)
    matrices = np.full((*x.shape, x.shape[1]), own_impedance(length))
    matrices[:, rows, columns] = matrices[:, columns, rows] = pairs
    return matrices


def slopes(x: Floats, y: Floats, length: float) -> tuple[Complexes, Complexes]:
    """Return the derivatives of one array's matrix: of entry [m, n] by x[m], and by y[m]."""
    dx = np.subtract.outer(x, x)
    dy = np.subtract.outer(y, y)
    by_x, by_y = np.zeros((2, *dx.shape), complex)
    for sign, factor, distance, path in _terms(dx, dy, length):
        wave = factor * np.exp(-1j * _K * path) / distance
        by_x += wave * dx / path
        if dy.any():
            by_y += sign * (wave + 1j * _K * factor * _integral(path))
    return by_x, by_y


def overlap(x: Floats, y: Floats) -> bool:
    """Return whether two half-wave dipoles would run into each other; their ends may touch."""
    close = np.abs(np.subtract.outer(x, x)) < 2 * RADIUS
    return bool(np.triu(close & (np.abs(np.subtract.outer(y, y)) < HALF_WAVE - RADIUS), 1).any())
