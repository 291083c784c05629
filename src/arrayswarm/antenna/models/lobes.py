"""What a pattern model finds: each design's lobes, over visible space and along two cuts.

A place is a direction's u or v, as an offset from the look direction.
"""

from collections.abc import Sequence
from enum import IntFlag
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats, Records
from arrayswarm.jit import inlined

NOISE = 1e-17  # of the largest possible power; a lobe below this is rounding, not pattern
_FAINTEST = 1e-12  # of the look direction's power; a lobe above this always ends the main lobe

LOBES = np.dtype(
    [
        ("look", float),  # the power in the look direction, or at the peak of a shaped beam
        ("sidelobe", float),  # the highest power outside the main lobe, or 0
        ("peak", float),  # the highest power anywhere
        ("nulls", float, 2),  # along a cut, the place of the first minimum on each side, or NaN
        ("half_power", float, 2),  # likewise, where the power has first fallen to half
        ("depth", float),  # for the kernels: `sidelobe` over the largest possible power
    ]
)


class Wanted(IntFlag):
    """Which fields of `LOBES` to fill. Any search gives `look` and `sidelobe`."""

    NOTHING = 0
    SIDELOBE = 1
    NULLS = 2
    HALF_POWER = 4
    PEAK = 8


class Lobes(NamedTuple):
    """A `LOBES` record for each design of a batch."""

    whole: Records  # over all of visible space
    cuts: tuple[Records, ...]  # along each of the model's cuts, if nulls or half power are wanted


class Ellipse(NamedTuple):
    """With its axes along u and v. Here a place is the complex number u + jv."""

    centre: complex
    halves: tuple[float, float]

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Its least and largest u, then v."""
        u = self.centre.real
        v = self.centre.imag
        (along_u, along_v) = self.halves
        return u - along_u, u + along_u, v - along_v, v + along_v

    def holds(self, places: Complexes) -> np.ndarray:
        offsets = places - self.centre
        return np.hypot(offsets.real / self.halves[0], offsets.imag / self.halves[1]) < 1

    def outline(self, turns: Floats) -> Complexes:
        circle = np.exp(2j * np.pi * turns)
        return self.centre + self.halves[0] * circle.real + 1j * self.halves[1] * circle.imag


class Beam(NamedTuple):
    """A shaped beam along a cut."""

    edges: tuple[float, float]  # all between is main lobe
    cap: tuple[float, float]  # and nothing beyond

    def holds(self, places: Floats) -> np.ndarray:
        """Return whether they lie where its peak may be, which its flanks can hold too."""
        low, high = min(self.edges[0], self.cap[0]), max(self.edges[1], self.cap[1])
        return (low - 1e-12 <= places) & (places <= high + 1e-12)


class Cut(NamedTuple):
    """The line in (u, v) through the look direction, along u (`axis` 0) or along v (1)."""

    axis: int
    length: float  # no design is longer along this axis, its elements' own size included
    look: float  # the look direction's u or v
    edge: float  # visible space runs from -edge to edge
    cap: tuple[float, float]  # the places beyond which nothing is main lobe
    beams: tuple[Beam, ...]  # if there are any, they replace `cap`

    @property
    def ends(self) -> tuple[float, float]:
        """The places where the cut meets the horizon."""
        return -self.edge - self.look, self.edge - self.look

    def direction(self, at: Floats) -> tuple[Floats, Floats]:
        """Return places on the cut as (u, v), as offsets from the look direction."""
        return (0 * at, at) if self.axis else (at, 0 * at)

    def place(self, u: Floats, v: Floats) -> Floats:
        """Return the places of directions that lie on the cut; the reverse of `direction`."""
        return v if self.axis else u

    def beyond(self, main_lobe: Sequence[float], density: float, folded: bool) -> Floats:
        """Return rows of u and v, at even steps outside a main lobe with these two ends."""
        sides = [
            evenly(start, end, density)
            for start, end in zip(main_lobe, self.ends, strict=True)
            if abs(start) < abs(end)
        ]
        return np.array(self.direction(np.concatenate([[], *sides[folded:]])))


def evenly(start: float, stop: float, density: float) -> Floats:
    """Return both ends, and at least `density` places between them for each unit of length."""
    return np.linspace(start, stop, int(abs(stop - start) * density) + 2)


@inlined
def noise_level(look: float, largest: float) -> float:
    """Return the power below which a minimum does not count."""
    return min(NOISE * largest, _FAINTEST * look)


@inlined
def resolved(sidelobe: Any, look: Any, largest: Any) -> Any:
    """Return a sidelobe's power as it may be reported: 0 if it is only rounding.

    A superdirective beam lies far below the `largest` possible power, so rounding can hide real
    sidelobes. They are then given the highest level that they can have.
    """
    return np.maximum(sidelobe, NOISE * largest) * (sidelobe > NOISE * look)
