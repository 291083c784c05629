"""How far patterns stray outside a mask."""

import math

import numpy as np

from arrayswarm.antenna.directions import Batch, cosines
from arrayswarm.antenna.lanes import WIDTH, fma, largest, load, maximum, padded, splat, total
from arrayswarm.antenna.mask import Mask
from arrayswarm.antenna.series import decibels
from arrayswarm.antenna.survey import Survey
from arrayswarm.arrays import Floats
from arrayswarm.jit import kernel

_POINTS_PER_LOBE = 32
_RISE = 0.05  # dB; no crest rises further between two such samples
_NO_PEAKS = np.zeros(1)
_TINY = 1e-30
_NO_LIMIT = 1e3


class MaskSamples:
    """A mask at every `step` degrees and at its corners.

    Levels are relative to the highest sample or, in a planar array, whose peak may lie in no cut,
    to the true peak. Without a step each sample counts for the angle that it stands for, so errors
    compare with those at a step of one degree; and a search sees the mask drawn in a little, so
    that it holds between the samples.
    """

    def __init__(self, mask: Mask, step: float | None, survey: Survey) -> None:
        self._survey = survey
        lobe = math.degrees(1 / max(survey.diameter, 4))
        self.step = step or 1 / math.ceil(_POINTS_PER_LOBE * survey.density / lobe)
        self.share = 1.0 if step else self.step
        steps = np.arange(-int(90 / self.step + 1e-9), int(90 / self.step + 1e-9) + 1)
        theta = np.union1d((steps * self.step).round(9), mask.corners.round(9))
        cuts = mask.cuts(survey.planar)
        u, v = np.hstack([cosines(theta, phi) for phi in cuts])
        self.directions = survey.directions(u, v)
        self.upper, self.lower = np.hstack([mask.limits(theta, phi) for phi in cuts])
        if step is None and survey.density == 1:
            self.upper, self.lower = self.drawn_in(_RISE)
        self._limits = np.array([[_NO_LIMIT], [-_NO_LIMIT]]).repeat(padded(len(u)), axis=1)
        self._limits[:, : len(u)] = self.upper, np.maximum(self.lower, -_NO_LIMIT)

    def drawn_in(self, margin: float) -> tuple[Floats, Floats]:
        """The limits, tighter by `margin` where there is room; the peak's own 0 dB stays."""
        margins = np.minimum(margin, (self.upper - self.lower) / 4)
        return self.upper - margins * (self.upper < 0), self.lower + margins

    def errors(self, batch: Batch) -> Floats:
        """The sum of squares (equation 4 of the HPSO paper), the area and the worst, as rows."""
        peaks = self._survey.planar_peaks(batch) if self._survey.planar else _NO_PEAKS
        return _errors(self.directions.power(batch), peaks, self._limits, self.share, self.step)


@kernel
def _errors(power: Floats, peaks: Floats, limits: Floats, share: float, step: float) -> Floats:
    errors = np.empty((3, len(power)))
    for row in range(len(power)):
        top = splat(max(peaks[row % len(peaks)], _TINY))
        for k in range(0, power.shape[1], WIDTH):
            top = maximum(top, load(power, (row, k)))
        peak = decibels(splat(largest(top)))
        squares, area, worst = splat(0.0), splat(0.0), splat(0.0)
        for k in range(0, power.shape[1], WIDTH):
            level = decibels(maximum(load(power, (row, k)), _TINY)) - peak
            over, under = level - load(limits, (0, k)), load(limits, (1, k)) - level
            stray = maximum(maximum(over, under), 0.0)
            squares, area, worst = fma(stray, stray, squares), area + stray, maximum(worst, stray)
        errors[0, row], errors[1, row] = total(squares) * share, total(area) * step
        errors[2, row] = largest(worst)
    return errors
