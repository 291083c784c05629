"""The bound that some certificates give together.

A mask is relative to the peak, and a design may have its peak anywhere in its main lobe. Each
certificate is strong for some of those places. The bound is the least over all the places, of the
best that any certificate gives there.
"""

import math

import numpy as np

from arrayswarm._typing import Complexes, Floats
from arrayswarm.antenna.directions import angles
from arrayswarm.antenna.models.reading.refine import refine
from arrayswarm.problems.quantities.mask_samples import mask_samples
from arrayswarm.problems.quantities.patterns import Setup
from arrayswarm.solver.convex.certificate import Certificate
from arrayswarm.solver.convex.norms import Norms, Sidelobes

_POINTS_PER_LOBE = 6
_REFINED = 8  # of the lowest samples


class Bound:
    """`ratio` is the bound so far."""

    def __init__(self, setup: Setup, objective: Norms, limits: list[Norms]) -> None:
        self._setup = setup
        self._objective = objective
        self._limits = limits
        self._mask = next((one for one in (objective, *limits) if one.from_peak), None)
        self.depends_on_peak = self._mask is not None
        self._certificates: list[Certificate] = []
        self._at_look = self.ratio = 0.0

    def offer(self, certificate: Certificate, peak: complex) -> float:
        """Return what it proves of designs with this peak, and keep that if no peak matters."""
        (ratio,) = self._at(np.array([peak]), [certificate])
        if not self.depends_on_peak:
            self.ratio = max(self.ratio, ratio)
        return ratio

    def add(self, certificate: Certificate) -> None:
        """Try it at every place of the peak."""
        self._certificates.append(certificate)
        (self._at_look,) = self._at(np.zeros(1, complex), self._certificates)
        elsewhere = self._in_plane() if self._setup.model.planar else self._along_cut()
        self.ratio = max(self.ratio, min(self._at_look, elsewhere))

    def _at(self, places: Complexes, certificates: list[Certificate]) -> Floats:
        """Return the bound for the designs that have their peak at each place, u + jv."""
        model = self._setup.model
        found = np.empty(len(places))
        for part in model.parts(len(places)) if len(places) else []:
            u, v = places[part].real.copy(), places[part].imag.copy()
            fields = self._objective.variables.fields(model, u, v)
            found[part] = np.max([one.bounds(fields) for one in certificates], axis=0)
        return found

    def _where_possible(self, places: Complexes, upper: Floats) -> Floats:
        """Return the bounds, made infinite where the mask or the sidelobes allow no peak.

        Only the designs that would beat the bound at the look direction need be ruled out.
        """
        allowed = {one: one.allowed for one in self._limits} | {self._objective: self._at_look}
        assert self._mask is not None
        possible = 10 ** (upper / 20) * allowed[self._mask] >= 1
        if any(isinstance(one, Sidelobes) and most < 1 for one, most in allowed.items()):
            possible &= self._setup.model.past_cap(places.real, places.imag) <= 0
        if self._objective.variables.in_phase:  # so only the element can move the peak
            gain = self._setup.model.gain
            possible &= gain(places.real, places.imag) > gain(0.0, 0.0)
        found = np.full(places.shape, np.inf)
        found[possible] = self._at(places[possible], self._certificates)
        return found

    def _along_cut(self) -> float:
        """Return the least bound on a cut, where the peak is the highest of the mask's samples."""
        (samples,) = mask_samples(self._setup)
        places = samples.directions.u + 1j * samples.directions.v
        return self._where_possible(places, samples.limits[0]).min()

    def _in_plane(self) -> float:
        model = self._setup.model
        mask = self._setup.mask
        look = complex(*model.look)

        def merits(places: Complexes) -> Floats:
            assert mask is not None
            true = places + look
            upper = mask.limits(*angles(true.real, true.imag))[0] * (not self._setup.mask_step)
            return -self._where_possible(places, np.where(np.abs(true) <= 1, upper, -np.inf))

        count = math.ceil(_POINTS_PER_LOBE * max(model.diameter + model.element.size, 2))
        axis = np.linspace(-1, 1, 2 * count + 1)
        grid = np.add.outer(axis, 1j * axis).ravel() - look
        places = refine(merits, np.append(grid[np.argsort(-merits(grid))[:_REFINED]], 0), 1 / count)
        return -merits(places).max()
