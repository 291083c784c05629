"""Patterns and their figures in plain NumPy on dense grids, sharing no code with the package."""

import numpy as np


def gain(element, u, v):
    """The field of a named element."""
    if element == "isotropic":
        return np.ones(np.broadcast(u, v).shape)
    if element == "dipole":
        return np.cos(np.pi / 2 * u) / np.sqrt(np.maximum(1 - u**2, 1e-12)) + 0 * v
    q = float(element.partition("^")[2] or 1)
    return np.maximum(1 - u**2 - v**2, 0) ** (q / 2)


def field(design, u, v=0.0):
    u, v = np.broadcast_arrays(np.asarray(u, float), v)
    total = np.zeros(u.shape, complex)
    for x, y, weight in zip(design.x, design.y, design.weights, strict=True):
        total += weight * np.exp(2j * np.pi * (x * u + y * v))
    return np.abs(total) * gain(design.element.name, u, v)


def look(design):
    theta, phi = np.radians(design.scan if np.ndim(design.scan) else (design.scan or 0, 0))
    return np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)


def level(design, theta, phi=0.0):
    theta, phi = np.radians(theta), np.radians(phi)
    there = field(design, np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi))
    return 20 * np.log10(there / field(design, *look(design)))


def _first_minimum(values):
    dips = np.flatnonzero((values[1:-1] <= values[:-2]) & (values[1:-1] < values[2:]))
    return dips[0] + 1 if len(dips) else None


def flanks(design, axis=0, points=None):
    """For each side of the look direction: places outward, the field there, the first minimum."""
    centre = look(design)
    edge = np.sqrt(1 - centre[1 - axis] ** 2)
    points = points or int(max(4000, 100 * np.ptp([design.x, design.y][axis])))
    for end in (-edge, edge):
        places = np.linspace(centre[axis], end, points)
        values = field(design, *((centre[0], places) if axis else (places, centre[1])))
        yield places, values, _first_minimum(values)


def fnbw(design):
    left, right = (
        places[-1 if dip is None else dip] for places, _, dip in flanks(design, 0, 20_000)
    )
    return np.degrees(np.arcsin(right) - np.arcsin(left))


def psll(design, to_nulls=True):
    if np.ptp(design.y):
        return _planar_psll(design)
    highest = 0
    for sign, (places, values, dip) in zip((-1, 1), flanks(design), strict=True):
        if dip is not None and to_nulls:
            highest = max(highest, values[dip:].max())
        if design.main_lobe and abs(cap := design.scan + sign * design.main_lobe / 2) < 90:
            cap = np.sin(np.radians(cap))
            highest = max(highest, field(design, cap), values[sign * (places - cap) > 0].max())
    with np.errstate(divide="ignore"):
        return 20 * np.log10(highest / field(design, *look(design)))


def _planar_psll(design):
    """For a separable design, or one with a main lobe."""
    u0, v0 = look(design)
    cap = np.sin(np.radians(design.main_lobe / 2)) if design.main_lobe else np.inf
    count = int(100 * max(np.ptp(design.x), np.ptp(design.y), 6))
    u, v = np.linspace(-1, 1, count), np.linspace(-1, 1, count)
    turn = np.exp(2j * np.pi * np.linspace(0, 1, 3 * count))
    edges = turn
    if design.separable:
        left, right, bottom, top = (
            np.clip(sign * 3 if dip is None else places[dip], centre - cap, centre + cap)
            for axis, centre in enumerate((u0, v0))
            for sign, (places, _, dip) in zip((-1, 1), flanks(design, axis), strict=True)
        )
        u, v = np.r_[u, left, right], np.r_[v, bottom, top]

        def outside(u, v):
            return (u <= left) | (u >= right) | (v <= bottom) | (v >= top)
    else:
        edges = np.r_[edges, u0 + 1j * v0 + cap * turn]

        def outside(u, v):
            return np.hypot(u - u0, v - v0) >= cap - 1e-12

    along_v = np.exp(2j * np.pi * np.outer(v, design.y)) * design.weights
    grid = np.abs(along_v @ np.exp(2j * np.pi * np.outer(design.x, u)))
    u, v = np.meshgrid(u, v)
    values = np.r_[
        (grid * gain(design.element.name, u, v)).ravel(), field(design, edges.real, edges.imag)
    ]
    u, v = np.r_[u.ravel(), edges.real], np.r_[v.ravel(), edges.imag]
    highest = values[outside(u, v) & (u**2 + v**2 <= 1 + 1e-12)].max()
    return 20 * np.log10(highest / field(design, u0, v0))


def secant_error(design, t=None):
    """Equation 4 of the HPSO paper, and the worst violation, at angles t from the axis."""
    t = np.arange(181.0) if t is None else t
    pattern = field(design, np.cos(np.radians(t)))
    levels = 20 * np.log10(np.maximum(pattern / pattern.max(), 1e-15))
    shaped = (t >= 96) & (t <= 128)
    secant = 20 * np.log10(np.abs(np.cos(np.radians(92)) / np.cos(np.radians(t))))
    upper = np.select([t <= 90, shaped, t >= 130], [-20, secant + 0.5, -30], 0)
    lower = np.select([t == 92, shaped], [-0.5, secant - 0.5], -np.inf)
    strays = np.maximum(np.maximum(levels - upper, lower - levels), 0)
    return np.sum(strays**2), strays.max()


def null_fitness(design, name):
    """Equations 8, 10 and 11 of the FPSO paper, for its three jammers."""
    signal, nulls = field(design, 0.5), field(design, np.sin(np.radians([-45, 0, 10])))
    peak = field(design, np.linspace(-1, 1, 40_001)).max()
    mean = field(design, np.sin(np.radians(np.linspace(-90, 90, 1800)))).mean()
    scale = signal if name == "fit1" else peak
    rest = signal * 10 ** (psll(design, to_nulls=False) / 20) if name == "fit3" else mean
    return 100 * np.abs(nulls / scale - 1e-4).sum() + abs(signal / scale - 1) + rest / scale


def directivity(design):
    """Of isotropic elements, in closed form."""
    distances = np.hypot(design.x[:, None] - design.x, design.y[:, None] - design.y)
    mean = (design.weights @ np.sinc(2 * distances) @ design.weights.conj()).real
    return 10 * np.log10(field(design, *look(design)) ** 2 / mean)
