"""What a field solver would give: stored NEC-2 results, and fields from a formula."""

import json
from pathlib import Path

import numpy as np

from arrayswarm.files.patterns.grids import element_of
from arrayswarm.files.patterns.samples import Samples

NEC = json.loads(Path(__file__).with_name("nec.json").read_text())  # from comparisons/nec.py
LINE_THETA = np.linspace(-90, 90, 61)
LINE_FIELDS = np.array(NEC["line"]["real"]) + 1j * np.array(NEC["line"]["imag"])
PLANE = np.array([(0, 0), (0.6, 0.1), (1.2, 0), (0.2, 0.6), (0.9, 0.7)])


def element(theta, phi, e_theta, e_phi, frequency=1e10):
    fields = np.column_stack([np.ravel(e_theta), np.ravel(e_phi)]).astype(complex)
    return element_of("", Samples.of_fields(np.ravel(theta), np.ravel(phi), fields, frequency))


def nec_line():
    """The keywords for six dipoles, with NEC's pattern of each."""
    zeros = 0 * LINE_THETA
    patterns = [element(LINE_THETA, zeros, zeros, field) for field in LINE_FIELDS]
    return {"positions": NEC["line"]["x"], "element": patterns}


def plane_fields(port, theta, phi, from_origin=True):
    """E-theta and E-phi of crossed small dipoles, which differ from port to port."""
    t, p = np.radians(theta), np.radians(phi)
    u, v, w = np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)
    along_x = (2 + w) * (1 + 0.2 * np.exp(1j * (port + 2 * u - v)))
    along_y = (2 + w) * 0.3j * np.exp(1j * port * (1 + 0.2 * v))
    phase = np.exp(2j * np.pi * from_origin * (PLANE[port, 0] * u + PLANE[port, 1] * v))
    e_theta = (along_x * np.cos(p) + along_y * np.sin(p)) * w
    return phase * e_theta, phase * (along_y * np.cos(p) - along_x * np.sin(p))


def embedded_plane(from_origin=True):
    theta, phi = np.meshgrid(np.arange(0, 181.0, 5), np.arange(0, 360.0, 10))
    fields = (plane_fields(port, theta, phi, from_origin) for port in range(len(PLANE)))
    return {"positions": PLANE, "element": [element(theta, phi, *one) for one in fields]}


def random_s(count, seed=0):
    """Passive, and not reciprocal, so that a transposed matrix shows."""
    real, imaginary = np.random.default_rng(seed).standard_normal((2, count, count))
    return 0.5 * (real + 1j * imaginary) / np.linalg.norm(real + 1j * imaginary, 2)
