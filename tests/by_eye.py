"""What an engineer reads off a dense plot of a pattern, knowing no rule for the main lobe."""

import numpy as np
import reference
from scipy import ndimage


def _look(design):
    if design.scan is not None:
        return complex(*reference.look(design))
    return peak(design)[0]


def _plane(design, count=701):
    """Places as u + jv, and the field there; a row if the array is linear."""
    if not design.planar:
        u = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 20_001))[None]
        return u + 0j, reference.field(design, u)
    theta, phi = np.linspace(0, np.pi / 2, count // 2), np.linspace(0, 2 * np.pi, count + 20)[:-1]
    places = np.outer(np.sin(theta), np.exp(1j * phi))
    return places, reference.field(design, places.real, places.imag)


def in_beam(design, places):
    ends = np.sin(np.radians(design.beam))
    if not design.planar:
        return np.any([(a <= places.real) & (places.real <= b) for a, b in ends], axis=0)
    (u, v), (a, b) = ends.mean(axis=1), np.ptp(ends, axis=1) / 2
    return np.hypot((places.real - u) / a, (places.imag - v) / b) <= 1


def peak(design, of_beam=False):
    """Its place, and the field there."""
    places, field = _plane(design)
    field = field * in_beam(design, places) if of_beam else field
    at = places.flat[field.argmax()]
    if design.planar:
        near = at + np.add.outer(*np.outer([1, 1j], np.linspace(-0.006, 0.006, 121))).ravel()
        near = near[abs(near) <= 1]
        field = reference.field(design, near.real, near.imag)
        at = near[field.argmax()]
    return at, field.max()


def unit(design):
    """The field that counts as 0 dB."""
    if design.beam:
        return peak(design, of_beam=not (design.planar or design.shoulders or design.main_lobe))[1]
    at = _look(design)
    return reference.field(design, at.real, at.imag)


def _rays(design):
    """Places from the beam out to the horizon: a row for each way, with the field there."""
    if design.beam:
        ends = np.sin(np.radians(design.beam))
        starts = [complex(*ends.mean(axis=1))] if design.planar else ends.mean(axis=1) + 0j
    else:
        starts = [_look(design)]
    ways = np.exp(2j * np.pi * np.arange(288) / 288) if design.planar else np.array([-1, 1 + 0j])
    rows = []
    for start in starts:
        ahead = (start * ways.conj()).real
        reach = np.sqrt(np.maximum(ahead**2 + 1 - abs(start) ** 2, 0)) - ahead
        rows.append(
            start + np.outer(reach * ways, np.linspace(0, 1, 600 if design.planar else 8000))
        )
    places = np.vstack(rows)
    return places, reference.field(design, places.real, places.imag)


def highest_feature(design, flatness):
    """The level of the highest lobe or shoulder beside the beam, seen along straight ways out.

    At a shoulder, the slope in dB eases to `flatness` times the steepest before it.
    """
    places, field = _rays(design)
    levels = 20 * np.log10(field / unit(design) + 1e-15)
    falls = -np.diff(levels)
    outside = np.ones(falls.shape, bool)
    if design.beam:
        left = np.logical_or.accumulate(~in_beam(design, places) & (levels < -3.02), axis=1)
        outside = (left & ~_in_lobe_of_another_beam(design, places, falls))[:, 1:]
    steepest = np.maximum.accumulate(np.where(outside, falls, 0), axis=1)
    eased = (falls < flatness * steepest) & (steepest > 1e-7) & outside
    before, after = (np.roll(falls, shift, axis=1) for shift in (1, -1))
    after[:, -1] = -np.inf
    shoulders = eased & (before > falls) & (falls <= after) & (levels[:, 1:] < -3.02)
    rising = (falls < -1e-7) & (steepest > 1e-7) & outside
    return levels[:, 1:][shoulders | rising].max(initial=-np.inf)


def _in_lobe_of_another_beam(design, places, falls):
    """Whatever rises without a break into a beam, or falls so out of one."""
    inside, found = in_beam(design, places), np.zeros(places.shape, bool)
    for row in range(0 if design.planar else len(places)):
        dips = np.r_[False, (falls[row, :-1] > 0) & (falls[row, 1:] <= 0), False]
        lobe = np.cumsum(dips)
        found[row] = np.isin(lobe, lobe[inside[row]]) & (lobe > lobe[np.argmin(inside[row])])
    return found


def highest_lobe(design):
    """The level of the highest local maximum that is not the beam's own."""
    places, field = _plane(design)
    tops = field >= ndimage.maximum_filter(
        field, 3, mode=("nearest", "wrap" if design.planar else "nearest")
    )
    if design.planar:
        tops[0] = field[0] >= field[1].max()
    places, levels = places[tops], 20 * np.log10(field[tops] / unit(design) + 1e-15)
    if design.beam:
        return levels[~in_beam(design, places) & (levels < -3.02)].max(initial=-np.inf)
    way = _look(design) + np.outer(places - _look(design), np.linspace(0, 1, 200))
    field = reference.field(design, way.real, way.imag)
    fallen = np.maximum.accumulate(field, axis=1) > 1.001 * field
    dips = (fallen[:, :-1] & (np.diff(field) > 0)).any(axis=1)
    return levels[dips].max(initial=-np.inf)


def _frame(design):
    """The look direction in space, and two unit vectors at right angles to it."""
    at = _look(design)
    look = np.array([at.real, at.imag, np.sqrt(max(1 - abs(at) ** 2, 0))])
    across = np.cross([0, 1, 0], look)
    across /= np.linalg.norm(across)
    return look, across, np.cross(look, across)


def half_power_width(design):
    """The widest along any great circle through the look direction; NaN if one has none."""
    look, first, second = _frame(design)
    turns = np.linspace(0, 2 * np.pi, 720 if design.planar else 2, endpoint=False)
    ways = np.outer(np.cos(turns), first) + np.outer(np.sin(turns), second)
    arcs, half = (
        np.pi * np.linspace(0, 1, 700 if design.planar else 4000) ** 2,
        unit(design) / 2**0.5,
    )
    there = np.cos(arcs)[:, None, None] * look + np.sin(arcs)[:, None, None] * ways
    field = reference.field(design, there[..., 0], there[..., 1])
    if not (field < half).any(axis=0).all():
        return np.nan
    k, each = (field < half).argmax(axis=0), np.arange(len(turns))
    inner, outer = field[k - 1, each], field[k, each]
    reach = arcs[k - 1] + (arcs[k] - arcs[k - 1]) * (inner - half) / (inner - outer)
    return np.degrees(reach.reshape(2, -1).sum(axis=0).max())


def pointing_error(design):
    at = peak(design)[0]
    there = np.array([at.real, at.imag, np.sqrt(max(1 - abs(at) ** 2, 0))])
    return np.degrees(np.arccos(min(there @ _frame(design)[0], 1)))


def efficiency(design):
    at = (
        peak(design, of_beam=not (design.planar or design.shoulders or design.main_lobe))[0]
        if design.beam
        else _look(design)
    )
    factor = unit(design) / reference.gain(design.element, at.real, at.imag)
    return factor**2 / len(design.x) / np.sum(np.abs(design.weights) ** 2)


def directivity(design):
    """By the midpoint rule. A `cos` element radiates to the front only."""
    theta = (np.arange(300) + 0.5) * np.pi / 600
    places = np.outer(np.sin(theta), np.exp(2j * np.pi * np.arange(240) / 240))
    power = np.mean(reference.field(design, places.real, places.imag) ** 2, axis=1)
    sides = 1 if design.element.name.startswith("cos") else 2
    return 10 * np.log10(unit(design) ** 2 / (sides / 2 * power @ np.sin(theta) * np.pi / 600))


def worst_miss(design, regions):
    """In dB, and negative if there is room; of regions whose limits are plain levels."""
    top, worst = peak(design)[1], -np.inf
    for region in regions:
        phi = region.phi
        if phi == "all" or isinstance(phi, tuple):
            first, last = (0, 360) if phi == "all" else phi
            phi = np.linspace(first, last if last > first else last + 360, 900)
        elif phi is None:
            phi = [0, 90][: 1 + design.planar]
        theta = np.linspace(region.start, region.stop, 300 if np.size(phi) > 2 else 6000)
        places = np.outer(np.sin(np.radians(theta)), np.exp(1j * np.radians(phi)))
        levels = 20 * np.log10(reference.field(design, places.real, places.imag) / top + 1e-15)
        if region.upper is not None and region.upper < 0:
            worst = max(worst, levels.max() - region.upper)
        if region.lower is not None:
            worst = max(worst, region.lower - levels.min())
    return worst
