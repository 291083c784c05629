"""Coupling, scans and frequencies in plain NumPy, sharing no formula with the package."""

import numpy as np
from scipy.special import sici

from arrayswarm import Design

RADIUS = 0.001


def side_by_side(distance):
    """Carter's mutual impedance of two half-wave dipoles."""
    slant = np.hypot(distance, 0.5)
    sines, cosines = sici(2 * np.pi * np.array([distance, slant + 0.5, slant - 0.5]))
    return 30 * np.tensordot([2, -1, -1], cosines - 1j * sines, 1)


def by_integration(dx, dy, length):
    """The induced EMF of two dipoles, by the midpoint rule."""
    k, half = 2 * np.pi, length / 2
    along = (np.arange(20_000) + 0.5) / 20_000 * length - half
    paths = [np.hypot(dx, dy + along + shift) for shift in (-half, half, 0)]
    field = np.dot([1, 1, -2 * np.cos(k * half)], np.exp(-1j * k * np.array(paths)) / paths)
    current = np.sin(k * (half - np.abs(along)))
    return 30j * length * np.mean(field * current) / np.sin(k * half) ** 2


def currents(design):
    """Of a line of dipoles; the weights themselves without coupling."""
    if design.coupling is None:
        return design.weights
    impedances = side_by_side(np.hypot(design.x[:, None] - design.x, RADIUS))
    return np.linalg.solve(
        impedances + design.coupling.load * np.eye(len(design.x)), design.weights
    )


def path(design, scan):
    theta, phi = np.radians(scan if np.ndim(scan) else (scan, 0))
    return np.sin(theta) * (design.x * np.cos(phi) + design.y * np.sin(phi))


def steered(design, scan, frequency=1.0):
    """The same hardware at one scan and frequency."""
    delay = frequency if design.steering == "delay" else 1
    turns = path(design, design.scan) - delay * path(design, scan)
    names = "main_lobe", "element", "separable", "shoulders", "coupling"
    return Design(
        design.x * frequency,
        design.y * frequency,
        design.weights * np.exp(2j * np.pi * turns),
        scan=scan,
        **{name: getattr(design, name) for name in names},
    )


def scanned(design, count=5):
    """A linear design at so many angles of its scan range."""
    return [steered(design, scan) for scan in np.linspace(*design.scan_range, count)]
