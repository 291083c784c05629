"""The p-norm of a pattern's sidelobe samples, and its gradient, by non-uniform FFT."""

import math
from functools import partial

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.lobes import Ellipse

# Of the transforms for the value and for the gradient. On a line, accuracy costs almost nothing.
_PLANAR_TOLERANCES, _LINEAR_TOLERANCES = (1e-5, 1e-3), (1e-8, 1e-8)
_TAPS = np.arange(-2, 4)  # the grid points from which a place between 0 and 1 is interpolated
_MOST_SAMPLES = 2e6  # for each unit of u, or of area in u and v; this bounds the memory
_NEGLIGIBLE = 1e-8  # of the largest term of the norm


class SidelobeNorm:
    """Samples the sidelobes on a grid, `density` times in each lobe, and along both their edges.

    A place is u + jv, as an offset from the look direction. The weights are real, so opposite
    places have the same array factor, and the grid covers only the half with u >= 0.
    """

    def __init__(
        self, model: PatternModel, weights: Floats, main_lobe: Ellipse, density: float
    ) -> None:
        import finufft

        self._model = model
        self._weights = weights / weights.sum()
        lengths = np.array([max(cut.length, 1) for cut in model.cuts])
        density = min(density, (_MOST_SAMPLES / lengths.prod()) ** (1 / len(lengths)))
        self._steps = 1 / (density * lengths)
        ends = np.ceil([1 + abs(cut.look) for cut in model.cuts] / self._steps) + _TAPS[-1]
        self._first = np.r_[_TAPS[0], -ends[1:]]  # the grid's corner, in steps
        self._shape = tuple(int(count) for count in ends - self._first + 1)
        self._middle = self._first + np.array(self._shape) // 2  # the transforms' origin
        self.size = math.prod(self._shape)
        indices = np.indices(self._shape).reshape(len(ends), -1)
        self._grid = (indices + self._first[:, None]) * self._steps[:, None]

        places = np.array([1, 1j])[: len(ends)] @ self._grid
        gains = np.maximum(*(self._gain(at) * ~main_lobe.holds(at) for at in (places, -places)))
        self._kept = np.flatnonzero(gains * (places.real >= 0))
        # The pattern may be steep at the main lobe and at the horizon, so a grid would not do.
        horizon = self._outline(Ellipse(-complex(*model.look), (1, 1)))
        edge = np.r_[self._outline(main_lobe), horizon[~main_lobe.holds(horizon)]]
        self._neighbours, self._shares = self._interpolation(np.where(edge.real < 0, -edge, edge))
        self._gains = np.r_[gains[self._kept], self._gain(edge)] / model.gain(0.0, 0.0)

        forward, backward = _PLANAR_TOLERANCES if model.planar else _LINEAR_TOLERANCES
        plan = partial(finufft.Plan, isign=1, nthreads=1, upsampfac=1.25)
        self._to_grid = plan(1, self._shape, 1, forward)
        self._to_elements = plan(2, self._shape, len(ends), backward)

    def _gain(self, places: Complexes) -> Floats:
        """Return the element's power, or 0 beyond the horizon."""
        visible = np.abs(places + complex(*self._model.look)) <= 1 + 1e-12
        gain = np.zeros(len(places))
        gain[visible] = self._model.gain(places.real[visible], places.imag[visible])
        return gain

    def _outline(self, ellipse: Ellipse) -> Complexes:
        """Return places on it, about a grid step apart; for a line, its two ends."""
        count = math.ceil(2 * np.pi * max(ellipse.halves / self._steps))
        return ellipse.outline(np.linspace(0, 1, count if self._model.planar else 2, False))

    def _interpolation(self, places: Complexes) -> tuple[Integers, Floats]:
        """Return each place's grid points, and their shares in Lagrange's formula."""
        points = np.zeros((len(places), 1), int)
        shares = np.ones((len(places), 1))
        from_powers = np.linalg.inv(np.vander(_TAPS))
        for axis, count in enumerate(self._shape):
            steps = (places.real, places.imag)[axis] / self._steps[axis] - self._first[axis]
            below, rest = np.divmod(steps, 1)
            taps = np.clip(below.astype(int)[:, None] + _TAPS, 0, count - 1)
            own = np.vander(rest, len(_TAPS)) @ from_powers
            points = (count * points[:, :, None] + taps[:, None]).reshape(len(places), -1)
            shares = (shares[:, :, None] * own[:, None]).reshape(len(places), -1)
        return points, shares

    def __call__(self, positions: Floats, p: float) -> tuple[float, Floats]:
        """Return the norm's logarithm, and its gradient. `positions` has a row for each axis."""
        angles = 2 * np.pi * self._steps[:, None] * positions
        weights = self._weights * np.exp(1j * (self._middle @ angles))
        self._to_grid.setpts(*angles)
        grid = self._to_grid.execute(weights).ravel()
        on_edge = (grid[self._neighbours] * self._shares).sum(axis=1)
        factor = np.concatenate([grid[self._kept], on_edge])
        power = self._gains * (factor.real**2 + factor.imag**2)
        if not (top := power.max()) > 0:  # the main lobe fills visible space
            return -math.inf, 0 * positions
        high = np.flatnonzero(power > top * _NEGLIGIBLE ** (2 / p))
        terms = np.exp(p / 2 * np.log(power[high] / top))

        # The same steps backwards. The norm's change is the real part of the sum of by * change.
        by_factor = terms / terms.sum() / factor[high]
        by_grid = np.zeros_like(grid)
        split = np.searchsorted(high, len(self._kept))
        by_grid[self._kept[high[:split]]], edge = by_factor[:split], high[split:] - len(self._kept)
        np.add.at(by_grid, self._neighbours[edge], by_factor[split:, None] * self._shares[edge])
        self._to_elements.setpts(*angles)
        sums = self._to_elements.execute((by_grid * self._grid).reshape(-1, *self._shape))
        return math.log(top) / 2 + math.log(terms.sum()) / p, -2 * np.pi * (sums * weights).imag
