"""A discrete problem's variables as whole steps, through which a search moves."""

import numpy as np

from arrayswarm._typing import Floats, Integers
from arrayswarm.problems.encodings.quantised import DEEPEST, Quantised
from arrayswarm.problems.encodings.switches import Switches

# Where only one of amplitude and phase is quantised, the other moves by steps as fine as these.
_FINE_DB, _FINE_DEGREES = 0.2, 1.5
_ENDLESS = 10**9


class Lattice:
    """Points as `levels`: a row of steps in amplitude and a row in phase, a column for each group.

    Each level lies from `lower` to `upper`. At level 0, a group has its weight in `origin`.
    """

    lower: Integers
    upper: Integers
    origin: Floats
    # A group's factor at levels a and p is exp(a * steps[0] + j p * steps[1]).
    steps = (0.0, 0.0)

    def points(self, levels: Integers) -> Floats:
        """Return the problem's variables, for a stack of levels."""
        raise NotImplementedError

    def draw(self, rng: np.random.Generator) -> Integers:
        """Return a start for a search."""
        raise NotImplementedError

    def repaired(self, levels: Integers) -> Integers:
        return levels

    def neighbours(self, levels: Integers, rng: np.random.Generator) -> Integers:
        """Return all that are one step away, and as many random ones that are two steps away."""
        flat = levels.ravel()
        up = np.flatnonzero(levels < self.upper)
        down = np.flatnonzero(levels > self.lower)
        places = np.r_[up, down]
        signs = np.repeat([1, -1], [len(up), len(down)])
        moves = np.zeros((len(places), flat.size), int)
        moves[np.arange(len(places)), places] = signs
        moves = np.vstack([moves, moves + rng.permutation(moves)]).reshape(-1, *levels.shape)
        return self.repaired(np.clip(levels + moves, self.lower, self.upper))


class SwitchLattice(Lattice):
    """A group's amplitude level is its factor: 0 or 1."""

    def __init__(self, switches: Switches) -> None:
        self.switches = switches
        self.origin = switches.upper
        self.lower = np.zeros((2, len(self.origin)), int)
        self.upper = self.lower + np.array([[1], [0]])
        assert switches.geometry.positions is not None
        (x,), (y,) = switches.geometry.positions
        outward = np.zeros(len(self.origin) + 1)
        outward[switches.owners] = np.hypot(x / x.max(), y / (y.max() or 1))
        self._outward = outward[:-1]

    def points(self, levels: Integers) -> Floats:
        return levels[:, 0].astype(float)

    def levels(self, points: Floats) -> Integers:
        return self.switches.repair(points).astype(int)[:, None] * self.upper

    def repaired(self, levels: Integers) -> Integers:
        return self.levels(self.points(levels))

    def draw(self, rng: np.random.Generator) -> Integers:
        """Draw switches that are dense in the centre, with about the count that is asked."""
        density = 1 - rng.uniform(0.4, 0.9) * self._outward ** rng.uniform(1.5, 3)
        switches = self.switches
        expected = density @ switches.sizes
        density *= np.clip(expected, *np.subtract(switches.active, switches.always_on)) / expected
        return self.levels((rng.random((1, len(density))) < density).astype(float))[0]


class StepLattice(Lattice):
    """Steps of the attenuators and phase shifters from one point, whose positions stay."""

    def __init__(self, encoding: Quantised, origin: Floats) -> None:
        self._encoding = encoding
        excitation = encoding.excitation
        self._db = encoding.amplitude_step or _FINE_DB
        self._degrees = encoding.phase_step or _FINE_DEGREES
        self.steps = self._db * np.log(10) / 20, np.radians(self._degrees)
        low, high = excitation.amplitude
        low = max(low, high * 10 ** (-DEEPEST / 20))
        amplitudes, self._phases = excitation.polar(origin[encoding.split :])
        self._amplitudes = np.maximum(amplitudes, low)
        self._places = origin[: encoding.split]
        ends = [
            np.log(np.c_[[low, high]] / self._amplitudes) / self.steps[0],
            (np.c_[list(excitation.phase)] - self._phases) / self._degrees,
        ]
        if excitation.phase_wraps:
            ends[1] = np.outer([-_ENDLESS, _ENDLESS], np.ones(excitation.count))
        self.lower, self.upper = np.rint(ends).astype(int).swapaxes(0, 1).copy()
        self.origin = self.points(0 * self.lower[None])[0]

    def points(self, levels: Integers) -> Floats:
        encoding = self._encoding
        excitation = self._encoding.excitation
        amplitudes = self._amplitudes * np.exp(self.steps[0] * levels[:, 0])
        phases = self._phases + self._degrees * levels[:, 1]
        if excitation.phase_wraps:
            phases = (phases - excitation.phase[0]) % 360 + excitation.phase[0]
        parts = [
            one for one, free in zip((amplitudes, phases), excitation.free, strict=True) if free
        ]
        points = np.hstack([np.tile(self._places, (len(levels), 1)), *parts])
        return np.clip(points, encoding.lower, encoding.upper)

    def draw(self, rng: np.random.Generator) -> Integers:
        """Return the origin, with a few groups one step off."""
        moves = rng.choice([-1, 0, 1], self.lower.shape, p=[0.05, 0.9, 0.05])
        return np.clip(moves, self.lower, self.upper)
