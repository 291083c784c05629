"""A design's main metrics at steps of its scan range, and at steps of its band."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.antenna.array import Array, modelled
from arrayswarm.antenna.built.operating import OperatingPoint
from arrayswarm.antenna.models.operated import operated
from arrayswarm.jit.sparing import stop_sparing
from arrayswarm.problems.quantities.base import Quantity
from arrayswarm.problems.quantities.beamwidth import HPBW
from arrayswarm.problems.quantities.directivity import DIRECTIVITY
from arrayswarm.problems.quantities.patterns import Patterns, Setup
from arrayswarm.problems.quantities.pointing_error import POINTING_ERROR
from arrayswarm.problems.quantities.range_grid import range_of
from arrayswarm.problems.quantities.reflection import ACTIVE_REFLECTION, REALIZED_GAIN
from arrayswarm.problems.quantities.sidelobe_level import PSLL

_ANGLES, _PLANAR_ANGLES = 61, 9
_PLANES = 8  # of phi, in a planar array
_FREQUENCIES = 15


class Sweep(NamedTuple):
    """Some metrics along one axis, in a few lines that differ in the other."""

    heading: str
    along: Floats
    lines: list[str]
    values: dict[Quantity, Floats]  # [line, step]
    is_discrete: bool = False  # if there is nothing between the steps


def sweeps(design: Array) -> Iterator[Sweep]:
    """Yield the sweep of the scan angle and that of the frequency, as far as they vary.

    At each theta, a planar array has its worst value over phi.
    """
    reader = _Reader(design)
    operating = range_of(reader.model)
    angles = np.array(list(reader.planes))
    low, high = operating.band or (1.0, 1.0)
    if operating.scan_range is not None:
        shares = np.unique([low, np.clip(1, low, high), high])
        over_phi = ", at the worst phi" if reader.model.planar else ""
        values = reader.table([[(theta, share) for theta in angles] for share in shares])
        lines = [f"{share:.4g} f0" for share in shares]
        yield Sweep(f"Scan (degrees){over_phi}", angles, lines, values, bool(operating.scan_step))
    if operating.band:
        shares = np.linspace(low, high, _FREQUENCIES)
        scans = np.unique(angles[[0, len(angles) // 2, -1]])
        values = reader.table([[(theta, share) for share in shares] for theta in scans])
        yield Sweep("Frequency over f0", shares, [f"Scan {one:.3g}°" for one in scans], values)


class _Reader:
    """Measures one design at operating points. `planes` has the values of phi for each theta."""

    def __init__(self, design: Array) -> None:
        stop_sparing()
        model, self._batch = modelled(design)
        self.model = replace(model, density=1)  # which is exact to far less than a plot shows
        gains = [REALIZED_GAIN, ACTIVE_REFLECTION] if model.coupling else [DIRECTIVITY]
        pointing = [] if model.beam or model.coupling else [POINTING_ERROR]
        self._quantities = [PSLL, HPBW, *gains, *pointing]
        self.planes: dict[float, list[float]] = {}
        for theta, phi in self._directions():
            self.planes.setdefault(theta, []).append(phi)

    def _directions(self) -> list[tuple[float, float]]:
        model = self.model
        operating = range_of(model)
        if operating.scan_step:
            return operating.beams()
        thetas, phis, _ = operating.ends(model.scan)
        theta = np.unique(np.linspace(*thetas, _PLANAR_ANGLES if model.planar else _ANGLES))
        phi = np.unique(np.linspace(*phis, _PLANES, endpoint=False))
        return [(one, other) for one in theta.tolist() for other in phi.tolist()]

    def table(self, lines: list[list[tuple[float, float]]]) -> dict[Quantity, Floats]:
        """Return each quantity at some lines of (theta, frequency)."""
        values = np.array([[self._worst(*point) for point in line] for line in lines])
        return dict(zip(self._quantities, values.transpose(2, 0, 1), strict=True))

    def _worst(self, theta: float, frequency: float) -> Floats:
        signs = np.array([one.sign for one in self._quantities])
        values = [self._at(OperatingPoint(theta, phi, frequency)) for phi in self.planes[theta]]
        return signs * (signs * values).max(axis=0)

    def _at(self, point: OperatingPoint) -> list[float]:
        wanted = reduce(or_, (one.needs for one in self._quantities))
        batch = self.model.feed.moved(self._batch, self.model.move_to(point))
        patterns = Patterns(Setup(operated(self.model, point), wanted), batch)
        return [one.measured(patterns) for one in self._quantities]
