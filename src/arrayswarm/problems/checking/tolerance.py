"""What random errors of amplitude and phase do to a design: many arrays, built by simulation."""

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
from arrayswarm.checks import integer, number
from arrayswarm.problems.nulls import Null
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.directivity import DIRECTIVITY
from arrayswarm.problems.quantities.null_level import NULL_LEVEL
from arrayswarm.problems.quantities.patterns import Patterns, Setup, look_power
from arrayswarm.problems.quantities.sidelobe_level import PSLL
from arrayswarm.problems.quantities.worst_case import over_range

_TRIALS = 2000
_COSTLY_TRIALS = 200  # where each takes many patterns, or the slow model
_AT_ONCE = 100


class Spread(NamedTuple):
    """Half of the arrays are at least as good as `median`, and nine in ten as `p90`."""

    median: float
    p90: float


class Tolerance:
    """Each weight gets its own normal errors, of so many dB and degrees rms."""

    def __init__(
        self,
        design: Array,
        amplitude_db: float,
        phase_deg: float,
        nulls: Sequence[Null] = (),
        seed: int = 0,
    ) -> None:
        self.design = design
        self.seed = integer("seed", seed, 0)
        self.amplitude_db = number("the error of amplitude in dB", amplitude_db, 0, 20)
        self.phase_deg = number("the error of phase in degrees", phase_deg, 0, 180)
        model, batch = modelled(design)
        costly = model.operating or isinstance(design.element, Embedded)
        self.trials = _COSTLY_TRIALS if costly else _TRIALS
        # A search's grids are exact to far less than the spread.
        setup = over_range(Setup(replace(model, density=1), Wanted.SIDELOBE, tuple(nulls)))
        rng = np.random.default_rng(seed)
        self._parts = []
        for _ in range(self.trials // _AT_ONCE):
            gains, phases = rng.standard_normal((2, _AT_ONCE, len(design.x)))
            errors = 10 ** (amplitude_db * gains / 20) * np.exp(1j * np.radians(phase_deg * phases))
            self._parts.append(Patterns(setup, batch._replace(weights=batch.weights * errors)))

    @cached_property
    def spreads(self) -> dict[Quantity, Spread]:
        """Of the sidelobe level, the highest null and the directivity, as far as they exist."""
        setup = self._parts[0].setup
        found = {}
        quantities = [PSLL, *([NULL_LEVEL] if setup.nulls else [])]
        for one in quantities + ([] if setup.model.element.single_cut else [DIRECTIVITY]):
            values = one.sign * np.concatenate([part.values(one) for part in self._parts])
            found[one] = Spread(*(one.sign * np.percentile(values, [50, 90])).tolist())
        return found

    def envelope(self, theta: ArrayLike, phi: float) -> Floats:
        """Return rows of the median and the 90th percentile of the level in dB at each theta."""
        model = self._parts[0].model
        directions = model.directions(*model.cosines(np.atleast_1d(theta), phi))
        power = [
            model.power(part.batch, directions) / look_power(part)[:, None] for part in self._parts
        ]
        return 10 * np.log10(np.percentile(np.vstack(power), [50, 90], axis=0) + 1e-30)
