"""The real variables of the convex problem: as few as the problem's symmetry allows."""

import math
from itertools import product

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from arrayswarm._typing import Complexes, Floats, Integers
from arrayswarm.antenna.models.base import PatternModel
from arrayswarm.antenna.models.batch import Batch
from arrayswarm.problems.evaluator import Evaluator
from arrayswarm.solver.convex.grid import grid_of
from arrayswarm.solver.convex.rows import Rows

_EXACTLY = 1e-10
# The mirrorings and the quarter turns of the plane; the first does nothing.
_MOTIONS = [
    np.diag(signs)[order] for order in ([0, 1], [1, 0]) for signs in product((1, -1), repeat=2)
]
_OPPOSITE = 3  # the half turn; motion k and then this one is motion k ^ 3


class Variables:
    """The weights are `basis` @ z, and the columns of `basis` are orthonormal.

    The mean of a design and its mirror image is as good as either, if the problem is convex and
    looks the same in that mirror. So mirror images may share a weight. Likewise, opposite elements
    may have conjugate weights, which makes the field real.

    With a least amplitude above 0, real weights have one more variable: their largest amplitude.
    """

    def __init__(self, evaluator: Evaluator, least_share: float) -> None:
        """`least_share` is the least that one amplitude may be of another."""
        self._encoding = evaluator.encoding
        model = evaluator.model
        excitation = self._encoding.excitation
        self.least_share = least_share
        assert model.positions is not None
        self._positions = model.positions
        self._taper = excitation.taper
        self.real = not excitation.free[1]
        # Limits on complex weights are not convex, so the variables know nothing of them.
        self.exact = self.real or (excitation.phase_wraps and not least_share)
        self._turns = self._steering_errors()
        plain = model.is_array_factor and not self._turns.imag.any()
        images = self._images() if plain else {0: np.arange(len(self._taper))}

        (groups,) = excitation.groups
        kept = _symmetries(evaluator, self.real)
        labels = np.min([groups[images[k]] for k in images if k in kept], axis=0)
        opposite = labels[images[_OPPOSITE]] if _OPPOSITE in images else None
        self._factors = self._columns(labels, opposite)
        self.basis = csr_array(self._factors * (self._taper * self._turns)[:, None])
        self.count = self.basis.shape[1]
        self.weighs = self.basis.count_nonzero(axis=0) > 0
        self._real_field = opposite is not None and (not self.real or (opposite == labels).all())

        self._motions = [_MOTIONS[k] for k in images if (labels[images[k]] == labels).all()]
        self.in_phase = plain and self.real  # the array factor is then highest where it looks
        if self.in_phase:
            self._motions += [-motion for motion in self._motions]
        self.currents = self.basis
        if model.coupling:
            self.currents = model.radiating(self._batch(self.basis.T.toarray())).weights.T
        self._grid = grid_of(self._positions, self.basis) if self._real_field else None

    def _steering_errors(self) -> Complexes:
        """Return the factor that the feed puts on each weight, if it steers whole subarrays."""
        excitation = self._encoding.excitation
        variables = excitation.start[None]
        (excited,) = excitation.weights(variables)
        (weights,) = self._encoding.assemble(np.empty((1, 0)), variables).weights
        return np.exp(1j * (np.angle(weights) - np.angle(excited)))

    def _images(self) -> dict[int, Integers]:
        """Return where each element goes, under each motion that maps the array onto itself."""
        places = np.vstack(self._positions).T
        tree = KDTree(places)
        (groups,) = self._encoding.excitation.groups
        images = {}
        for k, motion in enumerate(_MOTIONS):
            distances, image = tree.query(places @ motion.T)
            if distances.max() >= _EXACTLY or not np.allclose(
                self._taper[image], self._taper, 1e-12
            ):
                continue
            if (
                len(np.unique(np.c_[groups, groups[image]], axis=0)) == groups.max() + 1
            ):  # none splits
                images[k] = image
        return images

    def _columns(self, labels: Integers, opposite: Integers | None) -> csr_array:
        """Return each element's factor on the taper, for each variable."""
        (used,) = np.nonzero(self._taper)
        first, second = 2 * labels, 2 * labels + 1  # the columns of its real and imaginary parts
        turns = np.full(len(labels), 0j if self.real else 1j)
        if opposite is not None and not self.real:
            first = 2 * np.minimum(labels, opposite)
            second = first + 1
            turns = 1j * np.sign(labels - opposite)
        rows = np.r_[used, used[turns[used] != 0]]
        columns = np.unique(np.r_[first[used], second[rows[len(used) :]]], return_inverse=True)[1]
        sizes = np.sqrt(np.bincount(columns, self._taper[rows] ** 2))
        values = np.r_[np.ones(len(used)), turns[rows[len(used) :]]] / sizes[columns]
        count = len(sizes) + (self.real and self.least_share > 0)
        return csr_array((values, (rows, columns)), (len(labels), count))

    def _batch(self, weights: Complexes) -> Batch:
        return Batch(*self._positions, np.ascontiguousarray(weights, complex))

    def design(self, z: Floats) -> Batch:
        return self._batch((self.basis @ z)[None])

    def of(self, design: Batch) -> Floats:
        """Return the variables of the nearest design."""
        weights = np.abs(design.weights[0]) * self._turns if self.real else design.weights[0]
        return (self.basis.conj().T @ weights).real

    def point(self, z: Floats) -> Floats:
        """Return the problem's own variables, moved into their limits."""
        excitation = self._encoding.excitation
        factors = np.zeros(excitation.count, complex)
        factors[excitation.groups[0]] = self._factors @ z
        amplitudes = np.maximum(factors.real, 0) if self.real else np.abs(factors)
        amplitudes *= excitation.amplitude[1] / (amplitudes.max() or 1)
        phases = np.angle(factors, deg=True)
        if not excitation.phase_wraps:  # the phases are about 0, and must fit their range
            phases += np.mean(excitation.phase) - (phases.min() + phases.max()) / 2
        return self._encoding.from_relative_phase(excitation.variables(amplitudes, phases))

    def amplitude_limits(self) -> Floats:
        """Return rows that real weights keep at or above 0: the least amplitudes, the largest."""
        factors = abs(self._factors).max(axis=0).toarray().ravel()
        if not self.least_share:
            return np.diag(factors)
        each = np.diag(factors)[:-1]
        largest = np.eye(1, self.count, self.count - 1)
        return np.vstack([each - self.least_share * largest, largest - each])

    def signed_sum(self, multipliers: Floats) -> Floats:
        """Return a sum of those rows that is never negative, whatever the largest amplitude is."""
        multipliers = multipliers.copy()
        if self.least_share:
            least, most = multipliers.reshape(2, -1)
            most *= min(self.least_share * least.sum() / most.sum(), 1)
        return multipliers @ self.amplitude_limits() * self.weighs

    def fields(self, model: PatternModel, u: Floats, v: Floats) -> Floats:
        """Return the fields at some places, as `summed` gives them."""
        parts = (model.element_fields(u[part], v[part]) for part in model.parts(len(u)))
        return np.concatenate([self.summed(model, part) for part in parts])

    def rows(self, model: PatternModel, u: Floats, v: Floats, ceilings: Floats) -> Rows:
        """Return the fields at some places, each over its ceiling."""
        array = self.fields(model, u, v) / ceilings[:, None, None]
        if self._grid is None:
            return Rows(array)
        sizes = np.sqrt(model.gain(u, v) / model.gain(0.0, 0.0)) / ceilings
        return self._grid.rows(array, model, u, v, sizes)

    def summed(self, model: PatternModel, fields: Complexes) -> Floats:
        """Sum the elements' fields into [place, real component, variable].

        The unit is one element's field in the look direction, which a scan changes.
        """
        sums = fields.reshape(-1, fields.shape[2]) @ self.currents
        sums = sums.reshape(*fields.shape[:2], self.count) / math.sqrt(model.gain(0.0, 0.0))
        return sums.real.copy() if self._real_field else np.hstack([sums.real, sums.imag])

    def folded(self, u: Floats, v: Floats) -> Complexes:
        """Return one place, u + jv, for all those at which the array factor is always the same."""
        images = np.array([[1, 1j] @ motion @ [u, v] for motion in self._motions])
        return images[(images.real + images.imag / 3).argmax(axis=0), np.arange(len(u))]


def _symmetries(evaluator: Evaluator, real: bool) -> set[int]:
    """Return the motions that change nothing that the problem asks for."""
    model = evaluator.model
    # A mask is relative to the peak, which a mean of two designs may lower.
    if evaluator.mask or (model.operating and not model.planar):
        return {0}
    nulls = evaluator.nulls
    asked = np.c_[*model.cosines([one.theta for one in nulls], [one.phi for one in nulls])]
    levels = np.array([one.level for one in nulls])
    probes = np.array([[0.1, 0.3, 0.8], [0.7, 0.2, 0.5]])
    gains = model.element.power(*probes)

    def holds(motion: Floats) -> bool:
        apart = np.linalg.norm((asked @ motion.T)[:, None] - asked, axis=2)
        return bool(
            np.allclose(motion @ model.look, model.look, 0, _EXACTLY)
            and ((apart < _EXACTLY) & (levels[:, None] == levels)).any(axis=1).all()
            and np.allclose(model.element.power(*motion @ probes), gains, 1e-12)
            and (motion[0, 0] or model.cuts[0].cap == model.cuts[-1].cap)
        )

    found = {k for k, motion in enumerate(_MOTIONS) if model.element.even and holds(motion)} | {0}
    # Real weights, turned by half, give the conjugate field.
    return found | {k ^ _OPPOSITE for k in found if real}
