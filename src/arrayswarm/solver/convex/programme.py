"""One round's cone programme, and the bound that its dual solution gives."""

import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from arrayswarm._typing import Floats
from arrayswarm.problems.quantities.derivatives import TINY
from arrayswarm.problems.quantities.patterns import Patterns
from arrayswarm.solver.convex.certificate import LEAST_EFFICIENCY, Certificate, Weighted
from arrayswarm.solver.convex.interior_point import Cones, maximise
from arrayswarm.solver.convex.norms import Norms
from arrayswarm.solver.convex.rows import Rows

_NO_BEAM = 1e-4  # of the expected field; then only z = 0 meets the limits


class Programme:
    """Raise the objective's reference, while its norms stay below 1 and the limits are met.

    A reference is the field in the look direction, or at `peak`, a place u + jv. Only its part
    along the field of `last`, a design, counts, which makes it linear. `ratio` is about the
    optimum. `thrift` puts a price on large weights, so that an efficient optimum is chosen.
    """

    def __init__(
        self,
        objective: Norms,
        limits: list[Norms],
        last: Patterns,
        peak: complex,
        ratio: float,
        thrift: float,
    ) -> None:
        self._objective = objective
        self.z: Floats | None = None
        self._variables = variables = objective.variables
        fields = variables.fields(last.model, np.array([0, peak.real]), np.array([0, peak.imag]))
        z = variables.of(last.driven)
        self._look = fields[:1]
        heads = [_along(rows, z) for rows in fields]
        self._gain = heads[objective.from_peak]
        elements = last.batch.x.size
        self.ratio = self._ratio = ratio
        self._ridge = thrift * ratio * elements
        self._least_field = math.sqrt(LEAST_EFFICIENCY * elements)
        if variables.real:  # such weights cannot cancel
            self._least_field = max(self._least_field, heads[0][variables.weighs].min())

        alike = defaultdict(list)  # fewer blocks take less time
        for norms in limits:
            key = norms.from_peak, norms.margin, norms.rows.components, type(norms.rows)
            alike[key].append(norms.rows.scaled(ratio / norms.allowed))
        self._blocks = [Cones(objective.rows, np.zeros((1, variables.count)), 1.0)]
        self._from_peak = [objective.from_peak, *(key[0] for key in alike)]
        for (from_peak, margin, *_), (first, *others) in alike.items():
            head = ratio * (1 - margin) * heads[from_peak]
            self._blocks.append(Cones(first.joined(others), head[None]))
        if variables.real:
            signs = variables.amplitude_limits()
            self._blocks.append(Cones(Rows(np.empty((len(signs), 0, variables.count))), signs))

    def solve(self, tolerance: float, tick: Callable[[], None]) -> None:
        """Sets `z` and `ratio` to the optimum's, unless the limits leave no beam."""
        self._optimum = maximise(self._gain, self._ridge, self._blocks, tolerance, tick)
        z = self._optimum.z
        if (field := self._gain @ z) * self._ratio > _NO_BEAM:
            self.z = z
            self.ratio = np.linalg.norm(self._objective.rows.array @ z, axis=1).max() / field

    @property
    def needs_exact_rows(self) -> bool:
        """Whether the search failed, and used fast products."""
        exact = all(cones.tails.exact for cones in self._blocks)
        return not (exact or self._optimum.converged)

    def certificate(self, spread: float = 0.0) -> Certificate:
        """Return the certificate that the dual solution gives.

        `spread` adds that share, evenly, to the multipliers of the objective. It weakens the bound,
        but idle rows then limit how high a peak in another place could be.
        """
        z, slacks, duals, _ = self._optimum
        own, *limits = (
            Weighted(cones.tails.array, dual[:, 0] / slack[:, 0], from_peak)
            for cones, slack, dual, from_peak in zip(
                self._blocks, slacks, duals, self._from_peak, strict=False
            )
        )
        own = own._replace(multipliers=own.multipliers + spread * own.multipliers.mean())
        scale = self._ratio  # by which the limits' rows were multiplied
        limits = [Weighted(rows / scale, each * scale**2, peak) for rows, each, peak in limits]
        signed = np.zeros((2, len(z)))
        if self._variables.real:
            signed[0] = self._variables.signed_sum(duals[-1][:, 0])
            signed[1] = np.maximum(self._gain, 0) / max(self._gain @ z, TINY)
        return Certificate(own, limits, signed, self._look, self._least_field, self.ratio)


def _along(rows: Floats, z: Floats) -> Floats:
    """Return the row that gives a field's part along the field of z."""
    field = rows @ z
    size = np.linalg.norm(field)
    return field @ rows / size if size else rows[0]
