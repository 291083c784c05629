"""The operating points at which a scan range and a band are sampled."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter, minimum_filter

from arrayswarm._typing import Floats
from arrayswarm.antenna.built.operating import OperatingPoint, OperatingRange
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.sidelobe_level import PSLL

_FEWEST_STEPS = 4, 16, 2  # along theta, phi and the frequency
_MOST_STEPS, _MOST_PLANAR_STEPS = 512, 48
_MORE_WHEN_CROWDED = 4
# For each lobe: in a check; in a search, where lobes pass by; and where they only change shape.
_CHECKING_STEPS, _PASSING_STEPS, _CHANGING_STEPS = 8, 6, 2


def range_of(model: PatternModel) -> OperatingRange:
    assert model.operating is not None
    return model.operating


def grid_for(model: PatternModel, quantity: Quantity) -> "Grid":
    return (Grid if range_of(model).scan_step is None else BeamGrid)(model, quantity)


def _steps_per_lobe(model: PatternModel, quantity: Quantity, axes: int) -> float:
    """Return the samples for each lobe width that the range spans, along each of so many axes."""
    checking = model.density > 1  # one design, which may take longer than a search
    keeps_shape = model.is_array_factor
    # Lobes pass through a fixed direction, such as a null, one by one.
    if quantity.about or quantity.function or model.fill or not model.domain.scan_shifts:
        return (_CHECKING_STEPS if checking else _PASSING_STEPS) / axes
    if model.planar and axes > 1:  # each sample is costly, and the fewest steps often suffice
        if keeps_shape:
            return 0
        return _CHANGING_STEPS if checking and quantity is PSLL else 1
    if checking:
        return _CHECKING_STEPS / axes
    return 1 if keeps_shape else _CHANGING_STEPS


class Grid:
    """Operating points at steps of theta, phi and the frequency. A cell may have fractions."""

    _window = 3, 3, 3  # of the cells that are neighbours

    def __init__(self, model: PatternModel, quantity: Quantity) -> None:
        self._ends = np.array(range_of(model).ends(model.scan))
        spans = self._ends[:, 1] - self._ends[:, 0]
        sine = np.hypot(*model.cosines(self._ends[0])).max()
        lobes = model.diameter * self._ends[2, 1] * np.radians(spans) * [1, sine, 0]
        lobes[2] = model.diameter * spans[2] * (1 + sine)
        self._round = bool(spans[1])  # phi goes all the way round
        self.axes = int(np.count_nonzero(spans))
        most = _MOST_PLANAR_STEPS if self._round else _MOST_STEPS
        steps = np.ceil(_steps_per_lobe(model, quantity, self.axes or 1) * lobes)
        # The ripples in a notch crowd towards its ends, as a Chebyshev polynomial's do.
        self._crowded = np.array([not self._round, False, True]) & bool(quantity.about)
        steps += _MORE_WHEN_CROWDED * self._crowded
        self._steps = np.clip(steps, _FEWEST_STEPS, most) * (spans > 0)
        self._spans = spans
        self.shape = tuple(np.add(self._steps, [1, not self._round, 1]).astype(int).tolist())

    def point(self, cell: Any) -> OperatingPoint:
        shares = cell / np.maximum(self._steps, 1)
        shares = np.where(self._crowded, (1 - np.cos(np.pi * shares)) / 2, shares)
        theta, phi, frequency = (self._ends[:, 0] + self._spans * shares).round(12).tolist()
        if self._round:
            phi = phi % 360 if theta else 0.0
        return OperatingPoint(theta, phi, frequency)

    def around(self, cell: Any, reach: float) -> list[tuple[float, ...]]:
        """Return the neighbours of a cell within the range, diagonal ones included."""
        along = [
            [
                place + move
                for move in (0, -reach, reach)
                if 0 <= place + move <= steps or (self._round and axis == 1)
            ]
            for axis, (place, steps) in enumerate(zip(cell, self._steps, strict=True))
        ]
        return list(product(*along))[1:]

    def candidates(self, scores: Floats, flat: float) -> list[int]:
        """Return the local maxima beside which the worst could lie, the likeliest first."""
        cube = scores.reshape(self.shape)
        modes = ["nearest", "wrap", "nearest"]
        tops = scores == maximum_filter(cube, self._window, mode=modes).ravel()
        fall = scores - minimum_filter(cube, self._window, mode=modes).ravel()
        hopes = scores + fall / 2
        (rows,) = np.nonzero(tops & (fall > flat) & (hopes >= scores.max()))
        return rows[np.argsort(-hopes[rows], kind="stable")].tolist()


class BeamGrid(Grid):
    """The beams of a table, each over the band. A cell's first number is that of its beam."""

    _window = 1, 1, 3

    def __init__(self, model: PatternModel, quantity: Quantity) -> None:
        operating = range_of(model)
        self._beams = operating.beams()
        widest = max(self._beams, key=lambda beam: np.hypot(*model.cosines(*beam)))
        band = operating._replace(scan_range=None, scan_step=None)
        super().__init__(replace(model, scan=widest, operating=band), quantity)
        self.shape = len(self._beams), 1, self.shape[2]

    def point(self, cell: Any) -> OperatingPoint:
        return OperatingPoint(*self._beams[int(cell[0])], super().point((0, *cell[1:])).frequency)

    def around(self, cell: Any, reach: float) -> list[tuple[float, ...]]:
        return [(cell[0], *near[1:]) for near in super().around((0, *cell[1:]), reach)]
