"""A primal-dual interior-point method for dense second-order cone programmes.

Every direction of a pattern involves every weight, and sparse solvers such as HiGHS and Clarabel
gain nothing from dense linear algebra: see docs/convex.md. This is the textbook method, with
Nesterov and Todd's scaling and Mehrotra's predictor and corrector.

A vector of a cone is its head and then its tail, and lies inside if head >= |tail|. The functions
below take one such vector in each row.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve, qr, solve_triangular
from scipy.linalg.blas import dsyr2
from scipy.sparse import csr_array

from arrayswarm._typing import Floats
from arrayswarm.solver.convex.rows import Rows

_MOST_STEPS = 60
_TO_THE_WALL = 0.98  # of the way, which a step may go
_VANISHED = 1e-9  # a gap this small ends the search even if the optimum is 0
_FEASIBLE = 1e-7


class Cones(NamedTuple):
    """The constraints |tails[k] @ z| <= offset + heads[k] @ z.

    Cones without tails have a head each. Otherwise one head serves them all.
    """

    tails: Rows
    heads: Any  # [cone, variable], dense or sparse
    offset: float = 0.0

    def times(self, z: Floats) -> Floats:
        vectors = np.empty((len(self.tails), 1 + self.tails.components))
        vectors[:, 0] = self.heads @ z
        vectors[:, 1:] = self.tails.times(z)
        return vectors

    def at(self, z: Floats) -> Floats:
        vectors = self.times(z)
        vectors[:, 0] += self.offset
        return vectors

    def transposed_times(self, vectors: Floats) -> Floats:
        if not self.tails.components:
            return vectors[:, 0] @ self.heads
        return vectors[:, 0].sum() * self.heads[0] + self.tails.transposed_times(vectors[:, 1:])


class Optimum(NamedTuple):
    z: Floats
    slacks: list[Floats]  # each block's vectors at z
    multipliers: list[Floats]  # and their dual vectors
    converged: bool


def maximise(
    gain: Floats, ridge: float, blocks: list[Cones], tolerance: float, tick: Callable[[], None]
) -> Optimum:
    """Maximise gain @ z - ridge |z|² / 2, to within a share `tolerance`. Each step calls `tick`.

    Rows with fast products are taken as they are, so rounding may keep the search from converging.
    """
    if all(cones.tails.exact for cones in blocks):
        return _orthonormal(gain, ridge, blocks, tolerance, tick)
    return _as_given(gain, ridge, blocks, tolerance, tick)


def _as_given(
    gain: Floats, ridge: float, blocks: list[Cones], tolerance: float, tick: Callable[[], None]
) -> Optimum:
    """Search in the given variables, in which the limits on amplitudes are sparse."""
    blocks = [
        cones if cones.tails.components else cones._replace(heads=csr_array(cones.heads))
        for cones in blocks
    ]
    return _search(gain, ridge * np.eye(len(gain), order="F"), blocks, tolerance, tick)


def _orthonormal(
    gain: Floats, ridge: float, blocks: list[Cones], tolerance: float, tick: Callable[[], None]
) -> Optimum:
    """Search in variables that make the rows orthonormal.

    An array can hide huge weights in its invisible region, so the rows may be nearly dependent.
    """
    parts = [part for cones in blocks for part in (cones.tails.matrix, cones.heads)]
    change = solve_triangular(triangular_root(parts, ridge), np.eye(len(gain)))
    blocks = [
        Cones(Rows((tails.matrix @ change).reshape(tails.array.shape)), heads @ change, offset)
        for tails, heads, offset in blocks
    ]
    found = _search(gain @ change, ridge * change.T @ change, blocks, tolerance, tick)
    return found._replace(z=change @ found.z)


def triangular_root(parts: list[Floats], ridge: float) -> Floats:
    """Return R with R'R = A'A + ridge I, from A's rows. Forming A'A would lose digits."""
    size = parts[0].shape[1]
    stacked = np.empty((size + sum(map(len, parts)), size), order="F")
    np.concatenate([*parts, np.sqrt(ridge) * np.eye(size)], out=stacked)
    return qr(stacked, overwrite_a=True, mode="raw", check_finite=False)[1]


def _search(
    gain: Floats, hessian: Floats, blocks: list[Cones], tolerance: float, tick: Callable[[], None]
) -> Optimum:
    z = np.zeros(len(gain))
    slacks = [np.eye(1, 1 + one.tails.components).repeat(len(one.tails), axis=0) for one in blocks]
    count = sum(map(len, slacks))
    duals = [unit * np.linalg.norm(gain) / np.sqrt(count) for unit in slacks]
    infeasible = 1.0  # the share of the first residuals that is left
    for _ in range(_MOST_STEPS):
        gap = sum(map(np.vdot, slacks, duals))
        if gap < max(tolerance * (gain @ z), _VANISHED) and infeasible < _FEASIBLE:
            return Optimum(z, slacks, duals, converged=True)
        tick()
        try:
            with np.errstate(divide="raise", invalid="raise"):
                newton = _Newton(gain - hessian @ z, hessian, blocks, z, slacks, duals)
                move, to_slacks, to_duals, length = newton.step(gap / count)
        except (np.linalg.LinAlgError, FloatingPointError):  # rounding has taken over
            break
        z = z + length * move
        infeasible = infeasible * (1 - length)
        slacks = [old + length * change for old, change in zip(slacks, to_slacks, strict=True)]
        duals = [old + length * change for old, change in zip(duals, to_duals, strict=True)]
    return Optimum(z, slacks, duals, converged=False)


class _Scaling:
    """The matrix W of each cone for which W @ dual = inverse(W) @ slack. That is `middle`."""

    def __init__(self, slack: Floats, dual: Floats) -> None:
        sizes = np.sqrt(_determinant(slack))[:, None], np.sqrt(_determinant(dual))[:, None]
        axis = slack / sizes[0] + _reflected(dual) / sizes[1]
        cosine = _dot(slack, dual)[:, None] / (sizes[0] * sizes[1])
        self.axis = axis / np.sqrt(2 + 2 * cosine)
        self.factor = np.sqrt(sizes[1] / sizes[0])
        self.middle = self.inverse(slack)

    def inverse(self, vectors: Floats) -> Floats:
        head = self.axis[:, 0]
        tail = self.axis[:, 1:]
        along = _dot(tail, vectors[:, 1:])
        result = vectors.copy()
        result[:, 0] = head * vectors[:, 0] - along
        result[:, 1:] += tail * (along / (1 + head) - vectors[:, 0])[:, None]
        return result * self.factor

    def add_normal(self, cones: Cones, normal: Floats) -> None:
        """Add the block's part of the normal equations to the upper triangle."""
        head = self.axis[:, 0]
        tail = self.axis[:, 1:]
        factor = self.factor[:, 0]
        if not cones.tails.components:
            normal[:] = normal + cones.heads.T @ (cones.heads * self.factor**2)
            return
        cones.tails.add_gram(factor, tail, normal)
        (row,) = cones.heads
        if row.any():
            own = factor**2 @ (2 * head**2 - 1)
            mixed = cones.tails.transposed_times((2 * factor**2 * head)[:, None] * tail)
            dsyr2(1.0, row, own / 2 * row - mixed, a=normal, overwrite_a=True)


class _Newton:
    """The optimality conditions, linearised at one point."""

    def __init__(
        self,
        slope: Floats,
        hessian: Floats,
        blocks: list[Cones],
        z: Floats,
        slacks: list[Floats],
        duals: list[Floats],
    ) -> None:
        self._blocks = blocks
        self._scalings = list(map(_Scaling, slacks, duals))
        self._residuals = [slack - one.at(z) for one, slack in zip(blocks, slacks, strict=True)]
        self._slope = slope + sum(map(Cones.transposed_times, blocks, duals))
        normal = hessian.copy(order="F")
        for cones, scaling in zip(blocks, self._scalings, strict=True):
            scaling.add_normal(cones, normal)
        factor = cho_factor(normal, overwrite_a=True, check_finite=False)
        self._solve = partial(cho_solve, factor, check_finite=False)

    def step(self, mean_gap: float) -> tuple[Floats, list[Floats], list[Floats], float]:
        """Return the changes of z, the slacks and the duals, and how much of them to take."""
        middles = [scaling.middle for scaling in self._scalings]
        _, _, scaled, length = self._direction([-middle for middle in middles])
        centre = (1 - min(length, 1)) ** 3 * mean_gap
        aims = []
        for middle, (of_slack, of_dual) in zip(middles, scaled, strict=True):
            aim = -_product(of_slack, of_dual)
            aim[:, 0] += centre
            aims.append(_quotient(aim, middle) - middle)
        move, to_slacks, scaled, length = self._direction(aims)
        to_duals = [one.inverse(pair[1]) for one, pair in zip(self._scalings, scaled, strict=True)]
        return move, to_slacks, to_duals, min(_TO_THE_WALL * length, 1)

    def _direction(
        self, aims: list[Floats]
    ) -> tuple[Floats, list[Floats], list[tuple[Floats, Floats]], float]:
        """Return the step in which each scaled slack's and dual's changes add up to their aim."""
        each = list(zip(self._blocks, self._scalings, self._residuals, aims, strict=True))
        pulls = (
            cones.transposed_times(scaling.inverse(aim + scaling.inverse(residual)))
            for cones, scaling, residual, aim in each
        )
        move = self._solve(self._slope + sum(pulls))
        to_slacks = []
        scaled = []
        length = np.inf
        for cones, scaling, residual, aim in each:
            to_slacks.append(cones.times(move) - residual)
            of_slack = scaling.inverse(to_slacks[-1])
            scaled.append((of_slack, aim - of_slack))
            length = min(length, *(_to_wall(scaling.middle, change) for change in scaled[-1]))
        return move, to_slacks, scaled, length


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("ij,ij->i", a, b)


def _reflected(vectors: Floats) -> Floats:
    return np.concatenate([vectors[:, :1], -vectors[:, 1:]], axis=1)


def _determinant(vectors: Floats) -> Floats:
    return vectors[:, 0] ** 2 - _dot(vectors[:, 1:], vectors[:, 1:])


def _product(a: Floats, b: Floats) -> Floats:
    """Return the Jordan product, which is 0 where a slack and its dual are complementary."""
    result = a[:, :1] * b + b[:, :1] * a
    result[:, 0] = _dot(a, b)
    return result


def _quotient(a: Floats, b: Floats) -> Floats:
    """Return the x for which `_product(b, x)` is a."""
    head = (_dot(_reflected(b), a) / _determinant(b))[:, None]
    return np.concatenate([head, (a[:, 1:] - head * b[:, 1:]) / b[:, :1]], axis=1)


def _to_wall(inside: Floats, change: Floats) -> float:
    """Return the longest step that keeps every vector in its cone."""
    room = _determinant(inside)
    slope = _dot(_reflected(inside), change) / room
    worst = (np.sqrt(np.maximum(slope**2 - _determinant(change) / room, 0)) - slope).max()
    return 1 / worst if worst > 0 else np.inf
