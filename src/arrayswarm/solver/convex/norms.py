"""The quantities that are convex in the weights.

Each is the largest of some norms |rows[k] @ z|, over the field in the look direction or at the
peak. That quotient is its ratio.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from arrayswarm._typing import Floats, Integers
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.directivity import Directivity
from arrayswarm.problems.quantities.efficiency import Efficiency
from arrayswarm.problems.quantities.mask_error import WorstMiss
from arrayswarm.problems.quantities.mask_samples import mask_peak, mask_samples
from arrayswarm.problems.quantities.null_level import NullLevel
from arrayswarm.problems.quantities.patterns import Patterns, Setup
from arrayswarm.problems.quantities.sidelobe_level import SidelobeLevel
from arrayswarm.problems.quantities.worst_case import worst_patterns
from arrayswarm.solver.convex.rows import Rows
from arrayswarm.solver.convex.variables import Variables
from arrayswarm.solver.sampling import sidelobe_region

_NEAR = 0.97  # of the allowed ratio; a peak above it becomes a constraint
_ON_EDGE = 1e-9
_LAYERS = 3  # part the last cell before the horizon, where a superdirective design's lobes crowd


class Norms:
    """One quantity's rows so far. `limit` is its limit, or None if it is the objective."""

    from_peak = False
    margin = 1e-5  # a design aims this far inside a limit

    def __init__(self, quantity: Quantity, limit: float | None, variables: Variables) -> None:
        self.quantity = quantity
        self.variables = variables
        self.allowed = math.inf if limit is None else self.ratio(limit)
        self.rows = Rows(np.empty((0, 0, 0)))
        self.highest = 0.0  # of the peaks that were last added

    @staticmethod
    def applies(setup: Setup) -> bool:
        return True

    @staticmethod
    def reference(patterns: Patterns) -> tuple[Floats, Floats]:
        """Return the place of one design's field that the norms are relative to."""
        return np.zeros(1), np.zeros(1)

    def ratio(self, value: float) -> float:
        return 10 ** (self.quantity.sign * value / 20)

    def value(self, ratio: float) -> float:
        return self.quantity.sign * 20 * math.log10(ratio)

    def of(self, patterns: Patterns) -> float:
        """Return one design's true ratio."""
        return self.ratio(patterns.values(self.quantity)[0])

    def first_rows(self, patterns: Patterns) -> Rows:
        """Return those that hold for any design, before any peak is known."""
        raise NotImplementedError

    def add_peaks(self, patterns: Patterns, allowed: float) -> float:
        """Add the rows at which one design is near `allowed` or above it; returns their highest."""
        return 0.0  # the first rows are all there are


class _Places(NamedTuple):
    """Of the pattern at one operating point."""

    model: PatternModel
    u: Floats
    v: Floats
    ceilings: Floats
    merits: Floats  # of two places in one cell, the one with more becomes a row; with 0, none does


class _AtPlaces(Norms):
    """The field in some directions, each over its own ceiling."""

    margin = 2e-4
    # The cells along each axis of a lobe, each of which gets one row at most.
    first_per_lobe = 2
    peaks_per_lobe = 20

    def _places(self, patterns: Patterns, first: bool) -> tuple[Floats, Floats, Floats]:
        """Return their u, v and ceilings: over the whole region, or else one design's peaks."""
        raise NotImplementedError

    def first_rows(self, patterns: Patterns) -> Rows:
        found = []
        for there in worst_patterns(patterns, self.quantity):
            model = there.model
            (u, v, ceilings) = self._places(there, first=True)
            strictness = model.gain(u, v) / model.gain(0.0, 0.0) / ceilings**2
            found.append(_Places(model, u, v, ceilings, strictness))
        return self._rows(found, self.first_per_lobe)

    def add_peaks(self, patterns: Patterns, allowed: float) -> float:
        found = []
        self.highest = 0.0
        for there in worst_patterns(patterns, self.quantity):
            model = there.model
            (u, v, ceilings) = self._places(there, first=False)
            power = model.power_at(there.batch, 0, *np.hstack([(u, v), self.reference(there)]))
            ratios = np.sqrt(power[:-1] / power[-1]) / ceilings
            self.highest = max(self.highest, ratios.max(initial=0))
            found.append(_Places(model, u, v, ceilings, ratios * (ratios > _NEAR * allowed)))
        self.rows = self.rows.joined([self._rows(found, self.peaks_per_lobe)])
        return self.highest

    def _rows(self, found: list[_Places], per_lobe: int) -> Rows:
        cells = np.hstack([self._cells(one, per_lobe) for one in found])
        merits = np.concatenate([one.merits for one in found])
        order = np.argsort(-merits, kind="stable")[: np.count_nonzero(merits)]
        kept = np.zeros(len(merits), bool)
        kept[order[np.unique(cells[:, order], axis=1, return_index=True)[1]]] = True
        parts = np.split(kept, np.cumsum([len(one.u) for one in found[:-1]], dtype=int))
        first, *others = (
            self.variables.rows(model, u[own], v[own], ceilings[own])
            for (model, u, v, ceilings, _), own in zip(found, parts, strict=True)
        )
        return first.joined(others)

    def _cells(self, places: _Places, per_lobe: int) -> Integers:
        """Return a column for each place: its cell along u, along v, and in from the horizon."""
        model, u, v, *_ = places
        width, height = (per_lobe * max(side + model.element.size, 2) for side in model.size)
        folded = self.variables.folded(u, v)
        depths = 1 - np.abs(u + 1j * v + complex(*model.look))
        layers = _LAYERS * np.sqrt(np.clip(depths * width, 0, 1))
        return np.rint([folded.real * width, folded.imag * height, layers]).astype(int)


class Sidelobes(_AtPlaces):
    """What lies beyond the main lobe's cap is sidelobe in every design; a proof uses only that."""

    within_cap = False  # whether the lobes that a design has there count too

    @staticmethod
    def applies(setup: Setup) -> bool:
        return setup.model.main_lobe is not None and not (setup.model.separable or setup.model.fill)

    def _places(self, patterns: Patterns, first: bool) -> tuple[Floats, Floats, Floats]:
        model = patterns.model
        caps = tuple(end for cut in model.cuts for end in cut.cap)
        u, v = sidelobe_region(model, caps, self.first_per_lobe)
        if first:
            u, v = np.hstack([(u, v), self._near_horizon(model, u, v)])
        else:
            edge = model.past_cap(u, v) < _ON_EDGE
            peaks = np.array(model.sidelobe_peaks(patterns.batch))
            counted = (model.past_cap(*peaks) > -_ON_EDGE) | self.within_cap
            u, v = np.hstack([(u[edge], v[edge]), peaks[:, counted]])
        return u, v, np.ones(len(u))

    def _near_horizon(self, model: PatternModel, u: Floats, v: Floats) -> Floats:
        """Return places in the layers just inside those that lie on the horizon."""
        look = complex(*model.look)
        true = u + 1j * v + look
        rim = true[(np.abs(true) > 1 - _ON_EDGE) & (not model.domain.closed)]
        cell = 1 / (self.first_per_lobe * max(model.size[0] + model.element.size, 2))
        places = np.outer(rim, 1 - cell * (np.arange(1, _LAYERS) / _LAYERS) ** 2).ravel() - look
        return np.array([places.real, places.imag])[:, model.past_cap(places.real, places.imag) > 0]


class Nulls(_AtPlaces):
    first_per_lobe = peaks_per_lobe = 10**9  # however near two nulls are, each counts

    def add_peaks(self, patterns: Patterns, allowed: float) -> float:
        moves = patterns.model.operating is not None  # otherwise the first rows are all there are
        return super().add_peaks(patterns, allowed) if moves else 0.0

    def _places(self, patterns: Patterns, first: bool) -> tuple[Floats, Floats, Floats]:
        assert isinstance(self.quantity, NullLevel)
        u, v = self.quantity.places(patterns.setup)
        return u, v, np.ones(len(u))


class UpperMask(_AtPlaces):
    from_peak = True
    margin = 5e-4  # for what a peak rises between the mask's samples

    @staticmethod
    def applies(setup: Setup) -> bool:
        assert setup.mask is not None
        only_upper = all(one.lower is None for one in setup.mask.regions)
        return only_upper and not (setup.model.operating or setup.mask.has_gains)

    @staticmethod
    def reference(patterns: Patterns) -> tuple[Floats, Floats]:
        return mask_peak(patterns)

    def _places(self, patterns: Patterns, first: bool) -> tuple[Floats, Floats, Floats]:
        design = patterns.batch
        parts = mask_samples(patterns.setup)
        each: list[Any] = [(*part.directions[:2], *part.limits) for part in parts]
        if not first:
            peak = float(patterns.model.power_at(design, 0, *mask_peak(patterns))[0])
            each = [part.pick(design, peak, 0.0, -np.inf, tops=True) for part in parts]
        u, v, upper = (np.hstack([one[k] for one in each]) for k in range(3))
        return u[upper < 0], v[upper < 0], 10 ** (upper[upper < 0] / 20)


class FeedPower(Norms):
    """The efficiency is 1 over the square of this ratio."""

    def ratio(self, value: float) -> float:
        return value**-0.5

    def value(self, ratio: float) -> float:
        return min(ratio**-2, 1.0)

    def first_rows(self, patterns: Patterns) -> Rows:
        currents = self.variables.currents
        return _root(currents.shape[0] * (currents.conj().T @ currents).real)


class RadiatedPower(Norms):
    """Likewise the directivity."""

    @staticmethod
    def applies(setup: Setup) -> bool:
        return not setup.model.operating

    def first_rows(self, patterns: Patterns) -> Rows:
        model = patterns.model
        count = self.variables.count
        parts = (self.variables.summed(model, part) for part in model.sphere_fields())
        return _root(sum(rows.T @ rows for rows in (part.reshape(-1, count) for part in parts)))


def _root(gram: Any) -> Rows:
    """Return one norm whose square is z @ gram @ z."""
    values, vectors = np.linalg.eigh(gram if isinstance(gram, np.ndarray) else gram.toarray())
    return Rows((vectors * np.sqrt(np.maximum(values, 0))).T[None])


# When the limits conflict, the first of these gives way.
KINDS: dict[type[Quantity], type[Norms]] = {
    SidelobeLevel: Sidelobes,
    WorstMiss: UpperMask,
    Directivity: RadiatedPower,
    Efficiency: FeedPower,
    NullLevel: Nulls,
}
