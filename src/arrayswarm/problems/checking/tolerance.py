"""What random errors do to a finished design: many arrays, built by simulation."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import Array, modelled
from arrayswarm.antenna.built.embedded import Embedded
from arrayswarm.antenna.models.lobes import Wanted
from arrayswarm.jit.sparing import stop_sparing
from arrayswarm.problems.nulls import Null
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.directivity import DIRECTIVITY
from arrayswarm.problems.quantities.errors import Errors, built_arrays, values_of
from arrayswarm.problems.quantities.null_level import NULL_LEVEL
from arrayswarm.problems.quantities.patterns import Patterns, Setup, look_power
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.problems.quantities.worst_case import over_range

_TRIALS = 2000
_COSTLY_TRIALS = 200  # where each takes many patterns, or the slow model


class Spread(NamedTuple):
    """Half of the arrays are at least as good as `median`, and nine in ten as `p90`."""

    median: float
    p90: float


def is_costly(design: Array) -> bool:
    """Return whether each built array takes many patterns, or the slow model."""
    return design.operating is not None or isinstance(design.element, Embedded)


def trial(design: Array, errors: Errors, seed: int) -> Errors:
    """Return the draws with which a design is tried."""
    return replace(errors, draws=_COSTLY_TRIALS if is_costly(design) else _TRIALS, seed=seed)


class Tolerance:
    """The spread of a design's figures over the draws of its `errors`."""

    def __init__(self, design: Array, errors: Errors, nulls: Sequence[Null] = ()) -> None:
        self.errors = errors
        stop_sparing()
        model, batch = modelled(design)
        # A search's grids are exact to far less than the spread.
        setup = Setup(replace(model, density=1), Wanted.SIDELOBE, tuple(nulls), errors=errors)
        (self._built,) = built_arrays(Patterns(over_range(setup), batch))

    @cached_property
    def spreads(self) -> dict[Quantity, Spread]:
        """Of the sidelobe level, the highest null and the directivity, as far as they exist."""
        setup = self._built[0].setup
        found = {}
        quantities = [PSLL, *([NULL_LEVEL] if setup.nulls else [])]
        for one in quantities + ([] if setup.model.element.single_cut else [DIRECTIVITY]):
            values = one.sign * values_of(self._built, one)
            found[one] = Spread(*(one.sign * np.percentile(values, [50, 90])).tolist())
        return found

    def envelope(self, theta: ArrayLike, phi: float) -> Floats:
        """Return rows of the median and the 90th percentile of the level in dB at each theta."""
        model = self._built[0].model
        directions = model.directions(*model.cosines(np.atleast_1d(theta), phi))
        power = [
            model.power(part.batch, directions) / look_power(part)[:, None] for part in self._built
        ]
        return 10 * np.log10(np.percentile(np.vstack(power), [50, 90], axis=0) + 1e-30)
