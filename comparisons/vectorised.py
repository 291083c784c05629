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
    for x, y, weights in zip(*np.broadcast_arrays(*batch), strict=True):
        rows, columns, left, right, around = fixed or factors(x, y)
        table = np.zeros((left.shape[1], len(right)), complex)
        table[rows, columns] = weights
        grid = left @ table @ right
        power = (grid.real**2 + grid.imag**2)[outside].max()
        levels.append(max(power**0.5, np.abs(weights @ around).max()) / abs(weights.sum()))
    return 20 * np.log10(levels)
