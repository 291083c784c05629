"""A beam table: the weights that are set for each look direction of a scan range."""

from typing import NamedTuple

import numpy as np

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.built.feed import Look, beam_key
from arrayswarm.antenna.built.operating import OperatingRange
from arrayswarm.antenna.domain import Domain
from arrayswarm.checks import InputError

_SAME = 1e-3  # of the largest amplitude; allows for a table that was rounded


class BeamTable(NamedTuple):
    """A row for each beam. Its weights include the steering, and are in the design's order."""

    theta: Floats
    phi: Floats
    weights: Complexes

    def checked(self, operating: OperatingRange | None, written: Complexes) -> "BeamTable":
        """Return the table, if it has each beam of a range, and a design's own amplitudes."""
        if lacking := self.lacks(operating):
            raise InputError(lacking)
        if (count := self.weights.shape[1]) != len(written):
            raise InputError(f"the beam table has {count} elements, not {len(written)}")
        sizes = np.abs(np.vstack([self.weights, written]))
        if np.ptp(sizes / sizes.max(axis=1, keepdims=True, initial=1e-300), axis=0).max() > _SAME:
            raise InputError("the beam table has other amplitudes than the design")
        return self

    def lacks(self, operating: OperatingRange | None) -> str | None:
        """Return why the table cannot serve a range; None if it has each of its beams."""
        if operating is None or operating.scan_step is None:
            return "a beam table needs a scan_range with phase_bits"
        known = set(self._keys(operating.domain))
        for beam in operating.beams():
            if beam_key(operating.domain.cosines(*beam)) not in known:
                return f"the beam table has no beam at {operating.domain.in_words(*beam)}"
        return None

    def weights_at(self, domain: Domain, beam: tuple[float, float]) -> Complexes:
        return self.weights[self._keys(domain).index(beam_key(domain.cosines(*beam)))]

    def factors(self, domain: Domain, written: Complexes, order: Integers) -> dict[Look, Complexes]:
        """Return a `Feed`'s table: each beam's weights over the design's own."""
        factors = self.weights / np.where(written == 0, 1, written)
        return dict(zip(self._keys(domain), factors[:, order], strict=True))

    def _keys(self, domain: Domain) -> list[Look]:
        looks = zip(*domain.cosines(self.theta, self.phi), strict=True)
        return list(map(beam_key, looks))
