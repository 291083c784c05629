"""Patterns and their figures in plain NumPy on dense grids, sharing no formula with the package."""

import numpy as np
import reference_built

from arrayswarm import Design


def as_in(table, design):
    """A design from a table, to be measured as another design is."""
    names = "scan", "main_lobe", "element", "separable", "beam", "shoulders", "azimuth"
    names += "coupling", "scan_range", "band", "steering"
    keywords = {name: getattr(design, name) for name in names}
    return Design(table.x, table.y, table.weights, **keywords)


def gain(element, u, v):
    """The field of a named element, or of one whose class has a `formula` in u and v."""
    if hasattr(element, "formula"):
        return np.abs(element.formula(u, v)) + 0 * u * v
    element = getattr(element, "name", element)
    if element == "isotropic":
        return np.ones(np.broadcast(u, v).shape)
    if element == "dipole-y":
        return gain("dipole", v, u)
    if element == "dipole":
        return np.cos(np.pi / 2 * u) / np.sqrt(np.maximum(1 - u**2, 1e-12)) + 0 * v
    q = float(element.partition("^")[2] or 1)
    return np.maximum(1 - u**2 - v**2, 0) ** (q / 2)


def field(design, u, v=0.0):
    u, v = np.broadcast_arrays(np.asarray(u, float), v)
    total = np.zeros(u.shape, complex)
    for x, y, weight in zip(design.x, design.y, reference_built.currents(design), strict=True):
        total += weight * np.exp(2j * np.pi * (x * u + y * v))
    return np.abs(total) * gain(design.element, u, v)


def _cut(design, axis, start, stop, points, across=0.0):
    """Even places along u or v, and the field there. Many elements need the faster product."""
    places, step = np.linspace(start, stop, points, retstep=True)
    u, v = (across, places) if axis else (places, across)
    if len(design.x) <= 200:
        return places, field(design, u, v)
    (along, other), side = (design.x, design.y)[:: -1 if axis else 1], int(np.sqrt(points))
    coarse = np.exp(2j * np.pi * (np.outer(places[::side], along) + across * other))
    fine = np.exp(2j * np.pi * np.outer(along, step * np.arange(side)))
    total = (coarse * reference_built.currents(design) @ fine).ravel()[:points]
    return places, np.abs(total) * gain(design.element, u, v)


def on_a_fine_grid(design):
    """A long linear array's factor at 50 points a lobe, as a product of coarse and fine steps."""
    side = int(np.sqrt(100 * np.ptp(design.x)))
    steps = 2 / side * np.arange(side)
    coarse = np.exp(2j * np.pi * np.outer(steps - 1, design.x)) * design.weights
    return (coarse @ np.exp(2j * np.pi * np.outer(design.x, steps / side))).ravel()


def look(design):
    theta, phi = np.radians(design.scan if np.ndim(design.scan) else (design.scan or 0, 0))
    return np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)


def level(design, theta, phi=0.0):
    theta, phi = np.radians(theta), np.radians(phi)
    there = field(design, np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi))
    return 20 * np.log10(np.maximum(there / field(design, *look(design)), 1e-300))


def _first_minimum(values):
    dips = np.flatnonzero((values[1:-1] <= values[:-2]) & (values[1:-1] < values[2:]))
    return dips[0] + 1 if len(dips) else None


def flanks(design, axis=0, points=None):
    """For each side of the look direction: places outward, the field there, the first minimum."""
    centre = look(design)
    edge = np.sqrt(1 - centre[1 - axis] ** 2)
    points = points or int(max(4000, 100 * np.ptp([design.x, design.y][axis])))
    for end in (-edge, edge):
        places, values = _cut(design, axis, centre[axis], end, points, centre[1 - axis])
        yield places, values, _first_minimum(values)


def fnbw(design):
    if design.scan_range:
        return max(map(fnbw, reference_built.scanned(design, 2)))
    if design.azimuth:
        return in_azimuth(design)["fnbw_deg"]
    left, right = (
        places[-1 if dip is None else dip] for places, _, dip in flanks(design, 0, 20_000)
    )
    return np.degrees(np.arcsin(right) - np.arcsin(left))


def _caps(design):
    return np.sin(np.radians(np.resize(design.main_lobe, 2) / 2))


def _main_lobe(design, axis, to_nulls=True):
    """Its two ends along one axis; beyond visible space if it has none."""
    ends = []
    for sign, (places, _, dip) in zip((-1, 1), flanks(design, axis), strict=True):
        reach = 3 if dip is None or not to_nulls else abs(places[dip] - places[0])
        if design.main_lobe and (np.ptp(design.y) or design.shoulders):
            reach = min(reach, _caps(design)[axis])
        elif design.main_lobe and abs(cap := design.scan + sign * design.main_lobe / 2) < 90:
            reach = min(reach, abs(np.sin(np.radians(cap)) - places[0]))
        ends.append(places[0] + sign * reach)
    return ends


def in_sidelobes(design, u, v, to_nulls=True):
    """A planar design must be separable, or have a main lobe."""
    u0, v0 = look(design)
    visible = u**2 + v**2 <= 1 + 1e-12
    if np.ptp(design.y) and not design.separable:
        a, b = _caps(design)
        return visible & (np.hypot((u - u0) / a, (v - v0) / b) >= 1 - 1e-12)
    left, right = _main_lobe(design, 0, to_nulls)
    bottom, top = _main_lobe(design, 1) if design.separable else (-3, 3)
    return visible & ((u <= left) | (u >= right) | (v <= bottom) | (v >= top))


def psll(design, to_nulls=True):
    if design.scan_range:
        return max(map(psll, reference_built.scanned(design)))
    if design.azimuth:
        return in_azimuth(design)["psll_db"]
    u, v, values = _plane(design) if np.ptp(design.y) else _line(design, to_nulls)
    highest = values[in_sidelobes(design, u, v, to_nulls)].max(initial=1e-300)
    return 20 * np.log10(highest / field(design, *look(design)))


def _line(design, to_nulls):
    u, values = _cut(design, 0, -1, 1, int(max(8000, 200 * np.ptp(design.x))))
    ends = _main_lobe(design, 0, to_nulls)
    return np.r_[u, ends], np.zeros(len(u) + 2), np.r_[values, field(design, ends)]


def _plane(design):
    """A grid, and the edges of visible space and of the main lobe."""
    count = int(100 * max(np.ptp(design.x), np.ptp(design.y), 6))
    u, v = np.linspace(-1, 1, count), np.linspace(-1, 1, count)
    edges = np.exp(2j * np.pi * np.linspace(0, 1, 3 * count))
    if design.separable:
        u, v = np.r_[u, _main_lobe(design, 0)], np.r_[v, _main_lobe(design, 1)]
    else:
        a, b = _caps(design)
        edges = np.r_[edges, complex(*look(design)) + a * edges.real + 1j * b * edges.imag]
    along_v = np.exp(2j * np.pi * np.outer(v, design.y)) * design.weights
    grid = np.abs(along_v @ np.exp(2j * np.pi * np.outer(design.x, u)))
    u, v = (axis.ravel() for axis in np.meshgrid(u, v))
    values = np.r_[grid.ravel() * gain(design.element, u, v), field(design, edges.real, edges.imag)]
    return np.r_[u, edges.real], np.r_[v, edges.imag], values


def planar_psll_without_main_lobe(design, rays=1440, points=1200):
    """The highest level beyond the first minimum of each ray from the look direction."""
    u0, v0 = look(design)
    turn = np.exp(2j * np.pi * np.arange(rays) / rays)[:, None]
    ahead = u0 * turn.real + v0 * turn.imag
    places = (np.sqrt(ahead**2 + 1 - u0**2 - v0**2) - ahead) * turn * np.linspace(0, 1, points)
    values = field(design, u0 + places.real, v0 + places.imag)
    fallen = np.logical_or.accumulate(np.diff(values) < 0, axis=1)
    beyond = np.logical_or.accumulate(fallen & (np.diff(values) > 0), axis=1)
    return 20 * np.log10(values[:, 1:][beyond].max() / values[0, 0])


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


def round_the_horizon(design, azimuths):
    return field(design, np.cos(np.radians(azimuths)), np.sin(np.radians(azimuths)))


def in_azimuth(design, step=0.005):
    """The figures in the array's own plane, with a main lobe that ends at its first minima."""
    turns = step * np.arange(round(360 / step) + 1)
    up = round_the_horizon(design, design.scan + turns)
    nulls = [turns[_first_minimum(side) or -1] for side in (up, up[::-1])]
    halves = [turns[np.argmax(side < up[0] / 2**0.5)] for side in (up, up[::-1])]
    first, last = np.minimum(nulls, (design.main_lobe or np.inf) / 2)
    sidelobes = up[(turns >= first - 1e-9) & (turns <= 360 - last + 1e-9)]
    level = 20 * np.log10(sidelobes.max(initial=1e-300) / up[0])
    return {"psll_db": level, "fnbw_deg": sum(nulls), "hpbw_deg": sum(halves)}


def cec2011_p10(design):
    """That benchmark's score, one sample at a time."""
    angles = np.linspace(0, 360, 300)
    values = round_the_horizon(design, angles)
    top, ring = values.argmax(), values[:-1]
    maxima = sorted(ring[k] for k in range(299) if ring[k - 1] < ring[k] > ring[(k + 1) % 299])
    width = 0
    for side in (range(top + 1, 299), range(top - 1, 0, -1)):
        dips = [k for k in side if values[k - 1] > values[k] < values[k + 1]]
        width += abs(angles[dips[0]] - angles[top]) if dips else 180
    nulls, miss = round_the_horizon(design, np.degrees([50, 120])), abs(angles[top] - 180)
    level = 20 * np.log10(maxima[-2] / values[top])
    return level + max(width - 80, 0) + nulls.sum() / values[top] + (miss if miss >= 5 else 0)
