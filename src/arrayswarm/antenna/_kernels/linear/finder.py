"""Sizing the grid of one cut, and calling its kernel."""

import math
from typing import Any

import numpy as np

from arrayswarm._typing import Floats, Records
from arrayswarm.antenna._kernels.finder import LobeFinder
from arrayswarm.antenna._kernels.linear.batch import CutSettings, find_lobes
from arrayswarm.antenna._kernels.linear.fft import sum_by_fft
from arrayswarm.antenna._kernels.linear.pattern import POINTS_PER_LOBE, TAPS
from arrayswarm.antenna._kernels.linear.peaks import MARGIN
from arrayswarm.antenna._kernels.simd import WIDTH, padded
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.lobes import Cut
from arrayswarm.antenna.normalised_element import NormalisedElement
from arrayswarm.antenna.sharing import shared

_FFT_FROM = 2400  # mirrored elements; those of any other array cost four times as much
_FEWEST_LOBES = 4  # that a grid is sized for
_LONG = 8  # wavelengths; above this, a short design takes a coarser grid than the longest
_ELEMENT_ANGLES = 18_001
# Each scan of a planar array has cuts of its own. For an element that is a formula, their steps are
# half those of the table that the rest of the plane is read from.
_SCANNED_ELEMENT_ANGLES = 1_801
_NO_SUMS = np.empty((0, 0))


@shared  # every scan of a line has the same
def _gain_by_angle(element: NormalisedElement, axis: int, edge: float, across: float) -> Floats:
    """Return the element's power along a cut, at even steps of angle; empty if isotropic."""
    if element.isotropic:
        return np.empty(0)
    count = _SCANNED_ELEMENT_ANGLES if across and element.even else _ELEMENT_ANGLES
    along = edge * np.sin(np.radians(np.linspace(-90, 90, count)))
    return element.power(across, along) if axis else element.power(along, across)


class CutFinder(LobeFinder):
    """The lobes along one cut. Its `arrays` are the positions along that cut, and the weights."""

    finer, finest, most_points = 8, 64, 25_000

    def __init__(self, model: PatternModel, cut: Cut) -> None:
        super().__init__(model.density)
        self._model, self._cut = model, cut
        self._gain_by_angle = _gain_by_angle(
            model.element, cut.axis, cut.edge, model.look[1 - cut.axis]
        )

    def _gain(self, at: Floats) -> Floats:
        model = self._model
        return np.empty(0) if model.element.isotropic else model.gain(*self._cut.direction(at))

    def grid(self, density: int) -> tuple[CutSettings, Floats]:
        model, cut = self._model, self._cut
        low, high = cut.ends
        low = 0.0 if model.folded else low
        steps = math.ceil(density * POINTS_PER_LOBE * max((high - low) * cut.length, _FEWEST_LOBES))
        settings = CutSettings(
            points=padded(steps + 1) + 2 * MARGIN,
            low=low,
            high=high,
            step=(high - low) / steps,
            look=cut.look,
            edge=cut.edge,
            cap_low=cut.cap[0],
            cap_high=cut.cap[1],
            mirrored=bool(model.mirrored),
            folded=model.folded,
            switched=bool(model.thinned and model.mirrored and model.real),
            to_nulls=bool(model.to_nulls),
            shoulder=model.shoulder,
            length=cut.length if model.element.isotropic and cut.length > _LONG else 0.0,
        )
        return settings, self._gain(low + settings.step * (np.arange(settings.points) - MARGIN))

    def fill(self, grid: Any, lobes: Records, arrays: Any, wanted: int, peaks: Floats) -> float:
        (x, weights), (settings, gains) = arrays, grid
        x = np.ascontiguousarray(x)  # the kernel reads eight positions at once
        rest = tuple(settings), gains, self._gain_by_angle, wanted
        if x.shape[1] * (1 if settings.mirrored else 4) < _FFT_FROM:
            return find_lobes(x, weights, _NO_SUMS, *rest, lobes, peaks)
        origin, count = settings.low - MARGIN * settings.step, settings.points // WIDTH + TAPS
        for row in range(len(lobes)):
            one = x[row % len(x)], weights[row % len(weights)]
            sums = sum_by_fft(*one, settings.mirrored, origin, settings.step, count)
            find_lobes(one[0][None], one[1][None], sums, *rest, lobes[row : row + 1], peaks)
        return lobes["depth"].min()
