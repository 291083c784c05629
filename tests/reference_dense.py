"""Patterns of plain arrays on dense grids, for tests that check a verdict independently."""

import numpy as np

THETA = np.linspace(-90, 90, 7201)
sind = lambda angle: np.sin(np.radians(angle))  # noqa: E731


def fields(x, weights, u, y=0.0, v=0.0):
    """|F| for one set of weights or for rows of them."""
    paths = np.multiply.outer(x, u) + np.multiply.outer(y + 0 * x, v + 0 * np.asarray(u))
    return np.abs(weights @ np.exp(2j * np.pi * paths))


def levels(x, weights, theta, look):
    return 20 * np.log10(fields(x, weights, sind(theta)) / fields(x, weights, sind([look])))


def sidelobe_level(x, weights, look, main_lobe=360):
    """Of a line, whose main lobe ends at the first minimum or at its cap."""
    worst = -np.inf
    for horizon in (-90, 90):
        cap = look + np.sign(horizon) * main_lobe / 2
        theta = np.linspace(look, horizon, 6001)
        pattern = levels(x, weights, theta, look)
        changes = np.diff(pattern, prepend=pattern[0])
        past = np.logical_or.accumulate((changes > 0) & np.logical_or.accumulate(changes < 0))
        past |= np.abs(theta - look) >= main_lobe / 2
        at_cap = levels(x, weights, [cap], look) if abs(cap) < 90 else []
        worst = np.max([worst, *pattern[past], *at_cap])
    return worst


def built(weights, amplitude_db, phase_deg, count=20_000):
    """Rows of weights with random errors, from a generator that the package does not use."""
    gains, phases = np.random.Generator(np.random.Philox(7)).normal(size=(2, count, len(weights)))
    return weights * 10 ** (amplitude_db * gains / 20) * np.exp(1j * np.radians(phase_deg * phases))


def gain_of_cosine_panel(design, theta, phi):
    """The directive gain in dBi, with the power summed on a grid over the front."""

    def power(theta, phi):
        u, v = sind(theta) * sind(90 - phi), sind(theta) * sind(phi)
        return (fields(design.x, design.weights, u.ravel(), design.y, v.ravel()) ** 2).reshape(
            u.shape
        ) * sind(90 - theta) ** 2

    rings, turns = np.meshgrid(np.arange(0.125, 90, 0.25), np.arange(0, 360, 2.0))
    mean = (power(rings, turns) * sind(rings)).mean() * np.pi / 4
    return 10 * np.log10(power(*np.broadcast_arrays(theta, phi)) / mean + 1e-30)
