"""The quantities that are convex in the weights.

Each is the largest of some norms |rows[k] @ z|, over the field in the look direction or at the
peak. That quotient is its ratio. Rows are arrays of [norm, component, variable].
"""

import math
from typing import Any

import numpy as np

from arrayswarm._typing import Floats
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
        self.quantity, self.variables = quantity, variables
        self.allowed = math.inf if limit is None else self.ratio(limit)
        self.rows = np.empty((0, 0, 0))
        self.highest = 0.0  # of the peaks that were last added

    @staticmethod
    def applies(setup: Setup) -> bool:
        return True

    @staticmethod
    def reference(patterns: Patterns) -> tuple[Floats, Floats]:
        """The place of one design's field that the norms are relative to."""
        return np.zeros(1), np.zeros(1)

    def ratio(self, value: float) -> float:
        return 10 ** (self.quantity.sign * value / 20)

    def value(self, ratio: float) -> float:
        return self.quantity.sign * 20 * math.log10(ratio)

    def of(self, patterns: Patterns) -> float:
        """One design's true ratio."""
        return self.ratio(patterns.values(self.quantity)[0])

    def first_rows(self, patterns: Patterns) -> Floats:
        """Those that hold for any design, before any peak is known."""
        raise NotImplementedError

    def add_peaks(self, patterns: Patterns, allowed: float) -> float:
        """Add the rows at which one design is near `allowed` or above it; returns their highest."""
        return 0.0  # the first rows are all there are


class _AtPlaces(Norms):
    """The field in some directions, each over its own ceiling."""

    margin = 2e-4
    # The cells along each axis of a lobe, each of which gets one row at most.
    first_per_lobe, peaks_per_lobe = 2, 20

    def _places(self, patterns: Patterns, first: bool) -> tuple[Floats, Floats, Any]:
        """Their u, v and ceilings: over the whole region, or else one design's peaks."""
        raise NotImplementedError

    def first_rows(self, patterns: Patterns) -> Floats:
        parts = []
        for there in worst_patterns(patterns, self.quantity):
            u, v, ceilings = self._places(there, first=True)
            strictness = there.model.gain(u, v) / ceilings**2
            parts.append(self._rows(there, u, v, ceilings, strictness, self.first_per_lobe))
        return np.concatenate(parts)

    def add_peaks(self, patterns: Patterns, allowed: float) -> float:
        parts, highest = [self.rows], 0.0
        for there in worst_patterns(patterns, self.quantity):
            u, v, ceilings = self._places(there, first=False)
            at_u, at_v = self.reference(there)
            power = there.model.power_at(there.batch, 0, np.r_[u, at_u], np.r_[v, at_v])
            ratios = np.sqrt(power[:-1] / power[-1]) / ceilings
            highest = max(highest, ratios.max(initial=0))
            ratios *= ratios > _NEAR * allowed
            parts.append(self._rows(there, u, v, ceilings, ratios, self.peaks_per_lobe))
        self.rows, self.highest = np.concatenate(parts), highest
        return highest

    def _rows(
        self, there: Patterns, u: Floats, v: Floats, ceilings: Any, merits: Floats, per_lobe: int
    ) -> Floats:
        """Of the place with the most merit in each cell, unless it has none."""
        model, order = there.model, np.argsort(-merits, kind="stable")[: np.count_nonzero(merits)]
        places = self.variables.folded(u[order], v[order]) * per_lobe
        width, height = (max(side + model.element.size, 2) for side in model.size)
        depths = np.abs(1 - np.abs(u + 1j * v + complex(*model.look))[order]) * per_lobe * width
        layers = np.minimum(_LAYERS * np.sqrt(depths), _LAYERS)
        cells = np.rint([places.real * width, places.imag * height, layers]).astype(int)
        kept = order[np.unique(cells, axis=1, return_index=True)[1]]
        rows = self.variables.fields(model, u[kept], v[kept])
        return rows / np.broadcast_to(ceilings, u.shape)[kept, None, None]


class Sidelobes(_AtPlaces):
    """What lies beyond the main lobe's cap is sidelobe in every design; a proof uses only that."""

    within_cap = False  # whether the lobes that a design has there count too

    @staticmethod
    def applies(setup: Setup) -> bool:
        return setup.model.main_lobe is not None and not setup.model.separable

    def _places(self, patterns: Patterns, first: bool) -> tuple[Floats, Floats, Any]:
        model = patterns.model
        caps = tuple(end for cut in model.cuts for end in cut.cap)
        u, v = sidelobe_region(model, caps, self.first_per_lobe)
        if first:
            u, v = np.hstack([(u, v), self._near_horizon(model, u, v)])
            return u, v, 1.0
        edges = np.flatnonzero(model.past_cap(u, v) < _ON_EDGE)
        peaks = np.array(model.sidelobe_peaks(patterns.batch))
        peaks = peaks[:, (model.past_cap(*peaks) > -_ON_EDGE) | self.within_cap]
        return np.r_[u[edges], peaks[0]], np.r_[v[edges], peaks[1]], 1.0

    def _near_horizon(self, model: PatternModel, u: Floats, v: Floats) -> Floats:
        """Places in the layers just inside those that lie on the horizon."""
        look = complex(*model.look)
        rim = (u + 1j * v + look)[(np.abs(u + 1j * v + look) > 1 - _ON_EDGE) & (not model.azimuth)]
        cell = 1 / (self.first_per_lobe * max(model.size[0] + model.element.size, 2))
        places = np.outer(rim, 1 - cell * (np.arange(1, _LAYERS) / _LAYERS) ** 2).ravel() - look
        return np.array([places.real, places.imag])[:, model.past_cap(places.real, places.imag) > 0]


class Nulls(_AtPlaces):
    margin = Norms.margin
    first_per_lobe = peaks_per_lobe = 10**9  # however near two nulls are, each counts

    def add_peaks(self, patterns: Patterns, allowed: float) -> float:
        moves = patterns.model.operating is not None  # otherwise the first rows are all there are
        return super().add_peaks(patterns, allowed) if moves else 0.0

    def _places(self, patterns: Patterns, first: bool) -> tuple[Floats, Floats, Any]:
        assert isinstance(self.quantity, NullLevel)
        return *self.quantity.places(patterns.setup), 1.0


class UpperMask(_AtPlaces):
    from_peak = True

    @staticmethod
    def applies(setup: Setup) -> bool:
        assert setup.mask is not None
        return not setup.model.operating and all(one.lower is None for one in setup.mask.regions)

    @staticmethod
    def reference(patterns: Patterns) -> tuple[Floats, Floats]:
        return mask_peak(patterns)

    def _places(self, patterns: Patterns, first: bool) -> tuple[Floats, Floats, Any]:
        design, parts = patterns.batch, mask_samples(patterns.setup)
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
        return ratio**-2

    def first_rows(self, patterns: Patterns) -> Floats:
        currents = self.variables.currents
        return _root(currents.shape[0] * (currents.conj().T @ currents).real)


class RadiatedPower(Norms):
    """Likewise the directivity."""

    @staticmethod
    def applies(setup: Setup) -> bool:
        return not setup.model.operating

    def first_rows(self, patterns: Patterns) -> Floats:
        model, count = patterns.model, self.variables.count
        parts = (self.variables.summed(model, part) for part in model.sphere_fields())
        return _root(sum(rows.T @ rows for rows in (part.reshape(-1, count) for part in parts)))


def _root(gram: Any) -> Floats:
    """One norm whose square is z @ gram @ z."""
    values, vectors = np.linalg.eigh(gram if isinstance(gram, np.ndarray) else gram.toarray())
    return (vectors * np.sqrt(np.maximum(values, 0))).T[None]


# When the limits conflict, the first of these gives way.
KINDS: dict[type[Quantity], type[Norms]] = {
    SidelobeLevel: Sidelobes,
    WorstMiss: UpperMask,
    Directivity: RadiatedPower,
    Efficiency: FeedPower,
    NullLevel: Nulls,
}
