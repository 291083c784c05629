"""Each kind of objective as one would write it well in NumPy: whole batches, symmetry, and matrix
products wherever the geometry allows. `density` is the number of samples in one lobe's width.
"""

import numpy as np


def _beyond_first_minimum(field):
    """The highest sample of each row beyond its first local minimum, and that minimum's index."""
    falling = np.diff(field, axis=1) < 0
    dips = falling[:, :-1] & ~falling[:, 1:]
    first = np.where(dips.any(axis=1), dips.argmax(axis=1) + 1, field.shape[1])
    return np.where(np.arange(field.shape[1]) >= first[:, None], field, 0).max(axis=1), first


def _cut(x, weights, u, mirrored):
    if mirrored:
        half = x.shape[1] // 2
        terms, weights = np.cos(2 * np.pi * x[:, half:, None] * u), 2 * weights[:, half:]
    else:
        terms = np.exp(2j * np.pi * x[:, :, None] * u)
    weights = weights if weights.imag.any() else weights.real
    return np.abs(weights @ terms[0] if len(x) == 1 else (weights[:, None] @ terms)[:, 0])


def linear(model, batch, density):
    """PSLL, from the look direction outwards on each side that symmetry does not repeat."""
    (look, _), (theta, _) = model.look, model.scan
    even, highest = not look and (model.mirrored or model.real), 0
    for side in (1,) if even else (1, -1):
        u = np.linspace(0, side - look, int(density * model.size[0] * abs(side - look)))
        if model.main_lobe:
            cap = np.sin(np.radians(theta + side * model.main_lobe / 2)) - look
            u = np.insert(u, outside := np.searchsorted(np.abs(u), abs(cap)), cap)
        field = _cut(batch.x, batch.weights, u, model.mirrored)
        highest = np.maximum(highest, _beyond_first_minimum(field)[0])
        if model.main_lobe:
            highest = np.maximum(highest, field[:, outside:].max(axis=1))
    return 20 * np.log10(highest / field[:, 0])


def separable(model, batch, density):
    """PSLL at broadside: the best visible partner of each u is a running maximum along v."""
    cap, side = np.sin(np.radians(model.main_lobe / 2)), int(np.sqrt(batch.x.shape[1]))
    u = np.union1d(np.linspace(0, 1, int(density * model.size[0])), [cap])
    rim = np.sqrt(1 - u**2)
    lines = (
        (batch.x[:, :side], batch.weights[:, :side]),
        (batch.y[:, ::side], batch.weights[:, ::side]),
    )
    cuts = [_cut(*line, u, True) for line in lines]
    highest = 0
    for one, other, line in zip(cuts, cuts[::-1], lines[::-1], strict=True):
        partner = np.maximum.accumulate(other, axis=1)[:, np.searchsorted(u, rim, "right") - 1]
        partner = np.maximum(partner, _cut(*line, rim, True))
        outside = (np.arange(len(u)) >= _beyond_first_minimum(one)[1][:, None]) | (u >= cap)
        highest = np.maximum(highest, (one * partner * outside).max(axis=1))
    return 20 * np.log10(highest / (cuts[0][:, 0] * cuts[1][:, 0]))


def planar(model, batch, density):
    """PSLL at broadside outside a disc, from one matrix product over half the plane."""
    cap, count = np.sin(np.radians(model.main_lobe / 2)), int(density * model.size[0])
    u, v = np.linspace(-1, 1, 2 * count + 1), np.linspace(0, 1, count + 1)
    radii = np.hypot(u, v[:, None])
    outside = (radii >= cap) & (radii <= 1)
    edges = np.concatenate(
        [r * np.exp(1j * np.linspace(0, np.pi, int(np.pi * r * count))) for r in (cap, 1)]
    )

    def factors(x, y):
        (xs, columns), (ys, rows) = (np.unique(axis, return_inverse=True) for axis in (x, y))
        around = np.exp(2j * np.pi * (np.outer(x, edges.real) + np.outer(y, edges.imag)))
        return (
            rows,
            columns,
            np.exp(2j * np.pi * np.outer(v, ys)),
            np.exp(2j * np.pi * np.outer(xs, u)),
            around,
        )

    fixed, levels = len(batch.x) == 1 and factors(batch.x[0], batch.y[0]), []
    for x, y, weights in zip(*np.broadcast_arrays(*batch[:3]), strict=True):
        rows, columns, left, right, around = fixed or factors(x, y)
        table = np.zeros((left.shape[1], len(right)), complex)
        table[rows, columns] = weights
        grid = left @ table @ right
        power = (grid.real**2 + grid.imag**2)[outside].max()
        levels.append(max(power**0.5, np.abs(weights @ around).max()) / abs(weights.sum()))
    return 20 * np.log10(levels)


# These three prepare all that they can once, and return the function that is timed.


def thinned_line(model, density):
    """PSLL of a symmetric line at broadside: one real matrix product with a stored table."""
    cap, (x,) = np.sin(np.radians(model.main_lobe / 2)), model.positions[0]
    u = np.union1d(np.linspace(0, 1, int(density * model.size[0])), [cap])
    table, outside = np.cos(2 * np.pi * np.outer(x[x > 0], u)), np.searchsorted(u, cap)

    def psll(batch):
        field = np.abs(np.ascontiguousarray(batch.weights.real[:, len(table) :]) @ table)
        within_cap = _beyond_first_minimum(field[:, : outside + 1])[0]
        return 20 * np.log10(np.maximum(within_cap, field[:, outside:].max(axis=1)) / field[:, 0])

    return psll


def thinned_grid(model, density):
    """PSLL of a grid that is mirrored in both axes: real products over a quarter of the plane."""
    (a, b), (x, y) = np.sin(np.radians(np.resize(model.main_lobe, 2) / 2)), model.positions
    xs, ys = np.unique(x[x > 0]), np.unique(y[y > 0])
    u, v = (np.linspace(0, 1, int(density * side)) for side in model.size)
    outside = (np.hypot(u / a, v[:, None] / b) >= 1) & (np.hypot(u, v[:, None]) <= 1)
    rim, ring = (np.exp(0.5j * np.pi * np.linspace(0, 1, int(n * len(u)))) for n in (1.6, 0.4))
    edges = np.r_[rim, a * ring.real + 1j * b * ring.imag]
    left, right = np.cos(2 * np.pi * np.outer(v, ys)), np.cos(2 * np.pi * np.outer(xs, u))
    around = np.cos(2 * np.pi * ys[:, None, None] * edges.imag)
    around = (around * np.cos(2 * np.pi * xs[:, None] * edges.real)).reshape(-1, len(edges))

    def psll(batch):
        on = batch.weights.real.reshape(-1, 2 * len(ys), 2 * len(xs))[
            :, len(ys) :, len(xs) :
        ].copy()
        highest = [np.abs((left @ one @ right)[outside]).max() for one in on]  # stays in the cache
        on_edges = np.abs(on.reshape(len(on), -1) @ around).max(axis=1)
        return 20 * np.log10(np.maximum(highest, on_edges) / on.sum(axis=(1, 2)))

    return psll


def circular(model, density):
    """PSLL in azimuth, between the first minima on both sides of azimuth 0."""
    turns = np.linspace(0, 2 * np.pi, int(density * np.pi * model.diameter))
    directions = 2 * np.pi * np.array([np.cos(turns) - 1, np.sin(turns)])

    def psll(batch):
        phases, weights = np.stack([batch.x, batch.y], axis=2) @ directions, batch.weights.real
        field = np.hypot(weights[:, None] @ np.cos(phases), weights[:, None] @ np.sin(phases))[:, 0]
        first, last = (_beyond_first_minimum(side)[1][:, None] for side in (field, field[:, ::-1]))
        index = np.arange(len(turns))
        between = (index >= first) & (index < len(turns) - last)
        return 20 * np.log10((field * between).max(axis=1) / field[:, 0])

    return psll
