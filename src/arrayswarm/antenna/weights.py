"""Complex weights from amplitudes and phases that groups of elements share."""

from typing import Any

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna._kernels import weights as compiled
from arrayswarm.jit import COMPILED

FREE = np.nan  # an amplitude or a phase that is read from the variables


def plain_polar_weights(
    variables: Floats, amplitude: float, phase: float, count: int, groups: Integers, taper: Floats
) -> Complexes:
    """Return a row of weights for each row of variables: the taper times each element's factors.

    There are `count` factors, and `groups[k, n]` is element n's k-th one. The variables are their
    amplitudes, then their phases in degrees; each only if it is `FREE`, and not one fixed number.
    """
    shape = len(variables), count
    amplitudes = variables[:, :count] if np.isnan(amplitude) else np.full(shape, amplitude)
    phases = variables[:, -count:] if np.isnan(phase) else np.full(shape, phase)
    factors = amplitudes * np.exp(1j * np.radians(phases))
    return taper * factors[:, groups].prod(axis=1)


def polar_weights(variables: Floats, *settings: Any) -> Complexes:
    """The same, faster. Weights that have no variables are made once, and need no kernel."""
    use_kernel = COMPILED and variables.size
    return (compiled.polar_weights if use_kernel else plain_polar_weights)(variables, *settings)
