"""How a pattern model looks at designs: from which direction, and with which main lobe."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.antenna.built.coupling import Coupling
from arrayswarm.antenna.built.feed import Feed, Move
from arrayswarm.antenna.built.operating import OperatingPoint, OperatingRange
from arrayswarm.antenna.directions import cosines
from arrayswarm.antenna.domain import Beams, Domain
from arrayswarm.antenna.mask import Mask
from arrayswarm.antenna.models.lobes import Beam, Cut, Ellipse
from arrayswarm.antenna.normalised_element import NormalisedElement

_LONGEST_FLANK = 6  # lobe widths, over which rays follow a beam that has no `main_lobe`


@dataclass(frozen=True, eq=False, kw_only=True)
class View:
    """How patterns are read, and what is known of every design that a model will see.

    Unless said, u and v are places: offsets from the look direction.
    """

    domain: Domain
    size: tuple[float, float]  # no design is larger along x and y; linear if the second is 0
    diameter: float  # or in any direction
    scan: tuple[float, float]  # theta and phi of the look direction
    element: NormalisedElement
    main_lobe: float | tuple[float, float] | None = None
    cap_scale: float = 1.0  # in u and v, of a `main_lobe` that we chose for another frequency
    to_nulls: bool = True  # the main lobe ends at the first minimum, if that is inside `main_lobe`
    # Where the slope falls to this share of its steepest, a shoulder ends the main lobe: see
    # reading/flanks.py. With 0 nothing does, and a planar array's `main_lobe` may hide any lobe.
    shoulder: float = 0.0
    # Shaped beams as (start, stop), in degrees. A planar array has one: along x, then along y.
    beam: Beams = ()
    fill: Mask | None = None  # its lower limits fill nulls: see fill.py
    separable: bool = False  # a planar main lobe is then a box, and otherwise an ellipse
    columns: int = 0  # if every design is so many columns, and its weights a row times a column
    mirrored: bool = False  # every design is symmetric
    both_axes: bool = False  # and is so in x alone, and in y alone
    real: bool = False  # every weight is real
    positions: tuple[Floats, Floats] | None = None  # if every design has the same ones
    centre: tuple[float, float] = (0.0, 0.0)  # where users see the origin of a batch's positions
    thinned: bool = False  # an element of weight 0 is off
    density: int = 1  # of the grids, as a multiple of those that suffice for a search
    largest_matrix: int = 4_000_000  # entries of a steering matrix that is worth keeping
    coupling: Coupling | None = None  # the other methods take what `radiating` makes of a batch
    feed: Feed = field(default_factory=Feed)
    operating: OperatingRange | None = None  # see problems/quantities/worst_case.py

    def cosines(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> tuple[Floats, Floats]:
        """Return the true u and v of angles as users give them."""
        return self.domain.cosines(theta, phi)

    @cached_property
    def planar(self) -> bool:
        return self.domain.planar

    @cached_property
    def look(self) -> tuple[float, float]:
        """The true u and v of the look direction."""
        u, v = self.cosines(*self.scan)
        return float(u), float(v)

    def move_to(self, point: OperatingPoint) -> Move:
        """Return the move from the look direction to an operating point."""
        u, v = self.cosines(point.theta, point.phi)
        return Move(self.look, (float(u), float(v)), point.frequency)

    @cached_property
    def steers_exactly(self) -> bool:
        """Whether the feed leaves the weights as they are, all over the operating range."""
        corners = product(*self.operating.ends(self.scan)) if self.operating else ()
        return all(self.feed.is_exact(self.move_to(OperatingPoint(*one))) for one in corners)

    @cached_property
    def folded(self) -> bool:
        """Whether every pattern is the same at opposite places, so that half of it tells all."""
        centred = not any(self.look) and not any(map(sum, self.beam)) and not self.fill
        return bool((self.mirrored or self.real) and self.element.even and centred)

    @property
    def ends_on_each_ray(self) -> bool:
        """Whether a planar main lobe has no set shape, but ends at each ray's first minimum."""
        return not (self.separable or self.main_lobe or self.beam)

    @property
    def scaled_main_lobe(self) -> Any:
        """The widths in degrees that `main_lobe` has with `cap_scale`, as far as they fit."""
        if self.main_lobe is None or self.cap_scale == 1:
            return self.main_lobe
        widest = 2 * self.domain.half_span
        sines = self.cap_scale * np.sin(np.pi / 2 * np.divide(self.main_lobe, widest))
        return (widest * np.arcsin(np.minimum(sines, 1)) / (np.pi / 2)).tolist()

    @cached_property
    def cuts(self) -> tuple[Cut, ...]:
        """Along u and, if the array is planar, along v."""
        return tuple(map(self._cut, range(2 if self.planar else 1)))

    def _cut(self, axis: int) -> Cut:
        look = self.look[axis]
        beams = []
        for angles in self.beam[axis : axis + 1] if self.planar else self.beam:
            low, high = (float(u) - look for u in cosines(angles)[0])
            cap = self._cap(axis, sum(angles) / 2, (low + high) / 2)
            beams.append(Beam((low, high), cap if self.main_lobe or self.shoulder else (low, high)))
        edge = math.sqrt(max(1 - self.look[1 - axis] ** 2, 1e-12))
        length = float(self.size[axis]) + self.element.size
        cap = self._cap(axis, self.scan[0], 0)
        return Cut(axis, length, look, edge, cap, tuple(beams))

    def _cap(self, axis: int, theta: float, place: float) -> tuple[float, float]:
        """Return the ends of `main_lobe`, about a place or, if a user gave it, about an angle.

        A cap about an angle is lopsided in u, which would draw the beam towards broadside.
        """
        if self.main_lobe is None:
            return -math.inf, math.inf
        halves = np.resize(self.main_lobe, 2)[axis] * np.array([-0.5, 0.5])
        if self.planar or self.shoulder:
            low, high = place + self.cap_scale * cosines(halves)[0]
        else:
            low, high = cosines(np.clip(theta + halves, -90, 90))[0] - self.look[0]
        return float(low), float(high)

    @cached_property
    def beam_ellipse(self) -> Ellipse | None:
        """A planar array's shaped beam."""
        if not self.beam:
            return None
        (left, right), (bottom, top) = (cut.beams[0].edges for cut in self.cuts)
        centre = complex(left + right, bottom + top) / 2
        return Ellipse(centre, ((right - left) / 2, (top - bottom) / 2))

    @cached_property
    def main_ellipse(self) -> Ellipse:
        """As far as a planar main lobe can reach."""
        centre, least = self.beam_ellipse or (0j, (0.0, 0.0))
        if self.main_lobe:
            halves = np.maximum(least, [cut.cap[1] for cut in self.cuts])
        else:
            flanks = [min(_LONGEST_FLANK / max(cut.length, 1), 2) for cut in self.cuts]
            halves = np.add(least, flanks if self.shoulder else 0)
        return Ellipse(centre, (float(halves[0]), float(halves[1])))

    def past_cap(self, u: Floats, v: Floats) -> Floats:
        """Return a number that is above 0 for places beyond `main_lobe`, and 0 on its edge."""
        if self.planar:
            along_u, along_v = self.main_ellipse.halves
            return np.hypot(u / along_u, v / along_v) - 1
        low, high = self.cuts[0].cap
        return np.maximum(low - u, u - high)

    def gain(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """Return the element's power."""
        return self.element.power(np.add(u, self.look[0]), np.add(v, self.look[1]))

    def angles(self, u: float, v: float) -> tuple[float, float]:
        """Return theta and phi of a place. Theta has a sign if the array is linear."""
        u, v = round(u + self.look[0], 8) + 0.0, round(v + self.look[1], 8) + 0.0
        sine = math.hypot(u, v) if self.planar else u
        theta = math.degrees(math.asin(sine)) if abs(sine) < 1 - 1e-7 else math.copysign(90, sine)
        return theta, math.degrees(math.atan2(v, u)) % 360 if self.planar else 0.0
