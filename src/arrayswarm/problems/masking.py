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

_POINTS_PER_LOBE = 32  # no crest then rises more than 0.01 dB between two samples
_TINY = 1e-30
_NO_LIMIT = 1e3


class MaskSamples:
    """A mask at every `step` degrees and at its corners. Levels are relative to the highest sample.

    Without a step the samples are so close that the mask holds between them, and each counts
    for the angle that it stands for, so errors compare with those at a step of one degree.
    """

    def __init__(self, mask: Mask, step: float | None, survey: Survey) -> None:
        self.dense = step is None
        lobe = math.degrees(1 / max(survey.diameter, 4))
        self.step = step or 1 / math.ceil(_POINTS_PER_LOBE * survey.density / lobe)
        self.share = self.step if self.dense else 1.0
        steps = np.arange(-int(90 / self.step + 1e-9), int(90 / self.step + 1e-9) + 1)
        theta = np.union1d((steps * self.step).round(9), mask.corners.round(9))
        cuts = mask.cuts(survey.planar)
        u, v = np.hstack([cosines(theta, phi) for phi in cuts])
        self.directions = survey.directions(u, v)
        self.upper, self.lower = np.hstack([mask.limits(theta, phi) for phi in cuts])
        self._limits = np.array([[_NO_LIMIT], [-_NO_LIMIT]]).repeat(padded(len(u)), axis=1)
        self._limits[:, : len(u)] = self.upper, np.maximum(self.lower, -_NO_LIMIT)

    def errors(self, batch: Batch) -> Floats:
        """The sum of squares (equation 4 of the HPSO paper), the area and the worst, as rows."""
        return _errors(self.directions.power(batch), self._limits, self.share, self.step)


@kernel
def _errors(power: Floats, limits: Floats, share: float, step: float) -> Floats:
    errors = np.empty((3, len(power)))
    for row in range(len(power)):
        top = splat(_TINY)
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
